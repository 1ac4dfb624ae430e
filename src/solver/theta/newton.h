#pragma once

#include "solver/outcome.h"
#include "solver/theta/scheme.h"

/* Where values pass this, their products overflow. */
#define TL_HUGE_VALUE 1e150

/* Solves the implicit equation of a step for one lane where a few plain iterations do not: with
 * pivoting, damping, and a Jacobian kept for as long as it serves. For one thread at a time. */
typedef struct TlNewton TlNewton;

typedef struct {
    TlStop stop;                       /* TL_STOP_NONE unless it failed */
    size_t state;                      /* to blame */
    double status;                     /* if not 0, nothing else holds */
    const double *values, *quantities; /* at the new node; they last until the next call */
    uint64_t evaluations;
} TlNewtonResult;

/* The scheme must outlive it. The rest is as for tl_newton_matrix_init; NULL if that fails. */
TlNewton *tl_newton_new(const TlScheme *scheme, bool has_short_delay, size_t most_bytes);
void tl_newton_free(TlNewton *newton);

/* Takes the frame's next step in one of its `frame->ring_width` lanes, and changes nothing there.
 */
TlNewtonResult tl_newton_solve(TlNewton *newton, const TlLoopFrame *frame, size_t lane);
