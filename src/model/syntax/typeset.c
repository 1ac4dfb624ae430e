#include "model/syntax/typeset.h"

#include "model/syntax/printer.h"

enum {
    MAX_LINES = 200,
    MAX_TYPED_BYTES = 600,   /* of one formula */
    MAX_MARKUP_BYTES = 4000, /* of an event */
    MAX_ENTRIES = 9,         /* of a list */
};

typedef struct {
    const TlSource *source;
    TlNotation notation;
    GString *text;
} Line;

static void append_formula(const Line *line, uint32_t formula, TlNotation notation) {
    const uint32_t root = g_array_index(line->source->formulas, TlFormula, formula).root;
    g_autofree char *value = tl_notation_write(line->source, root, notation, MAX_TYPED_BYTES);
    g_string_append(line->text, value);
}

static void append_target(const Line *line, const TlClause *clause) {
    tl_notation_append_name(line->text, line->source, clause->name);
    for (uint32_t i = 0; i < clause->subscript_count; i++) {
        g_string_append(line->text, i == 0 ? "<sub>" : ",");
        append_formula(line, clause->first_subscript + i, TL_NOTATION_SUBSCRIPT);
        g_string_append(line->text, i + 1 == clause->subscript_count ? "</sub>" : "");
    }
    for (uint32_t i = 0; i < clause->order; i++)
        g_string_append(line->text, "′");
    for (uint32_t i = clause->arguments.first; i < clause->arguments.end; i += 2) {
        g_string_append(line->text, i == clause->arguments.first ? "(" : ", ");
        tl_notation_append_name(line->text, line->source, tl_source_token(line->source, i).span);
        g_string_append(line->text, i + 1 == clause->arguments.end ? ")" : "");
    }
}

/* The words are those of the language, which are not translated. */
static void append_event(const Line *line, uint32_t first) {
    static const char *const words[] = {
        [TL_CLAUSE_WHEN] = "when ",  [TL_CLAUSE_AT] = "at ",  [TL_CLAUSE_EVERY] = "every ",
        [TL_CLAUSE_FROM] = " from ", [TL_CLAUSE_TO] = " to ", [TL_CLAUSE_ASSIGNMENT] = " ← ",
        [TL_CLAUSE_STOP] = "stop"};
    GString *text = line->text;
    const char *separator = ": ";
    for (uint32_t i = first; i < line->source->clauses->len && text->len < MAX_MARKUP_BYTES; i++) {
        const TlClause *clause = tl_source_clause(line->source, i);
        const TlClauseKind kind = tl_clause_written_kind(clause);
        if (i > first && (kind < TL_CLAUSE_FROM || kind > TL_CLAUSE_STOP || clause->is_copy))
            break;
        if (kind >= TL_CLAUSE_ASSIGNMENT) {
            g_string_append(text, separator);
            separator = ", ";
        }
        if (kind == TL_CLAUSE_ASSIGNMENT)
            append_target(line, clause);
        g_string_append(text, words[kind]);
        for (uint32_t j = 0; j < clause->formula_count && text->len < MAX_MARKUP_BYTES; j++) {
            g_string_append(text, j > 0 ? ", " : "");
            append_formula(line, clause->first_formula + j, line->notation);
        }
    }
    if (text->len >= MAX_MARKUP_BYTES)
        g_string_append(text, " …");
}

/* The entries follow the clause of their family. */
static void append_list(const Line *line, uint32_t family) {
    const TlClause *head = tl_source_clause(line->source, family);
    tl_notation_append_name(line->text, line->source, head->name);
    g_string_append(line->text, " = (");
    for (uint32_t i = family + 1; i < line->source->clauses->len; i++) {
        const TlClause *entry = tl_source_clause(line->source, i);
        if (!entry->is_listed || entry->family != family)
            break;
        if (i > family + 1)
            g_string_append(line->text,
                            entry->subscripts[head->subscript_count - 1] == 1 ? "; " : ", ");
        if (i > family + MAX_ENTRIES) {
            g_string_append(line->text, "…");
            break;
        }
        append_formula(line, entry->first_formula, line->notation);
    }
    g_string_append(line->text, ")");
}

/* The clauses of a statement's loops stand before its others. */
static void append_loops(const Line *line, uint32_t index) {
    const TlSource *source = line->source;
    const uint32_t statement = tl_source_clause(source, index)->statement.first;
    uint32_t first = index;
    while (first > 0 && tl_source_clause(source, first - 1)->statement.first == statement)
        first--;
    for (uint32_t i = first; i < index; i++) {
        const TlClause *loop = tl_source_clause(source, i);
        if (loop->kind != TL_CLAUSE_LOOP)
            continue;
        g_string_append(line->text, ",\u2002");
        tl_notation_append_name(line->text, source, loop->name);
        g_string_append(line->text, "\u00a0=\u00a0");
        append_formula(line, loop->first_formula, TL_NOTATION_SUBSCRIPT);
        g_string_append(line->text, ",\u202f\u2060…\u2060,\u202f");
        append_formula(line, loop->first_formula + 1, TL_NOTATION_SUBSCRIPT);
    }
}

static char *typeset_clause(const TlSource *source, uint32_t index, TlNotation notation) {
    const TlClause *clause = tl_source_clause(source, index);
    const TlClauseKind kind = tl_clause_written_kind(clause);
    const Line line = {source, notation, g_string_new(NULL)};
    if (kind == TL_CLAUSE_FAMILY) {
        append_list(&line, index);
    } else if (kind >= TL_CLAUSE_WHEN) {
        append_event(&line, index);
    } else {
        if (kind != TL_CLAUSE_EQUATION) {
            append_target(&line, clause);
            g_string_append(line.text, " = ");
        }
        append_formula(&line, clause->first_formula, notation);
    }
    if (clause->scope.loop_count > 0)
        append_loops(&line, index);
    return g_string_free(line.text, FALSE);
}

static bool is_shown(const TlSource *source, uint32_t index) {
    const TlClause *clause = tl_source_clause(source, index);
    const TlClauseKind kind = tl_clause_written_kind(clause);
    if (kind == TL_CLAUSE_FAMILY)
        return clause->is_listed && !clause->matrix &&
               tl_source_clause(source, index + 1)->kind == TL_CLAUSE_DEFINITION;
    return !clause->is_copy && !clause->is_listed && !clause->is_adjustable &&
           (kind <= TL_CLAUSE_OUTPUT || (kind >= TL_CLAUSE_WHEN && kind <= TL_CLAUSE_EVERY));
}

static GStrv typeset(const TlSource *source, TlNotation notation) {
    GPtrArray *lines = g_ptr_array_new();
    /* The equations come first, wherever the text has them. */
    for (int pass = 0; source && pass < 2; pass++) {
        for (uint32_t i = 0; i < source->clauses->len && lines->len <= MAX_LINES; i++) {
            const bool is_equation =
                tl_clause_written_kind(tl_source_clause(source, i)) == TL_CLAUSE_EQUATION;
            if (is_shown(source, i) && is_equation == (pass == 0))
                g_ptr_array_add(lines, lines->len < MAX_LINES ? typeset_clause(source, i, notation)
                                                              : g_strdup("…"));
        }
    }
    g_ptr_array_add(lines, NULL);
    return (GStrv)g_ptr_array_free(lines, FALSE);
}

GStrv tl_model_typeset(const TlModel *model) {
    return typeset(model->source, TL_NOTATION_MARKUP);
}

GStrv tl_model_typeset_display(const TlModel *model) {
    return typeset(model->source, TL_NOTATION_DISPLAY);
}
