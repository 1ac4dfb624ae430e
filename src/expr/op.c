/* The table of operations, and their values for one number or for arrays. Each is written once and
 * inlined into a loop for each vector width, so that the bits do not depend on the width. */
#include "expr/op.h"

#include "expr/elementary.h"

#include <math.h>

#define INLINED static inline __attribute__((always_inline))
#ifdef __clang__
#define IGNORING_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#else
#define IGNORING_OVERLAP _Pragma("GCC ivdep")
#endif

const TlOpTraits tl_op_traits[TL_OP_COUNT] = {
    [TL_OP_CONSTANT] = {.arity = 0},
    [TL_OP_TIME] = {.arity = 0, .reads = TL_USES_TIME},
    [TL_OP_PARAMETER] = {.arity = 0, .reads = TL_USES_PARAMETER},
    [TL_OP_STATE] = {.arity = 0, .reads = TL_USES_STATE},
    [TL_OP_PAST] = {.arity = 1, .reads = TL_USES_PAST},
    [TL_OP_INTEGRAL] = {.arity = 1, .reads = TL_USES_INTEGRAL | TL_USES_STATE | TL_USES_PAST},
    [TL_OP_VARIABLE] = {.arity = 0, .reads = TL_USES_VARIABLE},
    [TL_OP_NOISE] = {.arity = 0, .reads = TL_USES_NOISE},
    [TL_OP_NEGATE] = {.arity = 1},
    [TL_OP_NOT] = {.arity = 1, .traits = TL_TRAIT_TEST},
    [TL_OP_SIN] = {.arity = 1, .name = "sin"},
    [TL_OP_COS] = {.arity = 1, .name = "cos"},
    [TL_OP_TAN] = {.arity = 1, .name = "tan"},
    [TL_OP_ASIN] = {.arity = 1, .name = "asin"},
    [TL_OP_ACOS] = {.arity = 1, .name = "acos"},
    [TL_OP_ATAN] = {.arity = 1, .name = "atan"},
    [TL_OP_SINH] = {.arity = 1, .name = "sinh"},
    [TL_OP_COSH] = {.arity = 1, .name = "cosh"},
    [TL_OP_TANH] = {.arity = 1, .name = "tanh"},
    [TL_OP_EXP] = {.arity = 1, .name = "exp"},
    [TL_OP_LOG] = {.arity = 1, .name = "ln"},
    [TL_OP_LOG10] = {.arity = 1, .name = "log10"},
    [TL_OP_SQRT] = {.arity = 1, .name = "sqrt"},
    [TL_OP_ABS] = {.arity = 1, .name = "abs", .traits = TL_TRAIT_KINK},
    [TL_OP_SIGN] = {.arity = 1, .name = "sign", .traits = TL_TRAIT_JUMP},
    [TL_OP_FLOOR] = {.arity = 1, .name = "floor", .traits = TL_TRAIT_JUMP},
    [TL_OP_CEIL] = {.arity = 1, .name = "ceil", .traits = TL_TRAIT_JUMP},
    [TL_OP_HEAV] = {.arity = 1, .name = "heav", .traits = TL_TRAIT_JUMP},
    [TL_OP_ERF] = {.arity = 1, .name = "erf"},
    [TL_OP_ERFC] = {.arity = 1, .name = "erfc", .traits = TL_TRAIT_UNRESERVED},
    [TL_OP_TGAMMA] = {.arity = 1, .name = "tgamma", .traits = TL_TRAIT_UNRESERVED},
    [TL_OP_LGAMMA] = {.arity = 1, .name = "lgamma", .traits = TL_TRAIT_UNRESERVED},
    [TL_OP_ADD] = {.arity = 2},
    [TL_OP_SUBTRACT] = {.arity = 2},
    [TL_OP_MULTIPLY] = {.arity = 2},
    [TL_OP_DIVIDE] = {.arity = 2},
    [TL_OP_POWER] = {.arity = 2},
    [TL_OP_ATAN2] = {.arity = 2, .name = "atan2", .traits = TL_TRAIT_BRANCH_CUT},
    [TL_OP_BESSELJ] = {.arity = 2, .name = "besselj", .traits = TL_TRAIT_UNRESERVED},
    [TL_OP_BESSELY] = {.arity = 2, .name = "bessely", .traits = TL_TRAIT_UNRESERVED},
    [TL_OP_POLYGAMMA] = {.arity = 2},
    [TL_OP_LOOKUP] = {.arity = 2},
    [TL_OP_LOCATE] = {.arity = 2},
    [TL_OP_MIN] = {.arity = 2, .name = "min", .traits = TL_TRAIT_KINK},
    [TL_OP_MAX] = {.arity = 2, .name = "max", .traits = TL_TRAIT_KINK},
    [TL_OP_MOD] = {.arity = 2, .name = "mod", .traits = TL_TRAIT_JUMP},
    [TL_OP_LESS] = {.arity = 2, .traits = TL_TRAIT_TEST | TL_TRAIT_JUMP},
    [TL_OP_LESS_EQUAL] = {.arity = 2, .traits = TL_TRAIT_TEST | TL_TRAIT_JUMP},
    [TL_OP_EQUAL] = {.arity = 2, .traits = TL_TRAIT_TEST},
    [TL_OP_NOT_EQUAL] = {.arity = 2, .traits = TL_TRAIT_TEST},
    [TL_OP_AND] = {.arity = 2, .traits = TL_TRAIT_TEST},
    [TL_OP_OR] = {.arity = 2, .traits = TL_TRAIT_TEST},
    [TL_OP_SELECT] = {.arity = 3, .name = "if"},
};

static double apply_elementary(TlElementary function, double a, double b) {
    if (function.unary)
        return function.unary(a);
    return function.binary ? function.binary(a, b) : NAN;
}

INLINED double apply(TlOp op, double a, double b, double c) {
    switch (op) {
    case TL_OP_NEGATE:
        return -a;
    case TL_OP_NOT:
        return a == 0;
    case TL_OP_SQRT:
        return sqrt(a);
    case TL_OP_ABS:
        return fabs(a);
    case TL_OP_SIGN:
        return (a > 0) - (a < 0);
    case TL_OP_FLOOR:
        return floor(a);
    case TL_OP_CEIL:
        return ceil(a);
    case TL_OP_HEAV:
        return a >= 0;
    case TL_OP_ADD:
        return a + b;
    case TL_OP_SUBTRACT:
        return a - b;
    case TL_OP_MULTIPLY:
        return a * b;
    case TL_OP_DIVIDE:
        return a / b;
    case TL_OP_MIN:
        return a < b ? a : b;
    case TL_OP_MAX:
        return a > b ? a : b;
    case TL_OP_MOD:
        return a - b * floor(a / b);
    case TL_OP_LESS:
        return a < b;
    case TL_OP_LESS_EQUAL:
        return a <= b;
    case TL_OP_EQUAL:
        return a == b;
    case TL_OP_NOT_EQUAL:
        return a != b;
    case TL_OP_AND:
        return (a != 0) & (b != 0);
    case TL_OP_OR:
        return (a != 0) | (b != 0);
    case TL_OP_SELECT:
        return a != 0 ? b : c;
    default:
        return apply_elementary(tl_elementary(op), a, b);
    }
}

double tl_op_apply(TlOp op, double a, double b, double c) {
    return apply(op, a, b, c);
}

typedef struct {
    size_t count;
    const double *a, *b, *c;
    const TlOpPair *pair; /* or NULL */
} Operands;

INLINED void apply_to_each(TlOp op, Operands x, double *restrict results) {
    for (size_t i = 0; i < x.count; i++)
        results[i] = apply(op, x.a[i], x.b[i], x.c[i]);
}

INLINED void apply_both(TlOp inner, TlOp outer, bool is_swapped, Operands x, double *results) {
    IGNORING_OVERLAP
    for (size_t i = 0; i < x.count; i++) {
        const double first = apply(inner, x.a[i], x.b[i], 0);
        results[i] = is_swapped ? apply(outer, x.c[i], first, 0) : apply(outer, first, x.c[i], 0);
    }
}

INLINED void apply_then_outer(TlOp inner, Operands x, double *results) {
    if (x.pair->outer == TL_OP_ADD)
        apply_both(inner, TL_OP_ADD, false, x, results);
    else if (x.pair->outer == TL_OP_MULTIPLY)
        apply_both(inner, TL_OP_MULTIPLY, false, x, results);
    else if (x.pair->is_swapped)
        apply_both(inner, TL_OP_SUBTRACT, true, x, results);
    else
        apply_both(inner, TL_OP_SUBTRACT, false, x, results);
}

INLINED void apply_pair(TlOp inner, Operands x, double *results) {
    if (inner == TL_OP_ADD)
        apply_then_outer(TL_OP_ADD, x, results);
    else if (inner == TL_OP_MULTIPLY)
        apply_then_outer(TL_OP_MULTIPLY, x, results);
    else if (inner == TL_OP_SUBTRACT)
        apply_then_outer(TL_OP_SUBTRACT, x, results);
    else
        apply_then_outer(TL_OP_NEGATE, x, results);
}

/* The compiler makes vectors of a loop whose operation it knows. */
#define LOOP_FOR(OP)                                                                               \
    case OP:                                                                                       \
        apply_to_each(OP, x, results);                                                             \
        return

INLINED void apply_in_vectors(TlOp op, Operands x, double *results) {
    if (x.pair) {
        apply_pair(op, x, results);
        return;
    }
    switch (op) {
        LOOP_FOR(TL_OP_NEGATE);
        LOOP_FOR(TL_OP_NOT);
        LOOP_FOR(TL_OP_SQRT);
        LOOP_FOR(TL_OP_ABS);
        LOOP_FOR(TL_OP_FLOOR);
        LOOP_FOR(TL_OP_HEAV);
        LOOP_FOR(TL_OP_ADD);
        LOOP_FOR(TL_OP_SUBTRACT);
        LOOP_FOR(TL_OP_MULTIPLY);
        LOOP_FOR(TL_OP_DIVIDE);
        LOOP_FOR(TL_OP_MIN);
        LOOP_FOR(TL_OP_MAX);
        LOOP_FOR(TL_OP_LESS);
        LOOP_FOR(TL_OP_LESS_EQUAL);
        LOOP_FOR(TL_OP_EQUAL);
        LOOP_FOR(TL_OP_AND);
        LOOP_FOR(TL_OP_OR);
        LOOP_FOR(TL_OP_SELECT);
    default:
        apply_to_each(op, x, results);
    }
}

#ifdef __x86_64__

__attribute__((target("avx2"))) static void apply_in_fours(TlOp op, const Operands *x,
                                                           double *results) {
    apply_in_vectors(op, *x, results);
}

__attribute__((target("avx512f"))) static void apply_in_eights(TlOp op, const Operands *x,
                                                               double *results) {
    apply_in_vectors(op, *x, results);
}

#endif

static void apply_at_widest(TlOp op, const Operands *x, double *results) {
#ifdef __x86_64__
    const size_t size = tl_vector_size();
    if (size >= 4) {
        (size == 8 ? apply_in_eights : apply_in_fours)(op, x, results);
        return;
    }
#endif
    apply_in_vectors(op, *x, results);
}

void tl_op_apply_many(TlOp op, size_t count, const double *a, const double *b, const double *c,
                      double *results) {
    if (tl_is_elementary(op))
        tl_elementary_apply(op, count, a, b, results);
    else
        apply_at_widest(op, &(Operands){count, a, b, c, NULL}, results);
}

static bool is_sum_or_product(TlOp op) {
    return op == TL_OP_ADD || op == TL_OP_SUBTRACT || op == TL_OP_MULTIPLY;
}

bool tl_op_can_pair(TlOp inner, TlOp outer) {
    return (inner == TL_OP_NEGATE || is_sum_or_product(inner)) && is_sum_or_product(outer);
}

void tl_op_apply_pair(TlOpPair pair, size_t count, const double *a, const double *b,
                      const double *c, double *results) {
    apply_at_widest(pair.inner, &(Operands){count, a, b, c, &pair}, results);
}
