#pragma once

#include "solver/brownian.h"
#include "solver/theta/ring.h"
#include "solver/theta/stage.h"

/* Adds Σ g(tₙ, yₙ, νₙ) ΔW to `v1`, with `map` as for the beginning of the step, and returns the
 * status of the factors g. */
TlNodeId tl_noise_add_terms(TlGraphBuilder *builder, const TlNodeId *states, TlNodeId *map,
                            TlNodeId *v1);

/* Keeps a ring supplied with each lane's noise, in the slots after the scheme's own. */
typedef struct TlNoise TlNoise;

/* How many steps are supplied at a time: enough to be worth leaving the loop for, and so few that
 * they stay in the processor's cache. */
static inline uint64_t tl_noise_rows(const TlLoopFrame *frame) {
    return frame->slot_count * frame->ring_width <= 4 ? 1024 : 256;
}

/* NULL for a model without noise. */
TlNoise *tl_noise_new(const TlExperiment *const *experiments, size_t count);
void tl_noise_free(TlNoise *noise);

/* Returns for how many steps, from the frame's pass on, the ring now has noise: at least 1. */
uint64_t tl_noise_supply(TlNoise *noise, const TlRing *ring);
/* ΔW/h of the frame's next step, in a lone lane. */
double tl_noise_rate(TlNoise *noise, const TlRing *ring, size_t channel);
