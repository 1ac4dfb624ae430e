/* Expands a name: a state at some time, a parameter, an element, a definition or a function. */

#include "base/i18n.h"
#include "base/number.h"
#include "model/data/source-data.h"
#include "model/lower/expander.h"
#include "model/syntax/ambiguity.h"

#include <math.h>

/* A name, resolved to the clause that declares it. */
typedef struct {
    uint32_t term, clause;
    unsigned subscripts; /* how they are written */
} Reference;

bool tl_expander_whole_number(TlExpander *expander, TlExpanded operand, TlSpan place,
                              int32_t *value) {
    TlSource *source = expander->source;
    const TlNode node = tl_graph_node(expander->graph, operand.node);
    if (node.op != TL_OP_CONSTANT || operand.has_derivative) {
        g_array_append_val(source->varying_indices, operand.node);
        return tl_source_error(source, place,
                               _("An index and its bounds cannot depend on t, a state or a "
                                 "parameter. Write N = 10, without “param”."));
    }
    /* A length over a spacing may be off by rounding. */
    const double whole = round(node.value);
    if (!(fabs(node.value - whole) <= 1e-9 && fabs(whole) <= 1e9))
        return tl_source_error(source, place,
                               _("An index must be a whole number up to 10⁹, and this is %s."),
                               tl_number_shown(node.value, 10).text);
    *value = (int32_t)whole;
    return true;
}

bool tl_expander_push_named(TlExpander *expander, uint32_t index, TlExpanded value) {
    const TlTerm *term = tl_source_term(expander->source, index);
    const bool varies = tl_graph_node(expander->graph, value.node).uses > TL_USES_PARAMETER;
    value.written &= ~(unsigned)TL_WRITTEN_LAST_VARIES;
    value.written |= varies ? TL_WRITTEN_LAST_VARIES : 0;
    const bool is_rate = value.written & TL_WRITTEN_AS_RATE;
    value.written &= ~(unsigned)TL_WRITTEN_AS_RATE;
    if (term->order == 0 || is_rate)
        return tl_expander_push(expander, value);
    /* A fixed end, as in u[0] = 0 beside u[i-1]'. */
    return varies
               ? tl_source_error(expander->source, term->span,
                                 _("This element is defined by a formula, so it has no derivative "
                                   "here."))
               : tl_expander_push_node(expander, tl_graph_constant(expander->graph, 0), 0);
}

static bool push_node(TlExpander *expander, Reference reference, TlNodeId node, unsigned written) {
    return tl_expander_push_named(
        expander, reference.term,
        (TlExpanded){.node = node, .written = written | reference.subscripts});
}

static bool refuse_cycle(TlExpander *expander, Reference reference) {
    enum {
        MAX_SHOWN = 6
    };
    TlSource *source = expander->source;
    const TlCallFrame *frames = (const TlCallFrame *)expander->frames->data;
    const TlClause *clause = tl_source_clause(source, reference.clause);
    const TlSpan place = tl_source_term(source, reference.term)->span;
    g_autofree char *name = tl_clause_name(source, clause, clause->order);
    uint32_t first = expander->frames->len - 1;
    while (frames[first].clause != reference.clause)
        first--;
    g_autoptr(GString) path = g_string_new(NULL);
    for (uint32_t i = first; i < expander->frames->len && i <= first + MAX_SHOWN; i++) {
        const TlClause *link = tl_source_clause(source, frames[i].clause);
        g_autofree char *link_name = tl_clause_name(source, link, link->order);
        g_string_append_printf(path, "%s → ", i < first + MAX_SHOWN ? link_name : "…");
    }
    if (clause->kind == TL_CLAUSE_EQUATION)
        return tl_source_error(source, place,
                               _("The highest derivatives depend on each other, in the cycle %s%s. "
                                 "Solve the equations for one of them."),
                               path->str, name);
    return tl_source_error(source, place, _("“%s” is defined by itself, in the cycle %s%s."), name,
                           path->str, name);
}

/* The value of a formula at the time `now`, with its arguments on the stack. */
static bool call(TlExpander *expander, Reference reference, TlExpanded now) {
    const TlSource *source = expander->source;
    const TlClause *clause = tl_source_clause(source, reference.clause);
    const TlExpansion *expansion = &expander->expansions[reference.clause];
    if (expansion->status == TL_EXPANSION_ACTIVE)
        return refuse_cycle(expander, reference);
    const bool is_shifted = tl_expander_is_shifted(expander, now);
    if (clause->kind != TL_CLAUSE_FUNCTION &&
        (is_shifted ? expansion->has_shifted && expansion->shifted_time == now.node
                    : expansion->has_value)) {
        const TlExpanded known = is_shifted ? expansion->shifted : expansion->value;
        return push_node(expander, reference, known.node, known.written);
    }
    const uint32_t argument_count = (clause->arguments.end - clause->arguments.first + 1) / 2;
    TlCallFrame frame = *tl_expander_frame(expander);
    frame.clause = reference.clause;
    frame.base = expander->operands->len - argument_count;
    frame.now = now;
    frame.subscripts = reference.subscripts;
    for (uint32_t i = 0; i < argument_count; i++) {
        if (!tl_source_is(source, tl_source_token(source, clause->arguments.first + 2 * i).span,
                          "t"))
            continue;
        frame.now = tl_expander_peek(expander, argument_count - 1 - i);
        frame.timed_call = reference.term;
    }
    if (frame.now.has_derivative)
        return tl_refuse_nonlinear(expander, tl_source_term(source, reference.term)->span);
    if (tl_expander_is_shifted(expander, frame.now))
        frame.now.written |= TL_WRITTEN_WITH_ARGUMENT;
    return clause->formula_count > 0 && tl_expander_enter(expander, frame, clause->first_formula);
}

/* The lower derivatives are states. The highest is the equation's unknown or its solution at the
 * present time, and a neutral term at any other. */
static bool push_state(TlExpander *expander, Reference reference, TlExpanded time) {
    TlSource *source = expander->source;
    TlGraph *graph = expander->graph;
    const TlTerm *term = tl_source_term(source, reference.term);
    const TlClause *state = tl_source_clause(source, reference.clause);
    const uint32_t order = MAX(state->order, 1);
    const TlCallFrame *frame = tl_expander_frame(expander);
    if (term->order > order)
        return tl_source_error(source, term->span,
                               _("The equation of “%s” is of order %u, so it gives no higher "
                                 "derivative."),
                               tl_source_excerpt(source, state->name).text, order);
    if (term->order == order && !tl_expander_is_shifted(expander, time) && state->order > 0) {
        if (frame->equation != reference.clause)
            return call(expander, reference, time);
        return tl_expander_push(expander, (TlExpanded){tl_graph_constant(graph, 0), 0, true,
                                                       tl_graph_constant(graph, 1)});
    }
    if (term->kind != TL_TERM_CALL && !(time.written & TL_WRITTEN_WITH_TIME))
        tl_source_warning(source, tl_source_term(source, frame->timed_call)->span,
                          _("This reads “%s” at the time given as the function's t. If that "
                            "argument is no time, give it another name."),
                          tl_source_excerpt(source, state->name).text);
    const uint32_t lower = MIN(term->order, order - 1);
    const TlNodeId past =
        tl_graph_past_derivative(graph, state->state + lower, term->order - lower, time.node);
    if (term->kind == TL_TERM_CALL && !(time.written & TL_WRITTEN_WITH_ARGUMENT) &&
        tl_expander_origin(expander, past) == TL_NONE)
        g_hash_table_insert(expander->origins, GUINT_TO_POINTER(past),
                            GUINT_TO_POINTER(reference.term + 1));
    const unsigned kept =
        TL_WRITTEN_WITH_ARGUMENT | (term->kind == TL_TERM_CALL ? TL_WRITTEN_WITH_TIME : 0);
    return tl_expander_push_node(
        expander, past, (time.written & kept) | reference.subscripts | TL_WRITTEN_LAST_VARIES);
}

static bool push_cell(TlExpander *expander, Reference reference, const int32_t *subscripts) {
    const TlTerm *term = tl_source_term(expander->source, reference.term);
    const TlClause *family = tl_source_clause(expander->source, term->index);
    const TlDataTable *matrix = family->matrix;
    const bool is_row = term->subscript_count == 1 && matrix->row_count == 1;
    const int32_t row = is_row ? 1 : subscripts[0];
    const int32_t column = is_row ? subscripts[0] : term->subscript_count == 1 ? 1 : subscripts[1];
    if (row < 1 || column < 1 || (size_t)row > matrix->row_count ||
        (size_t)column > matrix->column_count)
        return tl_source_error(expander->source, term->span,
                               _("“%s[%d,%d]” is outside the matrix, whose size is %zu × %zu."),
                               family->key, row, column, matrix->row_count, matrix->column_count);
    const double value = tl_data_table_values(matrix, (size_t)column - 1)[row - 1];
    return push_node(expander, reference, tl_graph_constant(expander->graph, value), 0);
}

/* Takes the subscripts from under the arguments. */
static bool take_subscripts(TlExpander *expander, Reference *reference, int32_t *subscripts) {
    const TlSource *source = expander->source;
    const TlTerm *term = tl_source_term(source, reference->term);
    for (uint32_t i = 0; i < term->subscript_count; i++) {
        const TlExpanded operand = tl_expander_peek(expander, term->operand_count - 1 - i);
        const TlSpan place =
            tl_source_term(source, tl_source_operand(source, reference->term, i))->span;
        if (!tl_expander_whole_number(expander, operand, place, &subscripts[i]))
            return false;
        reference->subscripts |= operand.written & TL_WRITTEN_WITH_ARGUMENT;
    }
    g_array_remove_range(expander->operands, expander->operands->len - term->operand_count,
                         term->subscript_count);
    return true;
}

static bool find_element(TlSource *source, Reference *reference, const int32_t *subscripts) {
    const TlTerm *term = tl_source_term(source, reference->term);
    const TlClause *family = tl_source_clause(source, term->index);
    const TlElementKey key = tl_element_key(family, subscripts);
    reference->clause = tl_source_look_up(source, key.text);
    if (reference->clause != TL_NONE || g_hash_table_contains(source->excused, family->key))
        return reference->clause != TL_NONE;
    return tl_source_error(
        source, term->span,
        family->has_states ? _("Nothing defines “%1$s”. Give the boundary a value, like %1$s = 0, "
                               "or close a ring with mod(i, N) + 1.")
                           : _("Nothing defines “%1$s”. Lists count from 1."),
        key.text);
}

/* The time in the brackets of a state, or of another element of its family. */
static bool take_time(TlExpander *expander, uint32_t index, TlExpanded *time) {
    TlSource *source = expander->source;
    const TlTerm *term = tl_source_term(source, index);
    *time = tl_expander_pop(expander);
    if (time->has_derivative)
        return tl_refuse_nonlinear(expander, term->span);
    if (tl_clause_is_state(tl_source_clause(source, term->index)) &&
        !(time->written & TL_WRITTEN_WITH_BARE_TIME) &&
        !tl_check_timeless_past(source, index, time->written & TL_WRITTEN_WITH_TIME))
        return false;
    return !(tl_graph_node(expander->graph, time->node).uses & TL_USES_NOISE) ||
           tl_refuse_noise(source, term->span);
}

static bool push_column(TlExpander *expander, Reference reference) {
    TlSource *source = expander->source;
    const TlExpanded time = tl_expander_pop(expander);
    if (time.has_derivative || (tl_graph_node(expander->graph, time.node).uses & TL_USES_NOISE))
        return tl_source_error(source, tl_source_term(source, reference.term)->span,
                               _("Data cannot be read at a noise or a highest derivative."));
    const TlNodeId value = tl_column_at(source, expander->graph,
                                        tl_source_clause(source, reference.clause), time.node);
    return value != TL_NO_NODE && push_node(expander, reference, value, time.written);
}

bool tl_expand_name(TlExpander *expander, uint32_t index) {
    TlSource *source = expander->source;
    TlGraph *graph = expander->graph;
    const TlTerm *term = tl_source_term(source, index);
    Reference reference = {index, term->index, 0};
    if (term->subscript_count > 0) {
        int32_t subscripts[TL_MAX_SUBSCRIPTS] = {0};
        if (!take_subscripts(expander, &reference, subscripts))
            return false;
        if (tl_source_clause(source, term->index)->matrix)
            return push_cell(expander, reference, subscripts);
        if (!find_element(source, &reference, subscripts))
            return false;
    }
    const TlClause *clause = tl_source_clause(source, reference.clause);
    if (clause->kind == TL_CLAUSE_COLUMN)
        return push_column(expander, reference);
    TlExpanded time = tl_expander_frame(expander)->now;
    if (term->kind == TL_TERM_CALL && clause->kind != TL_CLAUSE_FUNCTION &&
        !take_time(expander, index, &time))
        return false;
    if (clause->state != TL_NONE)
        return push_state(expander, reference, time);
    if (clause->kind == TL_CLAUSE_PARAMETER || clause->is_adjustable)
        return push_node(expander, reference, tl_graph_parameter(graph, clause->index), 0);
    if (clause->kind == TL_CLAUSE_NOISE)
        return push_node(expander, reference,
                         tl_graph_add(graph, (TlNode){.op = TL_OP_NOISE, .index = clause->index}),
                         0);
    return call(expander, reference, time);
}
