/* Checks stated exact solutions by their defect y′ − f(t, y), set against a bound on its rounding
 * error, and by a run of the reference. */
#include "analysis/error/exact-check.h"

#include "base/i18n.h"
#include "base/number.h"
#include "engine/formulas.h"
#include "engine/rounding.h"
#include "expr/derivative.h"
#include "solver/exact.h"
#include "solver/solver.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    EARLY_PROBES = 24,
    PROBES = EARLY_PROBES + 200,
    MOST_REPORTS = 40, /* from the reference runs: some tens of milliseconds */
    SHOWN_DIGITS = 6,
};

static const double MOST_DEFECT = 1e-9;
static const double ROUNDING_MARGIN = 100;
static const double AGREEMENT = 1e-6; /* with the reference, relative to the state's peak */

/* Rising times: ever closer to the start, for a fast transient, and then all over the run. They
 * avoid round numbers, at which a formula may have a corner. */
static double probe_time(const TlExperiment *experiment, size_t probe) {
    const double spacing = (experiment->end - experiment->start) / (PROBES - EARLY_PROBES);
    if (probe < EARLY_PROBES)
        return experiment->start + spacing * pow(0.47, (double)(EARLY_PROBES - probe));
    const double jitter = 0.5 + 0.49 * fmod(0.618034 * (double)probe, 1);
    return experiment->start + spacing * ((double)(probe - EARLY_PROBES) + jitter);
}

/* Enough digits to show that two numbers differ. */
static int digits_for(double a, double b) {
    const double gap = fabs(a - b) / fmax(fabs(a), fabs(b));
    return gap < 1e-4 ? (int)fmin(2 - log10(gap), DBL_DIG) : SHOWN_DIGITS;
}

/* How far apart two values are beyond their rounding errors, relatively; NaN if one is missing. */
static double defect_between(double a, double b, double errors) {
    const double excess = fabs(a - b) - ROUNDING_MARGIN * errors - 1e-280;
    return excess <= 0 ? 0 : excess / fmax(fabs(a), fabs(b));
}

static void check_start(const TlExperiment *experiment, TlExactCheck *verdict) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, 2 * n);
    g_autofree double *values = g_new(double, 2 * n);
    for (size_t i = 0; i < n; i++) {
        const TlState *state = &model->states[i];
        nodes[i] = state->exact == TL_NO_NODE ? state->initial : state->exact;
        nodes[n + i] = state->initial;
    }
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, 2 * n, experiment->parameters);
    g_autofree double *later = g_new(double, 2 * n);
    tl_evaluator_run(formulas.evaluator, probe_time(experiment, EARLY_PROBES), NULL, NULL, later);
    tl_evaluator_run(formulas.evaluator, experiment->start, NULL, NULL, values);
    for (size_t i = 0; i < n && !verdict->warning; i++) {
        if (model->states[i].exact == TL_NO_NODE)
            continue;
        /* A start of 0 may be stated as 1e-16, so it is judged beside where the state goes. */
        const double rise = fmin(fabs(later[i] - values[i]), values[n + i] == 0 ? INFINITY : 0);
        const double defect = defect_between(values[i], values[n + i], 100 * DBL_EPSILON * rise);
        verdict->defect = fmax(verdict->defect, defect);
        if (defect <= MOST_DEFECT)
            continue;
        const int digits = digits_for(values[i], values[n + i]);
        verdict->warning = g_strdup_printf(
            _("The exact solution for %s starts at %s, but the model starts at %s. Errors are "
              "measured against the reference instead."),
            model->states[i].name, tl_number_shown(values[i], digits).text,
            tl_number_shown(values[n + i], digits).text);
    }
}

/* Compares the formulas' derivatives with the right-hand sides along them. */
static void check_equations(const TlExperiment *experiment, TlExactCheck *verdict) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *nodes = g_new(TlNodeId, 3 * n); /* formulas, derivatives, rates */
    for (size_t i = 0; i < n; i++) {
        nodes[i] = model->states[i].exact;
        nodes[2 * n + i] = model->states[i].rate;
    }
    const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
    tl_derive(graph, nodes, n, &seed, 1, nodes + n);
    g_auto(TlFormulas) formulas = tl_formulas_of(graph, nodes, 3 * n, experiment->parameters);
    g_autoptr(TlExact) exact = tl_exact_new(experiment);
    TlRounding *rounding = tl_rounding_new(graph, nodes, 3 * n, experiment->parameters);
    g_autofree double *values = g_new(double, 3 * n);
    g_autofree double *errors = g_new0(double, 3 * n);

    for (size_t probe = 0; probe < PROBES && !verdict->warning; probe++) {
        const double time = probe_time(experiment, probe);
        if (verdict->end.stop != TL_STOP_NONE && time >= verdict->end.time)
            break;
        const double *states = tl_exact_move_to(exact, time);
        tl_evaluator_run(formulas.evaluator, time, states, tl_exact_reader(exact), values);
        /* The first round finds the states' errors, which the second passes to the rates. */
        memset(errors, 0, n * sizeof(double));
        for (int round = 0; round < 2; round++) {
            tl_rounding_bound(rounding, time, DBL_EPSILON * fabs(time), states, errors,
                              tl_exact_reader(exact), errors);
        }
        for (size_t i = 0; i < n && !verdict->warning; i++) {
            const double slope = values[n + i], rate = values[2 * n + i];
            const double defect = defect_between(slope, rate, errors[n + i] + errors[2 * n + i]);
            verdict->defect = fmax(verdict->defect, defect);
            if (defect <= MOST_DEFECT && isfinite(states[i]))
                continue;
            const int digits = digits_for(slope, rate);
            verdict->warning = g_strdup_printf(
                _("The exact solution for %s does not solve the equation: at t = %s its slope is "
                  "%s, but the equation and history give %s. Errors are measured against the "
                  "reference instead."),
                model->states[i].name, tl_number_shown(time, 4).text,
                tl_number_shown(slope, digits).text, tl_number_shown(rate, digits).text);
        }
    }
    tl_rounding_free(rounding);
}

typedef struct {
    TlMonitor monitor;
    int reports;
} ReportLimit;

static bool spend(TlMonitor *monitor, double fraction_done G_GNUC_UNUSED) {
    return ((ReportLimit *)monitor)->reports++ < MOST_REPORTS;
}

static bool has_switches(const TlModel *model) {
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (tl_op_has(node.op, TL_TRAIT_JUMP | TL_TRAIT_KINK | TL_TRAIT_BRANCH_CUT) &&
            node.uses > TL_USES_PARAMETER)
            return true;
    }
    return model->event_count > 0;
}

/* Single points show neither a pole nor a pulse or jump between them, and say nothing when only
 * some states have a formula. A run of the reference does, as far as it can be trusted. */
static void check_against_reference(const TlExperiment *experiment, TlExactCheck *verdict) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    const bool may_warn = !tl_model_has_exact(model) || has_switches(model);
    g_autoptr(TlSolver) fine = tl_solver_new_reference(experiment, 1e-11, TL_KEEP_NEEDED);
    g_autoptr(TlSolver) coarse = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_NEEDED);
    g_autoptr(TlExact) exact = tl_exact_new(experiment);
    g_autofree double *values = g_new(double, 2 * n);
    g_autofree double *peaks = g_new0(double, n);
    ReportLimit limit = {{spend}, 0};
    for (size_t probe = EARLY_PROBES; probe <= PROBES; probe++) {
        const double time = fmin(probe_time(experiment, probe), experiment->end);
        if (!tl_solver_states(fine, time, values, &limit.monitor)) {
            const TlOutcome outcome = tl_solver_outcome(fine);
            if (outcome.stop == TL_STOP_BLOW_UP || outcome.stop == TL_STOP_FUTURE)
                verdict->end = outcome;
            return;
        }
        if (may_warn && !tl_solver_states(coarse, time, values + n, &limit.monitor))
            return;
        const double *stated = tl_exact_move_to(exact, time);
        for (size_t i = 0; i < n; i++) {
            peaks[i] = fmax(peaks[i], fabs(values[i]));
            const double gap = fabs(stated[i] - values[i]);
            if (model->states[i].exact == TL_NO_NODE || gap <= AGREEMENT * peaks[i] + 1e-280)
                continue;
            const int digits = digits_for(stated[i], values[i]);
            if (may_warn && !(gap <= 10 * fabs(values[i] - values[n + i])))
                verdict->warning = g_strdup_printf(
                    _("The exact solution for %s does not solve the equation: at t = %s it is %s, "
                      "but the solution is %s. Errors are measured against the reference "
                      "instead."),
                    model->states[i].name, tl_number_shown(time, 4).text,
                    tl_number_shown(stated[i], digits).text,
                    tl_number_shown(values[i], digits).text);
            return;
        }
    }
}

TlExactCheck tl_exact_check(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlExactCheck verdict = {.end = {TL_STOP_NONE, experiment->end, TL_NOT_FOUND}};
    bool has_any = false;
    for (size_t i = 0; i < model->state_count; i++)
        has_any |= model->states[i].exact != TL_NO_NODE;
    if (has_any)
        check_start(experiment, &verdict);
    if (has_any && !verdict.warning)
        check_against_reference(experiment, &verdict);
    if (tl_model_has_exact(model) && !verdict.warning)
        check_equations(experiment, &verdict);
    return verdict;
}
