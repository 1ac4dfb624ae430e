/* A stack machine over the postfix terms. Its calls are frames in an array, so a chain of
 * definitions may be as long as the text allows. */

#include "base/i18n.h"
#include "model/decode.h"
#include "model/lower/build.h"
#include "model/lower/expander.h"

TlExpander *tl_expander_new(TlSource *source, TlGraph *graph) {
    TlExpander *expander = g_new(TlExpander, 1);
    *expander = (TlExpander){
        .source = source,
        .graph = graph,
        .expansions = g_new0(TlExpansion, source->clauses->len),
        .frames = g_array_new(FALSE, FALSE, sizeof(TlCallFrame)),
        .operands = g_array_new(FALSE, FALSE, sizeof(TlExpanded)),
        .sums = g_array_new(FALSE, FALSE, sizeof(TlRunningSum)),
        .integrals = g_array_new(FALSE, FALSE, sizeof(TlIntegral)),
        .origins = g_hash_table_new(NULL, NULL),
        .closed_sums = g_hash_table_new_full(NULL, NULL, NULL, g_free),
    };
    return expander;
}

void tl_expander_free(TlExpander *expander) {
    g_free(expander->expansions);
    g_array_unref(expander->frames);
    g_array_unref(expander->operands);
    g_array_unref(expander->sums);
    g_array_unref(expander->integrals);
    g_hash_table_unref(expander->origins);
    g_hash_table_unref(expander->closed_sums);
    g_free(expander);
}

bool tl_expander_enter(TlExpander *expander, TlCallFrame frame, uint32_t formula) {
    TlExpansion *expansion = &expander->expansions[frame.clause];
    frame.root = g_array_index(expander->source->formulas, TlFormula, formula).root;
    if (frame.root == TL_NONE || expansion->status == TL_EXPANSION_FAILED)
        return false;
    frame.next = tl_source_term(expander->source, frame.root)->first;
    if (tl_source_term(expander->source, frame.root)->kind == TL_TERM_EQUATION)
        frame.equation = frame.clause;
    g_array_append_val(expander->frames, frame);
    expansion->status = TL_EXPANSION_ACTIVE;
    return true;
}

static bool leave(TlExpander *expander) {
    const TlCallFrame frame = *tl_expander_frame(expander);
    expander->frames->len--;
    TlExpanded result = tl_expander_pop(expander);
    result.written &= ~(unsigned)TL_WRITTEN_WITH_ARGUMENT;
    while (expander->operands->len > frame.base)
        result.written |= tl_expander_pop(expander).written & TL_WRITTEN_WITH_ARGUMENT;
    TlExpansion *expansion = &expander->expansions[frame.clause];
    expansion->status = TL_EXPANSION_DONE;
    if (tl_expander_is_shifted(expander, frame.now)) {
        const bool is_inherited =
            expander->frames->len > 0 && tl_expander_frame(expander)->now.node == frame.now.node;
        result.written |= is_inherited ? TL_WRITTEN_WITH_ARGUMENT : 0;
        expansion->has_shifted = !result.has_derivative;
        expansion->shifted_time = frame.now.node;
        expansion->shifted = result;
    } else {
        expansion->has_value = !result.has_derivative;
        expansion->value = result;
    }
    result.written |= frame.subscripts;
    return expander->frames->len == 0
               ? tl_expander_push(expander, result)
               : tl_expander_push_named(expander, tl_expander_frame(expander)->next - 1, result);
}

static bool push_integral(TlExpander *expander, const TlTerm *term) {
    const TlExpanded upper = tl_expander_pop(expander), lower = tl_expander_pop(expander),
                     integrand = tl_expander_pop(expander);
    if (upper.has_derivative || lower.has_derivative || integrand.has_derivative)
        return tl_refuse_nonlinear(expander, term->span);
    TlIntegral integral = {.integrand = integrand.node, .lower = lower.node, .upper = upper.node};
    return tl_add_integral(expander->source, expander->graph, term->span, expander->integrals,
                           &integral) &&
           tl_expander_push_node(expander, integral.value,
                                 (upper.written | lower.written | integrand.written) &
                                     TL_WRITTEN_WITH_ARGUMENT);
}

bool tl_expander_count(TlExpander *expander, double operations) {
    if ((double)expander->operation_count + operations <= TL_MAX_OPERATIONS)
        return true;
    expander->operation_count = TL_MAX_OPERATIONS + 1;
    const uint32_t outermost = g_array_index(expander->frames, TlCallFrame, 0).next - 1;
    return tl_source_error(expander->source, tl_source_term(expander->source, outermost)->span,
                           _("With its functions, indices and sums written out, the model has more "
                             "than the limit of two million operations."));
}

static bool push_index(TlExpander *expander, const TlTerm *term) {
    const TlClause *clause =
        tl_source_clause(expander->source, tl_expander_frame(expander)->clause);
    int32_t value = term->level < clause->scope.loop_count ? clause->loop_values[term->level] : 0;
    for (guint i = expander->sums->len; term->level >= clause->scope.loop_count && i-- > 0;) {
        const TlRunningSum *sum = &g_array_index(expander->sums, TlRunningSum, i);
        value = sum->index;
        if (tl_source_term(expander->source, sum->range)->index == term->index)
            break;
    }
    return tl_expander_push_node(expander, tl_graph_constant(expander->graph, value),
                                 TL_WRITTEN_WITH_ARGUMENT);
}

/* So that if(i > 1, u[i-1], 0) never asks for u[0]. */
static bool is_ruled_out(const TlExpander *expander, const TlTerm *first) {
    if (first->branch == 0 || !expander->source->has_families)
        return false;
    const TlExpanded test = tl_expander_peek(expander, first->branch - 1U);
    const TlNode node = tl_graph_node(expander->graph, test.node);
    return node.op == TL_OP_CONSTANT && !test.has_derivative &&
           (node.value != 0) != (first->branch == 1);
}

static bool step(TlExpander *expander) {
    TlCallFrame *frame = tl_expander_frame(expander);
    if (frame->next > frame->root)
        return leave(expander);
    const uint32_t index = frame->next++;
    const TlTerm *term = tl_source_term(expander->source, index);
    if (is_ruled_out(expander, term)) {
        frame->next = term->end + 1;
        return tl_expander_push_node(expander, tl_graph_constant(expander->graph, 0), 0);
    }
    if (term->operand_count > 0)
        expander->operation_count += MAX(term->operand_count - 1, 1);
    if (!tl_expander_count(expander, 0))
        return false;
    switch (term->kind) {
    case TL_TERM_NUMBER:
    case TL_TERM_CONSTANT:
        return tl_expander_push_node(expander, tl_graph_constant(expander->graph, term->value), 0);
    case TL_TERM_TIME:
        return tl_expander_push(expander, frame->now);
    case TL_TERM_ARGUMENT: {
        const uint32_t first = tl_source_clause(expander->source, frame->clause)->arguments.first;
        TlExpanded argument =
            g_array_index(expander->operands, TlExpanded, frame->base + (term->index - first) / 2);
        argument.written |= TL_WRITTEN_WITH_ARGUMENT;
        return tl_expander_push(expander, argument);
    }
    case TL_TERM_VARIABLE:
        return tl_expander_push_node(
            expander, tl_integration_variable(expander->source, expander->graph),
            TL_WRITTEN_WITH_TIME | TL_WRITTEN_WITH_BARE_TIME | TL_WRITTEN_WITH_ARGUMENT);
    case TL_TERM_INDEX:
        return push_index(expander, term);
    case TL_TERM_INTEGRAL:
        return push_integral(expander, term);
    case TL_TERM_RANGE:
        return tl_expand_range(expander, index);
    case TL_TERM_SUM:
        return tl_expand_sum(expander, index);
    case TL_TERM_DERIVATIVE:
        return tl_expand_derivative(expander, index);
    case TL_TERM_EQUATION:
        return tl_expand_equation(expander);
    case TL_TERM_OPERATION:
        return tl_expand_operation(expander, index);
    default:
        return tl_expand_name(expander, index);
    }
}

static TlNodeId expand_formula(TlExpander *expander, uint32_t clause, uint32_t formula) {
    if (expander->operation_count > TL_MAX_OPERATIONS ||
        tl_source_has_too_many_errors(expander->source))
        return TL_NO_NODE;
    const TlCallFrame frame = {.clause = clause,
                               .now = {tl_graph_time(expander->graph),
                                       .written = TL_WRITTEN_WITH_TIME | TL_WRITTEN_WITH_BARE_TIME},
                               .timed_call = TL_NONE,
                               .equation = TL_NONE};
    /* A function that nobody calls is tried on t, which suits any argument but an index. */
    const TlTokenRange arguments = tl_source_clause(expander->source, clause)->arguments;
    for (uint32_t i = arguments.first; i < arguments.end; i += 2)
        tl_expander_push(expander, frame.now);
    bool is_sound = tl_expander_enter(expander, frame, formula);
    while (is_sound && expander->frames->len > 0)
        is_sound = step(expander);
    const TlNodeId node = is_sound ? tl_expander_pop(expander).node : TL_NO_NODE;
    for (uint32_t i = 0; i < expander->frames->len; i++)
        expander->expansions[g_array_index(expander->frames, TlCallFrame, i).clause].status =
            TL_EXPANSION_FAILED;
    g_array_set_size(expander->frames, 0);
    g_array_set_size(expander->operands, 0);
    g_array_set_size(expander->sums, 0);
    return node;
}

TlNodeId tl_expand(TlExpander *expander, uint32_t clause, uint32_t position) {
    const TlClause *declared = tl_source_clause(expander->source, clause);
    if ((declared->kind == TL_CLAUSE_OUTPUT || declared->kind == TL_CLAUSE_EQUATION) &&
        expander->expansions[clause].has_value)
        return expander->expansions[clause].value.node;
    return position < declared->formula_count
               ? expand_formula(expander, clause, declared->first_formula + position)
               : TL_NO_NODE;
}

bool tl_expand_index(TlExpander *expander, uint32_t clause, uint32_t formula, int32_t *value) {
    const TlSource *source = expander->source;
    const TlExpanded index = {.node = expand_formula(expander, clause, formula)};
    return index.node != TL_NO_NODE &&
           tl_expander_whole_number(
               expander, index,
               tl_source_span(source, g_array_index(source->formulas, TlFormula, formula).tokens),
               value);
}

TlSpan tl_formula_span(const TlSource *source, uint32_t clause, uint32_t position) {
    return tl_source_span(
        source, tl_source_formula(source, tl_source_clause(source, clause), position)->tokens);
}

TlNodeId tl_expand_without_noise(TlExpander *expander, uint32_t clause, uint32_t position) {
    TlSource *source = expander->source;
    const TlNodeId id = tl_expand(expander, clause, position);
    if (id == TL_NO_NODE || !(tl_graph_node(expander->graph, id).uses & TL_USES_NOISE))
        return id;
    tl_source_error(source, tl_formula_span(source, clause, position),
                    _("Noise can stand only in the equation of a state."));
    return TL_NO_NODE;
}

TlIntegral *tl_expander_copy_integrals(const TlExpander *expander, size_t *count) {
    *count = expander->integrals->len;
    return g_memdup2(expander->integrals->data, *count * sizeof(TlIntegral));
}

void tl_expand_unused(TlExpander *expander) {
    const TlSource *source = expander->source;
    /* Those that nothing names go first, so that a chain is expanded once and not once a link. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < source->clauses->len; i++) {
            const TlClause *clause = tl_source_clause(source, i);
            const bool can_try = clause->kind == TL_CLAUSE_DEFINITION ||
                                 (clause->kind == TL_CLAUSE_FUNCTION && !source->has_families);
            if (can_try && !tl_expander_has_needed(expander, i) && (pass == 1 || !clause->is_used))
                tl_expand(expander, i, 0);
        }
    }
}

bool tl_expander_has_needed(const TlExpander *expander, uint32_t clause) {
    return expander->expansions[clause].status != TL_EXPANSION_UNVISITED;
}

uint32_t tl_expander_origin(const TlExpander *expander, TlNodeId past) {
    return GPOINTER_TO_UINT(g_hash_table_lookup(expander->origins, GUINT_TO_POINTER(past))) - 1;
}
