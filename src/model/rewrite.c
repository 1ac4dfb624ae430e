#include "model/rewrite.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "model/data/source-data.h"
#include "model/fix.h"
#include "model/lower/build.h"

#include <string.h>

static size_t find_state(const TlModel *model, const char *name) {
    const size_t quantity = g_str_has_prefix(name, TL_START_PREFIX)
                                ? tl_model_find_quantity(model, name + strlen(TL_START_PREFIX))
                                : TL_NOT_FOUND;
    return quantity < model->source->equation_count ? quantity : TL_NOT_FOUND;
}

bool tl_model_can_rewrite(const TlModel *model, const char *name) {
    if (!model->source || tl_model_find_parameter(model, name) != TL_NOT_FOUND)
        return false;
    const uint32_t clause = tl_source_look_up(model->source, name);
    return clause != TL_NONE
               ? tl_is_plain_number(model->source, tl_source_clause(model->source, clause))
               : find_state(model, name) != TL_NOT_FOUND;
}

/* As for the slider: the value in `initial`, else a history that is constant. */
static TlClauseKind start_kind(const TlModel *model, const TlState *state) {
    bool has_initial, has_history;
    tl_source_find_own(model->source, state->name, TL_CLAUSE_INITIAL, &has_initial);
    tl_source_find_own(model->source, state->name, TL_CLAUSE_HISTORY, &has_history);
    const TlNode history = tl_graph_node(model->graph, state->history);
    return has_initial || !has_history || (history.uses & TL_USES_TIME) ? TL_CLAUSE_INITIAL
                                                                        : TL_CLAUSE_HISTORY;
}

static char *rewrite_text(const TlModel *model, const char *name, const char *number) {
    const TlSource *source = model->source;
    const size_t index = find_state(model, name);
    const TlState *state = index == TL_NOT_FOUND ? NULL : &model->states[index];
    const TlClauseKind kind = state ? start_kind(model, state) : TL_CLAUSE_DEFINITION;
    bool is_given;
    const TlClause *clause = state ? tl_source_find_own(source, state->name, kind, &is_given)
                                   : tl_source_clause(source, tl_source_look_up(source, name));
    const TlSpan span = clause ? tl_source_span(source, clause->value) : (TlSpan){0, 0};
    g_autofree char *text =
        clause ? g_strdup(number)
               : g_strdup_printf("%s %s = %s", kind == TL_CLAUSE_HISTORY ? "history" : "initial",
                                 name + strlen(TL_START_PREFIX), number);
    return tl_fix_apply(&(TlFix){text, span.start, span.end, .adds_line = !clause}, source->text);
}

const TlModel *tl_model_rewrite(const TlModel *model, const char *name, double value,
                                GError **error) {
    const TlNumberText number = tl_number_exact(value);
    g_autofree char *text = rewrite_text(model, name, number.text);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    const TlModel *changed = tl_model_parse_in(text, model->source->data->folder, diagnostics);
    if (!changed) {
        const TlDiagnostic *fault = tl_diagnostics_first_error(diagnostics);
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("With %s = %s, line %d has an error: %s"),
                    name, number.text, fault->line, fault->message);
    }
    return changed;
}
