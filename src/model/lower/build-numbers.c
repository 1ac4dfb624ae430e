/* The numbers that get a slider without a `param` line: constants and start values. */

#include "base/number.h"
#include "model/lower/build.h"
#include "model/syntax/names.h"

/* Takes over its name and symbol. */
static TlNodeId add_parameter(TlModel *model, TlClause *clause, TlParameter parameter) {
    clause->is_adjustable = true;
    clause->index = (uint32_t)model->parameter_count++;
    model->parameters[clause->index] = parameter;
    return tl_graph_parameter(model->graph, clause->index);
}

static bool is_plain_number(const TlSource *source, const TlClause *clause) {
    if (clause->kind != TL_CLAUSE_DEFINITION || clause->formula_count == 0)
        return false;
    uint32_t term = tl_source_formula(source, clause, 0)->root;
    if (term == TL_NONE)
        return false;
    term -= tl_source_term(source, term)->op == TL_OP_NEGATE;
    /* A power of e is exp, however e is spelled. */
    return tl_source_term(source, term)->kind == TL_TERM_NUMBER &&
           tl_source_term(source, term)->value != G_E;
}

void tl_build_constants(TlModel *model, TlExpander *expander) {
    TlSource *source = model->source;
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (!is_plain_number(source, clause) || tl_expander_has_needed(expander, i))
            continue;
        const TlNodeId number = tl_expand(expander, i, 0);
        if (number == TL_NO_NODE)
            continue;
        char *name = tl_source_copy(source, clause->name);
        add_parameter(model, clause,
                      (TlParameter){name, tl_name_symbol(name), .kind = TL_PARAMETER_CONSTANT,
                                    .value = tl_graph_node(model->graph, number).value});
    }
}

void tl_build_start_values(TlModel *model) {
    TlSource *source = model->source;
    g_autofree uint32_t *givers = g_new0(uint32_t, model->state_count); /* clause + 1 */
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (clause->kind != TL_CLAUSE_INITIAL && clause->kind != TL_CLAUSE_HISTORY)
            continue;
        const uint32_t state =
            tl_source_clause(source, tl_source_find(source, clause->name))->index;
        if (clause->kind == TL_CLAUSE_INITIAL || !givers[state])
            givers[state] = i + 1;
    }
    for (size_t i = 0; i < source->equation_count; i++) {
        TlState *state = &model->states[i];
        TlClause *giver = tl_source_clause(source, givers[i] - 1);
        TlNodeId *slot = giver->kind == TL_CLAUSE_INITIAL ? &state->initial : &state->history;
        const TlNode value = tl_graph_node(model->graph, *slot);
        if (value.op != TL_OP_CONSTANT)
            continue;
        g_autofree char *symbol = tl_name_symbol(state->name);
        *slot = add_parameter(
            model, giver,
            (TlParameter){g_strconcat("start.", state->name, NULL),
                          g_strdup_printf("%s(%s)", symbol, tl_number_shown(model->start, 6).text),
                          .kind = TL_PARAMETER_START, .value = value.value});
    }
}
