/* The linearisation at an equilibrium, with what its roots need for a verdict: how far rounding
 * may have moved each coefficient, whether the equations are differentiable there at all, and the
 * dimension of the family of equilibria. A state-dependent delay is frozen at its value there. */
#include "analysis/stability/equilibrium.h"

#include "analysis/stability/discretise.h"
#include "analysis/stability/family.h"
#include "expr/derivative.h"
#include "numerics/least-squares.h"

#include <float.h>
#include <math.h>

enum {
    DIRECTIONS = 24,
};

/* The rates, and bounds on their rounding errors, as functions of independent inputs: the states
 * and then the delayed values. */
typedef struct {
    TlPastReader reader;
    const TlExperiment *experiment;
    size_t size, input_count;
    TlTape *tape;
    TlEvaluator *evaluator;
    size_t *input_of_node;
    double *rest, *sizes; /* of the inputs at the equilibrium */
    double *inputs;
    double *at_rest, *results;
} Probe;

static double read_input(TlPastReader *self, TlNodeId node, size_t state G_GNUC_UNUSED,
                         double time G_GNUC_UNUSED) {
    const Probe *probe = (const Probe *)self;
    return probe->inputs[probe->input_of_node[node]];
}

static TlTape *tape_with_bounds(const TlModel *model) {
    const size_t n = model->state_count, m = model->delay_count;
    const size_t count = n + m + model->parameter_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *results = g_new(TlNodeId, 2 * n);
    g_autofree TlSeed *seeds = g_new(TlSeed, count);
    for (size_t j = 0; j < count; j++) {
        seeds[j].input = j < n       ? tl_graph_state(graph, j)
                         : j < n + m ? model->delays[j - n].value
                                     : tl_graph_parameter(graph, j - n - m);
        seeds[j].rate = tl_graph_unary(graph, TL_OP_ABS, seeds[j].input);
    }
    for (size_t i = 0; i < n; i++)
        results[i] = model->states[i].rate;
    tl_bound_rounding(graph, results, n, seeds, count, results + n);
    return tl_tape_new(graph, results, 2 * n);
}

static void evaluate(Probe *probe, double *results) {
    tl_evaluator_run(probe->evaluator, probe->experiment->start, probe->inputs, &probe->reader,
                     results);
}

static Probe make_probe(const TlEquilibriumSolver *newton, const double *equilibrium) {
    const TlModel *model = newton->experiment->model;
    const size_t n = model->state_count, count = n + model->delay_count;
    Probe probe = {{read_input}, newton->experiment, n, count, .tape = tape_with_bounds(model)};
    probe.evaluator = tl_evaluator_new(probe.tape, newton->experiment->parameters);
    probe.input_of_node = g_new0(size_t, tl_graph_size(model->graph));
    probe.rest = g_new0(double, 3 * count + 4 * n);
    probe.sizes = probe.rest + count;
    probe.inputs = probe.sizes + count;
    probe.at_rest = probe.inputs + count;
    probe.results = probe.at_rest + 2 * n;
    for (size_t j = 0; j < count; j++) {
        const size_t state = j < n ? j : model->delays[j - n].state;
        probe.inputs[j] = probe.rest[j] =
            j < n || model->delays[j - n].order == 0 ? equilibrium[state] : 0;
        probe.sizes[j] = newton->scales[state];
        if (j >= n)
            probe.input_of_node[model->delays[j - n].value] = j;
    }
    evaluate(&probe, probe.at_rest);
    return probe;
}

static void clear_probe(Probe *probe) {
    tl_evaluator_free(probe->evaluator);
    tl_tape_free(probe->tape);
    g_free(probe->input_of_node);
    g_free(probe->rest);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Probe, clear_probe)

static bool may_have_kinks(const TlModel *model) {
    const unsigned rough = TL_TRAIT_JUMP | TL_TRAIT_KINK | TL_TRAIT_BRANCH_CUT | TL_TRAIT_TEST;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (node.uses & (TL_USES_STATE | TL_USES_PAST) &&
            (tl_op_has(node.op, rough) || node.op == TL_OP_SELECT || node.op == TL_OP_SQRT ||
             node.op == TL_OP_POWER))
            return true;
    }
    return false;
}

/* For each equation, how far its slope over a step differs from the linear system's; 0 where
 * rounding explains the difference. */
static void find_slope_errors(Probe *probe, const TlLinearSystem *system, const double *direction,
                              double step, double *errors) {
    const size_t n = probe->size;
    for (size_t j = 0; j < probe->input_count; j++)
        probe->inputs[j] = probe->rest[j] + step * direction[j];
    evaluate(probe, probe->results);
    for (size_t i = 0; i < n; i++) {
        double error = probe->results[i] - probe->at_rest[i];
        for (size_t j = 0; j < probe->input_count; j++)
            error -= system->present[i + n * j] * (probe->inputs[j] - probe->rest[j]);
        const double rounding = 200 * DBL_EPSILON * probe->results[n + i];
        errors[i] = isfinite(rounding) && fabs(error) <= rounding ? 0 : fabs(error / step);
    }
}

/* Where f is differentiable, as v·|v| is at 0, the error of the slope shrinks with the step. The
 * first two directions raise and lower all inputs, and the others are random. */
static bool is_on_switch(Probe *probe, const TlLinearSystem *system) {
    const size_t n = probe->size;
    g_autofree double *direction = g_new0(double, probe->input_count + 2 * n);
    double *coarse = direction + probe->input_count, *fine = coarse + n;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < DIRECTIONS; trial++) {
        for (size_t j = 0; j < probe->input_count; j++)
            direction[j] = trial % 2 ? -direction[j]
                                     : probe->sizes[j] * g_rand_double_range(random, 0.2, 1) *
                                           (trial > 0 && g_rand_boolean(random) ? -1 : 1);
        find_slope_errors(probe, system, direction, 1e-7, coarse);
        find_slope_errors(probe, system, direction, 1e-10, fine);
        for (size_t i = 0; i < n; i++)
            if (fine[i] > 0.7 * coarse[i])
                return true;
    }
    return false;
}

/* A coefficient is a sum of terms that may cancel. Their sizes show in how fast the bound on f's
 * rounding grows with the input. */
static void add_rounding_of_terms(Probe *probe, TlLinearSystem *system) {
    const size_t n = probe->size;
    memcpy(probe->inputs, probe->rest, probe->input_count * sizeof(double));
    for (size_t j = 0; j < probe->input_count; j++) {
        const double step = 1e-6 * probe->sizes[j];
        probe->inputs[j] += step;
        evaluate(probe, probe->results);
        probe->inputs[j] = probe->rest[j];
        for (size_t i = 0; i < n; i++) {
            const double terms = fabs(probe->results[n + i] - probe->at_rest[n + i]) / step;
            system->errors[i + n * j] += isfinite(terms) ? 2 * DBL_EPSILON * terms : 0;
        }
    }
}

/* Near a fold the equilibrium itself is known to only half the digits, and the coefficients move
 * with it. A move along a family is no error. */
static void add_error_of_position(TlEquilibriumSolver *newton, const Probe *probe,
                                  TlLinearSystem *system) {
    const size_t n = probe->size;
    g_autofree double *moved = g_new0(double, n);
    tl_equilibrium_solver_scale(newton, probe->rest);
    for (size_t i = 0; i < n; i++) {
        const double residual = fabs(probe->at_rest[i]) + DBL_EPSILON * probe->at_rest[n + i];
        if (newton->weights[i] > 0)
            moved[i] = (1.5 + sin((double)(i * i))) * residual / newton->weights[i];
    }
    if (!tl_least_squares(newton->matrix, n, n, system->family_dimension > 0 ? 1e-11 : 1e-16,
                          moved))
        return;
    for (size_t i = 0; i < n; i++)
        moved[i] = probe->rest[i] + moved[i] * (newton->scales[i] + fabs(probe->rest[i]));
    if (!tl_equilibrium_solver_linearise(newton, moved))
        return;
    for (size_t i = 0; i < n * probe->input_count; i++)
        system->errors[i] += 4 * fabs(newton->system->present[i] - system->present[i]);
}

/* So that the roots do not depend on how a switch is spelled. */
static void take_side_of_start(TlEquilibriumSolver *newton, const double *equilibrium,
                               TlLinearSystem *system) {
    const TlExperiment *experiment = newton->experiment;
    const TlModel *model = experiment->model;
    const size_t n = newton->size;
    g_autofree double *beside = g_new0(double, n);
    for (size_t i = 0; i < n; i++) {
        const double start = tl_evaluate_once(model->graph, model->states[i].initial,
                                              experiment->start, experiment->parameters);
        beside[i] = equilibrium[i] + copysign(1e-12 * newton->scales[i], start - equilibrium[i]);
    }
    if (tl_equilibrium_solver_linearise(newton, beside))
        memcpy(system->present, newton->system->present,
               n * (n + system->delay_count) * sizeof(double));
}

static TlLinearSystem *linearise(const TlExperiment *experiment, const double *equilibrium) {
    g_auto(TlEquilibriumSolver) newton = tl_equilibrium_solver_make(experiment);
    double largest = 0;
    for (size_t i = 0; i < newton.size; i++)
        largest = fmax(largest, fabs(equilibrium[i]));
    for (size_t i = 0; i < newton.size; i++)
        newton.scales[i] = equilibrium[i] != 0 ? fmax(fabs(equilibrium[i]), 1e-4 * largest)
                           : largest > 0       ? largest
                                               : 1;
    tl_equilibrium_solver_linearise(&newton, equilibrium);
    TlLinearSystem *system = tl_linear_system_copy(newton.system);
    g_auto(Probe) probe = make_probe(&newton, equilibrium);
    system->is_on_switch = may_have_kinks(experiment->model) && is_on_switch(&probe, system);
    if (system->is_on_switch) {
        take_side_of_start(&newton, equilibrium, system);
        return system;
    }
    add_rounding_of_terms(&probe, system);
    system->family_dimension = tl_family_dimension(&newton, equilibrium);
    add_error_of_position(&newton, &probe, system);
    return system;
}

TlLinearSystem *tl_linearise(const TlExperiment *experiment, const double *equilibrium) {
    TlValidity validity;
    g_autoptr(TlExperiment) discrete =
        tl_discretise_integrals(experiment, equilibrium, &validity, NULL);
    /* An integrand may vanish near the equilibrium, and then shows no kernel there. */
    if (!discrete)
        discrete = tl_discretise_integrals(experiment, NULL, &validity, NULL);
    TlLinearSystem *system = linearise(discrete, equilibrium);
    system->validity = validity;
    return system;
}
