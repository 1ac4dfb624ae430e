/* Prepares an integrand for quadrature: takes out what does not depend on s, and separates each
 * term into a kernel and a signal of the past. */
#include "solver/adaptive/integrand.h"

#include "expr/algebra.h"

#include <float.h>

enum {
    MOST_FACTORS = 1000,
    MOST_TERMS = 256,
};

/* By this share of its size a function's enclosure may be too wide without a closer look. */
static const double OVERESTIMATE = 0.5;

struct TlSampledFormula {
    TlFormulas formulas;
    TlEnclosure *enclosure;
    TlRounding *rounding;
    GArray *nodes; /* of TlNodeId: the root, its functions of s and u, and its past values */
    size_t first_read, state_count;
    double *row, *no_errors;
    TlInterval *ranges, *states;
    const TlInterval *enclosures;
};

typedef struct {
    const TlGraph *model_graph;
    TlIntegrandGraph made;
    TlNodeId *image;
} Translator;

static TlNodeId translated(Translator *translator, TlNodeId id) {
    if (translator->image[id] == TL_NO_NODE) {
        g_array_append_val(translator->made.inputs, id);
        translator->image[id] =
            tl_graph_state(translator->made.graph, translator->made.inputs->len);
    }
    return translator->image[id];
}

static TlNodeId translate(Translator *translator, const TlIntegral *integral, TlNodeId id) {
    const TlGraph *model_graph = translator->model_graph;
    TlGraph *graph = translator->made.graph;
    TlNode node = tl_graph_node(model_graph, id);
    if (node.op == TL_OP_VARIABLE)
        return tl_graph_state(graph, 0);
    if (node.op == TL_OP_SUBTRACT && node.args[1] == integral->variable &&
        tl_graph_node(model_graph, node.args[0]).op == TL_OP_TIME)
        return tl_graph_time(graph);
    for (size_t j = 0; node.op == TL_OP_PAST && j < integral->read_count; j++) {
        const TlIntegralRead *read = &integral->reads[j];
        if (read->value != id || read->shift == TL_NO_NODE)
            continue;
        node.args[0] =
            tl_difference(graph, tl_graph_time(graph), translated(translator, read->shift));
        /* Lest a read at u be taken for the present value. */
        if (node.args[0] == tl_graph_time(graph))
            node.args[0] =
                tl_graph_binary(graph, TL_OP_ADD, node.args[0], tl_graph_constant(graph, 0));
        return tl_graph_add(graph, node);
    }
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        node.args[i] = translated(translator, node.args[i]);
    return tl_graph_add(graph, node);
}

TlIntegrandGraph tl_integrand_graph(const TlModel *model, const TlIntegral *integral) {
    const size_t size = tl_graph_size(model->graph);
    g_autofree TlNodeId *image = g_new(TlNodeId, size),
                        *roots = g_new(TlNodeId, 1 + integral->read_count);
    size_t count = 0;
    roots[count++] = integral->integrand;
    for (size_t j = 0; j < integral->read_count; j++)
        if (integral->reads[j].shift != TL_NO_NODE)
            roots[count++] = integral->reads[j].shift;
    g_autofree bool *reached = tl_graph_reachable(model->graph, roots, count);
    Translator translator = {
        model->graph, {tl_graph_new(), 0, g_array_new(FALSE, FALSE, sizeof(TlNodeId))}, image};
    memset(image, 0xff, size * sizeof *image);
    /* A shift may come after its read, so all that is fixed goes first. */
    for (int varying = 0; varying < 2; varying++) {
        for (TlNodeId id = 0; id < size; id++) {
            const unsigned uses = reached[id] ? tl_graph_node(model->graph, id).uses : TL_USES_TIME;
            if (varying ? uses & TL_USES_VARIABLE : uses <= TL_USES_PARAMETER)
                image[id] = translate(&translator, integral, id);
        }
    }
    translator.made.root = translated(&translator, integral->integrand);
    return translator.made;
}

void tl_integrand_graph_clear(TlIntegrandGraph *integrand) {
    g_clear_pointer(&integrand->graph, tl_graph_free);
    g_clear_pointer(&integrand->inputs, g_array_unref);
}

typedef struct {
    TlNodeId node;
    bool is_inverse;
} Operand;

static TlSeparatedTerm separate_term(TlGraph *graph, TlNodeId whole) {
    const TlNodeId one = tl_graph_constant(graph, 1);
    TlSeparatedTerm term = {whole, one, one};
    Operand stack[MOST_FACTORS + 2] = {{whole, false}};
    size_t depth = tl_graph_node(graph, whole).uses & TL_USES_PAST ? 1 : 0;
    for (size_t taken = 0; depth > 0 && taken < MOST_FACTORS; taken++) {
        const Operand factor = stack[--depth];
        const TlNode node = tl_graph_node(graph, factor.node);
        if (!(node.uses & TL_USES_PAST) || !(node.uses & TL_USES_STATE)) {
            TlNodeId *part = node.uses & TL_USES_PAST ? &term.signal : &term.kernel;
            *part = (factor.is_inverse ? tl_quotient : tl_product)(graph, *part, factor.node);
            if (depth == 0)
                return term;
        } else if (node.op == TL_OP_NEGATE) {
            term.kernel = tl_graph_unary(graph, TL_OP_NEGATE, term.kernel);
            stack[depth++] = (Operand){node.args[0], factor.is_inverse};
        } else if (node.op == TL_OP_MULTIPLY || node.op == TL_OP_DIVIDE) {
            stack[depth++] =
                (Operand){node.args[1], factor.is_inverse != (node.op == TL_OP_DIVIDE)};
            stack[depth++] = (Operand){node.args[0], factor.is_inverse};
        } else {
            break;
        }
    }
    return (TlSeparatedTerm){whole, TL_NO_NODE, TL_NO_NODE};
}

/* A sum is split only if every term then separates, since a term alone may diverge. */
GArray *tl_integrand_separate(TlIntegrandGraph *integrand) {
    TlGraph *graph = integrand->graph;
    GArray *terms = g_array_new(FALSE, FALSE, sizeof(TlSeparatedTerm));
    Operand stack[MOST_TERMS + 2] = {{integrand->root, false}};
    for (size_t depth = 1, taken = 0; depth > 0; taken++) {
        const Operand top = stack[--depth];
        const TlNode node = tl_graph_node(graph, top.node);
        const TlSeparatedTerm term = separate_term(
            graph, top.is_inverse ? tl_graph_unary(graph, TL_OP_NEGATE, top.node) : top.node);
        if (term.kernel != TL_NO_NODE) {
            g_array_append_val(terms, term);
        } else if ((node.op == TL_OP_ADD || node.op == TL_OP_SUBTRACT) && taken < MOST_TERMS) {
            stack[depth++] = (Operand){node.args[1], top.is_inverse != (node.op == TL_OP_SUBTRACT)};
            stack[depth++] = (Operand){node.args[0], top.is_inverse};
        } else {
            const TlSeparatedTerm whole = {integrand->root, TL_NO_NODE, TL_NO_NODE};
            return g_array_append_val(g_array_set_size(terms, 0), whole);
        }
    }
    return terms;
}

static bool is_function_of_lag(const TlGraph *graph, const TlNode *node) {
    if (node->uses <= TL_USES_PARAMETER || node->uses & TL_USES_PAST ||
        tl_op_traits[node->op].reads)
        return false;
    if (node->op == TL_OP_DIVIDE)
        return tl_graph_node(graph, node->args[1]).uses > TL_USES_PARAMETER;
    return node->op != TL_OP_ADD && node->op != TL_OP_SUBTRACT && node->op != TL_OP_NEGATE &&
           node->op != TL_OP_MULTIPLY;
}

TlSampledFormula *tl_sampled_formula_new(const TlIntegrandGraph *integrand, TlNodeId root,
                                         const double *parameters) {
    const TlGraph *graph = integrand->graph;
    TlSampledFormula *formula = g_new0(TlSampledFormula, 1);
    GArray *nodes = formula->nodes = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_autofree bool *reached = tl_graph_reachable(graph, &root, 1);
    g_array_append_val(nodes, root);
    for (int reads = 0; reads < 2; reads++) {
        formula->first_read = nodes->len;
        for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
            const TlNode node = tl_graph_node(graph, id);
            if (reached[id] && (reads ? node.op == TL_OP_PAST : is_function_of_lag(graph, &node)))
                g_array_append_val(nodes, id);
        }
    }
    formula->formulas =
        tl_formulas_of(graph, (const TlNodeId *)nodes->data, nodes->len, parameters);
    formula->enclosure = tl_enclosure_new(graph, &root, 1, parameters);
    formula->rounding = tl_rounding_new(graph, &root, 1, parameters);
    formula->state_count = 1 + integrand->inputs->len;
    formula->row = g_new(double, nodes->len);
    formula->ranges = g_new(TlInterval, nodes->len);
    for (size_t k = 0; k < nodes->len; k++)
        formula->ranges[k] = (TlInterval){0.5, 2};
    formula->states = g_new(TlInterval, formula->state_count);
    size_t width = formula->state_count;
    for (size_t k = formula->first_read; k < nodes->len; k++)
        width = MAX(width, tl_graph_node(graph, g_array_index(nodes, TlNodeId, k)).index + 1);
    formula->no_errors = g_new0(double, width);
    return formula;
}

void tl_sampled_formula_free(TlSampledFormula *formula) {
    tl_formulas_clear(&formula->formulas);
    tl_enclosure_free(formula->enclosure);
    tl_rounding_free(formula->rounding);
    g_array_unref(formula->nodes);
    g_free(formula->row);
    g_free(formula->no_errors);
    g_free(formula->ranges);
    g_free(formula->states);
    g_free(formula);
}

double tl_sampled_formula_at(TlSampledFormula *formula, double time, const double *states,
                             TlPastReader *past, bool is_first) {
    tl_evaluator_run(formula->formulas.evaluator, time, states, past, formula->row);
    for (size_t k = 1; k < formula->nodes->len; k++) {
        const double value = formula->row[k];
        const TlInterval range = is_first ? tl_interval_point(value) : formula->ranges[k];
        formula->ranges[k] = (TlInterval){MIN(range.low, value), MAX(range.high, value)};
    }
    return formula->row[0];
}

double tl_sampled_formula_rounding(TlSampledFormula *formula, double time, const double *states,
                                   TlPastReader *past) {
    double bound;
    tl_rounding_bound(formula->rounding, time, DBL_EPSILON * fabs(time), states, formula->no_errors,
                      past, &bound);
    return bound;
}

double tl_sampled_formula_bound(TlSampledFormula *formula, TlInterval time, TlInterval lag,
                                const double *states) {
    const TlNodeId *nodes = (const TlNodeId *)formula->nodes->data;
    for (size_t k = formula->first_read; k < formula->nodes->len; k++)
        tl_enclosure_assume(formula->enclosure, nodes[k], formula->ranges[k]);
    for (size_t i = 0; i < formula->state_count; i++)
        formula->states[i] = i == 0 ? lag : tl_interval_point(states[i]);
    formula->enclosures = tl_enclosure_run(formula->enclosure, time, formula->states);
    return tl_interval_magnitude(formula->enclosures[nodes[0]]);
}

bool tl_sampled_formula_is_plain(const TlSampledFormula *formula) {
    return formula->first_read == 1;
}

bool tl_sampled_formula_hides(const TlSampledFormula *formula) {
    for (size_t k = 1; k < formula->first_read; k++) {
        const TlInterval all = formula->enclosures[g_array_index(formula->nodes, TlNodeId, k)];
        const TlInterval band = tl_interval_band(formula->ranges[k], OVERESTIMATE);
        if (isfinite(all.high - all.low) && (all.low < band.low || all.high > band.high))
            return true;
    }
    return false;
}
