/* The history and its derivatives, and the breaking points that its switches make. */
#include "solver/adaptive/history.h"

#include "engine/formulas.h"
#include "expr/derivative.h"
#include "solver/adaptive/breaks.h"
#include "solver/adaptive/locking.h"
#include "solver/adaptive/pulses.h"
#include "solver/adaptive/scan.h"

#include <math.h>

enum {
    MOST_MEASUREMENTS = 200000 /* of single guards in one search */
};

struct TlHistory {
    TlScanner scanner;
    const TlExperiment *experiment;
    TlFormulas *formulas; /* for each order and state, made when it is first read */
    double *constants;    /* each history that is free of t, else NaN */
    TlLocked locked;
    TlFormulas guards;
    TlPulseFinder *pulses; /* or NULL */
    double *modes, *guard_values;
    size_t measurements;
};

static void measure(TlScanner *scanner, double time, double *guards) {
    TlHistory *history = (TlHistory *)scanner;
    history->measurements += scanner->count;
    tl_evaluator_run(history->guards.evaluator, time, history->modes, NULL, guards);
}

bool *tl_delayed_states(const TlModel *model) {
    bool *is_delayed = g_new0(bool, model->state_count);
    for (size_t d = 0; d < model->delay_count; d++)
        is_delayed[model->delays[d].state] = true;
    for (size_t k = 0; k < model->integral_count; k++)
        for (size_t j = 0; j < model->integrals[k].read_count; j++)
            is_delayed[tl_graph_node(model->graph, model->integrals[k].reads[j].value).index] =
                true;
    return is_delayed;
}

/* One tape serves them all; one for each would take time in proportion to the whole graph. */
static double *constant_histories(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, model->state_count);
    double *values = g_new(double, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        nodes[i] = model->states[i].history;
    g_auto(TlFormulas) all =
        tl_formulas_of(model->graph, nodes, model->state_count, experiment->parameters);
    tl_evaluator_run(all.evaluator, experiment->start, NULL, NULL, values);
    for (size_t i = 0; i < model->state_count; i++)
        if (tl_graph_node(model->graph, nodes[i]).uses & TL_USES_TIME)
            values[i] = NAN;
    return values;
}

TlHistory *tl_history_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlHistory *history = g_new0(TlHistory, 1);
    history->experiment = experiment;
    history->formulas = g_new0(TlFormulas, (TL_HIGHEST_DERIVATIVE + 1) * model->state_count);

    g_autofree bool *is_delayed = tl_delayed_states(model);
    g_autofree TlNodeId *roots = g_new(TlNodeId, model->state_count);
    size_t root_count = 0;
    for (size_t i = 0; i < model->state_count; i++)
        if (is_delayed[i])
            roots[root_count++] = model->states[i].history;
    tl_locked_init(&history->locked, model->graph, roots, root_count, root_count, 0, NULL);
    history->pulses = tl_pulse_finder_new(TL_PULSE_OF_TIME, model->graph, roots, root_count, 0,
                                          experiment->parameters);
    const size_t count = history->locked.switch_count;
    g_autofree TlNodeId *guards = g_new(TlNodeId, count);
    for (size_t k = 0; k < count; k++)
        guards[k] = history->locked.switches[k].watched;
    history->guards = tl_formulas_of(history->locked.graph, guards, count, experiment->parameters);
    history->modes = g_new0(double, count);
    history->guard_values = g_new0(double, count);
    tl_scanner_init(&history->scanner, measure, count, 0);
    return history;
}

void tl_history_free(TlHistory *history) {
    for (size_t i = 0; i < (TL_HIGHEST_DERIVATIVE + 1) * history->experiment->model->state_count;
         i++)
        tl_formulas_clear(&history->formulas[i]);
    g_free(history->formulas);
    g_free(history->constants);
    g_clear_pointer(&history->pulses, tl_pulse_finder_free);
    tl_locked_clear(&history->locked);
    tl_formulas_clear(&history->guards);
    tl_scanner_clear(&history->scanner);
    g_free(history->modes);
    g_free(history->guard_values);
    g_free(history);
}

double tl_history_read(TlHistory *history, size_t state, unsigned order, double time) {
    const TlModel *model = history->experiment->model;
    if (!history->constants)
        history->constants = constant_histories(history->experiment);
    if (!isnan(history->constants[state]))
        return order == 0 ? history->constants[state] : 0;
    TlFormulas *formula = &history->formulas[order * model->state_count + state];
    if (!formula->tape) {
        TlGraph *graph = history->locked.graph;
        const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
        TlNodeId node = model->states[state].history;
        for (unsigned k = 0; k < order; k++)
            tl_derive(graph, &node, 1, &seed, 1, &node);
        *formula = tl_formulas_of(graph, &node, 1, history->experiment->parameters);
    }
    double value;
    tl_evaluator_run(formula->evaluator, time, NULL, NULL, &value);
    return value;
}

bool tl_history_has_switches(const TlHistory *history) {
    return history->locked.switch_count > 0;
}

/* Each round gets one more level of nested switches right. */
static void settle_modes(TlHistory *history, double time) {
    bool changed = true;
    while (changed && history->measurements < MOST_MEASUREMENTS) {
        changed = false;
        measure(&history->scanner, time, history->guard_values);
        for (size_t k = 0; k < history->locked.switch_count; k++) {
            const TlSwitch *held = &history->locked.switches[k];
            changed |= tl_switch_follow(held, history->guard_values[k], &history->modes[k]);
            history->scanner.ranges[k] = tl_guard_range_of_mode(held->op, history->modes[k]);
            history->scanner.ranges[k].undefined = isnan(history->guard_values[k]);
        }
    }
}

void tl_history_find_breaks(TlHistory *history, double from, double to, double resolution,
                            GArray *breaks) {
    history->scanner.spacing = 1e-6 * (to - from);
    history->measurements = 0;
    while (from < to && history->measurements < MOST_MEASUREMENTS) {
        settle_modes(history, from);
        double reached = to;
        if (tl_scanner_find(&history->scanner, from, &reached, resolution))
            tl_breaks_add(breaks, reached, 0);
        from = reached;
    }
}

double tl_history_find_pulse(TlHistory *history, double from, double to) {
    return history->pulses ? tl_pulse_finder_find(history->pulses, from, to, NULL, NULL) : NAN;
}
