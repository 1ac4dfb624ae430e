#include "engine/native/emit-ring.h"

static LLVMValueRef integers(const TlEmitter *emitter, LLVMOpcode op, LLVMValueRef a,
                             LLVMValueRef b) {
    return tl_llvm.BuildBinOp(emitter->builder, op, a, b, "");
}

LLVMValueRef tl_emit_narrow_splat(const TlEmitter *emitter, LLVMValueRef integer) {
    return tl_emit_splat(
        emitter, tl_llvm.BuildCast(emitter->builder, LLVMTrunc, integer, emitter->int32, ""));
}

static LLVMValueRef passes_of(const TlEmitter *emitter, LLVMValueRef back) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef zero = tl_llvm.ConstNull(emitter->vector);
    LLVMValueRef longest =
        tl_emit_splat(emitter, tl_llvm.ConstReal(emitter->real, TL_LONGEST_REACH));
    LLVMValueRef is_valid =
        integers(emitter, LLVMAnd, tl_llvm.BuildFCmp(builder, LLVMRealOGE, back, zero, ""),
                 tl_llvm.BuildFCmp(builder, LLVMRealOLE, back, longest, ""));
    LLVMTypeRef type = tl_llvm.TypeOf(tl_emit_narrow_splat(emitter, tl_emit_integer(emitter, 0)));
    return tl_llvm.BuildCast(builder, LLVMFPToSI,
                             tl_llvm.BuildSelect(builder, is_valid, back, zero, ""), type, "");
}

TlEmittedReach tl_emit_reach(const TlEmitter *emitter, const TlInstruction *past_value) {
    LLVMBuilderRef builder = emitter->builder;
    TlEmittedReach reach = {0};
    for (size_t part = 0; part < emitter->vector_count; part++)
        reach.passes[part] =
            passes_of(emitter, tl_emit_register(emitter, past_value->args[0], part)->number);
    LLVMValueRef first = reach.passes[0];
    if (emitter->width > 1) {
        first = tl_llvm.BuildExtractElement(builder, first, tl_emit_integer(emitter, 0), "");
        LLVMValueRef differs = NULL;
        for (size_t part = 0; part < emitter->vector_count; part++) {
            LLVMValueRef here = tl_llvm.BuildICmp(builder, LLVMIntNE, reach.passes[part],
                                                  tl_emit_splat(emitter, first), "");
            differs = differs ? integers(emitter, LLVMOr, differs, here) : here;
        }
        reach.differs = tl_emit_any_bit(emitter, differs);
    }
    reach.common = tl_llvm.BuildCast(builder, LLVMZExt, first, emitter->int64, "");
    return reach;
}

LLVMValueRef tl_emit_ring_row(const TlEmitter *emitter, const TlEmittedRing *ring,
                              LLVMValueRef pass) {
    LLVMValueRef row = integers(emitter, LLVMAnd, pass, ring->mask);
    return tl_emit_offset(emitter, ring->values, integers(emitter, LLVMMul, row, ring->row_size));
}

LLVMValueRef tl_emit_pass(const TlEmitter *emitter, const TlEmittedRing *ring) {
    return tl_emit_splat(
        emitter, tl_llvm.BuildCast(emitter->builder, LLVMSIToFP, ring->pass, emitter->real, ""));
}

LLVMValueRef tl_emit_ramp(const TlEmitter *emitter, size_t first, size_t step) {
    LLVMValueRef values[TL_MOST_LANES];
    for (size_t lane = 0; lane < emitter->vector_size; lane++)
        values[lane] = tl_llvm.ConstInt(emitter->int32, first + lane * step, false);
    return tl_llvm.ConstVector(values, (unsigned)emitter->vector_size);
}

LLVMValueRef tl_emit_gather(const TlEmitter *emitter, const TlEmittedRing *ring,
                            LLVMValueRef passes, LLVMValueRef places) {
    LLVMValueRef rows =
        integers(emitter, LLVMSub, tl_emit_narrow_splat(emitter, ring->pass), passes);
    rows = integers(emitter, LLVMAnd, rows, tl_emit_narrow_splat(emitter, ring->mask));
    LLVMValueRef offsets = integers(
        emitter, LLVMAdd,
        integers(emitter, LLVMMul, rows, tl_emit_narrow_splat(emitter, ring->row_size)), places);

    LLVMValueRef addresses = tl_emit_offset(emitter, ring->values, offsets);
    LLVMTypeRef bits = tl_llvm.VectorType(tl_llvm.IntTypeInContext(emitter->context, 1),
                                          (unsigned)emitter->vector_size);
    LLVMTypeRef overloads[] = {emitter->vector, tl_llvm.TypeOf(addresses)};
    LLVMValueRef arguments[] = {
        addresses,
#if LLVM_VERSION_MAJOR < 22
        tl_llvm.ConstInt(emitter->int32, sizeof(double), false),
#endif
        tl_llvm.ConstAllOnes(bits),
        tl_llvm.GetUndef(emitter->vector),
    };
    return tl_emit_intrinsic(emitter, "llvm.masked.gather", overloads, 2, arguments,
                             G_N_ELEMENTS(arguments));
}

static void read_common_row(const TlEmitter *emitter, const TlEmittedRing *ring,
                            const TlInstruction *past_value, const TlEmittedReach *reach) {
    LLVMValueRef pass = integers(emitter, LLVMSub, ring->pass, reach->common);
    tl_emit_load_row(emitter, past_value->target, tl_emit_ring_row(emitter, ring, pass),
                     past_value->index);
}

void tl_emit_ring_read(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach) {
    if (emitter->width == 1) {
        read_common_row(emitter, ring, past_value, reach);
        return;
    }
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef ways[] = {tl_emit_block(emitter), tl_emit_block(emitter)};
    LLVMBasicBlockRef joined = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(builder, reach->differs, ways[1], ways[0]);

    tl_llvm.PositionBuilderAtEnd(builder, ways[0]);
    read_common_row(emitter, ring, past_value, reach);
    tl_llvm.BuildBr(builder, joined);

    tl_llvm.PositionBuilderAtEnd(builder, ways[1]);
    LLVMValueRef gathered[TL_INTERLEAVED_VECTORS];
    for (size_t part = 0; part < emitter->vector_count; part++)
        gathered[part] = tl_emit_gather(
            emitter, ring, reach->passes[part],
            tl_emit_ramp(emitter, tl_emit_place(emitter, past_value->index, part), 1));
    tl_llvm.BuildBr(builder, joined);

    tl_llvm.PositionBuilderAtEnd(builder, joined);
    for (size_t part = 0; part < emitter->vector_count; part++) {
        TlEmitted *result = tl_emit_register(emitter, past_value->target, part);
        LLVMValueRef values[] = {result->number, gathered[part]};
        result->number = tl_llvm.BuildPhi(builder, emitter->vector, "");
        tl_llvm.AddIncoming(result->number, values, ways, 2);
    }
}
