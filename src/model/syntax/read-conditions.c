/* What follows `for`: the indices that a statement runs over, and the times at which it holds. */

#include "base/i18n.h"
#include "model/syntax/reader.h"

static bool refuse(const TlCursor *cursor, const char *form) {
    return tl_source_error(cursor->source, tl_cursor_peek(cursor, 0).span,
                           _("Write this condition like “%s”."), form);
}

static bool sees_range(const TlCursor *cursor) {
    return tl_cursor_sees(cursor, 0, TL_TOKEN_RANGE) ||
           tl_source_is(cursor->source, tl_cursor_peek(cursor, 0).span, ":");
}

/* Up to a comma, the dots of a range, a comparison or the next `for`. */
static TlTokenRange skip_bound(TlCursor *cursor) {
    const uint32_t first = cursor->at;
    for (int depth = 0; cursor->at < cursor->end; cursor->at++) {
        const TlTokenKind kind = tl_cursor_peek(cursor, 0).kind;
        if (depth == 0 && (kind == TL_TOKEN_COMMA || kind == TL_TOKEN_FOR ||
                           kind == TL_TOKEN_CLOSE || kind >= TL_TOKEN_LESS || sees_range(cursor)))
            break;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
    }
    return (TlTokenRange){first, cursor->at};
}

static bool is_successor(const TlSource *source, TlTokenRange first, TlToken second) {
    const TlToken token = tl_source_token(source, first.first);
    return first.end == first.first + 1 && token.kind == TL_TOKEN_NUMBER &&
           second.kind == TL_TOKEN_NUMBER &&
           tl_source_number(source, second) == tl_source_number(source, token) + 1;
}

/* NAME ("=" | "in") bound ["," [NUMBER ","]] ".." [","] bound */
static bool read_loop(TlCursor *cursor) {
    static const char form[] = "for i = 1..N";
    TlSource *source = cursor->source;
    TlScope *scope = &source->scope;
    const uint32_t variable = cursor->at;
    const TlSpan name = tl_cursor_peek(cursor, 0).span;
    cursor->at += 2;
    const TlTokenRange first = skip_bound(cursor);
    if (tl_cursor_accept(cursor, TL_TOKEN_COMMA) &&
        is_successor(source, first, tl_cursor_peek(cursor, 0))) {
        cursor->at++;
        tl_cursor_accept(cursor, TL_TOKEN_COMMA);
    }
    if (first.first == first.end || !sees_range(cursor))
        return refuse(cursor, form);
    cursor->at++;
    tl_cursor_accept(cursor, TL_TOKEN_COMMA);
    const TlTokenRange last = skip_bound(cursor);
    if (last.first == last.end || sees_range(cursor))
        return refuse(cursor, form);
    if (scope->loop_count == TL_MAX_SUBSCRIPTS)
        return tl_source_error(source, name, _("A statement runs over at most %d indices."),
                               TL_MAX_SUBSCRIPTS);
    TlClause *clause = tl_source_add_clause(source, TL_CLAUSE_LOOP, name, first);
    if (clause)
        tl_source_add_formula(source, clause, last);
    scope->variables[scope->loop_count++] = variable;
    return clause;
}

static bool accept_time(TlCursor *cursor) {
    const bool found = tl_source_is(cursor->source, tl_cursor_peek(cursor, 0).span, "t");
    cursor->at += found;
    return found;
}

static bool accept_either(TlCursor *cursor, TlTokenKind one, TlTokenKind other) {
    return tl_cursor_accept(cursor, one) || tl_cursor_accept(cursor, other);
}

/* [A "<="] "t" ["<=" B] | "t" ">=" A | "t" "in" "[" A "," B "]" */
static bool read_interval(TlCursor *cursor, TlTokenRange *from, TlTokenRange *to) {
    if (!accept_time(cursor)) {
        *from = skip_bound(cursor);
        if (!accept_either(cursor, TL_TOKEN_LESS, TL_TOKEN_LESS_EQUAL) || !accept_time(cursor))
            return false;
    } else if (accept_either(cursor, TL_TOKEN_GREATER, TL_TOKEN_GREATER_EQUAL)) {
        *from = skip_bound(cursor);
    } else if (tl_cursor_accept_keyword(cursor, "in")) {
        if (!tl_cursor_accept(cursor, TL_TOKEN_OPEN))
            return false;
        *from = skip_bound(cursor);
        tl_cursor_accept(cursor, TL_TOKEN_COMMA);
        *to = skip_bound(cursor);
        return to->first < to->end && tl_cursor_accept(cursor, TL_TOKEN_CLOSE);
    }
    if (accept_either(cursor, TL_TOKEN_LESS, TL_TOKEN_LESS_EQUAL))
        *to = skip_bound(cursor);
    return from->first < from->end || to->first < to->end;
}

/* A history holds up to the start and an equation from it on, so only that end is kept. */
static bool read_times(TlCursor *cursor, bool has_derivative) {
    TlSource *source = cursor->source;
    const TlSpan place = tl_cursor_peek(cursor, 0).span;
    TlTokenRange from = {0, 0}, to = {0, 0};
    if (!read_interval(cursor, &from, &to))
        return tl_source_error(source, place, _("After “for”, write “%s” or “%s”."), "i = 1..N",
                               "t <= 0");
    source->scope.is_history =
        to.first < to.end && (from.first == from.end || !has_derivative ||
                              tl_source_token(source, from.first).kind == TL_TOKEN_MINUS);
    if (!source->scope.is_history && !has_derivative)
        return tl_source_error(source, place,
                               _("Only a history or an equation can have a range of times. Write "
                                 "if(t > 0, a, b) for a value that changes."));
    return tl_source_add_clause(source, TL_CLAUSE_START_AGAIN, place,
                                source->scope.is_history ? to : from);
}

bool tl_read_conditions(TlCursor *statement) {
    TlCursor cursor = *statement;
    bool has_derivative = false;
    for (; cursor.at < cursor.end && !tl_cursor_sees(&cursor, 0, TL_TOKEN_FOR); cursor.at++)
        has_derivative |= tl_cursor_sees(&cursor, 0, TL_TOKEN_PRIME);
    statement->end = cursor.at;
    while (accept_either(&cursor, TL_TOKEN_FOR, TL_TOKEN_COMMA) && cursor.at < cursor.end) {
        TlCursor ahead = cursor;
        const bool is_loop =
            !accept_time(&ahead) && tl_cursor_accept(&ahead, TL_TOKEN_NAME) &&
            (tl_cursor_accept(&ahead, TL_TOKEN_ASSIGN) || tl_cursor_accept_keyword(&ahead, "in"));
        if (!(is_loop ? read_loop(&cursor) : read_times(&cursor, has_derivative)))
            return false;
    }
    if (cursor.at == statement->end + 1)
        return refuse(&cursor, "for i = 1..N");
    return cursor.at == cursor.end || tl_cursor_unexpected(&cursor);
}
