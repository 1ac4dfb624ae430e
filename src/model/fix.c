#include "model/fix.h"

#include "model/data/source-data.h"
#include "model/decode.h"

#include <string.h>

enum {
    MAX_ROUNDS = 12, /* a fix may bring the next error to light */
};

static void apply(const TlFix *fix, GString *text) {
    if (fix->adds_line) {
        const char *line_end = tl_text_line_end(text->str);
        if (text->len > 0 && !strchr("\r\n", text->str[text->len - 1]))
            g_string_append(text, line_end);
        g_string_append(g_string_append(text, fix->text), line_end);
    } else {
        g_string_erase(text, fix->start, fix->end - fix->start);
        g_string_insert(text, fix->start, fix->text);
    }
}

char *tl_fix_apply(const TlFix *fix, const char *text) {
    GString *fixed = g_string_new(text);
    apply(fix, fixed);
    return g_string_free(fixed, FALSE);
}

const TlFix *tl_diagnostic_safe_fix(const TlDiagnostic *diagnostic) {
    for (size_t i = 0; i < diagnostic->fix_count; i++)
        if (diagnostic->fixes[i].is_safe)
            return &diagnostic->fixes[i];
    return NULL;
}

/* Edits go from the end backwards, so that each finds its place. The lines come only once no edit
 * is left, since a product that is split may need fewer of them. */
static bool apply_round(const GPtrArray *diagnostics, GString *text, GHashTable *lines) {
    size_t untouched = text->len + 1;
    bool has_changed = false;
    for (guint i = diagnostics->len; i-- > 0;) {
        const TlFix *fix = tl_diagnostic_safe_fix(diagnostics->pdata[i]);
        if (fix && !fix->adds_line && fix->end < untouched) {
            apply(fix, text);
            untouched = fix->start;
            has_changed = true;
        }
    }
    const bool has_edited = has_changed;
    for (int pass = 0; pass < 2 && !has_edited; pass++) {
        for (guint i = 0; i < diagnostics->len; i++) {
            const TlFix *fix = tl_diagnostic_safe_fix(diagnostics->pdata[i]);
            if (fix && g_str_has_prefix(fix->text, "history") == (pass == 1) &&
                g_hash_table_add(lines, g_strdup(fix->text))) {
                apply(fix, text);
                has_changed = true;
            }
        }
    }
    return has_changed;
}

/* Whether every rate is 0 while each state has had its start value for ever. */
static bool starts_at_rest(const TlModel *model) {
    g_autofree double *values = g_new0(double, tl_graph_size(model->graph));
    for (int pass = 0; pass < 2; pass++) {
        for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
            const TlNode node = tl_graph_node(model->graph, id);
            double x[3] = {0};
            for (size_t i = 0; i < tl_op_arity(node.op); i++)
                x[i] = values[node.args[i]];
            if (node.op == TL_OP_STATE || node.op == TL_OP_PAST)
                values[id] = node.order > 0 ? 0 : values[model->states[node.index].history];
            else if (node.op == TL_OP_PARAMETER)
                values[id] = model->parameters[node.index].value;
            else if (node.op == TL_OP_CONSTANT)
                values[id] = node.value;
            else /* Any other input may drive the model, and so is not 0. */
                values[id] =
                    node.op < TL_OP_NEGATE ? G_SQRT2 : tl_op_apply(node.op, x[0], x[1], x[2]);
        }
    }
    for (size_t i = 0; i < model->state_count; i++)
        if (values[model->states[i].rate] != 0)
            return false;
    return true;
}

char *tl_fix_all(const char *original, const char *folder) {
    GString *text = g_string_new(original);
    g_autoptr(GHashTable) lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlConstModel) model = tl_model_parse_in(text->str, folder, diagnostics);
        if (apply_round(diagnostics, text, lines))
            continue;
        if (!model)
            break;
        /* A jump at the start sets it moving, if its history was ours to choose. */
        const char *name = model->states[0].name;
        g_autofree char *history =
            g_strdup_printf("history %.*s = 0.5", (int)strcspn(name, "["), name);
        g_autofree char *line = g_strdup_printf("initial %s = 1", name);
        if (g_hash_table_contains(lines, history) && starts_at_rest(model))
            apply(&(TlFix){.text = line, .adds_line = true}, text);
        /* The default span is too short to see an oscillation set in. */
        if (g_hash_table_contains(lines, history) &&
            model->source->singles[TL_CLAUSE_START] == TL_NONE &&
            model->source->data->columns->len == 0)
            apply(&(TlFix){.text = (char[]){"time 0 to 100"}, .adds_line = true}, text);
        break;
    }
    return g_string_free(text, FALSE);
}
