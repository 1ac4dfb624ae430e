/* The adaptive reference solver as a solver type. */
#include "base/i18n.h"
#include "solver/adaptive/reference.h"
#include "solver/solver-private.h"

static int order(const TlMethod *method G_GNUC_UNUSED) {
    return 8;
}

/* A guess: its steps are its own. */
static double step_work(const TlMethod *method G_GNUC_UNUSED, double evaluation,
                        double n G_GNUC_UNUSED) {
    return 3 * evaluation;
}

static void create(TlSolver *solver, const TlExperiment *const *lanes, size_t count G_GNUC_UNUSED) {
    solver->state = tl_reference_new(lanes[0], lanes[0]->method.tolerance, solver->keep);
}

static void destroy(TlSolver *solver) {
    tl_reference_free(solver->state);
}

static size_t sample(TlSolver *solver, const double *times, size_t count, double *const *columns,
                     TlMonitor *monitor) {
    tl_reference_log_events(solver->state, solver->event_log);
    return tl_reference_sample(solver->state, times, count, solver->quantities,
                               solver->quantity_count, columns, monitor);
}

static TlOutcome outcome(const TlSolver *solver, size_t lane G_GNUC_UNUSED) {
    return tl_reference_outcome(solver->state);
}

static uint64_t evaluations(const TlSolver *solver) {
    return tl_reference_evaluations(solver->state);
}

static bool is_stiff(const TlSolver *solver) {
    return tl_reference_is_stiff(solver->state);
}

static double unstable_from(const TlSolver *solver) {
    return tl_reference_unstable_from(solver->state);
}

const TlSolverType tl_reference_solver = {
    .name = N_("The reference solver"),
    .features =
        TL_FEATURES_RETARDED | TL_FEATURE_NEUTRAL | TL_FEATURE_DISTRIBUTED | TL_FEATURE_EVENTS,
    .order = order,
    .step_work = step_work,
    .create = create,
    .destroy = destroy,
    .sample = sample,
    .outcome = outcome,
    .evaluations = evaluations,
    .is_stiff = is_stiff,
    .unstable_from = unstable_from,
};
