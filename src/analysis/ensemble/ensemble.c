/* Monte Carlo moments. Each batch of paths has its mean and squared deviations found in two passes,
 * and batches are joined in their order by the update of Chan, Golub and LeVeque. */
#include "analysis/ensemble/ensemble.h"

#include "base/i18n.h"
#include "base/thread-pool.h"
#include "solver/lanes.h"
#include "solver/paths.h"

#include <math.h>

TlEnsemble *tl_ensemble_new(const TlExperiment *experiment, const size_t *quantities,
                            size_t quantity_count, const double *times, size_t count) {
    TlEnsemble *ensemble = g_new(TlEnsemble, 1);
    *ensemble = (TlEnsemble){
        .experiment = tl_experiment_copy(experiment),
        .quantities = g_memdup2(quantities, quantity_count * sizeof *quantities),
        .quantity_count = quantity_count,
        .times = g_memdup2(times, count * sizeof *times),
        .count = count,
        .means = g_new0(double, count *quantity_count),
        .squares = g_new0(double, count *quantity_count),
    };
    return ensemble;
}

void tl_ensemble_free(TlEnsemble *ensemble) {
    tl_experiment_free(ensemble->experiment);
    g_free(ensemble->quantities);
    g_free(ensemble->times);
    g_free(ensemble->means);
    g_free(ensemble->squares);
    g_free(ensemble);
}

typedef struct {
    TlPoolWork work;
    TlEnsemble *whole;
    TlEnsemble before; /* as the work began, for the other threads */
    uint64_t goal;
} EnsembleWork;

/* About the first value, so that equal values have no variance at all. */
static void find_moments(const double *values, size_t count, double *mean, double *square) {
    double sum = 0;
    for (size_t i = 1; i < count; i++)
        sum += values[i] - values[0];
    const double middle = *mean = values[0] + sum / (double)count;
    sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (values[i] - middle) * (values[i] - middle);
    *square = sum;
}

static void *make_batch(const TlPoolWork *self, uint64_t piece, TlMonitor *monitor) {
    const EnsembleWork *work = (const EnsembleWork *)self;
    const TlEnsemble *plan = &work->before;
    const size_t n = plan->quantity_count;
    const uint64_t first = plan->path_count + piece * TL_BATCH_PATHS;
    TlEnsemble *batch =
        tl_ensemble_new(plan->experiment, plan->quantities, n, plan->times, plan->count);
    batch->path_count = MIN(TL_BATCH_PATHS, work->goal - first);
    g_autoptr(TlPaths) paths =
        tl_paths_new(plan->experiment, (uint32_t)first, batch->path_count, plan->quantities, n);
    g_autofree double *values = g_new(double, n *TL_BATCH_PATHS);
    for (batch->count = 0; batch->count < plan->count; batch->count++) {
        batch->outcome = tl_paths_read(paths, plan->times[batch->count], values, monitor);
        if (batch->outcome.stop != TL_STOP_NONE)
            break;
        for (size_t i = 0, cell = batch->count * n; i < n; i++, cell++)
            find_moments(values + i * TL_BATCH_PATHS, batch->path_count, &batch->means[cell],
                         &batch->squares[cell]);
    }
    return batch;
}

static bool join_batch(TlPoolWork *self, void *result) {
    TlEnsemble *whole = ((EnsembleWork *)self)->whole;
    const TlEnsemble *batch = result;
    if (batch->count < whole->count) {
        whole->count = batch->count;
        whole->outcome = batch->outcome;
    }
    const double earlier = (double)whole->path_count;
    whole->path_count += batch->path_count;
    const double share = (double)batch->path_count / (double)whole->path_count;
    for (size_t i = 0; i < whole->count * whole->quantity_count; i++) {
        const double shift = batch->means[i] - whole->means[i];
        whole->means[i] += share * shift;
        whole->squares[i] += batch->squares[i] + earlier * share * shift * shift;
    }
    return true;
}

static void discard_batch(void *result) {
    tl_ensemble_free(result);
}

bool tl_ensemble_extend(TlEnsemble *ensemble, uint64_t path_count, size_t thread_count,
                        TlMonitor *monitor) {
    if (path_count <= ensemble->path_count)
        return true;
    const uint64_t batches = (path_count - ensemble->path_count - 1) / TL_BATCH_PATHS + 1;
    EnsembleWork work = {
        {batches, make_batch, join_batch, discard_batch}, ensemble, *ensemble, path_count};
    return tl_thread_pool_run(&work.work,
                              thread_count ? thread_count : tl_thread_pool_default_size(), monitor);
}

double tl_ensemble_mean(const TlEnsemble *ensemble, size_t time, size_t quantity) {
    return ensemble->means[time * ensemble->quantity_count + quantity];
}

double tl_ensemble_variance(const TlEnsemble *ensemble, size_t time, size_t quantity) {
    return ensemble->path_count > 1
               ? ensemble->squares[time * ensemble->quantity_count + quantity] /
                     (double)(ensemble->path_count - 1)
               : NAN;
}

char *tl_ensemble_describe_stop(const TlEnsemble *ensemble) {
    g_autofree char *cause = tl_lane_outcome_describe(&ensemble->outcome, ensemble->experiment);
    return cause
               ? g_strdup_printf(_("A path ends early, and the mean with it, since the other paths "
                                   "alone would bias it. %s"),
                                 cause)
               : NULL;
}
