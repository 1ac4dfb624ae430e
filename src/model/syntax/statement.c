/* Cuts the tokens into statements. */

#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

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
uint32_t tl_statement_end(const TlSource *source, uint32_t first) {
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
    bool has_sign = false;
    for (uint32_t ahead = 0; cursor->at + ahead < cursor->end; ahead++)
        has_sign |= tl_cursor_sees(cursor, ahead, TL_TOKEN_ASSIGN);
    if (head.kind >= TL_TOKEN_PLUS && head.kind <= TL_TOKEN_POWER && !has_sign)
        return tl_source_error(source, head.span,
                               _("A line cannot start with “%s”. To go on from the line above, put "
                                 "the sign at the end of that line."),
                               tl_source_excerpt(source, head.span).text);
    if (head.kind == TL_TOKEN_FOR)
        return tl_source_error(source, head.span, _("A condition comes after its statement."));
    if (!tl_read_conditions(cursor))
        return false;
    if (is_statement_keyword(source, head) && !tl_cursor_sees(cursor, 1, TL_TOKEN_PRIME))
        return tl_read_keyword_statement(cursor);
    if (tl_sees_event(cursor))
        return tl_read_event(cursor);
    if (tl_sees_data_statement(cursor))
        return tl_read_data_statement(cursor);
    if (tl_sees_noise(cursor))
        return tl_read_noise(cursor);
    return tl_read_equation(cursor);
}

/* After "par a = 1", it would only mislead to say that a is unknown as well. */
static void excuse_names(TlSource *source, TlTokenRange statement) {
    for (uint32_t at = statement.first; at + 1 < statement.end; at++) {
        const TlToken name = tl_source_token(source, at), next = tl_source_token(source, at + 1);
        if (name.kind == TL_TOKEN_NAME &&
            (next.kind == TL_TOKEN_ASSIGN || next.kind == TL_TOKEN_PRIME || next.bracket == '['))
            g_hash_table_add(source->excused, tl_source_key(source, name.span));
    }
}

/* In `initial x[0] = 1` the brackets hold the time, unless x has elements. */
static void settle_square_times(TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        TlClause *clause = tl_source_clause(source, i);
        if (clause->kind != TL_CLAUSE_INITIAL || clause->subscript_count != 1 ||
            clause->formula_count != 1)
            continue;
        const uint32_t state = tl_source_find(source, clause->name);
        if (state == TL_NONE || tl_source_clause(source, state)->kind != TL_CLAUSE_EQUATION)
            continue;
        clause->first_formula = source->formulas->len;
        clause->formula_count = clause->subscript_count = 0;
        tl_source_add_formula(source, clause, clause->value);
        tl_source_add_formula(
            source, clause,
            g_array_index(source->formulas, TlFormula, clause->first_subscript).tokens);
    }
}

bool tl_read_statements(TlSource *source) {
    uint32_t at = 0;
    while (tl_source_token(source, at).kind != TL_TOKEN_END &&
           !tl_source_has_too_many_errors(source)) {
        if (tl_source_token(source, at).kind == TL_TOKEN_SEMICOLON) {
            at++;
            continue;
        }
        const TlTokenRange statement = {at, tl_statement_end(source, at)};
        const uint32_t first_clause = source->clauses->len;
        TlCursor cursor = {source, statement.first, statement.end};
        const size_t error_count = source->error_count;
        if (read_statement(&cursor) && cursor.at < cursor.end)
            tl_cursor_unexpected(&cursor);
        if (source->error_count > error_count)
            excuse_names(source, statement);
        for (uint32_t i = first_clause; i < source->clauses->len; i++)
            tl_source_clause(source, i)->statement = statement;
        source->scope = (TlScope){0};
        at = statement.end;
    }
    settle_square_times(source);
    tl_declare_columns(source);
    return source->error_count == 0;
}
