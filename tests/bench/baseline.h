#pragma once

#include "bench/bench.h"

/* Three models, each as typed text and as the C loop that one would write for it by hand: 3-term
 * NIM with θ = ½ and h = 0.01. */

enum {
    TL_BASELINE_STEPS = 50000,
};

typedef struct {
    const char *name;
    const char *text; /* runs for TL_BASELINE_STEPS steps */
    /* Writes the first state at nodes 0 to TL_BASELINE_STEPS. */
    void (*solve)(const TlExperiment *experiment, double *values);
} TlBaseline;

/* Their first parameters, c, beta and mu, are good ones to sweep. */
extern const TlBaseline tl_baseline_rossler, tl_baseline_mackey_glass, tl_baseline_ikeda;

/* One run of the hand-written loop. */
typedef struct {
    TlWork work;
    const TlBaseline *baseline;
    TlExperiment *experiment; /* of the text */
    double *values;
} TlBaselineWork;

TlBaselineWork tl_baseline_work(const TlBaseline *baseline);
void tl_baseline_work_clear(TlBaselineWork *work);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlBaselineWork, tl_baseline_work_clear)
