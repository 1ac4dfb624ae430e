#include "engine/native/emit.h"

#include "base/memory.h"

#include <string.h>

enum {
    MOST_ARGUMENTS = 5,
};

void tl_emit_set_width(TlEmitter *emitter, size_t width) {
    emitter->width = width;
    emitter->vector_count = width == 1 ? 1 : TL_INTERLEAVED_VECTORS;
    emitter->vector_size = width / emitter->vector_count;
    emitter->vector = width == 1
                          ? emitter->real
                          : tl_llvm.VectorType(emitter->real, (unsigned)emitter->vector_size);
    emitter->registers =
        g_new0(TlEmitted, emitter->program->register_count * TL_INTERLEAVED_VECTORS);
}

LLVMValueRef tl_emit_buffer(const TlEmitter *emitter, size_t count) {
    LLVMBasicBlockRef here = tl_llvm.GetInsertBlock(emitter->builder);
    LLVMBasicBlockRef entry = tl_llvm.GetEntryBasicBlock(emitter->function);
    tl_llvm.PositionBuilder(emitter->builder, entry, tl_llvm.GetFirstInstruction(entry));
    LLVMValueRef buffer = tl_llvm.BuildArrayAlloca(emitter->builder, emitter->real,
                                                   tl_emit_integer(emitter, count), "");
    tl_llvm.SetAlignment(buffer, TL_CACHE_LINE);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, here);
    return buffer;
}

void tl_emit_open(TlEmitter *emitter, LLVMTypeRef result, LLVMTypeRef *arguments, unsigned count) {
    emitter->function = tl_llvm.AddFunction(emitter->module, TL_NATIVE_SYMBOL,
                                            tl_llvm.FunctionType(result, arguments, count, false));
    /* Without this each function would leave unwinding tables registered with the C++ runtime. */
    const char *name = "nounwind";
    tl_llvm.AddAttributeAtIndex(
        emitter->function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
        tl_llvm.CreateEnumAttribute(emitter->context,
                                    tl_llvm.GetEnumAttributeKindForName(name, strlen(name)), 0));
    tl_llvm.PositionBuilderAtEnd(emitter->builder, tl_emit_block(emitter));
    emitter->scratch = tl_emit_buffer(emitter, 3 * (size_t)TL_MOST_LANES);
}

LLVMBasicBlockRef tl_emit_block(const TlEmitter *emitter) {
    return tl_llvm.AppendBasicBlockInContext(emitter->context, emitter->function, "");
}

TlEmitted *tl_emit_register(const TlEmitter *emitter, uint32_t register_, size_t part) {
    return &emitter->registers[(size_t)register_ * TL_INTERLEAVED_VECTORS + emitter->first_vector +
                               part];
}

LLVMValueRef tl_emit_integer(const TlEmitter *emitter, uint64_t value) {
    return tl_llvm.ConstInt(emitter->int64, value, false);
}

LLVMValueRef tl_emit_splat(const TlEmitter *emitter, LLVMValueRef value) {
    if (emitter->width == 1)
        return value;
    const unsigned size = (unsigned)emitter->vector_size;
    LLVMValueRef empty = tl_llvm.GetUndef(tl_llvm.VectorType(tl_llvm.TypeOf(value), size));
    LLVMValueRef first =
        tl_llvm.BuildInsertElement(emitter->builder, empty, value, tl_emit_integer(emitter, 0), "");
    return tl_llvm.BuildShuffleVector(emitter->builder, first, empty,
                                      tl_llvm.ConstNull(tl_llvm.VectorType(emitter->int32, size)),
                                      "");
}

LLVMValueRef tl_emit_any_bit(const TlEmitter *emitter, LLVMValueRef bits) {
    LLVMTypeRef word = tl_llvm.IntTypeInContext(emitter->context, (unsigned)emitter->vector_size);
    return tl_llvm.BuildICmp(emitter->builder, LLVMIntNE,
                             tl_llvm.BuildBitCast(emitter->builder, bits, word, ""),
                             tl_llvm.ConstNull(word), "");
}

LLVMValueRef tl_emit_offset(const TlEmitter *emitter, LLVMValueRef address, LLVMValueRef offset) {
    return tl_llvm.BuildGEP2(emitter->builder, emitter->real, address, &offset, 1, "");
}

static LLVMValueRef typed_address(const TlEmitter *emitter, LLVMTypeRef type, LLVMValueRef address,
                                  size_t offset) {
    return tl_llvm.BuildBitCast(emitter->builder,
                                tl_emit_offset(emitter, address, tl_emit_integer(emitter, offset)),
                                tl_llvm.PointerType(type, 0), "");
}

LLVMValueRef tl_emit_load(const TlEmitter *emitter, LLVMTypeRef type, LLVMValueRef address,
                          size_t offset) {
    LLVMValueRef load = tl_llvm.BuildLoad2(emitter->builder, type,
                                           typed_address(emitter, type, address, offset), "");
    tl_llvm.SetAlignment(load, sizeof(double));
    return load;
}

void tl_emit_store(const TlEmitter *emitter, LLVMValueRef value, LLVMValueRef address,
                   size_t offset) {
    LLVMValueRef to = typed_address(emitter, tl_llvm.TypeOf(value), address, offset);
    tl_llvm.SetAlignment(tl_llvm.BuildStore(emitter->builder, value, to), sizeof(double));
}

size_t tl_emit_place(const TlEmitter *emitter, size_t row, size_t part) {
    return row * emitter->width + (emitter->first_vector + part) * emitter->vector_size;
}

void tl_emit_load_row(const TlEmitter *emitter, uint32_t register_, LLVMValueRef rows, size_t row) {
    for (size_t part = 0; part < emitter->vector_count; part++) {
        const size_t offset = tl_emit_place(emitter, row, part);
        *tl_emit_register(emitter, register_, part) =
            (TlEmitted){.number = tl_emit_load(emitter, emitter->vector, rows, offset)};
    }
}

void tl_emit_store_row(const TlEmitter *emitter, uint32_t register_, LLVMValueRef rows,
                       size_t row) {
    for (size_t part = 0; part < emitter->vector_count; part++)
        tl_emit_store(emitter, tl_emit_register(emitter, register_, part)->number, rows,
                      tl_emit_place(emitter, row, part));
}

static LLVMTypeRef function_type(LLVMTypeRef result, LLVMValueRef *arguments, unsigned count) {
    LLVMTypeRef types[MOST_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        types[i] = tl_llvm.TypeOf(arguments[i]);
    return tl_llvm.FunctionType(result, types, count, false);
}

LLVMValueRef tl_emit_call(const TlEmitter *emitter, LLVMTypeRef result, LLVMValueRef address,
                          LLVMValueRef *arguments, unsigned count) {
    LLVMTypeRef type = function_type(result, arguments, count);
    LLVMValueRef function =
        tl_llvm.BuildIntToPtr(emitter->builder, address, tl_llvm.PointerType(type, 0), "");
    return tl_llvm.BuildCall2(emitter->builder, type, function, arguments, count, "");
}

LLVMValueRef tl_emit_intrinsic(const TlEmitter *emitter, const char *name, LLVMTypeRef *overloads,
                               size_t overload_count, LLVMValueRef *arguments, unsigned count) {
    LLVMValueRef function = tl_llvm.GetIntrinsicDeclaration(
        emitter->module, tl_llvm.LookupIntrinsicID(name, strlen(name)), overloads, overload_count);
    return tl_llvm.BuildCall2(emitter->builder, tl_llvm.GlobalGetValueType(function), function,
                              arguments, count, "");
}
