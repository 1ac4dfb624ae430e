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

static LLVMValueRef reduce(const TlEmitter *emitter, const char *name, LLVMValueRef passes) {
    LLVMTypeRef type = tl_llvm.TypeOf(passes);
    return tl_llvm.BuildCast(emitter->builder, LLVMZExt,
                             tl_emit_intrinsic(emitter, name, &type, 1, &passes, 1), emitter->int64,
                             "");
}

static void find_spread(const TlEmitter *emitter, TlEmittedReach *reach) {
    for (size_t part = 0; part < emitter->vector_count; part++) {
        reach->least[part] = reduce(emitter, "llvm.vector.reduce.umin", reach->passes[part]);
        reach->most[part] = reduce(emitter, "llvm.vector.reduce.umax", reach->passes[part]);
        LLVMValueRef here =
            tl_llvm.BuildICmp(emitter->builder, LLVMIntUGT,
                              integers(emitter, LLVMSub, reach->most[part], reach->least[part]),
                              tl_emit_integer(emitter, emitter->vector_size - 1), "");
        reach->is_scattered =
            part > 0 ? integers(emitter, LLVMOr, reach->is_scattered, here) : here;
    }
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
        find_spread(emitter, &reach);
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

static void gather_row(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach) {
    for (size_t part = 0; part < emitter->vector_count; part++)
        *tl_emit_register(emitter, past_value->target, part) = (TlEmitted){
            .number = tl_emit_gather(
                emitter, ring, reach->passes[part],
                tl_emit_ramp(emitter, tl_emit_place(emitter, past_value->index, part), 1))};
}

/* Neighbours in a sweep read from a few neighbouring rows. Loading each of those whole, and keeping
 * the lanes that want it, is quicker than a gather. */
static void blend_rows(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach, size_t part) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef from[] = {tl_llvm.GetInsertBlock(builder), tl_emit_block(emitter)};
    tl_llvm.BuildBr(builder, from[1]);
    tl_llvm.PositionBuilderAtEnd(builder, from[1]);
    LLVMValueRef back = tl_llvm.BuildPhi(builder, emitter->int64, "");
    LLVMValueRef blend = tl_llvm.BuildPhi(builder, emitter->vector, "");
    LLVMValueRef row =
        tl_emit_load(emitter, emitter->vector,
                     tl_emit_ring_row(emitter, ring, integers(emitter, LLVMSub, ring->pass, back)),
                     tl_emit_place(emitter, past_value->index, part));
    LLVMValueRef is_wanted = tl_llvm.BuildICmp(builder, LLVMIntEQ, reach->passes[part],
                                               tl_emit_narrow_splat(emitter, back), "");
    LLVMValueRef backs[] = {reach->least[part],
                            integers(emitter, LLVMAdd, back, tl_emit_integer(emitter, 1))};
    LLVMValueRef blends[] = {tl_llvm.ConstNull(emitter->vector),
                             tl_llvm.BuildSelect(builder, is_wanted, row, blend, "")};
    tl_llvm.AddIncoming(back, backs, from, 2);
    tl_llvm.AddIncoming(blend, blends, from, 2);
    LLVMBasicBlockRef after = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(builder,
                        tl_llvm.BuildICmp(builder, LLVMIntULT, back, reach->most[part], ""),
                        from[1], after);
    tl_llvm.PositionBuilderAtEnd(builder, after);
    *tl_emit_register(emitter, past_value->target, part) = (TlEmitted){.number = blends[1]};
}

/* An if-else whose two ways write the same one or two registers. */
typedef struct {
    uint32_t targets[2];
    size_t count;
    LLVMBasicBlockRef otherwise, joined, first_end;
    LLVMValueRef first_values[2][TL_INTERLEAVED_VECTORS];
} Branch;

static void begin_if(const TlEmitter *emitter, Branch *branch, LLVMValueRef test) {
    LLVMBasicBlockRef then = tl_emit_block(emitter);
    branch->otherwise = tl_emit_block(emitter);
    branch->joined = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(emitter->builder, test, then, branch->otherwise);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, then);
}

static void begin_else(const TlEmitter *emitter, Branch *branch) {
    for (size_t i = 0; i < branch->count; i++)
        for (size_t part = 0; part < emitter->vector_count; part++)
            branch->first_values[i][part] =
                tl_emit_register(emitter, branch->targets[i], part)->number;
    branch->first_end = tl_llvm.GetInsertBlock(emitter->builder);
    tl_llvm.BuildBr(emitter->builder, branch->joined);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, branch->otherwise);
}

static void end_if(const TlEmitter *emitter, const Branch *branch) {
    LLVMBasicBlockRef ends[] = {branch->first_end, tl_llvm.GetInsertBlock(emitter->builder)};
    tl_llvm.BuildBr(emitter->builder, branch->joined);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, branch->joined);
    for (size_t i = 0; i < branch->count; i++) {
        for (size_t part = 0; part < emitter->vector_count; part++) {
            TlEmitted *result = tl_emit_register(emitter, branch->targets[i], part);
            LLVMValueRef values[] = {branch->first_values[i][part], result->number};
            result->number = tl_llvm.BuildPhi(emitter->builder, emitter->vector, "");
            tl_llvm.AddIncoming(result->number, values, ends, 2);
        }
    }
}

void tl_emit_ring_read(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach) {
    if (emitter->width == 1) {
        read_common_row(emitter, ring, past_value, reach);
        return;
    }
    Branch branch = {.targets = {past_value->target}, .count = 1};
    begin_if(emitter, &branch, reach->differs);
    gather_row(emitter, ring, past_value, reach);
    begin_else(emitter, &branch);
    read_common_row(emitter, ring, past_value, reach);
    end_if(emitter, &branch);
}

/* One bit: in some lane the older read is not exactly one pass further back. */
static LLVMValueRef has_gap(const TlEmitter *emitter, const TlEmittedReach *newer,
                            const TlEmittedReach *older) {
    LLVMValueRef gaps = NULL;
    for (size_t part = 0; part < emitter->vector_count; part++) {
        LLVMValueRef here = tl_llvm.BuildICmp(
            emitter->builder, LLVMIntNE, tl_emit_ramp(emitter, 1, 0),
            integers(emitter, LLVMSub, older->passes[part], newer->passes[part]), "");
        gaps = gaps ? integers(emitter, LLVMOr, gaps, here) : here;
    }
    return tl_emit_any_bit(emitter, gaps);
}

void tl_emit_ring_read_pair(const TlEmitter *emitter, const TlEmittedRing *ring,
                            const TlInstruction *newer, const TlInstruction *older,
                            const TlEmittedReach *reaches) {
    const TlEmittedReach *near = &reaches[newer->args[0]], *far = &reaches[older->args[0]];
    LLVMValueRef last_newer = tl_emit_buffer(emitter, emitter->width);
    LLVMValueRef is_first =
        tl_llvm.BuildICmp(emitter->builder, LLVMIntEQ, ring->row, tl_emit_integer(emitter, 0), "");
    Branch both = {.targets = {newer->target, older->target}, .count = 2};
    begin_if(emitter, &both, integers(emitter, LLVMOr, near->differs, far->differs));

    Branch one = {.targets = {older->target}, .count = 1};
    begin_if(emitter, &one, integers(emitter, LLVMOr, is_first, has_gap(emitter, near, far)));
    gather_row(emitter, ring, older, far);
    begin_else(emitter, &one);
    tl_emit_load_row(emitter, older->target, last_newer, 0);
    end_if(emitter, &one);
    one.targets[0] = newer->target;
    begin_if(emitter, &one, near->is_scattered);
    gather_row(emitter, ring, newer, near);
    begin_else(emitter, &one);
    for (size_t part = 0; part < emitter->vector_count; part++)
        blend_rows(emitter, ring, newer, near, part);
    end_if(emitter, &one);
    tl_emit_store_row(emitter, newer->target, last_newer, 0);

    begin_else(emitter, &both);
    read_common_row(emitter, ring, newer, near);
    read_common_row(emitter, ring, older, far);
    end_if(emitter, &both);
}
