/* Makes the lag the variable of each integral that runs over the time that it reads: s → t − s
 * for x(s), and s → −s for x(t + s).
 * Sums are collected as a·t + b·s + rest on the way, so that t − (t − s) becomes s itself. That
 * keeps a kernel free of t, and a singular one free of cancellation. */

#include "base/i18n.h"
#include "expr/algebra.h"
#include "model/lower/build.h"

#include <math.h>

enum {
    MAX_INTEGRALS = 10000,
};

typedef struct {
    double of_time, of_variable;
    TlNodeId rest;
} Sum;

/* The nodes that the integrals need, with s as it stands or replaced by `image`. */
typedef struct {
    TlGraph *graph;
    TlNodeId variable;
    Sum image;
    Sum *sums;
} Collector;

TlNodeId tl_integration_variable(const TlSource *source, TlGraph *graph) {
    return tl_graph_add(graph, (TlNode){.op = TL_OP_VARIABLE, .index = source->state_count});
}

bool tl_add_integral(TlSource *source, TlGraph *graph, TlSpan place, GArray *integrals,
                     TlIntegral *integral) {
    const TlNode lower = tl_graph_node(graph, integral->lower);
    const TlNode upper = tl_graph_node(graph, integral->upper);
    const unsigned uses = tl_graph_node(graph, integral->integrand).uses | lower.uses | upper.uses;
    if ((uses & TL_USES_INTEGRAL) || ((lower.uses | upper.uses) & TL_USES_VARIABLE))
        return tl_source_error(source, place, _("An integral cannot stand inside another."));
    if (uses & TL_USES_NOISE)
        return tl_source_error(source, place,
                               _("Noise cannot stand inside an integral. Give the stochastic "
                                 "integral a state of its own, like J' = x*w."));
    if (isnan(lower.value) || isnan(upper.value) || (isinf(lower.value) && isinf(upper.value)))
        return tl_source_error(source, place,
                               _("One limit of an integral must be finite, and both defined."));
    for (guint i = 0; i < integrals->len; i++) {
        const TlIntegral *earlier = &g_array_index(integrals, TlIntegral, i);
        if (earlier->integrand == integral->integrand && earlier->lower == integral->lower &&
            earlier->upper == integral->upper) {
            *integral = *earlier;
            return true;
        }
    }
    if (integrals->len == MAX_INTEGRALS)
        return tl_source_error(
            source, place, _("The model has more than the limit of %d integrals."), MAX_INTEGRALS);
    integral->variable = tl_integration_variable(source, graph);
    integral->value = tl_graph_add(
        graph,
        (TlNode){.op = TL_OP_INTEGRAL, .index = integrals->len, .args = {tl_graph_time(graph)}});
    g_array_append_val(integrals, *integral);
    return true;
}

static TlNodeId add_multiple(TlGraph *graph, TlNodeId sum, double factor, TlNodeId node) {
    const TlNodeId term = tl_product(graph, tl_graph_constant(graph, fabs(factor)), node);
    return factor < 0 ? tl_difference(graph, sum, term) : tl_sum(graph, sum, term);
}

static TlNodeId node_of_sum(const Collector *collector, Sum sum) {
    TlGraph *graph = collector->graph;
    const TlNode rest = tl_graph_node(graph, sum.rest);
    if (rest.op == TL_OP_CONSTANT && isinf(rest.value))
        return sum.rest;
    TlNodeId node =
        add_multiple(graph, tl_graph_constant(graph, 0), sum.of_time, tl_graph_time(graph));
    node = add_multiple(graph, node, sum.of_variable, collector->variable);
    return tl_sum(graph, node, sum.rest);
}

static TlNodeId rebuilt(const Collector *collector, TlNodeId id) {
    return tl_graph_node(collector->graph, id).uses & TL_USES_VARIABLE
               ? node_of_sum(collector, collector->sums[id])
               : id;
}

static Sum difference(TlGraph *graph, Sum a, Sum b) {
    const TlNode subtrahend = tl_graph_node(graph, b.rest);
    return (Sum){a.of_time - b.of_time, a.of_variable - b.of_variable,
                 subtrahend.op == TL_OP_NEGATE ? tl_sum(graph, a.rest, subtrahend.args[0])
                                               : tl_difference(graph, a.rest, b.rest)};
}

static bool is_number(const TlGraph *graph, TlNodeId id) {
    const TlNode node = tl_graph_node(graph, id);
    return node.op == TL_OP_CONSTANT && isnormal(node.value);
}

static Sum scaled(TlGraph *graph, Sum sum, TlOp op, TlNodeId factor) {
    const double value = tl_graph_node(graph, factor).value;
    return (Sum){tl_op_apply(op, sum.of_time, value, 0), tl_op_apply(op, sum.of_variable, value, 0),
                 tl_graph_binary(graph, op, sum.rest, factor)};
}

static Sum collect(const Collector *collector, TlNodeId id) {
    TlGraph *graph = collector->graph;
    TlNode node = tl_graph_node(graph, id);
    const Sum *sums = collector->sums;
    const TlNodeId a = node.args[0], b = node.args[1], zero = tl_graph_constant(graph, 0);
    if (node.op == TL_OP_TIME)
        return (Sum){1, 0, zero};
    if (node.op == TL_OP_VARIABLE)
        return collector->image;
    if (node.op == TL_OP_NEGATE)
        return difference(graph, (Sum){0, 0, zero}, sums[a]);
    if (node.op == TL_OP_SUBTRACT)
        return difference(graph, sums[a], sums[b]);
    if (node.op == TL_OP_ADD)
        return (Sum){sums[a].of_time + sums[b].of_time, sums[a].of_variable + sums[b].of_variable,
                     tl_sum(graph, sums[a].rest, sums[b].rest)};
    if ((node.op == TL_OP_MULTIPLY || node.op == TL_OP_DIVIDE) && is_number(graph, b))
        return scaled(graph, sums[a], node.op, b);
    if (node.op == TL_OP_MULTIPLY && is_number(graph, a))
        return scaled(graph, sums[b], node.op, a);
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        node.args[i] = rebuilt(collector, node.args[i]);
    return (Sum){0, 0, tl_graph_add(graph, node)};
}

/* Free its sums with g_free. */
static Collector collect_all(const TlModel *model, Sum image) {
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < model->integral_count; i++) {
        const TlIntegral *integral = &model->integrals[i];
        const TlNodeId parts[] = {integral->integrand, integral->lower, integral->upper};
        g_array_append_vals(roots, parts, G_N_ELEMENTS(parts));
    }
    const size_t size = tl_graph_size(model->graph);
    g_autofree bool *needed = tl_graph_reachable(model->graph, (TlNodeId *)roots->data, roots->len);
    const Collector collector = {model->graph, model->integrals[0].variable, image,
                                 g_new0(Sum, size)};
    for (TlNodeId id = 0; id < size; id++)
        if (needed[id])
            collector.sums[id] = collect(&collector, id);
    return collector;
}

/* The past values in an integrand whose times depend on s. */
static GArray *find_reads(const TlGraph *graph, TlNodeId integrand) {
    GArray *nodes = tl_nodes_using(graph, integrand, TL_USES_VARIABLE);
    guint count = 0;
    for (guint i = 0; i < nodes->len; i++)
        if (tl_graph_node(graph, g_array_index(nodes, TlNodeId, i)).op == TL_OP_PAST)
            g_array_index(nodes, TlNodeId, count++) = g_array_index(nodes, TlNodeId, i);
    return g_array_set_size(nodes, count);
}

static Sum time_of(const Collector *collector, const GArray *reads, size_t index) {
    const TlNodeId read = g_array_index(reads, TlNodeId, index);
    return collector->sums[tl_graph_node(collector->graph, read).args[0]];
}

/* Makes the change s → share·t − s wherever it turns the first read into x(t − s − …). */
static void change_variables(TlModel *model, double share) {
    const Sum origin = {share, 0, tl_graph_constant(model->graph, 0)};
    const Collector reflected = collect_all(model, (Sum){share, -1, origin.rest});
    for (size_t i = 0; i < model->integral_count; i++) {
        TlIntegral *integral = &model->integrals[i];
        g_autoptr(GArray) reads = find_reads(model->graph, integral->integrand);
        if (reads->len == 0 || time_of(&reflected, reads, 0).of_time != 1 ||
            time_of(&reflected, reads, 0).of_variable != -1)
            continue;
        const Sum lower = reflected.sums[integral->lower], upper = reflected.sums[integral->upper];
        integral->integrand = rebuilt(&reflected, integral->integrand);
        integral->lower = node_of_sum(&reflected, difference(model->graph, origin, upper));
        integral->upper = node_of_sum(&reflected, difference(model->graph, origin, lower));
    }
    g_free(reflected.sums);
}

void tl_build_integrals(TlModel *model) {
    if (model->integral_count == 0)
        return;
    change_variables(model, 1);
    change_variables(model, 0);
    TlGraph *graph = model->graph;
    const Collector plain = collect_all(model, (Sum){0, 1, tl_graph_constant(graph, 0)});
    const Sum direct = {1, -1, tl_graph_constant(graph, 0)};
    for (size_t i = 0; i < model->integral_count; i++) {
        TlIntegral *integral = &model->integrals[i];
        g_autoptr(GArray) reads = find_reads(graph, integral->integrand);
        integral->read_count = reads->len;
        integral->reads = g_new(TlIntegralRead, reads->len);
        for (size_t j = 0; j < reads->len; j++) {
            const TlNodeId shift =
                node_of_sum(&plain, difference(graph, direct, time_of(&plain, reads, j)));
            integral->reads[j] = (TlIntegralRead){
                g_array_index(reads, TlNodeId, j),
                tl_graph_node(graph, shift).uses & TL_USES_VARIABLE ? TL_NO_NODE : shift};
        }
    }
    g_free(plain.sums);
}
