#pragma once

#include "engine/tape.h"
#include "model/experiment.h"

/* The solution that a model's `exact` lines state, with the history before the start. A state that
 * has no such line is NaN. For one thread at a time. */
typedef struct TlExact TlExact;

/* The experiment must outlive it. */
TlExact *tl_exact_new(const TlExperiment *experiment);
void tl_exact_free(TlExact *exact);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlExact, tl_exact_free)

/* Returns the states at that time, which last until the next call. */
const double *tl_exact_move_to(TlExact *exact, double time);

/* For a tape that is evaluated at that time. */
TlPastReader *tl_exact_reader(TlExact *exact);
