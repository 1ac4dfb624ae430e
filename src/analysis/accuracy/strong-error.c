/* The strong error max over t of (E ‖y_h(t) − y_{h/10}(t)‖²)^½, where both runs see the same
 * Brownian path, by the mean over 64 paths at up to 16 nodes. The finer step is a fixed share of h,
 * so its own error does not bend the slope. */
#include "analysis/accuracy/strong-error.h"

#include "analysis/error/columns.h"
#include "solver/grid.h"
#include "solver/paths.h"

#include <math.h>

enum {
    BATCHES = 2,
    CHECKED_NODES = 16,
    REFINEMENT = 10,
};

/* The sum over the paths of the squared maximum norm of a − b; `b` may be NULL. */
static double sum_of_squares(const double *a, const double *b, size_t state_count) {
    double sum = 0;
    for (size_t path = 0; path < TL_BATCH_PATHS; path++) {
        double norm = 0;
        for (size_t i = path; i < state_count * TL_BATCH_PATHS; i += TL_BATCH_PATHS)
            norm = fmax(norm, fabs(a[i] - (b ? b[i] : 0)));
        sum += norm * norm;
    }
    return sum;
}

TlOutcome tl_strong_error(const TlExperiment *experiment, double *error, double *size,
                          TlMonitor *monitor) {
    const size_t n = experiment->model->state_count;
    const TlGrid grid = tl_grid_of(experiment);
    TlExperiment finer = *experiment;
    finer.method.step /= REFINEMENT;
    g_autofree size_t *states = tl_first_quantities(n);
    g_autofree double *values = g_new(double, n *TL_BATCH_PATHS);
    g_autofree double *fine_values = g_new(double, n *TL_BATCH_PATHS);
    double errors[CHECKED_NODES] = {0}, sizes[CHECKED_NODES] = {0};
    TlOutcome outcome = {0};
    for (uint32_t batch = 0; batch < BATCHES; batch++) {
        TlMonitorPart part =
            tl_monitor_part(monitor, 1.0 * batch / BATCHES, (batch + 1.0) / BATCHES);
        const uint32_t first = batch * TL_BATCH_PATHS;
        g_autoptr(TlPaths) coarse = tl_paths_new(experiment, first, TL_BATCH_PATHS, states, n);
        g_autoptr(TlPaths) fine = tl_paths_new(&finer, first, TL_BATCH_PATHS, states, n);
        for (size_t i = 0; i < CHECKED_NODES; i++) {
            const double time = tl_grid_time(&grid, grid.step_count * (i + 1) / CHECKED_NODES);
            outcome = tl_paths_read(coarse, time, values, &part.monitor);
            if (outcome.stop == TL_STOP_NONE)
                outcome = tl_paths_read(fine, time, fine_values, &part.monitor);
            if (outcome.stop != TL_STOP_NONE)
                return outcome;
            errors[i] += sum_of_squares(values, fine_values, n) / (BATCHES * TL_BATCH_PATHS);
            sizes[i] += sum_of_squares(fine_values, NULL, n) / (BATCHES * TL_BATCH_PATHS);
        }
    }
    *error = *size = 0;
    for (size_t i = 0; i < CHECKED_NODES; i++) {
        *error = fmax(*error, sqrt(errors[i]));
        *size = fmax(*size, sqrt(sizes[i]));
    }
    return outcome;
}
