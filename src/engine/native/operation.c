/* tl_op_apply, in LLVM's instructions. No instruction carries a fast-math flag. */
#include "engine/native/emit.h"

#include "expr/elementary.h"

#include <math.h>

static LLVMValueRef constant(const TlEmitter *emitter, double value) {
    return tl_emit_splat(emitter, tl_llvm.ConstReal(emitter->real, value));
}

static LLVMValueRef compare(const TlEmitter *emitter, LLVMRealPredicate test, LLVMValueRef a,
                            LLVMValueRef b) {
    return tl_llvm.BuildFCmp(emitter->builder, test, a, b, "");
}

static LLVMValueRef arithmetic(const TlEmitter *emitter, LLVMOpcode op, LLVMValueRef a,
                               LLVMValueRef b) {
    return tl_llvm.BuildBinOp(emitter->builder, op, a, b, "");
}

static LLVMValueRef choose(const TlEmitter *emitter, LLVMValueRef test, LLVMValueRef a,
                           LLVMValueRef b) {
    return tl_llvm.BuildSelect(emitter->builder, test, a, b, "");
}

static LLVMValueRef intrinsic(const TlEmitter *emitter, const char *name, LLVMValueRef a) {
    LLVMTypeRef type = emitter->vector;
    return tl_emit_intrinsic(emitter, name, &type, 1, &a, 1);
}

static LLVMValueRef truth_of(const TlEmitter *emitter, const TlEmitted *a) {
    return a->truth ? a->truth : compare(emitter, LLVMRealUNE, a->number, constant(emitter, 0));
}

LLVMValueRef tl_emit_any(const TlEmitter *emitter, uint32_t register_) {
    LLVMValueRef any = NULL;
    for (size_t part = 0; part < emitter->vector_count; part++) {
        LLVMValueRef here =
            tl_emit_any_bit(emitter, truth_of(emitter, tl_emit_register(emitter, register_, part)));
        any = any ? arithmetic(emitter, LLVMOr, any, here) : here;
    }
    return any;
}

/* NULL if the operation is no test. */
static LLVMValueRef emit_test(const TlEmitter *emitter, TlOp op, const TlEmitted *a,
                              const TlEmitted *b) {
    switch (op) {
    case TL_OP_NOT:
        return tl_llvm.BuildNot(emitter->builder, truth_of(emitter, a), "");
    case TL_OP_HEAV:
        return compare(emitter, LLVMRealOGE, a->number, constant(emitter, 0));
    case TL_OP_LESS:
        return compare(emitter, LLVMRealOLT, a->number, b->number);
    case TL_OP_LESS_EQUAL:
        return compare(emitter, LLVMRealOLE, a->number, b->number);
    case TL_OP_EQUAL:
        return compare(emitter, LLVMRealOEQ, a->number, b->number);
    case TL_OP_NOT_EQUAL:
        return compare(emitter, LLVMRealUNE, a->number, b->number);
    case TL_OP_AND:
        return arithmetic(emitter, LLVMAnd, truth_of(emitter, a), truth_of(emitter, b));
    case TL_OP_OR:
        return arithmetic(emitter, LLVMOr, truth_of(emitter, a), truth_of(emitter, b));
    default:
        return NULL;
    }
}

static LLVMValueRef emit_sign(const TlEmitter *emitter, LLVMValueRef a) {
    LLVMValueRef zero = constant(emitter, 0);
    return choose(
        emitter, compare(emitter, LLVMRealOGT, a, zero), constant(emitter, 1),
        choose(emitter, compare(emitter, LLVMRealOLT, a, zero), constant(emitter, -1), zero));
}

static LLVMValueRef emit_mod(const TlEmitter *emitter, LLVMValueRef a, LLVMValueRef b) {
    LLVMValueRef times = intrinsic(emitter, "llvm.floor", arithmetic(emitter, LLVMFDiv, a, b));
    return arithmetic(emitter, LLVMFSub, a, arithmetic(emitter, LLVMFMul, b, times));
}

static LLVMValueRef emit_number(const TlEmitter *emitter, TlOp op, LLVMValueRef a, LLVMValueRef b) {
    switch (op) {
    case TL_OP_NEGATE:
        return tl_llvm.BuildFNeg(emitter->builder, a, "");
    case TL_OP_SQRT:
        return intrinsic(emitter, "llvm.sqrt", a);
    case TL_OP_ABS:
        return intrinsic(emitter, "llvm.fabs", a);
    case TL_OP_SIGN:
        return emit_sign(emitter, a);
    case TL_OP_FLOOR:
        return intrinsic(emitter, "llvm.floor", a);
    case TL_OP_CEIL:
        return intrinsic(emitter, "llvm.ceil", a);
    case TL_OP_ADD:
        return arithmetic(emitter, LLVMFAdd, a, b);
    case TL_OP_SUBTRACT:
        return arithmetic(emitter, LLVMFSub, a, b);
    case TL_OP_MULTIPLY:
        return arithmetic(emitter, LLVMFMul, a, b);
    case TL_OP_DIVIDE:
        return arithmetic(emitter, LLVMFDiv, a, b);
    case TL_OP_MIN:
        return choose(emitter, compare(emitter, LLVMRealOLT, a, b), a, b);
    case TL_OP_MAX:
        return choose(emitter, compare(emitter, LLVMRealOGT, a, b), a, b);
    case TL_OP_MOD:
        return emit_mod(emitter, a, b);
    default:
        g_assert_not_reached();
    }
}

static LLVMValueRef emit_integer_power(const TlEmitter *emitter, LLVMValueRef a, double exponent) {
    LLVMValueRef one = constant(emitter, 1), product = one;
    for (unsigned bits = (unsigned)fabs(exponent); bits; bits >>= 1) {
        if (bits & 1)
            product = arithmetic(emitter, LLVMFMul, product, a);
        a = arithmetic(emitter, LLVMFMul, a, a);
    }
    return exponent < 0 ? arithmetic(emitter, LLVMFDiv, one, product) : product;
}

static void call_for_one(const TlEmitter *emitter, const TlInstruction *instruction) {
    const TlElementary function = tl_elementary(instruction->op);
    LLVMValueRef arguments[] = {tl_emit_register(emitter, instruction->args[0], 0)->number,
                                tl_emit_register(emitter, instruction->args[1], 0)->number};
    const uintptr_t address =
        function.unary ? (uintptr_t)function.unary : (uintptr_t)function.binary;
    *tl_emit_register(emitter, instruction->target, 0) = (TlEmitted){
        .number = tl_emit_call(emitter, emitter->real, tl_emit_integer(emitter, address), arguments,
                               function.unary ? 1 : 2)};
}

/* The lanes travel through memory, where a call would put the vectors anyway. */
static void call_for_many(const TlEmitter *emitter, const TlInstruction *instruction) {
    for (size_t i = 0; i < tl_op_arity(instruction->op); i++)
        tl_emit_store_row(emitter, instruction->args[i], emitter->scratch, i);
    LLVMValueRef arguments[] = {
        tl_llvm.ConstInt(emitter->int32, instruction->op, false),
        tl_emit_integer(emitter, emitter->width),
        emitter->scratch,
        tl_emit_offset(emitter, emitter->scratch, tl_emit_integer(emitter, emitter->width)),
        tl_emit_offset(emitter, emitter->scratch, tl_emit_integer(emitter, 2 * emitter->width)),
    };
    const uintptr_t address = (uintptr_t)tl_elementary_many(instruction->op, emitter->width);
    tl_emit_call(emitter, tl_llvm.VoidTypeInContext(emitter->context),
                 tl_emit_integer(emitter, address), arguments, G_N_ELEMENTS(arguments));
    tl_emit_load_row(emitter, instruction->target, emitter->scratch, 2);
}

/* The exponent, if the instruction is a power that needs no call; else NULL. */
static const double *integer_exponent(const TlEmitter *emitter, const TlInstruction *instruction) {
    const TlInstruction *exponent = emitter->definitions[instruction->args[1]];
    if (instruction->op != TL_OP_POWER || !exponent || exponent->op != TL_OP_CONSTANT)
        return NULL;
    return tl_is_small_integer(exponent->value) ? &exponent->value : NULL;
}

/* Vectors of 4 or more are only chosen where there is fused multiply-add. The 1 is read at run
 * time, or LLVM would make plain sums again. */
void tl_emit_use_fused_sums(TlEmitter *emitter) {
    static const double one = 1;
    if (emitter->vector_size < 4)
        return;
    LLVMValueRef address = tl_llvm.BuildIntToPtr(
        emitter->builder, tl_emit_integer(emitter, (uintptr_t)&one), emitter->address, "");
    emitter->one = tl_emit_splat(emitter, tl_emit_load(emitter, emitter->real, address, 0));
}

/* −a − b as the fused −a·1 − b has the same bits in one instruction, not two, and spares the
 * adders, which have most of a step's work. NULL for any other instruction. */
static LLVMValueRef emit_fused_sum(const TlEmitter *emitter, const TlInstruction *instruction,
                                   LLVMValueRef a, LLVMValueRef b) {
    const TlInstruction *first = emitter->definitions[instruction->args[0]];
    if (!emitter->one || instruction->op != TL_OP_SUBTRACT || !first || first->op != TL_OP_NEGATE)
        return NULL;
    LLVMValueRef terms[] = {a, emitter->one, tl_llvm.BuildFNeg(emitter->builder, b, "")};
    LLVMTypeRef type = emitter->vector;
    return tl_emit_intrinsic(emitter, "llvm.fma", &type, 1, terms, G_N_ELEMENTS(terms));
}

static TlEmitted emit_part(const TlEmitter *emitter, const TlInstruction *instruction,
                           size_t part) {
    const TlEmitted *a = tl_emit_register(emitter, instruction->args[0], part);
    const TlEmitted *b = tl_emit_register(emitter, instruction->args[1], part);
    const TlEmitted *c = tl_emit_register(emitter, instruction->args[2], part);
    const double *exponent = integer_exponent(emitter, instruction);
    if (exponent)
        return (TlEmitted){.number = emit_integer_power(emitter, a->number, *exponent)};
    if (instruction->op == TL_OP_CONSTANT)
        return (TlEmitted){.number = constant(emitter, instruction->value)};
    if (instruction->op == TL_OP_SELECT)
        return (TlEmitted){.number = choose(emitter, truth_of(emitter, a), b->number, c->number)};
    LLVMValueRef truth = emit_test(emitter, instruction->op, a, b);
    if (truth)
        return (TlEmitted){choose(emitter, truth, constant(emitter, 1), constant(emitter, 0)),
                           truth};
    LLVMValueRef sum = emit_fused_sum(emitter, instruction, a->number, b->number);
    return (TlEmitted){.number =
                           sum ? sum : emit_number(emitter, instruction->op, a->number, b->number)};
}

void tl_emit_operation(const TlEmitter *emitter, const TlInstruction *instruction) {
    if (!tl_is_elementary(instruction->op) || integer_exponent(emitter, instruction))
        for (size_t part = 0; part < emitter->vector_count; part++)
            *tl_emit_register(emitter, instruction->target, part) =
                emit_part(emitter, instruction, part);
    else if (emitter->width == 1)
        call_for_one(emitter, instruction);
    else
        call_for_many(emitter, instruction);
}
