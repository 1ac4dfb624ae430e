/* Evaluates a model's exact solution, and the delayed values and integrals along it. */
#include "solver/exact.h"

#include "engine/formulas.h"
#include "expr/derivative.h"
#include "solver/adaptive/integrals.h"
#include "solver/adaptive/resolution.h"

#include <math.h>

struct TlExact {
    TlPastReader reader;
    const TlExperiment *experiment;
    TlHistory *history;
    TlFormulas *solutions; /* each state's, then each one's derivative */
    TlIntegralSource source;
    TlPastIntegrals *integrals;
    double *states;
    double now, resolution;
};

static double read_formula(TlPastReader *reader, size_t state, unsigned order, double time) {
    TlExact *exact = (TlExact *)reader;
    const TlFormulas *formula =
        &exact->solutions[order * exact->experiment->model->state_count + state];
    double value = NAN;
    if (formula->tape)
        tl_evaluator_run(formula->evaluator, time, NULL, NULL, &value);
    return value;
}

static double read_at(TlExact *exact, size_t state, unsigned order, double time) {
    const double start = exact->experiment->start;
    if (time < start - exact->resolution)
        return tl_history_read(exact->history, state, order, time);
    return read_formula(&exact->reader, state, order, time < start ? start : time);
}

static double read_solution(TlPastReader *reader, TlNodeId id, size_t state, double time) {
    TlExact *exact = (TlExact *)reader;
    const TlNode node = tl_graph_node(exact->experiment->model->graph, id);
    if (node.op != TL_OP_INTEGRAL)
        return read_at(exact, state, node.order, time);
    bool has_diverged = false;
    exact->source.final_until = exact->now;
    return tl_past_integrals_evaluate(exact->integrals, state, exact->now, exact->states,
                                      &has_diverged);
}

TlExact *tl_exact_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlExact *exact = g_new(TlExact, 1);
    *exact = (TlExact){.reader = {read_solution},
                       .experiment = experiment,
                       .history = tl_history_new(experiment),
                       .solutions = g_new0(TlFormulas, 2 * model->state_count),
                       .states = g_new(double, model->state_count)};
    const size_t n = model->state_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree bool *is_delayed = tl_delayed_states(model);
    const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
    for (size_t i = 0; i < n; i++) {
        TlNodeId node = model->states[i].exact;
        if (node == TL_NO_NODE)
            continue;
        exact->solutions[i] = tl_formulas_of(graph, &node, 1, experiment->parameters);
        if (!is_delayed[i])
            continue;
        tl_derive(graph, &node, 1, &seed, 1, &node);
        exact->solutions[n + i] = tl_formulas_of(graph, &node, 1, experiment->parameters);
    }
    exact->source = (TlIntegralSource){
        experiment,   exact->history,          NULL,
        read_formula, .owner = &exact->reader, .step = (experiment->end - experiment->start) / 64};
    exact->integrals = tl_past_integrals_new(&exact->source, 1e-12);
    return exact;
}

void tl_exact_free(TlExact *exact) {
    for (size_t i = 0; i < 2 * exact->experiment->model->state_count; i++)
        tl_formulas_clear(&exact->solutions[i]);
    tl_past_integrals_free(exact->integrals);
    tl_integral_source_clear(&exact->source);
    tl_history_free(exact->history);
    g_free(exact->solutions);
    g_free(exact->states);
    g_free(exact);
}

const double *tl_exact_move_to(TlExact *exact, double time) {
    exact->now = time;
    exact->resolution = tl_time_resolution(exact->experiment, time);
    for (size_t i = 0; i < exact->experiment->model->state_count; i++)
        exact->states[i] = read_at(exact, i, 0, time);
    return exact->states;
}

TlPastReader *tl_exact_reader(TlExact *exact) {
    return &exact->reader;
}
