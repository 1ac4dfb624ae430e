#pragma once

#include "engine/native/llvm.h"
#include "engine/program.h"

/* Turns a program into LLVM's instructions. A register is one double, or several vectors whose
 * operations alternate, so that the processor works on one while another waits for a result. */

typedef struct {
    LLVMValueRef number;
    LLVMValueRef truth; /* number ≠ 0 as a bit, if the operation is a test; else NULL */
} TlEmitted;

typedef struct {
    const TlProgram *program;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMValueRef function;
    size_t width, vector_size;
    size_t first_vector, vector_count; /* those of a register that are written: the parts */
    LLVMTypeRef real, vector, int32, int64, address;
    TlEmitted *registers;              /* [register * TL_INTERLEAVED_VECTORS + vector] */
    const TlInstruction **definitions; /* for each register; NULL for an updated variable */
    LLVMValueRef scratch;
    LLVMValueRef one; /* after tl_emit_use_fused_sums; else NULL */
} TlEmitter;

/* Gives the emitter new, empty registers, which the caller frees with g_free. */
void tl_emit_set_width(TlEmitter *emitter, size_t width);

/* Opens the module's one function, named TL_NATIVE_SYMBOL. */
#define TL_NATIVE_SYMBOL "program"
void tl_emit_open(TlEmitter *emitter, LLVMTypeRef result, LLVMTypeRef *arguments, unsigned count);
LLVMBasicBlockRef tl_emit_block(const TlEmitter *emitter);
/* Room for doubles on the stack. */
LLVMValueRef tl_emit_buffer(const TlEmitter *emitter, size_t count);

TlEmitted *tl_emit_register(const TlEmitter *emitter, uint32_t register_, size_t part);
LLVMValueRef tl_emit_integer(const TlEmitter *emitter, uint64_t value);
LLVMValueRef tl_emit_splat(const TlEmitter *emitter, LLVMValueRef value);
/* One bit: is a vector of bits set anywhere, or is the register not 0 in any lane? */
LLVMValueRef tl_emit_any_bit(const TlEmitter *emitter, LLVMValueRef bits);
LLVMValueRef tl_emit_any(const TlEmitter *emitter, uint32_t register_);

/* Every address is of a double, and every offset counts doubles. */
LLVMValueRef tl_emit_offset(const TlEmitter *emitter, LLVMValueRef address, LLVMValueRef offset);
LLVMValueRef tl_emit_load(const TlEmitter *emitter, LLVMTypeRef type, LLVMValueRef address,
                          size_t offset);
void tl_emit_store(const TlEmitter *emitter, LLVMValueRef value, LLVMValueRef address,
                   size_t offset);
/* Where a part lies in an array of rows that each have all the lanes. */
size_t tl_emit_place(const TlEmitter *emitter, size_t row, size_t part);
/* The parts of a register, from or to a row of such an array. */
void tl_emit_load_row(const TlEmitter *emitter, uint32_t register_, LLVMValueRef rows, size_t row);
void tl_emit_store_row(const TlEmitter *emitter, uint32_t register_, LLVMValueRef rows, size_t row);

/* Calls the function at `address`, an integer. */
LLVMValueRef tl_emit_call(const TlEmitter *emitter, LLVMTypeRef result, LLVMValueRef address,
                          LLVMValueRef *arguments, unsigned count);
LLVMValueRef tl_emit_intrinsic(const TlEmitter *emitter, const char *name, LLVMTypeRef *overloads,
                               size_t overload_count, LLVMValueRef *arguments, unsigned count);

/* A constant, or an operation from TL_OP_NEGATE on. */
void tl_emit_operation(const TlEmitter *emitter, const TlInstruction *instruction);

/* Before a loop on vectors: from here on, sums may take the form of a fused multiply-add. */
void tl_emit_use_fused_sums(TlEmitter *emitter);

/* The whole function, as TlNativeLoop or TlNativeTape. */
void tl_emit_loop(TlEmitter *emitter);
void tl_emit_tape(TlEmitter *emitter);
