/* Running error analysis (Wilkinson): evaluates expressions together with a bound on their rounding
 * error. It takes finite differences, which stay finite where a derivative does not. It is
 * interpreted, and reads the past again at shifted times. tl_bound_rounding is for code that runs
 * at every iteration: it adds first-order bounds to the graph, which are compiled with the rest. */
#include "engine/rounding.h"

#include <float.h>
#include <math.h>

typedef struct {
    TlNodeId id;
    TlNode node;
} Operation;

struct TlRounding {
    GArray *operations; /* of Operation: those that are not fixed by the parameters */
    TlNodeId *results;
    size_t result_count;
    double *values, *errors; /* by node */
    const double *integral_errors;
};

static void gather(const TlRounding *rounding, const TlNode *node, double *arguments) {
    for (size_t i = 0; i < G_N_ELEMENTS(node->args); i++)
        arguments[i] = node->args[i] == TL_NO_NODE ? 0 : rounding->values[node->args[i]];
}

TlRounding *tl_rounding_new(const TlGraph *graph, const TlNodeId *results, size_t result_count,
                            const double *parameters) {
    TlRounding *rounding = g_new0(TlRounding, 1);
    rounding->operations = g_array_new(FALSE, FALSE, sizeof(Operation));
    rounding->results = g_memdup2(results, result_count * sizeof *results);
    rounding->result_count = result_count;
    rounding->values = g_new0(double, tl_graph_size(graph));
    rounding->errors = g_new0(double, tl_graph_size(graph));
    g_autofree bool *reached = tl_graph_reachable(graph, results, result_count);
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const Operation operation = {id, tl_graph_node(graph, id)};
        const TlNode *node = &operation.node;
        if (!reached[id])
            continue;
        double x[3];
        gather(rounding, node, x);
        if (node->uses > TL_USES_PARAMETER)
            g_array_append_val(rounding->operations, operation);
        else if (node->op == TL_OP_CONSTANT)
            rounding->values[id] = node->value;
        else if (node->op == TL_OP_PARAMETER)
            rounding->values[id] = parameters[node->index];
        else
            rounding->values[id] = tl_op_apply(node->op, x[0], x[1], x[2]);
    }
    return rounding;
}

void tl_rounding_free(TlRounding *rounding) {
    g_array_unref(rounding->operations);
    g_free(rounding->results);
    g_free(rounding->values);
    g_free(rounding->errors);
    g_free(rounding);
}

void tl_rounding_set_integral_errors(TlRounding *rounding, const double *errors) {
    rounding->integral_errors = errors;
}

static double apply(const Operation *operation, const double *x, TlPastReader *past) {
    if (tl_op_traits[operation->node.op].reads)
        return past->read(past, operation->id, operation->node.index, x[0]);
    return tl_op_apply(operation->node.op, x[0], x[1], x[2]);
}

/* The error of f(a, b) is its own rounding, plus |f(a + δa, b) − f(a, b)|, plus the same for b. */
static void carry(TlRounding *rounding, const Operation *operation, TlPastReader *past) {
    const TlNode *node = &operation->node;
    double x[3];
    gather(rounding, node, x);
    const double value = apply(operation, x, past);
    /* Tests and logic are exact, and must stay so: they choose between branches. */
    const bool is_test = tl_op_has(node->op, TL_TRAIT_TEST);
    double error = is_test ? 0 : DBL_EPSILON * fabs(value);
    const size_t arity = is_test || node->op == TL_OP_INTEGRAL ? 0 : tl_op_arity(node->op);
    for (size_t i = node->op == TL_OP_SELECT ? 1 : 0; i < G_N_ELEMENTS(x) && i < arity; i++) {
        const double exact = x[i], shift = rounding->errors[node->args[i]];
        if (shift == 0)
            continue;
        x[i] = exact + shift;
        const double change = fabs(apply(operation, x, past) - value);
        error += isfinite(change) ? change : 0;
        x[i] = exact;
    }
    rounding->values[operation->id] = value;
    rounding->errors[operation->id] = error;
}

void tl_rounding_bound(TlRounding *rounding, double time, double time_error, const double *states,
                       const double *state_errors, TlPastReader *past, double *bounds) {
    for (guint i = 0; i < rounding->operations->len; i++) {
        const Operation *operation = &g_array_index(rounding->operations, Operation, i);
        const TlNode *node = &operation->node;
        if (node->op == TL_OP_TIME || node->op == TL_OP_STATE) {
            const bool is_time = node->op == TL_OP_TIME;
            rounding->values[operation->id] = is_time ? time : states[node->index];
            rounding->errors[operation->id] =
                is_time ? time_error
                        : DBL_EPSILON * fabs(states[node->index]) + state_errors[node->index];
            continue;
        }
        carry(rounding, operation, past);
        if (node->op == TL_OP_PAST)
            rounding->errors[operation->id] += state_errors[node->index];
        else if (node->op == TL_OP_INTEGRAL && rounding->integral_errors)
            rounding->errors[operation->id] += rounding->integral_errors[node->index];
    }
    for (size_t i = 0; i < rounding->result_count; i++) {
        const double error = rounding->errors[rounding->results[i]];
        bounds[i] = isfinite(error) ? error : 0;
    }
}
