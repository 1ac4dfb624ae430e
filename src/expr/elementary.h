#pragma once

#include "expr/op.h"

#include <math.h>
#include <stdbool.h>

/* The functions that are no single instruction of the processor: sin, exp, powers and their like.
 * Each gives the same bits for one number as for many. */

typedef struct {
    double (*unary)(double a);
    double (*binary)(double a, double b);
} TlElementary;

bool tl_is_elementary(TlOp op);
/* One of the two is set for such a function, and neither for any other operation. */
TlElementary tl_elementary(TlOp op);

/* `results` overlaps no argument. `b` has `count` numbers even where they are not used. */
typedef void (*TlElementaryMany)(TlOp op, size_t count, const double *a, const double *b,
                                 double *results);
/* The quickest such function for this operation and count. */
TlElementaryMany tl_elementary_many(TlOp op, size_t count);
/* For any count. */
void tl_elementary_apply(TlOp op, size_t count, const double *a, const double *b, double *results);

/* A power with such an exponent is a product of the squares a, a², a⁴ … that the exponent's bits
 * name, taken from the lowest up, and 1 over that for a negative exponent. */
static inline bool tl_is_small_integer(double exponent) {
    return fabs(exponent) <= 32 && (int)exponent == exponent;
}

/* The doubles in one of the processor's vectors: 8 with AVX-512, 4 with AVX2, else 2. */
size_t tl_vector_size(void);
/* For tests and benchmarks, while nothing runs: use no vectors wider than 2, 4 or 8. */
void tl_limit_vector_size(size_t size);
