#pragma once

#include "model/experiment.h"

/* Analyses bound their work by counting operations, never by the clock, so that a figure is the
 * same on every machine. An operation is about a nanosecond. */

/* Estimates for one evaluation of the right-hand side, and for one step of a θ-method. */
double tl_evaluation_work(const TlModel *model);
double tl_step_work(const TlModel *model, const TlMethod *method);

/* The experiment's θ, h and terms with the method `kind`. */
TlMethod tl_method_as(const TlExperiment *experiment, TlMethodKind kind);

/* The experiment's method; NIM in place of the reference, which has no fixed step. */
TlMethod tl_fixed_step_method(const TlExperiment *experiment);

/* The same problem up to `end` with another method. */
TlExperiment *tl_experiment_with(const TlExperiment *experiment, const TlMethod *method,
                                 double end);

/* The greatest 1, 2 or 5 times a power of ten that is at most the positive `value`. */
double tl_round_down(double value);
