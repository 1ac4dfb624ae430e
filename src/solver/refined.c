/* What stands in for the reference where there is noise: the θ-method at θ = ½ with a far smaller
 * step on the same Brownian path. Like dense output it serves any quantities at any times; it runs
 * again when asked for a new quantity or an earlier time. */
#include "solver/solver-private.h"

typedef struct {
    TlSolver *run;
    GArray *quantities; /* of size_t: the run's */
    size_t *columns;    /* for each of the model's quantities, 1 + its place among those; or 0 */
    double time;        /* read last */
} Refined;

static void create(TlSolver *solver, const TlExperiment *const *lanes, size_t count G_GNUC_UNUSED) {
    Refined *refined = solver->state = g_new0(Refined, 1);
    refined->quantities = g_array_new(FALSE, FALSE, sizeof(size_t));
    refined->columns = g_new0(size_t, lanes[0]->model->quantity_count);
}

static void destroy(TlSolver *solver) {
    Refined *refined = solver->state;
    g_clear_pointer(&refined->run, tl_solver_free);
    g_array_unref(refined->quantities);
    g_free(refined->columns);
    g_free(refined);
}

static void prepare_run(const TlSolver *solver, Refined *refined, double time) {
    bool serves = refined->run && time >= refined->time;
    for (size_t i = 0; i < solver->quantity_count; i++) {
        size_t *column = &refined->columns[solver->quantities[i]];
        serves &= *column > 0;
        if (*column == 0)
            *column = g_array_append_val(refined->quantities, solver->quantities[i])->len;
    }
    if (serves)
        return;
    g_clear_pointer(&refined->run, tl_solver_free);
    refined->run = tl_solver_new(solver->experiment, (const size_t *)refined->quantities->data,
                                 refined->quantities->len);
}

static size_t sample(TlSolver *solver, const double *times, size_t count, double *const *columns,
                     TlMonitor *monitor) {
    Refined *refined = solver->state;
    prepare_run(solver, refined, times[0]);
    g_autofree double *values = g_new(double, refined->quantities->len);
    g_autofree double **cells = g_new(double *, refined->quantities->len);
    for (size_t i = 0; i < refined->quantities->len; i++)
        cells[i] = &values[i];
    for (size_t row = 0; row < count; row++) {
        refined->time = times[row];
        if (tl_solver_sample(refined->run, &times[row], 1, cells, monitor) == 0)
            return row;
        for (size_t i = 0; i < solver->quantity_count; i++)
            columns[i][row] = values[refined->columns[solver->quantities[i]] - 1];
    }
    return count;
}

static TlOutcome outcome(const TlSolver *solver, size_t lane G_GNUC_UNUSED) {
    const Refined *refined = solver->state;
    return refined->run ? tl_solver_outcome(refined->run)
                        : (TlOutcome){TL_STOP_NONE, solver->grid.start, TL_NOT_FOUND};
}

static uint64_t evaluations(const TlSolver *solver) {
    const Refined *refined = solver->state;
    return refined->run ? tl_solver_evaluations(refined->run) : 0;
}

TlMethod tl_refined_method(const TlExperiment *experiment) {
    TlMethod method = tl_method_default();
    method.kind = tl_fixed_step_method(experiment).kind;
    method.step = experiment->method.step / TL_REFINEMENT;
    return method;
}

TlSolver *tl_solver_new_refined(const TlExperiment *experiment) {
    static const TlSolverType type = {.create = create,
                                      .destroy = destroy,
                                      .sample = sample,
                                      .outcome = outcome,
                                      .evaluations = evaluations};
    TlExperiment finer = *experiment;
    finer.method = tl_refined_method(experiment);
    return tl_solver_create((TlSolver){.type = &type, .sharers = 1},
                            (const TlExperiment *[]){&finer}, 1, NULL, 0);
}
