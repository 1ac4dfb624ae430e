/* Expands an integrand into a sum of products and separates their factors by what they depend on,
 * so that convolutions are recognised. */
#include "solver/theta/split/factors.h"

#include "expr/algebra.h"

#include <stdlib.h>

enum {
    MOST_TERMS = 8,
};

/* What a node depends on. The first four are also the factors of a Product. */
typedef enum {
    PRESENT, /* anything but s */
    KERNEL,  /* s and parameters */
    SIGNAL,  /* t − s, values at fixed delays behind that, and parameters */
    MIXED,
    FIXED, /* parameters alone */
} Dependence;

typedef struct {
    TlNodeId of[FIXED];
} Product;

typedef struct {
    Dependence dependence;
    size_t count;
    Product terms[MOST_TERMS];
} Expansion;

typedef struct {
    TlGraph *graph;
    const TlIntegral *integral;
    const GArray *nodes; /* those that use s */
    Expansion *expansions;
} Factoriser;

static Expansion single(TlGraph *graph, TlNodeId id, Dependence dependence) {
    const TlNodeId one = tl_graph_constant(graph, 1);
    Expansion expansion = {dependence, 1, {{{one, one, one, one}}}};
    expansion.terms[0].of[dependence == FIXED ? PRESENT : dependence] = id;
    return expansion;
}

static int compare_ids(const void *a, const void *b) {
    const TlNodeId first = *(const TlNodeId *)a, second = *(const TlNodeId *)b;
    return (first > second) - (first < second);
}

static Expansion expansion_of(const Factoriser *factoriser, TlNodeId id) {
    const unsigned uses = tl_graph_node(factoriser->graph, id).uses;
    if (!(uses & TL_USES_VARIABLE))
        return single(factoriser->graph, id, uses > TL_USES_PARAMETER ? PRESENT : FIXED);
    const TlNodeId *ids = (const TlNodeId *)factoriser->nodes->data;
    const TlNodeId *found = bsearch(&id, ids, factoriser->nodes->len, sizeof id, compare_ids);
    return factoriser->expansions[found - ids];
}

static Dependence dependence_of(const Factoriser *factoriser, TlNodeId id) {
    const TlGraph *graph = factoriser->graph;
    const TlNode node = tl_graph_node(graph, id);
    if (node.op == TL_OP_VARIABLE)
        return KERNEL;
    if (node.op == TL_OP_SUBTRACT && tl_graph_node(graph, node.args[0]).op == TL_OP_TIME &&
        tl_graph_node(graph, node.args[1]).op == TL_OP_VARIABLE)
        return SIGNAL;
    for (size_t i = 0; node.op == TL_OP_PAST && i < factoriser->integral->read_count; i++) {
        const TlIntegralRead read = factoriser->integral->reads[i];
        if (read.value == id)
            return read.shift != TL_NO_NODE &&
                           tl_graph_node(graph, read.shift).uses <= TL_USES_PARAMETER
                       ? SIGNAL
                       : MIXED;
    }
    Dependence joined = FIXED;
    for (size_t i = 0; i < tl_op_arity(node.op); i++) {
        const Dependence own = expansion_of(factoriser, node.args[i]).dependence;
        if (own != FIXED)
            joined = joined == FIXED || joined == own ? own : MIXED;
    }
    return joined;
}

static void append(TlGraph *graph, Expansion *sum, const Expansion *terms, bool is_negated) {
    for (size_t i = 0; i < terms->count; i++) {
        Product *term = &sum->terms[sum->count++];
        *term = terms->terms[i];
        if (is_negated)
            term->of[PRESENT] = tl_graph_unary(graph, TL_OP_NEGATE, term->of[PRESENT]);
    }
}

static Expansion expand(const Factoriser *factoriser, TlNodeId id) {
    TlGraph *graph = factoriser->graph;
    const TlNode node = tl_graph_node(graph, id);
    const Expansion whole = single(graph, id, dependence_of(factoriser, id));
    if (whole.dependence != MIXED)
        return whole;
    const Expansion a = expansion_of(factoriser, node.args[0]);
    const Expansion b = tl_op_arity(node.op) == 2 ? expansion_of(factoriser, node.args[1]) : a;
    Expansion result = {.dependence = MIXED};
    if (node.op == TL_OP_NEGATE) {
        append(graph, &result, &a, true);
    } else if ((node.op == TL_OP_ADD || node.op == TL_OP_SUBTRACT) &&
               a.count + b.count <= MOST_TERMS) {
        append(graph, &result, &a, false);
        append(graph, &result, &b, node.op == TL_OP_SUBTRACT);
    } else if ((node.op == TL_OP_MULTIPLY && a.count * b.count <= MOST_TERMS) ||
               (node.op == TL_OP_DIVIDE && b.count == 1)) {
        for (; result.count < a.count * b.count; result.count++)
            for (Dependence of = 0; of < FIXED; of++)
                result.terms[result.count].of[of] =
                    (node.op == TL_OP_MULTIPLY ? tl_product : tl_quotient)(
                        graph, a.terms[result.count / b.count].of[of],
                        b.terms[result.count % b.count].of[of]);
    }
    return result.count > 0 ? result : whole;
}

GArray *tl_integrand_terms(TlGraph *graph, const TlIntegral *integral) {
    g_autoptr(GArray) nodes = tl_nodes_using(graph, integral->integrand, TL_USES_VARIABLE);
    g_autofree Expansion *expansions = g_new0(Expansion, nodes->len);
    const Factoriser factoriser = {graph, integral, nodes, expansions};
    for (guint i = 0; i < nodes->len; i++)
        expansions[i] = expand(&factoriser, g_array_index(nodes, TlNodeId, i));
    Expansion sum = expansion_of(&factoriser, integral->integrand);
    /* Splitting pays only if every term is a convolution. */
    for (size_t i = 0; sum.count > 1 && i < sum.count; i++)
        if (!tl_is_constant(graph, sum.terms[i].of[MIXED], 1))
            sum = single(graph, integral->integrand, MIXED);

    GArray *terms = g_array_new(FALSE, FALSE, sizeof(TlIntegrandTerm));
    for (size_t i = 0; i < sum.count; i++) {
        const TlNodeId *of = sum.terms[i].of;
        const bool is_convolution = tl_is_constant(graph, of[MIXED], 1);
        const TlIntegrandTerm term = {
            of[PRESENT], tl_product(graph, tl_product(graph, of[KERNEL], of[SIGNAL]), of[MIXED]),
            is_convolution ? of[KERNEL] : TL_NO_NODE, is_convolution ? of[SIGNAL] : TL_NO_NODE};
        g_array_append_val(terms, term);
    }
    return terms;
}
