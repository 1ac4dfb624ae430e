/* Expands operations and sums, and solves an equation for its highest derivative. That derivative
 * is carried as a coefficient beside each value, so A·x″ + B = C·x″ + D gives (D − B)/(A − C). */

#include "base/i18n.h"
#include "expr/algebra.h"
#include "model/lower/build.h"
#include "model/lower/expander.h"
#include "model/lower/linear.h"
#include "model/syntax/ambiguity.h"

bool tl_refuse_noise(TlSource *source, TlSpan place) {
    return tl_source_error(source, place,
                           _("An equation must be linear in its noise, like x' = -x + sigma*x*w. "
                             "A function of white noise is undefined."));
}

static char *highest_derivative(const TlExpander *expander) {
    const TlClause *equation =
        tl_source_clause(expander->source, tl_expander_frame(expander)->equation);
    return tl_clause_name(expander->source, equation, equation->order);
}

bool tl_refuse_nonlinear(const TlExpander *expander, TlSpan place) {
    g_autofree char *name = highest_derivative(expander);
    return tl_source_error(expander->source, place,
                           _("The equation must be linear in its highest derivative. Solve it for "
                             "%s."),
                           name);
}

static TlNodeId coefficient_of(TlGraph *graph, TlExpanded operand) {
    return operand.has_derivative ? operand.coefficient : tl_graph_constant(graph, 0);
}

static TlNodeId add_node(const TlExpander *expander, TlNode node) {
    TlGraph *graph = expander->graph;
    /* e^x is exp(x), which is quicker and more accurate than the power of a rounded e. */
    if (node.op == TL_OP_POWER && tl_is_constant(graph, node.args[0], G_E))
        return tl_graph_unary(graph, TL_OP_EXP, node.args[1]);
    /* The zeros of a coupling matrix cost nothing. */
    if (node.op == TL_OP_MULTIPLY && expander->sums->len > 0 &&
        (tl_is_constant(graph, node.args[0], 0) || tl_is_constant(graph, node.args[1], 0)))
        return tl_graph_constant(graph, 0);
    return tl_graph_add(graph, node);
}

static bool apply(TlExpander *expander, TlOp op, const TlExpanded operands[3], TlSpan place,
                  TlExpanded *result) {
    TlGraph *graph = expander->graph;
    TlNode node = {.op = op};
    bool holds[3] = {false};
    *result = (TlExpanded){0};
    for (size_t i = 0; i < tl_op_arity(op); i++) {
        node.args[i] = operands[i].node;
        holds[i] = operands[i].has_derivative;
        result->has_derivative |= holds[i];
        result->written |= operands[i].written & ~(unsigned)TL_WRITTEN_LAST_VARIES;
    }
    result->written |= operands[op == TL_OP_MULTIPLY].written & TL_WRITTEN_LAST_VARIES;
    if (!tl_is_linear_in_noise(graph, &node))
        return tl_refuse_noise(expander->source, place);
    if (!result->has_derivative) {
        result->node = add_node(expander, node);
        return true;
    }
    if (!tl_is_linear(op, holds))
        return tl_refuse_nonlinear(expander, place);
    const TlNodeId coefficients[3] = {coefficient_of(graph, operands[0]),
                                      coefficient_of(graph, operands[1]),
                                      coefficient_of(graph, operands[2])};
    result->node = tl_linear_part(graph, &node, holds, node.args);
    result->coefficient = tl_linear_part(graph, &node, holds, coefficients);
    return true;
}

bool tl_expand_operation(TlExpander *expander, uint32_t index) {
    const TlTerm *term = tl_source_term(expander->source, index);
    TlExpanded operands[3] = {0}, result;
    for (uint32_t i = term->operand_count; i-- > 0;)
        operands[term->is_swapped ? 1 - i : i] = tl_expander_pop(expander);
    const TlTerm *name = term->is_juxtaposed && (operands[1].written & TL_WRITTEN_WITH_BARE_TIME)
                             ? tl_product_looks_like_call(expander->source, index)
                             : NULL;
    return (!name || tl_check_product_like_call(expander->source, index, name,
                                                operands[0].written & TL_WRITTEN_LAST_VARIES)) &&
           apply(expander, term->op, operands, term->span, &result) &&
           tl_expander_push(expander, result);
}

bool tl_expand_equation(TlExpander *expander) {
    TlGraph *graph = expander->graph;
    const TlSpan place =
        tl_source_clause(expander->source, tl_expander_frame(expander)->clause)->name;
    const TlExpanded right = tl_expander_pop(expander), left = tl_expander_pop(expander);
    const TlNodeId coefficient =
        tl_difference(graph, coefficient_of(graph, left), coefficient_of(graph, right));
    if (tl_graph_node(graph, coefficient).uses & TL_USES_NOISE)
        return tl_refuse_noise(expander->source, place);
    if (tl_is_constant(graph, coefficient, 0)) {
        g_autofree char *name = highest_derivative(expander);
        return tl_source_error(expander->source, place,
                               _("The factor of %s is 0, so this is no equation for it."), name);
    }
    TlNodeId rate = tl_is_constant(graph, left.node, 0)
                        ? right.node
                        : tl_difference(graph, right.node, left.node);
    if (!tl_is_constant(graph, coefficient, 1))
        rate = tl_graph_binary(graph, TL_OP_DIVIDE, rate, coefficient);
    return tl_expander_push_node(expander, rate, TL_WRITTEN_AS_RATE);
}

/* A mean field is the same in every equation, so it is added up once. */
static bool is_reusable(const TlExpander *expander, const TlTerm *range) {
    return range->is_closed && !tl_expander_is_shifted(expander, tl_expander_frame(expander)->now);
}

bool tl_expand_range(TlExpander *expander, uint32_t index) {
    const TlSource *source = expander->source;
    const TlTerm *range = tl_source_term(source, index);
    TlRunningSum sum = {.range = index, .total = {.node = tl_graph_constant(expander->graph, 0)}};
    const TlExpanded last = tl_expander_pop(expander), first = tl_expander_pop(expander);
    if (!tl_expander_whole_number(expander, first,
                                  tl_source_term(source, tl_source_operand(source, index, 0))->span,
                                  &sum.index) ||
        !tl_expander_whole_number(expander, last, tl_source_term(source, index - 1)->span,
                                  &sum.last))
        return false;
    const TlExpanded *known =
        is_reusable(expander, range)
            ? g_hash_table_lookup(expander->closed_sums, GUINT_TO_POINTER(index))
            : NULL;
    if (known || sum.last < sum.index) {
        tl_expander_frame(expander)->next = range->end + 1;
        return tl_expander_push(expander, known ? *known : sum.total);
    }
    g_array_append_val(expander->sums, sum);
    return tl_expander_count(expander, (double)sum.last - sum.index);
}

bool tl_expand_sum(TlExpander *expander, uint32_t index) {
    TlRunningSum *sum = &g_array_index(expander->sums, TlRunningSum, expander->sums->len - 1);
    const TlExpanded operands[3] = {sum->total, tl_expander_pop(expander)};
    const bool is_zero[2] = {
        tl_is_constant(expander->graph, operands[0].node, 0) && !operands[0].has_derivative,
        tl_is_constant(expander->graph, operands[1].node, 0) && !operands[1].has_derivative};
    if (is_zero[0] || is_zero[1])
        sum->total = operands[is_zero[0]];
    else if (!apply(expander, TL_OP_ADD, operands, tl_source_term(expander->source, index)->span,
                    &sum->total))
        return false;
    if (sum->index++ < sum->last) {
        tl_expander_frame(expander)->next = sum->range + 1;
        return true;
    }
    expander->sums->len--;
    if (is_reusable(expander, tl_source_term(expander->source, sum->range)) &&
        !sum->total.has_derivative)
        g_hash_table_insert(expander->closed_sums, GUINT_TO_POINTER(sum->range),
                            g_memdup2(&sum->total, sizeof sum->total));
    return tl_expander_push(expander, sum->total);
}
