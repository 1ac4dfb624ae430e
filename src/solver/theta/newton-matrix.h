#pragma once

#include "numerics/lu.h"
#include "solver/theta/scheme.h"

/* The Jacobian r′ of a step's equation, put together from its derivatives in `direction_count`
 * directions. A large sparse one needs few, as columns that share no row are found at once. */
typedef struct {
    size_t n, direction_count;
    TlLu *lu;
    TlPattern *pattern; /* NULL if it is treated as dense */
    size_t *colours;    /* for each column, the direction that yields it */
} TlNewtonMatrix;

/* `has_short_delay`: some constant delay is shorter than a step. NULL if finding it needs more than
 * `most_bytes`. */
TlPattern *tl_newton_matrix_pattern(const TlScheme *scheme, bool has_short_delay,
                                    size_t most_bytes);

/* Likewise false if it does not fit; it must be cleared either way. */
bool tl_newton_matrix_init(TlNewtonMatrix *matrix, const TlScheme *scheme, bool has_short_delay,
                           size_t most_bytes);
void tl_newton_matrix_clear(TlNewtonMatrix *matrix);

void tl_newton_matrix_direction(const TlNewtonMatrix *matrix, size_t index, double *direction);
/* Enters the derivative of r in that direction. */
void tl_newton_matrix_enter(TlNewtonMatrix *matrix, size_t index, const double *derivative);
