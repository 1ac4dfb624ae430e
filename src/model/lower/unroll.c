/* Writes out `for` and indices. A clause that has either becomes a template, and is followed by a
 * copy for each value of its indices. The copies share the template's formulas, so all later steps
 * see only plain clauses, in the order of the text. */

#include "base/i18n.h"
#include "model/decode.h"
#include "model/lower/build.h"

#include <string.h>

enum {
    MAX_EVENTS = TL_MAX_STATES,
};

typedef struct {
    TlSource *source;
    TlExpander *expander;
    GArray *clauses;    /* the new ones */
    uint32_t *places;   /* of the old ones among them */
    TlTokenRange group; /* the old clauses of the present statement */
    int32_t values[TL_MAX_SUBSCRIPTS];
    double turns; /* of all loops so far, some of which may be empty inside */
} Unroller;

static bool is_template(const TlClause *clause) {
    const TlClauseKind kind = clause->kind;
    return kind != TL_CLAUSE_FAMILY && kind != TL_CLAUSE_LOOP && kind != TL_CLAUSE_START_AGAIN &&
           !clause->is_listed &&
           (clause->scope.loop_count > 0 || clause->subscript_count > 0 ||
            clause->is_in_indexed_event);
}

static bool evaluate(Unroller *unroller, uint32_t clause, uint32_t formula, int32_t *value) {
    memcpy(tl_source_clause(unroller->source, clause)->loop_values, unroller->values,
           sizeof unroller->values);
    return tl_expand_index(unroller->expander, clause, formula, value);
}

static bool copy_statement(Unroller *unroller) {
    for (uint32_t i = unroller->group.first; i < unroller->group.end; i++) {
        TlClause copy = *tl_source_clause(unroller->source, i);
        if (!is_template(&copy))
            continue;
        copy.is_copy = true;
        memcpy(copy.loop_values, unroller->values, sizeof copy.loop_values);
        for (uint32_t j = 0; j < copy.subscript_count; j++)
            if (!evaluate(unroller, i, copy.first_subscript + j, &copy.subscripts[j]))
                return false;
        g_array_append_val(unroller->clauses, copy);
    }
    return true;
}

/* Runs the statement's loops from the clause `first` on. */
static bool run_loops(Unroller *unroller, uint32_t first) {
    TlSource *source = unroller->source;
    const TlClause *loop = tl_source_clause(source, first);
    if (loop->kind == TL_CLAUSE_START_AGAIN && first + 1 < unroller->group.end)
        return run_loops(unroller, first + 1);
    if (loop->kind != TL_CLAUSE_LOOP)
        return copy_statement(unroller);
    int32_t low, high;
    if (!evaluate(unroller, first, loop->first_formula, &low) ||
        !evaluate(unroller, first, loop->first_formula + 1, &high))
        return false;
    unroller->turns += MAX((double)high - low + 1, 0) * (unroller->group.end - first - 1);
    if (unroller->turns > 2.0 * TL_MAX_ELEMENTS ||
        unroller->clauses->len + ((double)high - low) > TL_MAX_ELEMENTS)
        return tl_source_error(source,
                               tl_source_span(source, tl_source_formula(source, loop, 1)->tokens),
                               _("With its indices written out, the model has more than the limit "
                                 "of %d statements."),
                               TL_MAX_ELEMENTS);
    for (int32_t value = low; value <= high && first + 1 < unroller->group.end; value++) {
        unroller->values[loop->scope.loop_count] = value;
        if (!run_loops(unroller, first + 1))
            return false;
    }
    return true;
}

static bool unroll_statement(Unroller *unroller) {
    TlSource *source = unroller->source;
    const TlTokenRange group = unroller->group;
    /* The clauses of an event stay together. */
    bool is_indexed_event = false;
    for (uint32_t i = group.first; i < group.end; i++)
        is_indexed_event |= tl_source_clause(source, i)->kind == TL_CLAUSE_ASSIGNMENT &&
                            tl_source_clause(source, i)->subscript_count > 0;
    for (uint32_t i = group.first; i < group.end; i++) {
        tl_source_clause(source, i)->is_in_indexed_event = is_indexed_event;
        TlClause clause = *tl_source_clause(source, i);
        if (is_template(&clause)) {
            clause.template_kind = clause.kind;
            clause.kind = TL_CLAUSE_TEMPLATE;
        }
        unroller->places[i] = unroller->clauses->len;
        g_array_append_val(unroller->clauses, clause);
    }
    return run_loops(unroller, group.first);
}

static void renumber(TlSource *source, const uint32_t *places) {
    for (uint32_t i = 0; i < source->terms->len; i++) {
        TlTerm *term = tl_source_term(source, i);
        if (term->kind == TL_TERM_NAME || term->kind == TL_TERM_CALL)
            term->index = places[term->index];
    }
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (clause->family != TL_NONE)
            clause->family = places[clause->family];
    }
    for (size_t kind = 0; kind < TL_CLAUSE_KIND_COUNT; kind++)
        if (source->singles[kind] != TL_NONE)
            source->singles[kind] = places[source->singles[kind]];
    GHashTableIter names;
    gpointer clause;
    g_hash_table_iter_init(&names, source->names);
    while (g_hash_table_iter_next(&names, NULL, &clause))
        g_hash_table_iter_replace(&names,
                                  GUINT_TO_POINTER(places[GPOINTER_TO_UINT(clause) - 1] + 1));
}

/* One element of a parameter may be given apart from its `for`, which is how a slider saves it. */
static void declare_element(TlSource *source, uint32_t index) {
    TlClause *clause = tl_source_clause(source, index);
    TlClause *family = tl_source_clause(source, clause->family);
    const TlElementKey key = tl_element_key(family, clause->subscripts);
    const uint32_t earlier = tl_source_look_up(source, key.text);
    if (earlier == TL_NONE) {
        g_hash_table_insert(source->names, g_strdup(key.text), GUINT_TO_POINTER(index + 1));
        clause->next_element = family->next_element;
        family->next_element = index;
        return;
    }
    TlClause *other = tl_source_clause(source, earlier);
    if (clause->kind != TL_CLAUSE_PARAMETER || other->kind != TL_CLAUSE_PARAMETER ||
        (clause->scope.loop_count > 0) == (other->scope.loop_count > 0) || other->is_listed) {
        tl_source_error(source, clause->name, _("“%s” is already defined on line %d."), key.text,
                        tl_source_line(source, other->name));
    } else if (clause->scope.loop_count == 0) {
        clause->next_element = other->next_element;
        *other = *clause;
    }
    clause->template_kind = clause->kind;
    clause->kind = TL_CLAUSE_TEMPLATE;
}

static bool number_clauses(TlSource *source) {
    for (uint32_t i = 0, event_count = 0; i < source->clauses->len; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (clause->kind == TL_CLAUSE_EQUATION) {
            clause->state = source->state_count;
            source->state_count += clause->order;
        } else if (clause->kind == TL_CLAUSE_NOISE) {
            clause->index = source->noise_count++;
        } else if (clause->kind == TL_CLAUSE_PARAMETER) {
            clause->index = source->parameter_count++;
        } else if (clause->kind >= TL_CLAUSE_WHEN && clause->kind <= TL_CLAUSE_EVERY) {
            event_count += clause->formula_count;
        }
        if (event_count > MAX_EVENTS)
            return tl_source_error(source, clause->name,
                                   _("The model has more than the limit of %d events."),
                                   MAX_EVENTS);
        if (source->parameter_count > TL_MAX_PARAMETERS)
            return tl_source_error(source, clause->name,
                                   _("The model has more than the limit of %d parameters."),
                                   TL_MAX_PARAMETERS);
        if (source->state_count > TL_MAX_STATES)
            return tl_source_error(source, clause->name,
                                   _("The model has more than the limit of %d states."),
                                   TL_MAX_STATES);
    }
    return true;
}

static bool write_out(TlSource *source) {
    const size_t error_count = source->error_count;
    const uint32_t count = source->clauses->len;
    g_autoptr(TlGraph) graph = tl_graph_new();
    g_autoptr(TlExpander) expander = tl_expander_new(source, graph);
    g_autofree uint32_t *places = g_new(uint32_t, count);
    Unroller unroller = {.source = source,
                         .expander = expander,
                         .clauses = g_array_new(FALSE, FALSE, sizeof(TlClause)),
                         .places = places};
    bool is_whole = true;
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        const uint32_t statement = tl_source_clause(source, first)->statement.first;
        while (end < count && tl_source_clause(source, end)->statement.first == statement)
            end++;
        unroller.group = (TlTokenRange){first, end};
        is_whole = unroll_statement(&unroller) && is_whole;
    }
    /* The size of the model depends on these. */
    for (uint32_t i = 0; i < count; i++)
        g_array_index(unroller.clauses, TlClause, places[i]).is_fixed =
            tl_expander_has_needed(expander, i);
    g_array_set_size(source->varying_indices, 0);
    g_array_unref(source->clauses);
    source->clauses = unroller.clauses;
    renumber(source, places);
    for (uint32_t i = 0; i < source->clauses->len && source->error_count == error_count; i++)
        if (tl_source_clause(source, i)->is_copy && tl_source_clause(source, i)->family != TL_NONE)
            declare_element(source, i);
    return is_whole && source->error_count == error_count;
}

bool tl_unroll(TlSource *source) {
    bool has_indices = false;
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        source->has_families |= tl_source_clause(source, i)->kind == TL_CLAUSE_FAMILY;
        has_indices |= is_template(tl_source_clause(source, i));
    }
    return (!has_indices || write_out(source)) && number_clauses(source);
}
