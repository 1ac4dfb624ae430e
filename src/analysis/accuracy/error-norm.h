#pragma once

#include "analysis/error/true-solution.h"

/* Measures methods against the true solution of one problem, and remembers what it has measured.
 * For one thread at a time. Functions that return bool return false if the monitor cancelled. */
typedef struct TlErrorNorm TlErrorNorm;

/* The experiment is copied; its method and view do not matter. */
TlErrorNorm *tl_error_norm_new(const TlExperiment *experiment);
void tl_error_norm_free(TlErrorNorm *norm);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlErrorNorm, tl_error_norm_free)

const TlExperiment *tl_error_norm_problem(const TlErrorNorm *norm);
TlTrueSolution *tl_error_norm_true_solution(TlErrorNorm *norm);

/* The end of the span over which errors can show an order: the problem's own end, or a round
 * earlier time if the errors of a first-order method grow as large as the solution before that, as
 * in chaos, or the true solution stops. It does not depend on θ or h. */
bool tl_error_norm_find_end(TlErrorNorm *norm, double *end, TlMonitor *monitor);

typedef enum {
    TL_ESTIMATE_VALID,
    TL_ESTIMATE_COARSE,           /* the error is more than a tenth of the solution */
    TL_ESTIMATE_DIVERGED,         /* the error is more than a hundred times the solution */
    TL_ESTIMATE_ROUNDING,         /* lost in rounding */
    TL_ESTIMATE_BELOW_REFERENCE,  /* too close to the reference's own error */
    TL_ESTIMATE_STOPPED,          /* the run ended early, so there is no error */
    TL_ESTIMATE_NO_TRUE_SOLUTION, /* the true solution ends early, so there is no error */
} TlEstimateKind;

typedef struct {
    TlEstimateKind kind;
    double error; /* the largest in any state, at the first nodes and evenly spread ones; or NaN */
    double floor; /* errors below it say nothing about the method */
    double evaluations;
    TlOutcome outcome; /* of what ended early */
} TlErrorEstimate;

/* Runs any method, the reference too, from the start to `end`. */
bool tl_error_norm_measure(TlErrorNorm *norm, const TlMethod *method, double end,
                           TlErrorEstimate *estimate, TlMonitor *monitor);

/* Whether that estimate is at hand already. */
bool tl_error_norm_knows(const TlErrorNorm *norm, const TlMethod *method, double end);

/* As tl_step_work, for a run that is measured. With noise its error is that of tl_strong_error. */
double tl_error_norm_step_work(const TlModel *model, const TlMethod *method);

/* As tl_outcome_describe, for what ended early. */
char *tl_estimate_describe_stop(const TlErrorEstimate *estimate, const TlExperiment *experiment);
