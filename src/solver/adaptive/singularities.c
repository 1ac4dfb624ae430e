/* Three ways round a right-hand side without a value. A branch that is locked beyond its switch, as
 * in √|x|, is unlocked. A root of what is 0 to within the solution's error, as when y′ = −√y has
 * come to rest, is 0. A removable singularity, as of x/(eˣ − 1), takes its limit. */
#include "solver/adaptive/singularities.h"

#include "engine/rounding.h"

#include <math.h>
#include <string.h>

/* Of a state's size. The mean of both sides is off by its square, and rounding by ε over it. */
static const double OFFSET = 1e-5;
static const double AGREEMENT = 1e-2;

struct TlSingularities {
    TlSystem *system;
    TlFormulas unlocked;
    TlFormulas clamped; /* the rates with no radicand below 0, then the radicands */
    TlRounding *rounding;
    size_t radicand_count;
    double *values, *bounds, *errors, *centre;
};

static bool is_root(const TlGraph *graph, const TlNode *node, const double *parameters) {
    if (node->op != TL_OP_POWER || tl_graph_node(graph, node->args[1]).uses > TL_USES_PARAMETER)
        return node->op == TL_OP_SQRT;
    const double exponent = tl_evaluate_once(graph, node->args[1], 0, parameters);
    return exponent > 0 && exponent != floor(exponent);
}

static void clamp_radicands(TlSingularities *singularities, const TlNodeId *rates) {
    const TlExperiment *experiment = singularities->system->experiment;
    const TlModel *model = experiment->model;
    const size_t n = model->state_count, size = tl_graph_size(experiment->model->graph);
    g_autoptr(TlGraph) graph = tl_graph_copy(experiment->model->graph);
    g_autofree bool *reached = tl_graph_reachable(graph, rates, n);
    g_autofree TlNodeId *image = g_new(TlNodeId, size), *results = g_new(TlNodeId, n + size);
    size_t count = 0;
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node = tl_graph_node(graph, id);
        image[id] = id;
        if (!reached[id] || tl_op_traits[node.op].reads || node.uses <= TL_USES_PARAMETER)
            continue;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = image[node.args[i]];
        if (is_root(graph, &node, experiment->parameters)) {
            results[n + count++] = node.args[0];
            node.args[0] =
                tl_graph_binary(graph, TL_OP_MAX, tl_graph_constant(graph, 0), node.args[0]);
        }
        image[id] = tl_graph_add(graph, node);
    }
    for (size_t i = 0; i < n; i++)
        results[i] = image[model->states[i].rate];
    singularities->radicand_count = count;
    singularities->clamped = tl_formulas_of(graph, results, n + count, experiment->parameters);
    singularities->rounding = tl_rounding_new(graph, results + n, count, experiment->parameters);
}

TlSingularities *tl_singularities_new(TlSystem *system) {
    const TlExperiment *experiment = system->experiment;
    const size_t n = system->state_count;
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    for (size_t i = 0; i < n; i++)
        rates[i] = experiment->model->states[i].rate;
    TlSingularities *singularities = g_new0(TlSingularities, 1);
    singularities->system = system;
    singularities->unlocked =
        tl_formulas_of(experiment->model->graph, rates, n, experiment->parameters);
    clamp_radicands(singularities, rates);
    singularities->values = g_new(double, 4 * n + singularities->radicand_count);
    singularities->bounds = g_new(double, singularities->radicand_count);
    singularities->errors = g_new(double, n);
    singularities->centre = g_new(double, n);
    return singularities;
}

void tl_singularities_free(TlSingularities *singularities) {
    tl_formulas_clear(&singularities->unlocked);
    tl_formulas_clear(&singularities->clamped);
    tl_rounding_free(singularities->rounding);
    g_free(singularities->values);
    g_free(singularities->bounds);
    g_free(singularities->errors);
    g_free(singularities->centre);
    g_free(singularities);
}

static bool evaluate_clamped(TlSingularities *singularities, double time, double *rates) {
    TlSystem *system = singularities->system;
    const size_t n = system->state_count;
    if (singularities->radicand_count == 0)
        return false;
    for (size_t i = 0; i < n; i++)
        singularities->errors[i] = system->experiment->method.tolerance * system->peaks[i];
    tl_evaluator_run(singularities->clamped.evaluator, time, system->point, &system->delays.reader,
                     singularities->values);
    tl_rounding_bound(singularities->rounding, time, system->delays.resolution, system->point,
                      singularities->errors, &system->delays.reader, singularities->bounds);
    for (size_t k = 0; k < singularities->radicand_count; k++)
        if (singularities->values[n + k] < -singularities->bounds[k])
            return false;
    if (tl_system_first_undefined(system, singularities->values) != TL_NOT_FOUND)
        return false;
    memcpy(rates, singularities->values, n * sizeof(double));
    return system->has_clamped = true;
}

/* The limit exists if the rates agree at two distances on both sides. The modes stay locked. */
static bool evaluate_limit(TlSingularities *singularities, double time, double *rates) {
    TlSystem *system = singularities->system;
    const size_t n = system->state_count;
    const double offsets[] = {OFFSET, -OFFSET, 2 * OFFSET, -2 * OFFSET};
    const double duration = fmin(system->experiment->end - system->experiment->start, 1);
    double *values = singularities->values;
    memcpy(singularities->centre, system->point, n * sizeof(double));
    for (size_t k = 0; k < G_N_ELEMENTS(offsets); k++) {
        /* Unequal shares keep a difference of two states from staying 0. */
        for (size_t i = 0; i < n; i++)
            system->point[i] = singularities->centre[i] +
                               offsets[k] * (system->peaks[i] > 0 ? system->peaks[i] : 1) /
                                   (1 + (double)i / (double)n);
        const double moved = time + offsets[k] * duration;
        tl_evaluator_run(system->rates.evaluator, moved, system->point,
                         tl_system_reader(system, moved), values + k * n);
    }
    memcpy(system->point, singularities->centre, n * sizeof(double));
    tl_system_reader(system, time);
    for (size_t i = 0; i < n; i++) {
        const double near = (values[i] + values[n + i]) / 2;
        const double far = (values[2 * n + i] + values[3 * n + i]) / 2;
        const double near_slope = values[i] - values[n + i];
        const double far_slope = values[2 * n + i] - values[3 * n + i];
        if (!isfinite(rates[i]) && !(fabs(far - near) + fabs(far_slope - 2 * near_slope) <=
                                     AGREEMENT * (fabs(near) + fabs(near_slope))))
            return false;
        values[i] = isfinite(rates[i]) ? rates[i] : (4 * near - far) / 3;
    }
    memcpy(rates, values, n * sizeof(double));
    return tl_system_first_undefined(system, rates) == TL_NOT_FOUND;
}

bool tl_singularities_evaluate(TlSingularities *singularities, double time, double *rates) {
    TlSystem *system = singularities->system;
    tl_evaluator_run(singularities->unlocked.evaluator, time, system->point, &system->delays.reader,
                     rates);
    return tl_system_first_undefined(system, rates) == TL_NOT_FOUND ||
           evaluate_clamped(singularities, time, rates) ||
           evaluate_limit(singularities, time, rates);
}
