#include "base/i18n.h"
#include "model/experiment.h"
#include "model/lower/build.h"
#include "model/syntax/names.h"

#include <math.h>

/* Leaves `value` alone, and returns false, after an error. */
static bool evaluate(TlModel *model, TlExpander *expander, uint32_t index, uint32_t position,
                     double *value) {
    TlSource *source = model->source;
    const TlNodeId id = tl_expand(expander, index, position);
    if (id == TL_NO_NODE)
        return false;
    const TlClause *clause = tl_source_clause(source, index);
    const TlSpan span = tl_formula_span(source, index, position);
    const TlNode node = tl_graph_node(model->graph, id);
    if (node.op != TL_OP_CONSTANT && clause->kind == TL_CLAUSE_PARAMETER && position == 0)
        return tl_source_error(source, span,
                               _("A parameter's value must be a constant. To make “%s” follow "
                                 "other quantities, define it without “param”."),
                               tl_source_excerpt(source, clause->name).text);
    if (node.op != TL_OP_CONSTANT)
        return tl_source_error(source, span,
                               _("This must be a constant, such as 2*pi. It cannot depend on t, a "
                                 "state or a parameter."));
    if (!isfinite(node.value))
        return tl_source_error(source, span, _("This is not a finite number."));
    *value = node.value;
    return true;
}

static void build_parameter(TlModel *model, TlExpander *expander, uint32_t index) {
    TlSource *source = model->source;
    const TlClause *clause = tl_source_clause(source, index);
    TlParameter *parameter = &model->parameters[clause->index];
    const TlSharedNumber shared = {clause->index, TL_CLAUSE_PARAMETER};
    if (clause->scope.loop_count > 0)
        g_array_append_val(source->shared_numbers, shared);
    parameter->name = tl_clause_name(source, clause, 0);
    parameter->symbol = tl_name_symbol(parameter->name);
    parameter->has_range = clause->has_range;
    if (!evaluate(model, expander, index, 0, &parameter->value))
        return;
    if (clause->has_range && evaluate(model, expander, index, 1, &parameter->low) &&
        evaluate(model, expander, index, 2, &parameter->high) &&
        !(parameter->low < parameter->high && isfinite(parameter->high - parameter->low)))
        tl_source_error(source,
                        (TlSpan){tl_formula_span(source, index, 1).start,
                                 tl_formula_span(source, index, 2).end},
                        parameter->low < parameter->high
                            ? _("This range is too wide for a number.")
                            : _("A range goes from the smaller number to the larger one."));

    const uint32_t first_mark = clause->has_range ? 3 : 1;
    parameter->mark_count = clause->formula_count - first_mark;
    parameter->marks = g_new0(double, parameter->mark_count);
    for (uint32_t i = 0; i < parameter->mark_count; i++)
        evaluate(model, expander, index, first_mark + i, &parameter->marks[i]);
}

/* The tokens as they are typed, with one space for any gap, line end or comment between them. */
static char *view_value(const TlSource *source, TlTokenRange range) {
    const TlToken first = tl_source_token(source, range.first);
    if (first.kind == TL_TOKEN_STRING && range.end == range.first + 1)
        return tl_token_unquote(source->text, first);
    GString *value = g_string_new(NULL);
    for (uint32_t i = range.first; i < range.end; i++) {
        const TlSpan span = tl_source_token(source, i).span;
        if (i > range.first && tl_source_token(source, i - 1).span.end < span.start)
            g_string_append_c(value, ' ');
        g_string_append_len(value, source->text + span.start, span.end - span.start);
    }
    return g_string_free(value, FALSE);
}

static void build_view_entry(TlModel *model, const TlClause *clause) {
    g_autofree char *key = tl_source_copy(model->source, clause->name);
    g_autofree char *value = view_value(model->source, clause->value);
    if (tl_view_get(model->view, key))
        tl_source_error(model->source, clause->name,
                        _("The view sets “%s” twice. Keep one of the two."),
                        tl_source_excerpt(model->source, clause->name).text);
    tl_view_set(model->view, key, value);
}

/* NULL if the text has no such clause, or an empty one. */
static char *copy_single(const TlSource *source, TlClauseKind kind) {
    if (source->singles[kind] == TL_NONE)
        return NULL;
    const TlSpan span =
        tl_source_span(source, tl_source_clause(source, source->singles[kind])->value);
    return span.start < span.end ? tl_source_copy(source, span) : NULL;
}

static double build_number(TlModel *model, TlExpander *expander, TlClauseKind kind,
                           TlSettingKind setting, double fallback) {
    const uint32_t index = model->source->singles[kind];
    double value = fallback;
    if (index == TL_NONE || !evaluate(model, expander, index, 0, &value))
        return fallback;
    g_autoptr(GError) error = NULL;
    if (tl_setting_check(model, (TlSetting){.kind = setting}, value, &error))
        return value;
    tl_source_error(model->source, tl_formula_span(model->source, index, 0), "%s", error->message);
    return fallback;
}

static void build_method(TlModel *model, TlExpander *expander) {
    TlMethod *method = &model->method;
    g_autofree char *name = copy_single(model->source, TL_CLAUSE_METHOD);
    if (name)
        tl_method_kind_parse(name, &method->kind);
    method->theta = build_number(model, expander, TL_CLAUSE_THETA, TL_SETTING_THETA, method->theta);
    method->terms =
        (int)build_number(model, expander, TL_CLAUSE_TERMS, TL_SETTING_TERMS, method->terms);
    method->step = build_number(model, expander, TL_CLAUSE_STEP, TL_SETTING_STEP, method->step);
    method->tolerance =
        build_number(model, expander, TL_CLAUSE_TOLERANCE, TL_SETTING_TOLERANCE, method->tolerance);
    model->seed =
        (uint32_t)build_number(model, expander, TL_CLAUSE_SEED, TL_SETTING_SEED, model->seed);
}

void tl_build_settings(TlModel *model, TlExpander *expander) {
    TlSource *source = model->source;
    model->title = copy_single(source, TL_CLAUSE_TITLE);
    model->about = copy_single(source, TL_CLAUSE_ABOUT);
    model->parameter_count = model->declared_parameter_count = source->parameter_count;
    /* With room for the constants and start values. */
    model->parameters = g_new0(TlParameter, source->clauses->len + source->state_count);
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind == TL_CLAUSE_PARAMETER)
            build_parameter(model, expander, i);
        else if (clause->kind == TL_CLAUSE_VIEW)
            build_view_entry(model, clause);
        else if (clause->kind == TL_CLAUSE_INITIAL && clause->formula_count == 2)
            tl_expand(expander, i, 1); /* the time in x(0) fixes its constants too */
        else if (clause->kind == TL_CLAUSE_START_AGAIN)
            tl_expand(expander, i, 0);
    }
    const uint32_t start = source->singles[TL_CLAUSE_START];
    if (start != TL_NONE && evaluate(model, expander, start, 0, &model->start))
        model->end = build_number(model, expander, TL_CLAUSE_END, TL_SETTING_END, model->end);
    build_method(model, expander);
}

bool tl_model_check_steps(const TlModel *model, GPtrArray *diagnostics) {
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    g_autoptr(GError) error = NULL;
    if (tl_experiment_check_steps(experiment, &error))
        return true;
    TlSource source = *model->source; /* the model's own is shared, and never changes */
    source.diagnostics = diagnostics;
    /* The defaults pass, so the text sets one of the two. */
    const TlClauseKind culprit =
        source.singles[TL_CLAUSE_STEP] != TL_NONE ? TL_CLAUSE_STEP : TL_CLAUSE_END;
    return tl_source_error(&source, tl_formula_span(&source, source.singles[culprit], 0), "%s",
                           error->message);
}
