#include "expr/op.h"

#include "expr/elementary.h"

#include <math.h>

size_t tl_op_arity(TlOp op) {
    if (op < TL_OP_PAST)
        return 0;
    if (op < TL_OP_ADD)
        return 1;
    return op < TL_OP_SELECT ? 2 : 3;
}

static double apply_elementary(TlElementary function, double a, double b) {
    if (function.unary)
        return function.unary(a);
    return function.binary ? function.binary(a, b) : NAN;
}

double tl_op_apply(TlOp op, double a, double b, double c) {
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
        return a != 0 && b != 0;
    case TL_OP_OR:
        return a != 0 || b != 0;
    case TL_OP_SELECT:
        return a != 0 ? b : c;
    default:
        return apply_elementary(tl_elementary(op), a, b);
    }
}
