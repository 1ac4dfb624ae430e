#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The operations that every expression is made of. Tests and logic give 0 or 1. */
typedef enum {
    TL_OP_CONSTANT,
    TL_OP_TIME,
    TL_OP_PARAMETER, /* by index */
    TL_OP_STATE,     /* by index: its present value */
    TL_OP_PAST,      /* by index: that state at the time given by the one argument */
    TL_OP_INTEGRAL,  /* by index: one of the model's, at the time t that is its argument */
    TL_OP_VARIABLE,  /* of integration; its index is the number of states */
    TL_OP_NOISE,     /* by index; only while a model is being built */

    TL_OP_NEGATE,
    TL_OP_NOT,
    TL_OP_SIN,
    TL_OP_COS,
    TL_OP_TAN,
    TL_OP_ASIN,
    TL_OP_ACOS,
    TL_OP_ATAN,
    TL_OP_SINH,
    TL_OP_COSH,
    TL_OP_TANH,
    TL_OP_EXP,
    TL_OP_LOG,
    TL_OP_LOG10,
    TL_OP_SQRT,
    TL_OP_ABS,
    TL_OP_SIGN,
    TL_OP_FLOOR,
    TL_OP_CEIL,
    TL_OP_HEAV,
    TL_OP_ERF,
    TL_OP_ERFC,
    TL_OP_TGAMMA,
    TL_OP_LGAMMA,

    TL_OP_ADD,
    TL_OP_SUBTRACT,
    TL_OP_MULTIPLY,
    TL_OP_DIVIDE,
    TL_OP_POWER,
    TL_OP_ATAN2,
    TL_OP_BESSELJ, /* the order comes first */
    TL_OP_BESSELY,
    TL_OP_POLYGAMMA, /* likewise; only in derivatives */
    TL_OP_LOOKUP,    /* these two read the table that their first argument names; see lookup.h */
    TL_OP_LOCATE,
    TL_OP_MIN,
    TL_OP_MAX,
    TL_OP_MOD,  /* has the sign of the divisor */
    TL_OP_LESS, /* > and >= are these two with their arguments swapped */
    TL_OP_LESS_EQUAL,
    TL_OP_EQUAL,
    TL_OP_NOT_EQUAL,
    TL_OP_AND,
    TL_OP_OR,

    TL_OP_SELECT, /* the second argument if the first is not 0, else the third */
} TlOp;

enum {
    TL_OP_COUNT = TL_OP_SELECT + 1,
};

typedef enum {
    TL_USES_PARAMETER = 1 << 0,
    TL_USES_TIME = 1 << 1,
    TL_USES_STATE = 1 << 2,
    TL_USES_PAST = 1 << 3,
    TL_USES_INTEGRAL = 1 << 4,
    TL_USES_VARIABLE = 1 << 5,
    TL_USES_NOISE = 1 << 6,
} TlUses;

typedef enum {
    TL_TRAIT_JUMP = 1 << 0,       /* a switch: its value jumps where a guard crosses a threshold */
    TL_TRAIT_KINK = 1 << 1,       /* a switch at which only the derivative jumps */
    TL_TRAIT_BRANCH_CUT = 1 << 2, /* jumps by a whole turn, which periodic users do not see */
    TL_TRAIT_TEST = 1 << 3,       /* a comparison or logic: exactly 0 or 1 */
    TL_TRAIT_UNRESERVED = 1 << 4, /* a model may give its name to something else */
} TlTrait;

typedef struct {
    size_t arity;
    const char *name; /* as a function of the model language; NULL if it is written otherwise */
    unsigned traits;  /* TlTrait */
    unsigned reads;   /* TlUses: not 0 for an input, whose arguments only say where to read */
} TlOpTraits;

extern const TlOpTraits tl_op_traits[TL_OP_COUNT];

static inline size_t tl_op_arity(TlOp op) {
    return tl_op_traits[op].arity;
}

/* Whether it has any of these TlTraits. */
static inline bool tl_op_has(TlOp op, unsigned traits) {
    return tl_op_traits[op].traits & traits;
}

/* What an operation from TL_OP_NEGATE on means, bit for bit. Unused arguments are ignored. */
double tl_op_apply(TlOp op, double a, double b, double c);
/* The same for `count` numbers, in the processor's vectors. Every array has that many, used or not,
 * and `results` overlaps no other. */
void tl_op_apply_many(TlOp op, size_t count, const double *a, const double *b, const double *c,
                      double *results);

/* Two operations in one loop, each rounded: outer(inner(a, b), c), or outer(c, inner(a, b)). */
typedef struct {
    TlOp inner, outer;
    bool is_swapped;
} TlOpPair;

bool tl_op_can_pair(TlOp inner, TlOp outer);
/* Here `results` may overlap another array if it begins no later. */
void tl_op_apply_pair(TlOpPair pair, size_t count, const double *a, const double *b,
                      const double *c, double *results);
