#include "model/xpp/expr.h"

#include "model/xpp/scan.h"

#include <math.h>

/* The longer spelling stands before the one that it starts with. */
static const TlXppOperator INFIXES[] = {
    {"**", "^", TL_OP_POWER, TL_XPP_LEVEL_POWER, TL_XPP_RANK_POWER, false},
    {"^", "^", TL_OP_POWER, TL_XPP_LEVEL_POWER, TL_XPP_RANK_POWER, false},
    {"<=", " <= ", TL_OP_LESS_EQUAL, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, false},
    {">=", " >= ", TL_OP_LESS_EQUAL, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, true},
    {"<", " < ", TL_OP_LESS, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, false},
    {">", " > ", TL_OP_LESS, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, true},
    {"==", " == ", TL_OP_EQUAL, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, false},
    {"!=", " != ", TL_OP_NOT_EQUAL, TL_XPP_LEVEL_COMPARISON, TL_XPP_RANK_POWER, false},
    {"*", "*", TL_OP_MULTIPLY, TL_XPP_LEVEL_PRODUCT, TL_XPP_RANK_PRODUCT, false},
    {"/", "/", TL_OP_DIVIDE, TL_XPP_LEVEL_PRODUCT, TL_XPP_RANK_PRODUCT, false},
    {"&", " and ", TL_OP_AND, TL_XPP_LEVEL_AND, TL_XPP_RANK_PRODUCT, false},
    {"+", " + ", TL_OP_ADD, TL_XPP_LEVEL_SUM, TL_XPP_RANK_SUM, false},
    {"-", " - ", TL_OP_SUBTRACT, TL_XPP_LEVEL_SUM, TL_XPP_RANK_SUM, false},
    {"|", " or ", TL_OP_OR, TL_XPP_LEVEL_OR, TL_XPP_RANK_SUM, false},
};

#define FUNCTION(ode, dde, op)                                                                     \
    { ode, dde, op, TL_XPP_LEVEL_ATOM, TL_XPP_RANK_OPERAND, false }

static const TlXppOperator PREFIXES[] = {
    {"-", "-", TL_OP_NEGATE, TL_XPP_LEVEL_SIGN, TL_XPP_RANK_PRODUCT, false},
    {"not", "not ", TL_OP_NOT, TL_XPP_LEVEL_NOT, TL_XPP_RANK_PRODUCT, false},
    FUNCTION("if", "if", TL_OP_SELECT),
    FUNCTION("sin", "sin", TL_OP_SIN),
    FUNCTION("cos", "cos", TL_OP_COS),
    FUNCTION("tan", "tan", TL_OP_TAN),
    FUNCTION("asin", "asin", TL_OP_ASIN),
    FUNCTION("acos", "acos", TL_OP_ACOS),
    FUNCTION("atan", "atan", TL_OP_ATAN),
    FUNCTION("atan2", "atan2", TL_OP_ATAN2),
    FUNCTION("sinh", "sinh", TL_OP_SINH),
    FUNCTION("cosh", "cosh", TL_OP_COSH),
    FUNCTION("tanh", "tanh", TL_OP_TANH),
    FUNCTION("exp", "exp", TL_OP_EXP),
    FUNCTION("ln", "ln", TL_OP_LOG),
    FUNCTION("log", "log", TL_OP_LOG),
    FUNCTION("log10", "log10", TL_OP_LOG10),
    FUNCTION("sqrt", "sqrt", TL_OP_SQRT),
    FUNCTION("abs", "abs", TL_OP_ABS),
    FUNCTION("sign", "sign", TL_OP_SIGN),
    FUNCTION("flr", "floor", TL_OP_FLOOR),
    FUNCTION("ceil", "ceil", TL_OP_CEIL),
    FUNCTION("heav", "heav", TL_OP_HEAV),
    FUNCTION("erf", "erf", TL_OP_ERF),
    FUNCTION("erfc", "erfc", TL_OP_ERFC),
    FUNCTION("lgamma", "lgamma", TL_OP_LGAMMA),
    FUNCTION("besselj", "besselj", TL_OP_BESSELJ),
    FUNCTION("bessely", "bessely", TL_OP_BESSELY),
    FUNCTION("min", "min", TL_OP_MIN),
    FUNCTION("max", "max", TL_OP_MAX),
    FUNCTION("mod", "mod", TL_OP_MOD),
};

const TlXppOperator *tl_xpp_find_infix(const char *text) {
    for (size_t i = 0; i < G_N_ELEMENTS(INFIXES); i++)
        if (tl_xpp_starts_with(text, INFIXES[i].ode))
            return &INFIXES[i];
    return NULL;
}

const TlXppOperator *tl_xpp_find_prefix(const char *name, size_t length) {
    for (size_t i = 0; i < G_N_ELEMENTS(PREFIXES); i++)
        if (tl_xpp_is_word(name, length, PREFIXES[i].ode))
            return &PREFIXES[i];
    return NULL;
}

void tl_xpp_add_operand(TlXppExpr *parent, TlXppExpr *operand) {
    if (parent->last)
        parent->last->next = operand;
    else
        parent->first = operand;
    parent->last = operand;
    parent->uses |= operand->uses;
    parent->depth = MAX(parent->depth, operand->depth + 1);
}

TlXppLevel tl_xpp_level(const TlXppExpr *expr) {
    switch (expr->kind) {
    case TL_XPP_EXPR_NUMBER:
        return signbit(expr->number) ? TL_XPP_LEVEL_SIGN : TL_XPP_LEVEL_ATOM;
    case TL_XPP_EXPR_PREFIX:
        return expr->prefix->level;
    case TL_XPP_EXPR_CHAIN:
        return expr->last->link->level;
    case TL_XPP_EXPR_ALIAS:
        return tl_xpp_level(expr->original);
    case TL_XPP_EXPR_PAST_TIME:
        return TL_XPP_LEVEL_SUM;
    default:
        return TL_XPP_LEVEL_ATOM;
    }
}
