/* NIM's fixed-point iterates within one step, and their contraction factor hθρ(∂f/∂y). */
#include "analysis/accuracy/magnifier.h"

#include "analysis/stability/linearisation.h"
#include "base/error.h"
#include "base/i18n.h"
#include "solver/grid.h"
#include "solver/lags.h"
#include "solver/trajectory.h"

#include <math.h>

enum {
    MOST_STATES = 300,
};

static double spectral_radius(const TlExperiment *experiment, const TlTrajectory *trajectory) {
    const size_t n = experiment->model->state_count;
    if (n > MOST_STATES)
        return NAN;
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    g_autofree double complex *values = g_new(double complex, n);
    g_autofree double *lags = tl_constant_lags(experiment);
    if (!tl_trajectory_eigenvalues(trajectory, 0, lags, jacobian, values))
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

    g_autoptr(TlTrajectory) trajectory =
        tl_trajectory_new(trial->model, TL_TRAJECTORY_ARGUMENTS, 1);
    g_autoptr(TlSolver) run =
        tl_solver_new(trial, trajectory->quantities, trajectory->column_count);
    trajectory->times[0] = step->from;
    trajectory->count = tl_solver_read_nodes(run, node, 1, trajectory->columns, monitor);
    if (tl_solver_outcome(run).stop == TL_STOP_CANCELLED)
        return tl_set_cancelled(error);
    if (trajectory->count == 0 ||
        !tl_solver_magnify_step(run, state, step->iterates, TL_MAX_TERMS, &step->implicit)) {
        const TlOutcome outcome = tl_solver_outcome(run);
        g_autofree char *cause = tl_outcome_describe(&outcome, trial);
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED,
                            cause ? cause : _("The run has no step there."));
        return false;
    }
    step->contraction = (step->to - step->from) * method.theta * spectral_radius(trial, trajectory);
    return true;
}
