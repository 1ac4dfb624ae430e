#pragma once

#include "expr/elementary.h"

/* Sine, cosine and powers from their series, for elementary.c. Libraries take one vector for each
 * call, and so need two to four times as long as these do with four vectors in flight. */

/* A product of squares for a small whole exponent, else the C library's power. */
double tl_plain_power(double a, double b);

#ifdef __x86_64__

static inline bool tl_vector_math_covers(TlOp op) {
    return op == TL_OP_SIN || op == TL_OP_COS || op == TL_OP_POWER;
}

/* The processor must have fused multiply-add. */
TlElementary tl_vector_math_one(TlOp op);
/* NULL unless `count` fills a whole number of fours of such vectors. */
TlElementaryMany tl_vector_math_many(size_t count, size_t vector_size);

#endif
