#include "model/data/source-data.h"
#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/lower/build.h"
#include "model/notation/notation.h"
#include "model/syntax/reader.h"

#include <string.h>

enum {
    MAX_READINGS = 4,
};

/* x‴ = f becomes x′ = [x′], [x′]′ = [x″] and [x″]′ = f. */
static void build_equation(TlModel *model, TlExpander *expander, uint32_t index) {
    const TlClause *clause = tl_source_clause(model->source, index);
    for (uint32_t order = 0; order < clause->order; order++) {
        const uint32_t state = clause->state + order;
        const TlNodeId rate = order + 1 < clause->order ? tl_graph_state(model->graph, state + 1)
                                                        : tl_expand(expander, index, 0);
        model->states[state] = (TlState){tl_clause_name(model->source, clause, order), rate,
                                         TL_NO_NODE, TL_NO_NODE, TL_NO_NODE};
    }
}

static void build_states(TlModel *model, TlExpander *expander, GArray *outputs) {
    TlSource *source = model->source;
    model->state_count = source->state_count;
    model->states = g_new0(TlState, model->state_count);
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind == TL_CLAUSE_EQUATION) {
            build_equation(model, expander, i);
        } else if (clause->kind == TL_CLAUSE_OUTPUT) {
            const TlNodeId output = tl_expand_without_noise(expander, i, 0);
            g_array_append_val(outputs, output);
        }
    }
}

static void build(TlModel *model) {
    TlSource *source = model->source;
    tl_rewrite_notation(source);
    /* What a statement that was not understood would have given is not reported as missing. */
    const bool is_understood = tl_read_statements(source);
    tl_read_formulas(source);
    if (!tl_unroll(source))
        return;

    g_autoptr(TlExpander) expander = tl_expander_new(source, model->graph);
    g_autoptr(GArray) outputs = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    tl_build_settings(model, expander);
    tl_build_constants(model, expander);
    tl_find_assigned_parameters(source);
    build_states(model, expander, outputs);
    tl_build_events(model, expander);
    if (is_understood)
        tl_build_start(model, expander);
    model->integrals = tl_expander_copy_integrals(expander, &model->integral_count);
    tl_expand_unused(expander);
    if (source->error_count == 0)
        tl_build_noise(model);
    if (source->error_count > 0)
        return;

    tl_build_integrals(model);
    tl_build_delays(model, (const TlNodeId *)outputs->data, outputs->len);
    tl_build_ranges(model);
    tl_build_quantities(model, expander);
    if (source->error_count == 0)
        tl_build_observations(model);
}

static void discard(TlModel *model) {
    g_ptr_array_unref(model->source->diagnostics);
    tl_model_unref(model);
}

/* Which constants end up in an index shows only as the formulas are expanded. The text is then
 * read again with those fixed, and in the end with all of them fixed. */
static TlModel *read_text(const char *text, const char *folder, bool dots_are_letters) {
    g_autoptr(GHashTable) fixed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int reading = 1;; reading++) {
        TlModel *model = tl_model_new_empty(tl_graph_new());
        model->source = tl_source_new(text, folder, tl_diagnostics_new());
        model->source->options = (TlReadOptions){dots_are_letters, reading == MAX_READINGS, fixed};
        build(model);
        if (!tl_fix_constants_in_indices(model))
            return model;
        discard(model);
    }
}

static size_t length_without_blocks(const char *text) {
    size_t length = strlen(text);
    if (length <= TL_MAX_TEXT_BYTES || length > TL_MAX_TEXT_BYTES + TL_MAX_DATA_BYTES ||
        !strstr(text, TL_BLOCK_QUOTES) || !g_utf8_validate(text, -1, NULL))
        return length;
    g_autoptr(GArray) tokens = tl_lex(text);
    for (guint i = 0; i < tokens->len; i++) {
        const TlToken token = g_array_index(tokens, TlToken, i);
        length -= tl_token_is_block(text, token) ? token.span.end - token.span.start : 0;
    }
    return length;
}

const TlModel *tl_model_parse(const char *text, GPtrArray *diagnostics) {
    return tl_model_parse_in(text, NULL, diagnostics);
}

const TlModel *tl_model_parse_in(const char *text, const char *folder, GPtrArray *diagnostics) {
    if (!tl_text_check_size(length_without_blocks(text), diagnostics))
        return NULL;
    /* ẋ and ä are names like any other in a text whose formulas can be built so. */
    TlModel *model = read_text(text, folder, true);
    if (model->source->error_count > 0 && model->source->has_dotted_names && !model->quantities) {
        TlModel *dotted = read_text(text, folder, false);
        const bool is_better = dotted->source->error_count <= model->source->error_count ||
                               model->source->equation_count == 0;
        discard(is_better ? model : dotted);
        model = is_better ? dotted : model;
    }
    if (model->source->error_count > 0)
        tl_explain_unsupported(model->source);
    GPtrArray *found = g_steal_pointer(&model->source->diagnostics);
    tl_diagnostics_sort(found);
    g_ptr_array_extend_and_steal(diagnostics, found);
    if (model->source->error_count == 0)
        return model;
    tl_model_unref(model);
    return NULL;
}
