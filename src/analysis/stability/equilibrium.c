/* Equilibria, f(y, y, …, y) = 0, by Newton's method from points of a run and from multiples of its
 * size. */
#include "analysis/stability/equilibrium.h"

#include "analysis/stability/discretise.h"
#include "analysis/stability/family.h"
#include "base/error.h"
#include "base/i18n.h"

#include <math.h>

enum {
    MOST_STATES = 500,
    MOST_DELAYS = 2000,
    RUN_INTERVALS = 256,
    RUN_STARTS = 8,
    LAG_SAMPLES = 3,
    KERNEL_ROUNDS = 12,
    LONGER = 32, /* times the run, to see it come to rest */
    MOST_QUICK_INPUTS = 24,
};

static bool check_model(const TlExperiment *experiment, GError **error) {
    const TlModel *model = experiment->model;
    if (model->state_count > MOST_STATES || model->delay_count > MOST_DELAYS)
        return TL_REFUSE(
            error, _("Equilibria are computed for up to 500 states and 2000 delayed values."));
    if (tl_problem_features(experiment, TL_FEATURE_FORCING))
        return TL_REFUSE(
            error, _("The equations are forced: they contain the time t. Equilibria and their "
                     "characteristic roots need equations that stay the same in time."));
    return tl_problem_check(experiment,
                            TL_FEATURE_CONSTANT_DELAY | TL_FEATURE_STATE_DEPENDENT_DELAY |
                                TL_FEATURE_STATE_SWITCH | TL_FEATURE_NEUTRAL |
                                TL_FEATURE_DISTRIBUTED,
                            _("The search for characteristic roots"), error);
}

/* Why the delays give an equilibrium no roots, or NULL. */
static const char *find_fault_of_lags(TlEquilibriumSolver *newton, const double *equilibrium) {
    const size_t count = newton->system->delay_count;
    const TlExperiment *experiment = newton->experiment;
    g_autofree double *lags = g_new0(double, 2 * count + 1);
    for (int sample = 0; sample <= LAG_SAMPLES; sample++) {
        const double time = experiment->start + (experiment->end - experiment->start) *
                                                    sqrt((double)sample / LAG_SAMPLES);
        double *later = sample > 0 ? lags + count : lags;
        tl_equilibrium_solver_lags(newton, equilibrium, time, later);
        for (size_t d = 0; d < count; d++) {
            if (!(lags[d] >= 0 && isfinite(lags[d])))
                return _("A delay is negative or undefined, so there are no characteristic roots.");
            if (lags[d] == 0 && newton->system->is_neutral[d])
                return _("A neutral term has no delay. Move it to the left-hand side for the "
                         "characteristic roots.");
            if (!(fabs(later[d] - lags[d]) <= 1e-12 * (fabs(time) + lags[d])))
                return _("A delay changes with time even at the equilibrium, so there are no "
                         "characteristic roots.");
        }
    }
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
    const size_t count = G_N_ELEMENTS(multiples);
    /* In the plane, where a portrait would show any that is missed, all pairs of them are tried. */
    if (index > RUN_STARTS + (newton->size == 2 ? count * count : count))
        return false;
    const size_t place = index - RUN_STARTS - 1;
    for (size_t i = 0; i < newton->size; i++) {
        if (index > RUN_STARTS)
            point[i] = multiples[(place + i * (place / count)) % count] * newton->scales[i];
        else if (index > 0 && run->count > 0)
            point[i] = run->columns[i][(run->count - 1) * (RUN_STARTS - index) / (RUN_STARTS - 1)];
        else
            point[i] = centre[i];
    }
    return true;
}

static bool is_known(const TlEquilibriumSolver *newton, const TlTable *found, const double *point) {
    for (size_t row = 0; row < found->row_count; row++)
        if (scaled_distance(newton, tl_table_row(found, row), point) < 1e-6)
            return true;
    return false;
}

/* Rows from `fixed` on are in the order of their distance from the centre. */
static void insert(const TlEquilibriumSolver *newton, TlTable *found, size_t fixed,
                   const double *centre, const double *point) {
    size_t place = fixed;
    for (size_t row = fixed; row < found->row_count; row++) {
        const double *known = tl_table_row(found, row);
        if (scaled_distance(newton, centre, known) <= scaled_distance(newton, centre, point))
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

/* By the reference, so that neither θ nor h decides which equilibrium is shown. */
static TlTrajectory *follow(const TlExperiment *experiment, double spans, double tolerance,
                            double work, TlMonitor *monitor) {
    g_autoptr(TlExperiment) copy = tl_experiment_copy(experiment);
    copy->method.tolerance = tolerance;
    copy->end += (spans - 1) * (copy->end - copy->start);
    return tl_trajectory_reference(copy, TL_TRAJECTORY_STATES, RUN_INTERVALS, work, monitor);
}

typedef struct {
    TlEquilibriumSolver *newton;
    const TlConserved *conserved;
    const double *centre;
    double work;
    TlMonitor *monitor;
    TlTable *found;
    size_t fixed;      /* rows that stay at the top */
    bool has_family;   /* one that the conserved quantities do not narrow down to a point */
    const char *fault; /* for which an equilibrium was left out */
} EquilibriumSearch;

/* Where no linear conserved quantity picks the member of a family, as in the final size of an
 * epidemic, the run itself does: it is followed until it comes to rest. */
static void follow_to_rest(const EquilibriumSearch *search, double *equilibrium) {
    TlEquilibriumSolver *newton = search->newton;
    const size_t n = newton->size;
    g_autoptr(TlTrajectory) run =
        follow(newton->experiment, LONGER, 1e-10, search->work, search->monitor);
    if (!run || run->count == 0 || run->outcome.stop != TL_STOP_NONE)
        return;
    g_autofree double *end = g_new0(double, 2 * n);
    double *rest = end + n;
    for (size_t i = 0; i < n; i++)
        end[i] = rest[i] = run->columns[i][run->count - 1];
    if (tl_equilibrium_solver_settle(newton, rest, search->monitor) &&
        scaled_distance(newton, end, rest) < 1e-2 &&
        tl_family_match_run(newton, search->conserved, rest, search->monitor))
        memcpy(equilibrium, rest, n * sizeof(double));
}

/* A family that has no member with the run's conserved quantities is shown only as a last resort.
 */
static bool try_start(EquilibriumSearch *search, double *point, bool is_given, bool must_match) {
    TlEquilibriumSolver *newton = search->newton;
    if (!tl_equilibrium_solver_settle(newton, point, search->monitor))
        return false;
    if (!tl_family_match_run(newton, search->conserved, point, search->monitor) && must_match)
        return false;
    if (!is_known(newton, search->found, point) &&
        tl_family_dimension(newton, point) > search->conserved->count) {
        if (search->has_family)
            return false;
        search->has_family = true;
        if (!is_given && search->found->row_count == 0) {
            follow_to_rest(search, point);
            search->fixed = 1;
        }
    }
    const char *fault = find_fault_of_lags(newton, point);
    if (fault)
        search->fault = fault;
    else if (!is_known(newton, search->found, point))
        insert(newton, search->found, MIN(search->fixed, search->found->row_count), search->centre,
               point);
    return !fault;
}

static void try_starts(EquilibriumSearch *search, const TlTrajectory *run, const double *near) {
    const TlEquilibriumSolver *newton = search->newton;
    const TlTable *found = search->found;
    g_autofree double *point = g_new0(double, newton->size);
    if (near) {
        for (size_t i = 0; i < newton->size; i++)
            point[i] = isnan(near[i]) ? search->centre[i] : near[i];
        if (!try_start(search, point, true, false))
            return;
        search->fixed = 1;
    }
    for (size_t index = 0; found->row_count < TL_MOST_EQUILIBRIA &&
                           (newton->used < search->work || (found->row_count == 0 && index < 3)) &&
                           choose_start(newton, run, search->centre, index, point);
         index++)
        try_start(search, point, false, true);
    if (found->row_count == 0 && search->conserved->count > 0 &&
        choose_start(newton, run, search->centre, 0, point))
        try_start(search, point, false, false);
}

/* A kernel may depend on the state, and then sums that suit the start do not suit the equilibrium.
 * So they are made anew there until it stays where it is. */
static bool suit_kernels(const TlExperiment *experiment, const double *scales, double *point,
                         TlMonitor *monitor) {
    const size_t bytes = experiment->model->state_count * sizeof(double);
    g_autofree double *moved = g_memdup2(point, bytes);
    for (int round = 0; round < KERNEL_ROUNDS; round++) {
        g_autoptr(TlExperiment) discrete =
            tl_discretise_integrals(experiment, point, &(TlValidity){0}, NULL);
        if (!discrete)
            return round == 0;
        g_auto(TlEquilibriumSolver) newton = tl_equilibrium_solver_make(discrete);
        memcpy(newton.scales, scales, bytes);
        if (!tl_equilibrium_solver_settle(&newton, moved, monitor))
            return false;
        if (scaled_distance(&newton, point, moved) < 1e-9)
            return true;
        memcpy(point, moved, bytes);
    }
    return false;
}

static void keep_those_of_integrals(const TlExperiment *experiment, EquilibriumSearch *search) {
    const size_t n = search->newton->size, count = search->found->row_count;
    g_autofree double *points = (double *)g_array_steal(search->found->cells, NULL);
    search->found->row_count = 0;
    for (size_t row = 0; row < count; row++)
        if (suit_kernels(experiment, search->newton->scales, points + n * row, search->monitor) &&
            !is_known(search->newton, search->found, points + n * row))
            tl_table_add_row(search->found, points + n * row);
}

TlTable *tl_find_equilibria(const TlExperiment *experiment, const double *near, double work,
                            TlMonitor *monitor, GError **error) {
    if (!check_model(experiment, error))
        return NULL;
    g_autoptr(TlExperiment) discrete =
        tl_discretise_integrals(experiment, NULL, &(TlValidity){0}, error);
    if (!discrete || (discrete->model != experiment->model && !check_model(discrete, error)))
        return NULL;
    g_autoptr(TlTrajectory) run = follow(experiment, 1, 1e-5, work, monitor);
    g_autoptr(TlTable) found = new_state_table(experiment->model);
    const char *fault = NULL;
    if (run) {
        g_auto(TlEquilibriumSolver) newton = tl_equilibrium_solver_make(discrete);
        g_autofree double *centre = g_new0(double, newton.size);
        estimate_scales(run, &newton, centre);
        g_autoptr(TlConserved) conserved = tl_conserved_find(discrete, run, newton.scales, NULL);
        EquilibriumSearch search = {&newton, conserved, centre, work, monitor, .found = found};
        try_starts(&search, run, near);
        if (discrete->model != experiment->model)
            keep_those_of_integrals(experiment, &search);
        fault = search.fault;
    }
    if (!run || !tl_monitor_continue(monitor, 1)) {
        tl_set_cancelled(error);
        return NULL;
    }
    if (found->row_count > 0)
        return g_steal_pointer(&found);
    g_set_error_literal(
        error, TL_ERROR, TL_ERROR_OPTION,
        fault  ? fault
        : near ? _("Newton’s method finds no equilibrium from that starting point. Try "
                   "another.")
               : _("Newton’s method finds no equilibrium near the run. If there is one, "
                   "give a starting point near it."));
    return NULL;
}

TlTable *tl_classify_equilibria(const TlExperiment *experiment,
                                TlStability verdicts[TL_MOST_EQUILIBRIA], TlMonitor *monitor) {
    const double work = 2e6;
    const TlModel *model = experiment->model;
    TlTable *found =
        model->state_count + model->delay_count <= MOST_QUICK_INPUTS && model->integral_count == 0
            ? tl_find_equilibria(experiment, NULL, work, monitor, NULL)
            : NULL;
    for (size_t row = 0; found && row < found->row_count; row++) {
        g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(found, row));
        g_auto(TlRoots) roots = {0};
        verdicts[row] = tl_find_leading_roots(system, 1, work, &roots, NULL) ? roots.verdict
                                                                             : TL_STABILITY_UNKNOWN;
    }
    return found;
}
