#include "base/i18n.h"
#include "base/number.h"
#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/lower/build.h"
#include "model/syntax/reader.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STATES = 2000,
};

static TlSpan value_span(const TlSource *source, const TlClause *clause) {
    return tl_source_span(source, clause->value);
}

static bool check_state_count(TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind == TL_CLAUSE_EQUATION && clause->index == MAX_STATES)
            return tl_source_error(source, clause->name,
                                   _("The model has more than the limit of %d states."),
                                   MAX_STATES);
    }
    return true;
}

static TlState *find_state(TlModel *model, const TlClause *clause) {
    TlSource *source = model->source;
    const uint32_t declared = tl_source_find(source, clause->name);
    if (declared != TL_NONE && tl_source_clause(source, declared)->kind == TL_CLAUSE_EQUATION)
        return &model->states[tl_source_clause(source, declared)->index];
    const TlExcerpt name = tl_source_excerpt(source, clause->name);
    tl_source_error(source, clause->name, _("“%s” is not a state: it has no equation %s' = …."),
                    name.text, name.text);
    return NULL;
}

static void check_initial_time(TlModel *model, TlExpander *expander, uint32_t index) {
    TlSource *source = model->source;
    const TlClause *clause = tl_source_clause(source, index);
    const TlNodeId id = tl_expand(expander, index, 1);
    if (id == TL_NO_NODE)
        return;
    const TlNode time = tl_graph_node(model->graph, id);
    if (time.op != TL_OP_CONSTANT || time.value != model->start)
        tl_source_error(
            source, tl_source_span(source, tl_source_formula(source, clause, 1)->tokens),
            _("The run starts at t = %s, not at this time. Write “initial %s = …” for "
              "the start value."),
            tl_number_exact(model->start).text, tl_source_excerpt(source, clause->name).text);
}

/* A history, a start value or an exact solution. */
static void build_known_value(TlModel *model, TlExpander *expander, uint32_t index) {
    TlSource *source = model->source;
    const TlClause *clause = tl_source_clause(source, index);
    TlState *state = find_state(model, clause);
    if (!state)
        return;
    TlNodeId *slot = clause->kind == TL_CLAUSE_HISTORY   ? &state->history
                     : clause->kind == TL_CLAUSE_INITIAL ? &state->initial
                                                         : &state->exact;
    if (*slot != TL_NO_NODE) {
        tl_source_error(source, clause->name,
                        _("This is given twice for “%s”. Keep one of the two."),
                        tl_source_excerpt(source, clause->name).text);
        return;
    }
    *slot = tl_expand_without_noise(expander, index, 0);
    if (*slot == TL_NO_NODE)
        *slot = tl_graph_constant(model->graph, 0); /* so that it is not reported as missing too */
    *slot = tl_before_events(model, *slot);
    const TlNode value = tl_graph_node(model->graph, *slot);
    if (value.uses & TL_USES_INTEGRAL)
        tl_source_error(source, value_span(source, clause),
                        _("A history, start value or exact solution cannot hold an integral."));
    else if (value.uses & (TL_USES_STATE | TL_USES_PAST))
        tl_source_error(source, value_span(source, clause),
                        _("A history, start value or exact solution may use t and parameters, but "
                          "no state."));
    else if (value.op == TL_OP_CONSTANT && !isfinite(value.value))
        tl_source_error(source, value_span(source, clause), _("This is not a finite number."));
    if (clause->formula_count == 2)
        check_initial_time(model, expander, index);
}

/* A start value that stands alone is the history too, and a constant one even if it names t. */
static void complete_histories(TlModel *model) {
    TlGraph *graph = model->graph;
    g_autofree TlNodeId *roots = g_new(TlNodeId, model->state_count);
    size_t root_count = 0;
    for (size_t i = 0; i < model->state_count; i++) {
        TlState *state = &model->states[i];
        if (state->initial == TL_NO_NODE)
            state->initial = state->history;
        if (state->history == TL_NO_NODE)
            roots[root_count++] = state->initial;
    }
    const size_t size = tl_graph_size(graph);
    g_autofree bool *needed = tl_graph_reachable(graph, roots, root_count);
    g_autofree TlNodeId *at_start = g_new0(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++) {
        if (!needed[id])
            continue;
        TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = at_start[node.args[i]];
        at_start[id] = node.op == TL_OP_TIME ? tl_graph_constant(graph, model->start)
                                             : tl_graph_add(graph, node);
    }
    for (size_t i = 0; i < model->state_count; i++) {
        TlState *state = &model->states[i];
        if (state->history == TL_NO_NODE)
            state->history = state->initial = at_start[state->initial];
    }
}

static void build_states(TlModel *model, TlExpander *expander, GArray *outputs) {
    TlSource *source = model->source;
    model->state_count = source->state_count;
    model->states = g_new0(TlState, model->state_count);
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind == TL_CLAUSE_EQUATION) {
            model->states[clause->index] =
                (TlState){tl_source_copy(source, clause->name), tl_expand(expander, i, 0),
                          TL_NO_NODE, TL_NO_NODE, TL_NO_NODE};
        } else if (clause->kind == TL_CLAUSE_OUTPUT) {
            const TlNodeId output = tl_expand_without_noise(expander, i, 0);
            g_array_append_val(outputs, output);
        }
    }
}

static void build_known_values(TlModel *model, TlExpander *expander) {
    TlSource *source = model->source;
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClauseKind kind = tl_source_clause(source, i)->kind;
        if (kind == TL_CLAUSE_HISTORY || kind == TL_CLAUSE_INITIAL || kind == TL_CLAUSE_EXACT)
            build_known_value(model, expander, i);
    }
}

static void check_complete(const TlModel *model) {
    TlSource *source = model->source;
    if (model->state_count == 0)
        tl_source_error(source, (TlSpan){0, 0},
                        _("The model has no equation. Add one, such as x' = -x(t - 1)."));
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind != TL_CLAUSE_EQUATION ||
            model->states[clause->index].history != TL_NO_NODE ||
            model->states[clause->index].initial != TL_NO_NODE)
            continue;
        const TlExcerpt name = tl_source_excerpt(source, clause->name);
        tl_source_error(
            source, clause->name,
            _("“%1$s” has no start value. Add “history %1$s = 1” or “initial %1$s = 1”."),
            name.text);
    }
}

static void build(TlModel *model) {
    TlSource *source = model->source;
    /* What a statement that was not understood would have given is not reported as missing. */
    const bool is_understood = tl_read_statements(source);
    if (!check_state_count(source))
        return;
    tl_read_formulas(source);

    g_autoptr(TlExpander) expander = tl_expander_new(source, model->graph);
    g_autoptr(GArray) outputs = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    tl_build_settings(model, expander);
    tl_build_constants(model, expander);
    tl_find_assigned_parameters(source);
    build_states(model, expander, outputs);
    tl_build_events(model, expander);
    if (is_understood)
        build_known_values(model, expander);
    model->integrals = tl_expander_copy_integrals(expander, &model->integral_count);
    tl_expand_unused(expander);
    if (is_understood && !tl_source_has_too_many_errors(source))
        check_complete(model);
    if (source->error_count == 0)
        tl_build_noise(model);
    if (source->error_count > 0)
        return;

    tl_build_start_values(model);
    complete_histories(model);
    tl_build_integrals(model);
    tl_build_delays(model, (const TlNodeId *)outputs->data, outputs->len);
    tl_build_ranges(model);
    tl_build_quantities(model, expander);
}

const TlModel *tl_model_parse(const char *text, GPtrArray *diagnostics) {
    if (!tl_text_check_size(strlen(text), diagnostics))
        return NULL;
    GPtrArray *found = tl_diagnostics_new();
    TlModel *model = tl_model_new_empty(tl_graph_new());
    model->source = tl_source_new(text, found);
    build(model);
    model->source->diagnostics = NULL;
    tl_diagnostics_sort(found);
    g_ptr_array_extend_and_steal(diagnostics, found);
    if (model->source->error_count == 0)
        return model;
    tl_model_unref(model);
    return NULL;
}
