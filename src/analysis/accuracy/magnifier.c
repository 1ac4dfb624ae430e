#include "analysis/accuracy/magnifier.h"

#include "analysis/track/effort.h"
#include "analysis/track/track.h"
#include "base/error.h"
#include "base/i18n.h"
#include "solver/grid.h"
#include "solver/lags.h"
#include "solver/theta/run.h"

#include <math.h>

enum {
    MOST_STATES = 300,
};

static double spectral_radius(const TlExperiment *experiment, const TlTrack *track) {
    const size_t n = experiment->model->state_count;
    if (n > MOST_STATES)
        return NAN;
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    g_autofree double complex *values = g_new(double complex, n);
    g_autofree double *lags = tl_constant_lags(experiment);
    if (!tl_track_eigenvalues(track, 0, lags, jacobian, values))
        return NAN;
    double radius = 0;
    for (size_t i = 0; i < n; i++)
        radius = fmax(radius, cabs(values[i]));
    return radius;
}

bool tl_magnify(const TlExperiment *experiment, size_t state, double time, TlMagnifiedStep *step,
                TlMonitor *monitor, GError **error) {
    const TlMethod method = tl_fixed_step_method(experiment);
    g_autoptr(TlExperiment) trial = tl_experiment_with(experiment, &method, experiment->end);
    const TlGrid grid = tl_grid_of(trial);
    const double position = floor((time - grid.start) / grid.step + 1e-6);
    const uint64_t node = (uint64_t)fmin(fmax(position, 0), (double)grid.step_count - 1);
    step->from = tl_grid_time(&grid, node);
    step->to = tl_grid_time(&grid, node + 1);

    TlRun *paused = NULL;
    g_autoptr(TlTrack) track = tl_track_to_node(trial, node, &paused, monitor);
    g_autoptr(TlRun) run = paused;
    if (!track) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The work was stopped."));
        return false;
    }
    if (track->count == 0 ||
        !tl_run_magnify_step(run, state, step->iterates, TL_MAX_TERMS, &step->implicit)) {
        const TlOutcome outcome = tl_run_outcome(run);
        g_autofree char *cause = tl_outcome_describe(&outcome, trial);
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED,
                            cause ? cause : _("The run has no step there."));
        return false;
    }
    step->contraction = (step->to - step->from) * method.theta * spectral_radius(trial, track);
    return true;
}
