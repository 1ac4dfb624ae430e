/* Saving as a list of small edits to the model's own text. */

#include "base/number.h"
#include "model/decode.h"
#include "model/experiment.h"
#include "model/syntax/source.h"

#include <math.h>
#include <string.h>

typedef struct {
    TlSpan span;
    char *text;
} Edit;

typedef struct {
    const TlExperiment *experiment;
    const TlSource *source;
    GArray *edits;
    GString *new_lines; /* to go at the end */
    const char *line_end;
} Saver;

static void clear_edit(gpointer edit) {
    g_free(((Edit *)edit)->text);
}

static void replace(Saver *saver, TlSpan span, const char *text) {
    const Edit edit = {span, g_strdup(text)};
    g_array_append_val(saver->edits, edit);
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* Comments inside what is replaced would be lost with it, so they move to the end. */
static void keep_comments(Saver *saver, TlTokenRange range) {
    const TlSource *source = saver->source;
    for (uint32_t i = range.first + 1; i < range.end; i++) {
        const char *end = source->text + tl_source_token(source, i).span.start;
        for (const char *c = source->text + tl_source_token(source, i - 1).span.end; c < end; c++) {
            if (*c != '#')
                continue;
            const size_t length = strcspn(c, "\r\n");
            g_string_append(g_string_append_len(saver->new_lines, c, (gssize)length),
                            saver->line_end);
            c += length;
        }
    }
}

static void replace_value(Saver *saver, TlTokenRange range, const char *text) {
    const TlSpan span = tl_source_span(saver->source, range);
    /* In `time(0)to(5)` the brackets were all that kept the words apart. */
    const char last = saver->source->text[span.start - 1];
    const char *before = g_ascii_isalnum(last) || (last == '=' && text[0] == '=') ? " " : "";
    const char *after = g_ascii_isalpha(saver->source->text[span.end]) ? " " : "";
    g_autofree char *spaced = g_strconcat(before, text, after, NULL);
    keep_comments(saver, range);
    replace(saver, span, spaced);
}

static bool differs(double a, double b) {
    return a != b || signbit(a) != signbit(b);
}

static const TlClause *single(const Saver *saver, TlClauseKind kind) {
    const uint32_t index = saver->source->singles[kind];
    return index == TL_NONE ? NULL : tl_source_clause(saver->source, index);
}

static void save_parameters(Saver *saver) {
    const TlExperiment *experiment = saver->experiment;
    for (uint32_t i = 0; i < saver->source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(saver->source, i);
        if ((clause->kind != TL_CLAUSE_PARAMETER && !clause->is_adjustable) ||
            clause->scope.loop_count > 0)
            continue;
        const double value = experiment->parameters[clause->index];
        if (differs(value, experiment->model->parameters[clause->index].value))
            replace_value(saver, clause->value, tl_number_exact(value).text);
    }
}

/* A new line for the one element leaves the statement that gives them all as it is. */
static void save_shared_numbers(Saver *saver) {
    const GArray *numbers = saver->source->shared_numbers;
    for (guint i = 0; i < numbers->len; i++) {
        const TlSharedNumber shared = g_array_index(numbers, TlSharedNumber, i);
        const TlParameter *parameter = &saver->experiment->model->parameters[shared.parameter];
        const double value = saver->experiment->parameters[shared.parameter];
        if (!differs(value, parameter->value))
            continue;
        const bool is_declared = shared.kind == TL_CLAUSE_PARAMETER;
        const char *keyword = shared.kind == TL_CLAUSE_HISTORY ? "history" : "initial";
        g_string_append_printf(saver->new_lines, "%s %s = %s", is_declared ? "param" : keyword,
                               parameter->name + (is_declared ? 0 : strlen(TL_START_PREFIX)),
                               tl_number_exact(value).text);
        if (parameter->has_range)
            g_string_append_printf(saver->new_lines, " in [%s, %s]",
                                   tl_number_exact(parameter->low).text,
                                   tl_number_exact(parameter->high).text);
        g_string_append(saver->new_lines, saver->line_end);
    }
}

static void save_time(Saver *saver) {
    const TlExperiment *experiment = saver->experiment;
    const TlNumberText start = tl_number_exact(experiment->start);
    const TlNumberText end = tl_number_exact(experiment->end);
    const bool has_new_start = differs(experiment->start, experiment->model->start);
    const bool has_new_end = differs(experiment->end, experiment->model->end);
    if (single(saver, TL_CLAUSE_START)) {
        if (has_new_start)
            replace_value(saver, single(saver, TL_CLAUSE_START)->value, start.text);
        if (has_new_end)
            replace_value(saver, single(saver, TL_CLAUSE_END)->value, end.text);
    } else if (has_new_start || has_new_end) {
        g_string_append_printf(saver->new_lines, "time %s to %s%s", start.text, end.text,
                               saver->line_end);
    }
    /* The 0 of x(0) = … must be the start. */
    for (uint32_t i = 0; has_new_start && i < saver->source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(saver->source, i);
        if (tl_clause_written_kind(clause) == TL_CLAUSE_INITIAL && clause->formula_count == 2 &&
            !clause->is_copy)
            replace_value(saver, tl_source_formula(saver->source, clause, 1)->tokens, start.text);
        else if (clause->kind == TL_CLAUSE_START_AGAIN)
            replace_value(saver, clause->value, start.text);
    }
}

/* Adds `parts`, each of which starts with ", ", to a statement, or as a new one if it is empty. */
static void extend(Saver *saver, TlTokenRange statement, const char *keyword,
                   const GString *parts) {
    if (parts->len == 0)
        return;
    if (statement.first == statement.end) {
        g_string_append_printf(saver->new_lines, "%s%s%s", keyword, parts->str + 1,
                               saver->line_end);
        return;
    }
    const uint32_t end = tl_source_span(saver->source, statement).end;
    replace(saver, (TlSpan){end, end}, parts->str + (statement.end == statement.first + 1));
}

static void save_method(Saver *saver) {
    const TlMethod *now = &saver->experiment->method, *was = &saver->experiment->model->method;
    const struct {
        TlClauseKind kind;
        const char *name;
        double now, was;
    } numbers[] = {
        {TL_CLAUSE_THETA, "theta", now->theta, was->theta},
        {TL_CLAUSE_TERMS, "terms", now->terms, was->terms},
        {TL_CLAUSE_STEP, "h", now->step, was->step},
        {TL_CLAUSE_TOLERANCE, "tol", now->tolerance, was->tolerance},
        {TL_CLAUSE_SEED, "seed", saver->experiment->seed, saver->experiment->model->seed}};
    g_autoptr(GString) parts = g_string_new(NULL);
    if (now->kind != was->kind && single(saver, TL_CLAUSE_METHOD))
        replace_value(saver, single(saver, TL_CLAUSE_METHOD)->value,
                      tl_method_kind_name(now->kind));
    else if (now->kind != was->kind)
        g_string_append_printf(parts, ", %s", tl_method_kind_name(now->kind));
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        if (!differs(numbers[i].now, numbers[i].was))
            continue;
        const TlNumberText value = tl_number_exact(numbers[i].now);
        if (single(saver, numbers[i].kind))
            replace_value(saver, single(saver, numbers[i].kind)->value, value.text);
        else
            g_string_append_printf(parts, ", %s = %s", numbers[i].name, value.text);
    }
    extend(saver, saver->source->method_statement, "method", parts);
}

/* Whether the text reads back as itself without quotation marks. */
static bool can_stand_bare(const char *value) {
    g_autoptr(GArray) tokens = tl_lex(value);
    TlToken last = {.kind = TL_TOKEN_COMMA};
    int depth = 0;
    for (guint i = 0; i + 1 < tokens->len; i++) {
        const TlToken token = g_array_index(tokens, TlToken, i);
        const uint32_t gap = token.span.start - last.span.end;
        depth += (token.kind == TL_TOKEN_OPEN) - (token.kind == TL_TOKEN_CLOSE);
        const bool is_odd = token.kind == TL_TOKEN_COMMAND ||
                            (token.kind == TL_TOKEN_INVALID && value[token.span.start] != '.') ||
                            (token.kind >= TL_TOKEN_STRING && token.kind <= TL_TOKEN_TEXT) ||
                            token.kind == TL_TOKEN_SEMICOLON || token.kind == TL_TOKEN_ASSIGN;
        if (is_odd || depth < 0 || (depth == 0 && token.kind == TL_TOKEN_COMMA) ||
            (gap > 0 && (i == 0 || gap > 1 || depth == 0 || value[last.span.end] != ' ')))
            return false;
        last = token;
    }
    return depth == 0 && last.kind < TL_TOKEN_COMMA && value[last.span.end] == '\0';
}

static char *view_text(const char *value) {
    return can_stand_bare(value) ? g_strdup(value) : tl_token_quote(value);
}

/* With its semicolon, and with its line if nothing else is on that. */
static void remove_statement(Saver *saver, TlTokenRange statement) {
    const char *text = saver->source->text;
    statement.end += tl_source_token(saver->source, statement.end).kind == TL_TOKEN_SEMICOLON;
    keep_comments(saver, statement);
    TlSpan span = tl_source_span(saver->source, statement);
    span.end += (uint32_t)strspn(text + span.end, " \t");
    uint32_t line_start = span.start;
    while (line_start > 0 && (text[line_start - 1] == ' ' || text[line_start - 1] == '\t'))
        line_start--;
    if ((line_start == 0 || is_line_end(text[line_start - 1])) && is_line_end(text[span.end]))
        span = (TlSpan){line_start, span.end + (strncmp(text + span.end, "\r\n", 2) == 0 ? 2 : 1)};
    replace(saver, span, "");
}

/* Rewrites the view statement whose first clause is `first`. False if none of it is left. */
static bool save_view_statement(Saver *saver, uint32_t first) {
    const TlSource *source = saver->source;
    const TlTokenRange statement = tl_source_clause(source, first)->statement;
    uint32_t kept_end = statement.first; /* the token after the last clause that stays */
    uint32_t key_token = statement.first + 1;
    for (uint32_t i = first; key_token < statement.end; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        g_autofree char *key = tl_source_copy(source, clause->name);
        const char *value = tl_view_get(saver->experiment->view, key);
        if (value) {
            /* What was dropped since the last one kept, each clause with the comma after it. */
            if (kept_end + 1 < key_token) {
                keep_comments(saver, (TlTokenRange){kept_end + 1, key_token + 1});
                replace(
                    saver,
                    (TlSpan){tl_source_token(source, kept_end + 1).span.start, clause->name.start},
                    "");
            }
            kept_end = clause->value.end;
            if (!g_str_equal(value, tl_view_get(saver->experiment->model->view, key))) {
                g_autofree char *text = view_text(value);
                replace_value(saver, clause->value, text);
            }
        }
        key_token = clause->value.end + 1;
    }
    if (kept_end == statement.first) {
        remove_statement(saver, statement);
    } else if (kept_end < statement.end) {
        keep_comments(saver, (TlTokenRange){kept_end, statement.end});
        replace(saver, tl_source_span(source, (TlTokenRange){kept_end, statement.end}), "");
    }
    return kept_end != statement.first;
}

static void save_view(Saver *saver) {
    enum {
        COMFORTABLE_BYTES = 80
    };
    const TlSource *source = saver->source;
    TlTokenRange last = {0, 0};
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        const bool is_first =
            i == 0 || tl_source_clause(source, i - 1)->statement.first != clause->statement.first;
        if (clause->kind == TL_CLAUSE_VIEW && is_first && save_view_statement(saver, i))
            last = clause->statement;
    }

    const TlView *view = saver->experiment->view;
    g_autoptr(GString) parts = g_string_new(NULL);
    const TlSpan span = last.first < last.end ? tl_source_span(source, last) : (TlSpan){0, 0};
    size_t used = span.end - span.start;
    for (size_t i = 0; i < tl_view_size(view); i++) {
        const char *key = tl_view_key(view, i);
        if (tl_view_get(saver->experiment->model->view, key))
            continue;
        g_autofree char *text = view_text(tl_view_get(view, key));
        if (used + parts->len + strlen(key) + strlen(text) > COMFORTABLE_BYTES) {
            extend(saver, last, "view", parts);
            g_string_truncate(parts, 0);
            last = (TlTokenRange){0, 0};
            used = 0;
        }
        g_string_append_printf(parts, ", %s = %s", key, text);
    }
    extend(saver, last, "view", parts);
}

static int compare_edits(gconstpointer a, gconstpointer b) {
    return (int)((const Edit *)a)->span.start - (int)((const Edit *)b)->span.start;
}

static char *apply(Saver *saver) {
    const char *text = saver->source->text;
    g_array_sort(saver->edits, compare_edits);
    GString *saved = g_string_new(NULL);
    uint32_t copied = 0;
    for (guint i = 0; i < saver->edits->len; i++) {
        const Edit *edit = &g_array_index(saver->edits, Edit, i);
        g_string_append_len(saved, text + copied, edit->span.start - copied);
        g_string_append(saved, edit->text);
        copied = edit->span.end;
    }
    g_string_append(saved, text + copied);
    if (saver->new_lines->len > 0 && !is_line_end(saved->str[saved->len - 1]))
        g_string_append(saved, saver->line_end);
    return g_string_free(g_string_append(saved, saver->new_lines->str), FALSE);
}

char *tl_experiment_to_text(const TlExperiment *experiment) {
    const TlSource *source = experiment->model->source;
    g_return_val_if_fail(source != NULL, NULL);
    g_autoptr(GArray) edits = g_array_new(FALSE, FALSE, sizeof(Edit));
    g_array_set_clear_func(edits, clear_edit);
    g_autoptr(GString) new_lines = g_string_new(NULL);
    Saver saver = {experiment, source, edits, new_lines, tl_text_line_end(source->text)};
    save_parameters(&saver);
    save_shared_numbers(&saver);
    save_time(&saver);
    save_method(&saver);
    save_view(&saver);
    return apply(&saver);
}
