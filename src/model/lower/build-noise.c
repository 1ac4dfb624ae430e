/* Splits each right-hand side f + Σ gₖ wₖ into its drift f and the factors gₖ of the noises. The
 * expander has seen to it that noise passes only through linear operations. */

#include "base/i18n.h"
#include "expr/algebra.h"
#include "model/lower/build.h"
#include "model/lower/linear.h"

static void find_noisy(const TlGraph *graph, const TlNode *node, bool is_noisy[3]) {
    for (size_t i = 0; i < 3; i++)
        is_noisy[i] =
            i < tl_op_arity(node->op) && (tl_graph_node(graph, node->args[i]).uses & TL_USES_NOISE);
}

bool tl_is_linear_in_noise(const TlGraph *graph, const TlNode *node) {
    bool is_noisy[3];
    find_noisy(graph, node, is_noisy);
    return tl_is_linear(node->op, is_noisy);
}

/* The factor of one channel in `id`, or its drift for the channel TL_NOT_FOUND. */
static TlNodeId part_of(TlGraph *graph, const TlNodeId *parts, TlNodeId id, size_t channel) {
    if (tl_graph_node(graph, id).uses & TL_USES_NOISE)
        return parts[id];
    return channel == TL_NOT_FOUND ? id : tl_graph_constant(graph, 0);
}

static TlNodeId find_part(TlGraph *graph, const TlNodeId *parts, TlNode node, size_t channel) {
    if (node.op == TL_OP_NOISE)
        return tl_graph_constant(graph, node.index == channel);
    bool is_noisy[3];
    find_noisy(graph, &node, is_noisy);
    TlNodeId own[3] = {0};
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        own[i] = part_of(graph, parts, node.args[i], channel);
    return tl_linear_part(graph, &node, is_noisy, own);
}

static TlNodeId split(TlGraph *graph, const GArray *nodes, TlNodeId *parts, size_t channel) {
    TlNodeId part = TL_NO_NODE;
    for (guint i = 0; i < nodes->len; i++) {
        const TlNodeId id = g_array_index(nodes, TlNodeId, i);
        part = parts[id] = find_part(graph, parts, tl_graph_node(graph, id), channel);
    }
    return part;
}

static TlSpan equation_name(const TlSource *source, size_t state) {
    for (uint32_t i = 0;; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (state >= clause->state && state - clause->state < MAX(clause->order, 1))
            return clause->name;
    }
}

/* White noise has no values, so neither has the rate of a state that it drives. */
static void check_neutral_terms(TlModel *model) {
    g_autofree bool *is_noisy = g_new0(bool, model->state_count);
    for (size_t i = 0; i < model->noise_term_count; i++)
        is_noisy[model->noise_terms[i].state] = true;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (node.op != TL_OP_PAST || node.order == 0 || !is_noisy[node.index])
            continue;
        const TlSpan name = equation_name(model->source, node.index);
        tl_source_error(model->source, name,
                        _("Noise drives “%1$s”, so it has no derivative, and %1$s'(t - …) is "
                          "undefined."),
                        tl_source_excerpt(model->source, name).text);
        return;
    }
}

void tl_build_noise(TlModel *model) {
    enum {
        MAX_WORK = 20000000
    };
    TlGraph *graph = model->graph;
    model->noise_count = model->source->noise_count;
    if (model->noise_count == 0)
        return;
    GArray *terms = g_array_new(FALSE, FALSE, sizeof(TlNoiseTerm));
    g_autofree TlNodeId *parts = g_new(TlNodeId, tl_graph_size(graph));
    size_t work = 0;
    for (size_t i = 0; i < model->state_count && work <= MAX_WORK; i++) {
        g_autoptr(GArray) nodes = tl_nodes_using(graph, model->states[i].rate, TL_USES_NOISE);
        for (guint j = 0; j < nodes->len; j++)
            if (tl_graph_node(graph, g_array_index(nodes, TlNodeId, j)).op == TL_OP_NOISE)
                work += nodes->len;
        for (guint j = 0; j < nodes->len && work <= MAX_WORK; j++) {
            const TlNode node = tl_graph_node(graph, g_array_index(nodes, TlNodeId, j));
            if (node.op != TL_OP_NOISE)
                continue;
            const TlNoiseTerm term = {i, node.index, split(graph, nodes, parts, node.index)};
            if (!tl_is_constant(graph, term.factor, 0))
                g_array_append_val(terms, term);
        }
        if (work > MAX_WORK)
            tl_source_error(model->source, equation_name(model->source, i),
                            _("The equations have too many terms with noise."));
        else if (nodes->len > 0)
            model->states[i].rate = split(graph, nodes, parts, TL_NOT_FOUND);
    }
    model->noise_term_count = terms->len;
    model->noise_terms = (TlNoiseTerm *)g_array_free(terms, FALSE);
    check_neutral_terms(model);
}
