#include "model/op.h"

#include <math.h>

size_t tl_op_arity(TlOp op) {
    if (op < TL_OP_PAST)
        return 0;
    if (op < TL_OP_ADD)
        return 1;
    return op < TL_OP_SELECT ? 2 : 3;
}

double tl_op_apply(TlOp op, double a, double b, double c) {
    switch (op) {
    case TL_OP_NEGATE:
        return -a;
    case TL_OP_NOT:
        return a == 0;
    case TL_OP_SIN:
        return sin(a);
    case TL_OP_COS:
        return cos(a);
    case TL_OP_TAN:
        return tan(a);
    case TL_OP_ASIN:
        return asin(a);
    case TL_OP_ACOS:
        return acos(a);
    case TL_OP_ATAN:
        return atan(a);
    case TL_OP_SINH:
        return sinh(a);
    case TL_OP_COSH:
        return cosh(a);
    case TL_OP_TANH:
        return tanh(a);
    case TL_OP_EXP:
        return exp(a);
    case TL_OP_LOG:
        return log(a);
    case TL_OP_LOG10:
        return log10(a);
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
    case TL_OP_ERF:
        return erf(a);
    case TL_OP_ADD:
        return a + b;
    case TL_OP_SUBTRACT:
        return a - b;
    case TL_OP_MULTIPLY:
        return a * b;
    case TL_OP_DIVIDE:
        return a / b;
    case TL_OP_POWER:
        return pow(a, b);
    case TL_OP_ATAN2:
        return atan2(a, b);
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
        return NAN;
    }
}
