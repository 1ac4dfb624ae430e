/* Equilibria, f(y, y, …, y) = 0, by Newton's method from points of a run and from multiples of its
 * size. */
#include "analysis/stability/equilibrium.h"

#include "analysis/stability/equilibrium-solver.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "solver/lags.h"

#include <math.h>

enum {
    MOST_STATES = 500,
    MOST_DELAYS = 2000,
    MOST_NAMED = 3,
    RUN_INTERVALS = 256,
    RUN_STARTS = 8,
};

double *tl_parse_start_point(const TlModel *model, const char *const *assignments, GError **error) {
    g_autofree double *point = g_new(double, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        point[i] = NAN;
    for (; *assignments; assignments++) {
        g_auto(GStrv) sides = g_strsplit(*assignments, "=", 2);
        double value = 0;
        if (g_strv_length(sides) != 2 || !tl_number_parse_typed(sides[1], &value)) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("“%s” is not a starting point. Write a state and a number, as in %s=1."),
                        *assignments, model->states[0].name);
            return NULL;
        }
        const size_t state = tl_model_find_quantity(model, g_strstrip(sides[0]));
        if (state >= model->state_count) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("The starting point names “%s”, which is not a state of this model."),
                        sides[0]);
            return NULL;
        }
        point[state] = value;
    }
    return g_steal_pointer(&point);
}

/* Whether an equation reads t other than in the time of a past value. */
static bool is_forced(const TlModel *model) {
    const size_t size = tl_graph_size(model->graph);
    g_autofree bool *reads_time = g_new0(bool, size);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        reads_time[id] = node.op == TL_OP_TIME;
        for (size_t i = 0; node.op != TL_OP_PAST && i < tl_op_arity(node.op); i++)
            reads_time[id] |= reads_time[node.args[i]];
    }
    for (size_t i = 0; i < model->state_count; i++)
        if (reads_time[model->states[i].rate])
            return true;
    return false;
}

static const char *find_refusal(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    if (model->state_count > MOST_STATES || model->delay_count > MOST_DELAYS)
        return _("Equilibria are computed for up to 500 states and 2000 delayed values.");
    g_autofree double *lags = tl_constant_lags(experiment);
    for (size_t d = 0; d < model->delay_count; d++) {
        if (!model->delays[d].in_equations)
            continue;
        if (model->delays[d].kind == TL_DELAY_TIME_DEPENDENT)
            return _("A delay varies with time. Characteristic roots need constant delays.");
        if (model->delays[d].kind == TL_DELAY_STATE_DEPENDENT)
            return _("A delay depends on the state. Characteristic roots need constant delays.");
        if (!(lags[d] >= 0 && isfinite(lags[d])))
            return _("A delay is negative or undefined, so there are no characteristic roots.");
    }
    if (is_forced(model))
        return _("The equations are forced: they contain the time t. Equilibria and their "
                 "characteristic roots need equations that stay the same in time.");
    return NULL;
}

static double scaled_distance(const TlEquilibriumSolver *newton, const double *a, const double *b) {
    double distance = 0;
    for (size_t i = 0; i < newton->size; i++)
        distance = hypot(distance, (a[i] - b[i]) / (newton->scales[i] + 1e-3 * fabs(a[i])));
    return distance;
}

/* The middle of the run's later half. A run that blew up tells nothing beyond its start. */
static void estimate_scales(TlTrajectory *run, TlEquilibriumSolver *newton, double *centre) {
    if (run->outcome.stop != TL_STOP_NONE)
        run->count = MIN(run->count, 1);
    double largest = 0;
    for (size_t i = 0; i < newton->size; i++) {
        const size_t first = run->count / 2;
        for (size_t point = first; point < run->count; point++)
            centre[i] += run->columns[i][point] / (double)(run->count - first);
        newton->scales[i] = tl_trajectory_size(run, i);
        /* A state that grows without bound has no size but that of its start. */
        if (run->count > 0 && newton->scales[i] > 1e6 * fabs(run->columns[i][first]) &&
            newton->scales[i] == fabs(run->columns[i][run->count - 1]))
            newton->scales[i] = fabs(centre[i] = run->columns[i][0]);
        largest = fmax(largest, newton->scales[i]);
    }
    for (size_t i = 0; i < newton->size; i++)
        if (newton->scales[i] == 0)
            newton->scales[i] = largest > 0 ? largest : 1;
}

/* Start 0 is the centre. Then come points along the run, and multiples of the scales, which find
 * equilibria that the run stays away from. False when there are no more. */
static bool choose_start(const TlEquilibriumSolver *newton, const TlTrajectory *run,
                         const double *centre, size_t index, double *point) {
    static const double multiples[] = {0, 1, -1, 0.3, 3, -3, 30};
    if (index > RUN_STARTS + G_N_ELEMENTS(multiples))
        return false;
    for (size_t i = 0; i < newton->size; i++) {
        if (index > RUN_STARTS)
            point[i] = multiples[index - RUN_STARTS - 1] * newton->scales[i];
        else if (index > 0 && run->count > 0)
            point[i] = run->columns[i][(run->count - 1) * (RUN_STARTS - index) / (RUN_STARTS - 1)];
        else
            point[i] = centre[i];
    }
    return true;
}

/* Rows from `fixed` on are in the order of their distance from the centre. */
static void insert(const TlEquilibriumSolver *newton, TlTable *found, size_t fixed,
                   const double *centre, const double *point) {
    size_t place = fixed;
    for (size_t row = 0; row < found->row_count; row++) {
        const double *known = tl_table_row(found, row);
        if (scaled_distance(newton, known, point) < 1e-6)
            return;
        if (row >= fixed &&
            scaled_distance(newton, centre, known) <= scaled_distance(newton, centre, point))
            place = row + 1;
    }
    g_array_insert_vals(found->cells, (guint)(place * newton->size), point, (guint)newton->size);
    found->row_count++;
}

static TlTable *new_state_table(const TlModel *model) {
    g_autofree const char **names = g_new0(const char *, model->state_count + 1);
    for (size_t i = 0; i < model->state_count; i++)
        names[i] = model->states[i].name;
    return tl_table_new(names);
}

static TlTable *search(const TlExperiment *experiment, TlTrajectory *run, const double *near,
                       double work, TlMonitor *monitor) {
    const size_t n = experiment->model->state_count;
    g_auto(TlEquilibriumSolver) newton = tl_equilibrium_solver_make(experiment);
    g_autofree double *centre = g_new0(double, 2 * n);
    double *point = centre + n;
    estimate_scales(run, &newton, centre);
    TlTable *found = new_state_table(experiment->model);
    if (near) {
        for (size_t i = 0; i < n; i++)
            point[i] = isnan(near[i]) ? centre[i] : near[i];
        if (!tl_equilibrium_solver_settle(&newton, point, monitor))
            return found;
        tl_table_add_row(found, point);
    }
    for (size_t index = 0; found->row_count < TL_MOST_EQUILIBRIA &&
                           (newton.used < work || (found->row_count == 0 && index < 3)) &&
                           choose_start(&newton, run, centre, index, point);
         index++)
        if (tl_equilibrium_solver_settle(&newton, point, monitor))
            insert(&newton, found, near ? 1 : 0, centre, point);
    return found;
}

/* A loose reference, so that neither θ nor h decides which equilibrium is shown. */
static TlTrajectory *follow(const TlExperiment *experiment, double work, TlMonitor *monitor) {
    g_autoptr(TlExperiment) loose = tl_experiment_copy(experiment);
    loose->method.tolerance = 1e-5;
    return tl_trajectory_reference(loose, TL_TRAJECTORY_STATES, RUN_INTERVALS, work, monitor);
}

TlTable *tl_find_equilibria(const TlExperiment *experiment, const double *near, double work,
                            TlMonitor *monitor, GError **error) {
    const char *refusal = find_refusal(experiment);
    if (refusal) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, refusal);
        return NULL;
    }
    g_autoptr(TlTrajectory) run = follow(experiment, work, monitor);
    g_autoptr(TlTable) found = run ? search(experiment, run, near, work, monitor) : NULL;
    if (!found || !tl_monitor_continue(monitor, 1)) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The work was stopped."));
        return NULL;
    }
    if (found->row_count > 0)
        return g_steal_pointer(&found);
    g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                        near ? _("Newton’s method finds no equilibrium from that starting point. "
                                 "Try another.")
                             : _("Newton’s method finds no equilibrium near the run. If there is "
                                 "one, give a starting point near it."));
    return NULL;
}

TlLinearSystem *tl_linearise(const TlExperiment *experiment, const double *equilibrium) {
    g_auto(TlEquilibriumSolver) newton = tl_equilibrium_solver_make(experiment);
    tl_equilibrium_solver_linearise(&newton, equilibrium);
    return g_steal_pointer(&newton.system);
}

char *tl_equilibrium_describe(const TlModel *model, const double *equilibrium) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(model->state_count, MOST_NAMED); i++)
        g_string_append_printf(text, "%s%s = %s", i > 0 ? ", " : "", model->quantities[i].symbol,
                               tl_number_shown(equilibrium[i], 4).text);
    if (model->state_count > MOST_NAMED)
        g_string_append(text, ", …");
    return g_string_free(text, FALSE);
}
