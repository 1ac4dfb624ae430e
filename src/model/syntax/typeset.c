#include "model/syntax/typeset.h"

#include "model/syntax/printer.h"

enum {
    MAX_LINES = 200,
    MAX_TYPED_BYTES = 400,   /* of one right-hand side */
    MAX_MARKUP_BYTES = 4000, /* of an event */
};

static char *typeset_clause(const TlSource *source, const TlClause *clause) {
    GString *line = g_string_new(NULL);
    tl_notation_append_name(line, source, clause->name);
    if (clause->kind == TL_CLAUSE_EQUATION)
        g_string_append(line, "′");
    for (uint32_t i = clause->arguments.first; i < clause->arguments.end; i += 2) {
        g_string_append(line, i == clause->arguments.first ? "(" : ", ");
        tl_notation_append_name(line, source, tl_source_token(source, i).span);
    }
    g_autofree char *value = tl_notation_write(source, tl_source_formula(source, clause, 0)->root,
                                               TL_NOTATION_MARKUP, MAX_TYPED_BYTES);
    g_string_append_printf(line, "%s = %s", clause->kind == TL_CLAUSE_FUNCTION ? ")" : "", value);
    return g_string_free(line, FALSE);
}

static void append_formulas(GString *line, const TlSource *source, const TlClause *clause) {
    for (uint32_t i = 0; i < clause->formula_count && line->len < MAX_MARKUP_BYTES; i++) {
        g_autofree char *value =
            tl_notation_write(source, tl_source_formula(source, clause, i)->root,
                              TL_NOTATION_MARKUP, MAX_TYPED_BYTES);
        g_string_append_printf(line, "%s%s", i > 0 ? ", " : "", value);
    }
}

/* The words are those of the language, which are not translated. */
static char *typeset_event(const TlSource *source, uint32_t first) {
    static const char *const words[] = {
        [TL_CLAUSE_WHEN] = "when ",  [TL_CLAUSE_AT] = "at ",  [TL_CLAUSE_EVERY] = "every ",
        [TL_CLAUSE_FROM] = " from ", [TL_CLAUSE_TO] = " to ", [TL_CLAUSE_ASSIGNMENT] = " ← ",
        [TL_CLAUSE_STOP] = "stop"};
    GString *line = g_string_new(NULL);
    const char *separator = ": ";
    for (uint32_t i = first; i < source->clauses->len && line->len < MAX_MARKUP_BYTES; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (i > first && (clause->kind < TL_CLAUSE_FROM || clause->kind > TL_CLAUSE_STOP))
            break;
        if (clause->kind >= TL_CLAUSE_ASSIGNMENT) {
            g_string_append(line, separator);
            separator = ", ";
        }
        if (clause->kind == TL_CLAUSE_ASSIGNMENT)
            tl_notation_append_name(line, source, clause->name);
        g_string_append(line, words[clause->kind]);
        append_formulas(line, source, clause);
    }
    if (line->len >= MAX_MARKUP_BYTES)
        g_string_append(line, " …");
    return g_string_free(line, FALSE);
}

GStrv tl_model_typeset(const TlModel *model) {
    const TlSource *source = model->source;
    GPtrArray *lines = g_ptr_array_new();
    /* The equations come first, wherever the text has them. */
    for (int pass = 0; source && pass < 2; pass++) {
        for (uint32_t i = 0; i < source->clauses->len && lines->len <= MAX_LINES; i++) {
            const TlClause *clause = tl_source_clause(source, i);
            if (clause->kind <= TL_CLAUSE_OUTPUT &&
                (clause->kind == TL_CLAUSE_EQUATION) == (pass == 0))
                g_ptr_array_add(lines, lines->len < MAX_LINES ? typeset_clause(source, clause)
                                                              : g_strdup("…"));
            else if (pass == 1 && clause->kind >= TL_CLAUSE_WHEN && clause->kind <= TL_CLAUSE_EVERY)
                g_ptr_array_add(lines,
                                lines->len < MAX_LINES ? typeset_event(source, i) : g_strdup("…"));
        }
    }
    g_ptr_array_add(lines, NULL);
    return (GStrv)g_ptr_array_free(lines, FALSE);
}
