#pragma once

#include "engine/tape.h"
#include "model/experiment.h"
#include "solver/adaptive/locking.h"

/* Where both sides of a switch push the solution back onto it, as in x′ = −sign(x), the solution
 * slides along the switch. It then follows Filippov's mixture of the two sides' right-hand sides,
 * (1 − λ)f₋ + λf₊, with the share λ that keeps the guard still.
 *
 * A `point` is the states followed by the modes. */
typedef struct TlSliding TlSliding;

/* NULL if no switch can slide. It adds to the locked graph. `locked` must outlive it. */
TlSliding *tl_sliding_new(TlLocked *locked, const TlNodeId *rates, const double *parameters);
void tl_sliding_free(TlSliding *sliding);

/* What an event has changed, for each switch. */
typedef struct {
    double time, resolution;
    const double *old_modes;
    const double *jumps; /* of the guards, beyond rounding, as when a set point changes */
} TlModeChange;

/* Starts to slide where that is called for, and stops where a share has left [0, 1] or a guard has
 * jumped. True after such a jump: the switch must then choose its mode anew. */
bool tl_sliding_update(TlSliding *sliding, const TlModeChange *event, double *point,
                       TlPastReader *past);

/* Whether the mixture depends on the slope of a past value. */
bool tl_sliding_uses_past(const TlSliding *sliding);

/* False, and nothing is written, if nothing slides. */
bool tl_sliding_rates(TlSliding *sliding, double time, double *point, TlPastReader *past,
                      double *rates);

/* Whether the solution slides along this switch, and its λ in the last tl_sliding_rates. */
bool tl_sliding_share(const TlSliding *sliding, size_t switch_index, double *share);
