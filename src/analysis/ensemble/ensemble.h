#pragma once

#include "solver/solver.h"

enum {
    TL_MAX_PATHS = 1000000000,
};

/* The mean and variance of some quantities over the paths 0, 1, … of an experiment's noise. */
typedef struct {
    TlExperiment *experiment;
    size_t *quantities;
    size_t quantity_count;
    double *times;
    size_t count;      /* of the times that every path has reached */
    TlOutcome outcome; /* of a path that reached no more */
    uint64_t path_count;
    double *means, *squares; /* [time * quantity_count + quantity]; the sum of squared deviations */
} TlEnsemble;

/* As yet without paths. The times rise and lie within the run. All is copied. */
TlEnsemble *tl_ensemble_new(const TlExperiment *experiment, const size_t *quantities,
                            size_t quantity_count, const double *times, size_t count);
void tl_ensemble_free(TlEnsemble *ensemble);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEnsemble, tl_ensemble_free)

/* Adds paths until there are `path_count`, on so many threads or on all for 0, which changes no
 * bit. False if the monitor cancelled; a later call goes on from there. */
bool tl_ensemble_extend(TlEnsemble *ensemble, uint64_t path_count, size_t thread_count,
                        TlMonitor *monitor);

double tl_ensemble_mean(const TlEnsemble *ensemble, size_t time, size_t quantity);
/* The unbiased estimate; NaN for a single path. */
double tl_ensemble_variance(const TlEnsemble *ensemble, size_t time, size_t quantity);

/* Why the moments end early, or NULL. Free with g_free. */
char *tl_ensemble_describe_stop(const TlEnsemble *ensemble);
