#include "model/syntax/typeset.h"

#include "model/syntax/printer.h"

enum {
    MAX_LINES = 200,
    MAX_TYPED_BYTES = 400, /* of one right-hand side */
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
        }
    }
    g_ptr_array_add(lines, NULL);
    return (GStrv)g_ptr_array_free(lines, FALSE);
}
