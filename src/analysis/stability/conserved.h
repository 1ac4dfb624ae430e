#pragma once

#include "engine/tape.h"
#include "solver/trajectory.h"

enum {
    TL_CONSERVED_GAUSS_POINTS = 8,
};

/* The conserved quantities of the form Q = c·y(t) + an integral over the delays: a total such as
 * S + I + R, or R − ∫γI where the recovered stay for a fixed time. It never changes. */
typedef struct {
    TlExperiment *experiment;
    size_t count;
    double *weights;                   /* the c, one after another; c·y is about 1 at most */
    TlTape *rates, *history, *initial; /* the first has the lags after the rates */
    bool has_integral;
    double gauss_nodes[TL_CONSERVED_GAUSS_POINTS], gauss_weights[TL_CONSERVED_GAUSS_POINTS];
} TlConserved;

/* Looks at the equations around a run's states, whose typical sizes are `scales`. Unless
 * `other_parameters` is NULL, each c must serve for those values as well. */
TlConserved *tl_conserved_find(const TlExperiment *experiment, const TlTrajectory *run,
                               const double *scales, const double *other_parameters);
void tl_conserved_free(TlConserved *conserved);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlConserved, tl_conserved_free)

/* For each quantity, its value at the constant state `point` minus its value on `segment`, a past
 * that ends at the experiment's start. NULL stands for the model's history and initial values. */
void tl_conserved_difference(const TlConserved *conserved, const double *parameters,
                             const double *point, TlPastReader *segment, double *differences);
