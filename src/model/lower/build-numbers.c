/* The numbers that get a slider without a `param` line: constants and start values. */

#include "base/number.h"
#include "model/lower/build.h"
#include "model/syntax/names.h"

/* Takes over its name and symbol. `clause` holds its number alone, or is NULL. */
static TlNodeId add_parameter(TlModel *model, TlClause *clause, TlParameter parameter) {
    if (clause) {
        clause->is_adjustable = true;
        clause->index = (uint32_t)model->parameter_count;
    }
    model->parameters[model->parameter_count] = parameter;
    return tl_graph_parameter(model->graph, model->parameter_count++);
}

bool tl_is_plain_number(const TlSource *source, const TlClause *clause) {
    if (clause->kind != TL_CLAUSE_DEFINITION || clause->formula_count == 0 ||
        clause->family != TL_NONE)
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
    for (uint32_t i = 0; i < source->clauses->len && !source->options.fixes_all; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (!tl_is_plain_number(source, clause) || clause->is_fixed ||
            tl_expander_has_needed(expander, i))
            continue;
        g_autofree char *name = tl_source_copy(source, clause->name);
        const TlNodeId number = tl_expand(expander, i, 0);
        if (number == TL_NO_NODE || g_hash_table_contains(source->options.fixed, name))
            continue;
        add_parameter(model, clause,
                      (TlParameter){g_strdup(name), tl_name_symbol(name),
                                    .kind = TL_PARAMETER_CONSTANT,
                                    .value = tl_graph_node(model->graph, number).value});
    }
}

bool tl_fix_constants_in_indices(const TlModel *model) {
    const GArray *indices = model->source->varying_indices;
    if (indices->len == 0)
        return false;
    g_autofree bool *reached =
        tl_graph_reachable(model->graph, (const TlNodeId *)indices->data, indices->len);
    bool has_found = false;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (reached[id] && node.op == TL_OP_PARAMETER &&
            model->parameters[node.index].kind == TL_PARAMETER_CONSTANT)
            has_found |= g_hash_table_add(model->source->options.fixed,
                                          g_strdup(model->parameters[node.index].name));
    }
    return has_found;
}

TlNodeId tl_add_start_parameter(TlModel *model, TlClause *clause, TlClauseKind kind,
                                const char *state, double value) {
    const TlSharedNumber shared = {(uint32_t)model->parameter_count, kind};
    if (!clause)
        g_array_append_val(model->source->shared_numbers, shared);
    g_autofree char *symbol = tl_name_symbol(state);
    return add_parameter(
        model, clause,
        (TlParameter){g_strconcat(TL_START_PREFIX, state, NULL),
                      g_strdup_printf("%s(%s)", symbol, tl_number_shown(model->start, 6).text),
                      .kind = TL_PARAMETER_START, .value = value});
}
