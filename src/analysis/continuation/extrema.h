#pragma once

#include "analysis/continuation/equations.h"

/* One of a model's quantities along its profiles. */
typedef struct {
    const TlEquations *equations;
    TlTape *tape;
} TlObservable;

TlObservable tl_observable_of(const TlEquations *equations, size_t quantity);
void tl_observable_clear(TlObservable *observable);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlObservable, tl_observable_clear)

/* Its values at the nodes, each interval split `parts` times finer, with the first again at the
 * end; as doubles. */
GArray *tl_observable_sample(const TlObservable *observable, const TlProfile *profile,
                             size_t parts);

/* Its local maxima over a period, or its minima if `sign` is −1, the most extreme first; as
 * doubles. There is at least one. */
GArray *tl_observable_extrema(const TlObservable *observable, const TlProfile *profile,
                              double sign);
