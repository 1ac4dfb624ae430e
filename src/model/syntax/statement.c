/* Cuts the tokens into statements, and keeps the clauses that they declare. */

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

enum {
    MAX_NAME_CHARACTERS = 100,
};

static bool is_statement_keyword(const TlSource *source, TlToken token) {
    if (token.kind != TL_TOKEN_NAME)
        return false;
    g_autofree char *word = tl_source_copy(source, token.span);
    return tl_name_is_statement(word);
}

/* Whether a line is a statement of its own, so that a forgotten bracket or operand on the line
 * before does not swallow it. */
static bool starts_statement(const TlSource *source, uint32_t first, bool follows_comma) {
    const TlToken head = tl_source_token(source, first);
    if (head.kind != TL_TOKEN_NAME)
        return false;
    const TlTokenKind second = tl_source_token(source, first + 1).kind;
    if (is_statement_keyword(source, head) && second <= TL_TOKEN_TEXT)
        return true;
    if (follows_comma)
        return second == TL_TOKEN_PRIME;
    int depth = 0;
    for (uint32_t at = first + 1; !tl_source_token(source, at).starts_line; at++) {
        const TlTokenKind kind = tl_source_token(source, at).kind;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
        if (depth < 0 || kind == TL_TOKEN_SEMICOLON || (depth == 0 && kind == TL_TOKEN_COMMA))
            return false;
        if (depth == 0 && kind == TL_TOKEN_ASSIGN)
            return true;
    }
    return false;
}

/* A statement ends with its line, unless that ends in an operator or inside brackets. */
static uint32_t statement_end(const TlSource *source, uint32_t first) {
    int depth = 0;
    for (uint32_t at = first + 1;; at++) {
        const TlTokenKind last = tl_source_token(source, at - 1).kind;
        const TlToken token = tl_source_token(source, at);
        depth += (last == TL_TOKEN_OPEN) - (last == TL_TOKEN_CLOSE);
        if (token.kind == TL_TOKEN_END || token.kind == TL_TOKEN_SEMICOLON)
            return at;
        if (tl_event_awaits_actions(source, first, at - 1))
            continue;
        const bool goes_on = depth > 0 || last >= TL_TOKEN_COMMA;
        if (token.starts_line &&
            (!goes_on || starts_statement(source, at, depth == 0 && last == TL_TOKEN_COMMA)))
            return at;
    }
}

static bool read_statement(TlCursor *cursor) {
    TlSource *source = cursor->source;
    const TlToken head = tl_cursor_peek(cursor, 0);
    if (head.kind == TL_TOKEN_INVALID)
        return tl_cursor_unexpected(cursor);
    if (head.kind >= TL_TOKEN_PLUS && head.kind <= TL_TOKEN_POWER)
        return tl_source_error(source, head.span,
                               _("A line cannot start with “%s”. To go on from the line above, put "
                                 "the sign at the end of that line."),
                               tl_source_excerpt(source, head.span).text);
    if (head.kind != TL_TOKEN_NAME)
        return tl_source_error(source, head.span,
                               _("A statement cannot start with “%s”. Write an equation as x' = …, "
                                 "with the derivative alone on the left."),
                               tl_source_excerpt(source, head.span).text);
    if (is_statement_keyword(source, head) && !tl_cursor_sees(cursor, 1, TL_TOKEN_PRIME))
        return tl_read_keyword_statement(cursor);
    if (tl_sees_event(cursor))
        return tl_read_event(cursor);
    if (tl_sees_noise(cursor))
        return tl_read_noise(cursor);
    return tl_read_equation(cursor);
}

/* After "par a = 1", it would only mislead to say that a is unknown as well. */
static void excuse_names(TlSource *source, TlTokenRange statement) {
    for (uint32_t at = statement.first; at + 1 < statement.end; at++)
        if (tl_source_token(source, at).kind == TL_TOKEN_NAME &&
            tl_source_token(source, at + 1).kind == TL_TOKEN_ASSIGN)
            g_hash_table_add(source->excused,
                             tl_source_key(source, tl_source_token(source, at).span));
}

bool tl_read_statements(TlSource *source) {
    uint32_t at = 0;
    while (tl_source_token(source, at).kind != TL_TOKEN_END &&
           !tl_source_has_too_many_errors(source)) {
        if (tl_source_token(source, at).kind == TL_TOKEN_SEMICOLON) {
            at++;
            continue;
        }
        const TlTokenRange statement = {at, statement_end(source, at)};
        const uint32_t first_clause = source->clauses->len;
        TlCursor cursor = {source, statement.first, statement.end};
        const size_t error_count = source->error_count;
        if (read_statement(&cursor) && cursor.at < cursor.end)
            tl_cursor_unexpected(&cursor);
        if (source->error_count > error_count)
            excuse_names(source, statement);
        for (uint32_t i = first_clause; i < source->clauses->len; i++)
            tl_source_clause(source, i)->statement = statement;
        at = statement.end;
    }
    return source->error_count == 0;
}

bool tl_source_check_name_length(TlSource *source, TlSpan name) {
    return g_utf8_strlen(source->text + name.start, name.end - name.start) <= MAX_NAME_CHARACTERS ||
           tl_source_error(source, name, _("A name has at most %d characters."),
                           MAX_NAME_CHARACTERS);
}

static bool declare(TlSource *source, TlClauseKind kind, TlSpan span) {
    g_autofree char *name = tl_source_key(source, span);
    TlOp op;
    if (!tl_source_check_name_length(source, span))
        return false;
    if (g_str_equal(name, "t"))
        return tl_source_error(source, span, _("“t” is the time. Choose another name."));
    if (tl_name_find_function(name, &op) && !tl_op_has(op, TL_TRAIT_UNRESERVED))
        return tl_source_error(source, span, _("“%s” is a built-in function. Choose another name."),
                               name);
    const uint32_t earlier = tl_source_find(source, span);
    if (earlier == TL_NONE) {
        g_hash_table_insert(source->names, g_steal_pointer(&name),
                            GUINT_TO_POINTER(source->clauses->len + 1));
        return true;
    }
    const TlClause *other = tl_source_clause(source, earlier);
    const TlExcerpt shown = tl_source_excerpt(source, span);
    const int line = tl_source_line(source, other->name);
    if (other->kind == TL_CLAUSE_EQUATION &&
        (kind == TL_CLAUSE_DEFINITION || kind == TL_CLAUSE_FUNCTION))
        return tl_source_error(source, span,
                               _("“%s” has an equation on line %d. To give its past, write "
                                 "“history %s = …”."),
                               shown.text, line, shown.text);
    return tl_source_error(source, span, _("“%s” is already defined on line %d."), shown.text,
                           line);
}

TlClause *tl_source_add_clause(TlSource *source, TlClauseKind kind, TlSpan name,
                               TlTokenRange value) {
    if (tl_source_has_too_many_errors(source) ||
        (kind <= TL_CLAUSE_PARAMETER && !declare(source, kind, name)))
        return NULL;
    if (kind >= TL_CLAUSE_TITLE) {
        if (source->singles[kind] != TL_NONE) {
            const TlSpan earlier = tl_source_clause(source, source->singles[kind])->name;
            tl_source_error(source, name, _("This is already set on line %d. Keep one of the two."),
                            tl_source_line(source, earlier));
            return NULL;
        }
        source->singles[kind] = source->clauses->len;
    }
    TlClause clause = {.kind = kind,
                       .name = name,
                       .value = value,
                       .state = TL_NONE,
                       .first_formula = source->formulas->len};
    if (kind == TL_CLAUSE_EQUATION)
        clause.index = clause.state = source->state_count++;
    else if (kind == TL_CLAUSE_NOISE)
        clause.index = source->noise_count++;
    else if (kind == TL_CLAUSE_PARAMETER)
        clause.index = source->parameter_count++;
    if (kind != TL_CLAUSE_VIEW && kind != TL_CLAUSE_TITLE && kind != TL_CLAUSE_ABOUT &&
        kind != TL_CLAUSE_METHOD && kind != TL_CLAUSE_NOISE && kind != TL_CLAUSE_STOP)
        tl_source_add_formula(source, &clause, value);
    g_array_append_val(source->clauses, clause);
    return tl_source_clause(source, source->clauses->len - 1);
}

void tl_source_add_formula(TlSource *source, TlClause *clause, TlTokenRange tokens) {
    const TlFormula formula = {tokens, TL_NONE};
    g_array_append_val(source->formulas, formula);
    clause->formula_count++;
}
