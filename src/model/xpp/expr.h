#pragma once

#include "expr/op.h"

#include <glib.h>
#include <stdbool.h>

typedef struct TlXppSymbol TlXppSymbol;
typedef struct TlXppExpr TlXppExpr;

/* How tightly .dde text binds, loosest first. */
typedef enum {
    TL_XPP_LEVEL_NOT,
    TL_XPP_LEVEL_OR,
    TL_XPP_LEVEL_AND,
    TL_XPP_LEVEL_COMPARISON,
    TL_XPP_LEVEL_SUM,
    TL_XPP_LEVEL_PRODUCT,
    TL_XPP_LEVEL_SIGN,
    TL_XPP_LEVEL_POWER,
    TL_XPP_LEVEL_ATOM,
} TlXppLevel;

/* How tightly XPPAUT binds, loosest first. */
typedef enum {
    TL_XPP_RANK_SUM,
    TL_XPP_RANK_PRODUCT,
    TL_XPP_RANK_POWER,
    TL_XPP_RANK_OPERAND,
} TlXppRank;

/* An operator or a built-in function in both languages. */
typedef struct {
    const char *ode, *dde;
    TlOp op;
    TlXppLevel level;
    TlXppRank rank;
    bool is_swapped; /* a > b is b < a */
} TlXppOperator;

/* The operator between two operands that the text starts with, or NULL. */
const TlXppOperator *tl_xpp_find_infix(const char *text);
/* "-", "not", "if" or a built-in function, or NULL. */
const TlXppOperator *tl_xpp_find_prefix(const char *name, size_t length);

typedef enum {
    TL_XPP_USES_TIME = 1 << 0,
    TL_XPP_USES_STATE = 1 << 1,
    TL_XPP_USES_ARGUMENT = 1 << 2,
    TL_XPP_USES_PARAMETER = 1 << 3,
    TL_XPP_USES_NOISE = 1 << 4,
    TL_XPP_USES_ASSIGNED = 1 << 5, /* a parameter that an event changes */
    TL_XPP_VARIES = TL_XPP_USES_TIME | TL_XPP_USES_STATE | TL_XPP_USES_ARGUMENT | TL_XPP_USES_NOISE,
    TL_XPP_CHANGES = TL_XPP_VARIES | TL_XPP_USES_ASSIGNED,
} TlXppUses;

typedef enum {
    TL_XPP_EXPR_NUMBER,
    TL_XPP_EXPR_PI,
    TL_XPP_EXPR_TIME,
    TL_XPP_EXPR_ARGUMENT,
    TL_XPP_EXPR_SYMBOL, /* with operands when it is a function or table */
    TL_XPP_EXPR_DELAY,  /* of the symbol, by the one operand */
    TL_XPP_EXPR_PREFIX,
    TL_XPP_EXPR_CHAIN,    /* operands of one level, grouped from the left: a long sum is not deep */
    TL_XPP_EXPR_ALIAS,    /* another formula, which stays where it is */
    TL_XPP_EXPR_INTEGRAL, /* of the product of the operands, over the lag to the power `number` */
    TL_XPP_EXPR_PAST_TIME, /* t' in an integrand */
    TL_XPP_EXPR_UNIFORM,   /* the random number that the operand counts to, in a stream */
    TL_XPP_EXPR_NORMAL,
} TlXppExprKind;

/* The time at which a name is taken, with s the lag of an integral. */
typedef enum {
    TL_XPP_PRESENT,
    TL_XPP_KERNEL,    /* s */
    TL_XPP_INTEGRAND, /* t − s */
} TlXppMoment;

/* A formula with its names resolved and its sums and shifts written out. */
struct TlXppExpr {
    TlXppExprKind kind;
    unsigned uses; /* TlXppUses, through names and calls too */
    int depth;
    bool needs_guard;    /* it is a divisor, and zero at the start */
    bool needs_helper;   /* it is a mod whose divisor may be negative */
    bool is_table_point; /* the operand is the number of a point */
    TlXppMoment moment;
    const char *at;
    union {
        double number;
        size_t argument, stream;
        TlXppExpr *original;
        TlXppSymbol *symbol;
        const TlXppOperator *prefix;
    };
    TlXppExpr *first, *last;   /* operands */
    TlXppExpr *next;           /* among the parent's operands */
    const TlXppOperator *link; /* in a chain: the operator before this operand */
};

void tl_xpp_add_operand(TlXppExpr *parent, TlXppExpr *operand);
TlXppLevel tl_xpp_level(const TlXppExpr *expr);
