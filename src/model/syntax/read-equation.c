/* The statements that start with a name: equations, definitions and x(0) = …. */

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

enum {
    MAX_ARGUMENTS = 100,
};

static bool sees_name(const TlCursor *cursor, uint32_t ahead, const char *name) {
    return tl_source_is(cursor->source, tl_cursor_peek(cursor, ahead).span, name);
}

static bool accept_of_time(TlCursor *cursor) {
    const bool found =
        sees_name(cursor, 0, "(") && sees_name(cursor, 1, "t") && sees_name(cursor, 2, ")");
    cursor->at += found ? 3 : 0;
    return found;
}

static bool accept_per_time(TlCursor *cursor) {
    const bool found = tl_cursor_sees(cursor, 0, TL_TOKEN_DIVIDE) && sees_name(cursor, 1, "dt");
    cursor->at += found ? 2 : 0;
    return found;
}

static bool refuse_second_order(TlSource *source, TlSpan name, TlSpan place) {
    const TlExcerpt state = tl_source_excerpt(source, name);
    const char *rate = tl_source_is(source, name, "v") ? "w" : "v";
    return tl_source_error(source, place,
                           _("Write a second-order equation as two first-order equations: "
                             "%s' = %s and %s' = …, with %s in place of %s'."),
                           state.text, rate, rate, rate, state.text);
}

/* d²x/dt², d^2x/dt^2 and d2x/dt2. */
static bool sees_second_derivative(const TlCursor *cursor, TlSpan *name) {
    const TlSpan head = tl_cursor_peek(cursor, 0).span;
    const char *text = cursor->source->text + head.start;
    uint32_t ahead = 0;
    if (sees_name(cursor, 0, "d"))
        ahead = tl_cursor_sees(cursor, 1, TL_TOKEN_SUPERSCRIPT) ? 2 : 3;
    else if (text[0] != 'd' || text[1] != '2')
        return false;
    *name = ahead > 0 ? tl_cursor_peek(cursor, ahead).span : (TlSpan){head.start + 2, head.end};
    return tl_cursor_sees(cursor, ahead + 1, TL_TOKEN_DIVIDE) &&
           (sees_name(cursor, ahead + 2, "dt2") ||
            (ahead > 0 && sees_name(cursor, ahead + 2, "dt")));
}

/* "d" NAME ["(t)"] "/dt" | "d/dt" NAME ["(t)"] */
static bool accept_leibniz(TlCursor *cursor, TlSpan *name) {
    TlCursor trial = *cursor;
    const TlSpan head = tl_cursor_peek(&trial, 0).span;
    const char *text = trial.source->text;
    const uint32_t second = (uint32_t)(g_utf8_next_char(text + head.start) - text);
    if (!tl_source_is(trial.source, (TlSpan){head.start, second}, "d"))
        return false;
    trial.at++;
    *name = (TlSpan){second, head.end};
    bool is_complete = false;
    if (name->start == name->end) {
        is_complete = accept_per_time(&trial);
        *name = tl_cursor_peek(&trial, 0).span;
        if (!tl_cursor_accept(&trial, TL_TOKEN_NAME))
            return false;
    }
    const gunichar initial = g_utf8_get_char(text + name->start);
    accept_of_time(&trial);
    if ((initial != '_' && !g_unichar_isalpha(initial)) ||
        !(is_complete || accept_per_time(&trial)))
        return false;
    *cursor = trial;
    return true;
}

static TlTokenRange take_rest(TlCursor *cursor) {
    const TlTokenRange rest = {cursor->at, cursor->end};
    cursor->at = cursor->end;
    return rest;
}

/* Declares a name whose statement is wrong, so that its uses are not reported as well. */
static bool declare_after_error(TlCursor *cursor, TlClauseKind kind, TlSpan name) {
    if (tl_source_find(cursor->source, name) == TL_NONE) {
        TlClause *clause = tl_source_add_clause(cursor->source, kind, name, take_rest(cursor));
        if (clause)
            clause->formula_count = 0;
    }
    return false;
}

static bool read_rate(TlCursor *cursor, TlSpan name) {
    TlSource *source = cursor->source;
    if (tl_cursor_accept(cursor, TL_TOKEN_ASSIGN))
        return tl_source_add_clause(source, TL_CLAUSE_EQUATION, name, take_rest(cursor));
    const TlExcerpt state = tl_source_excerpt(source, name);
    if (sees_name(cursor, 0, "(") && tl_cursor_sees(cursor, 1, TL_TOKEN_NUMBER))
        tl_source_error(source, name,
                        _("A derivative takes no start value. Make it a state of its own: "
                          "%s' = v and v(0) = …."),
                        state.text);
    else
        tl_source_error(source, tl_cursor_peek(cursor, 0).span,
                        _("Write the equation as %s' = …, with the derivative alone on the left."),
                        state.text);
    return declare_after_error(cursor, TL_CLAUSE_EQUATION, name);
}

static bool read_primed(TlCursor *cursor, TlSpan name) {
    const TlSpan prime = tl_cursor_peek(cursor, 0).span;
    const bool is_double = tl_source_is(cursor->source, prime, "′′") ||
                           tl_cursor_sees(cursor, 0, TL_TOKEN_INVALID) ||
                           tl_cursor_sees(cursor, 1, TL_TOKEN_PRIME);
    if (is_double) {
        refuse_second_order(cursor->source, name, (TlSpan){name.start, prime.end});
        return declare_after_error(cursor, TL_CLAUSE_EQUATION, name);
    }
    cursor->at++;
    accept_of_time(cursor);
    return read_rate(cursor, name);
}

static bool check_arguments(TlSource *source, TlTokenRange arguments) {
    if (arguments.end - arguments.first > 2 * MAX_ARGUMENTS)
        return tl_source_error(source, tl_source_span(source, arguments),
                               _("A function takes at most %d arguments."), MAX_ARGUMENTS);
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (uint32_t i = arguments.first; i < arguments.end; i += 2) {
        const TlSpan span = tl_source_token(source, i).span;
        if (!tl_source_check_name_length(source, span))
            return false;
        if (!g_hash_table_add(names, tl_source_key(source, span)))
            return tl_source_error(source, span, _("Two arguments are named “%s”."),
                                   tl_source_excerpt(source, span).text);
    }
    return true;
}

/* NAME {"," NAME}, where π is a time and not an argument. */
static bool are_arguments(TlSource *source, TlTokenRange range) {
    TlCursor cursor = {source, range.first, range.end};
    do {
        if (sees_name(&cursor, 0, "pi") || sees_name(&cursor, 0, "π") ||
            !tl_cursor_accept(&cursor, TL_TOKEN_NAME))
            return false;
    } while (tl_cursor_accept(&cursor, TL_TOKEN_COMMA));
    return cursor.at == cursor.end;
}

static bool refuse_statement(TlCursor *cursor, TlSpan head) {
    TlSource *source = cursor->source;
    g_autofree char *word = tl_source_copy(source, head);
    TlNameSearch search = {.typed = word};
    tl_name_offer_statements(&search);
    if (g_ascii_strncasecmp(word, "par", 3) == 0)
        search.nearest = "param";
    else if (g_ascii_strncasecmp(word, "init", 4) == 0)
        search.nearest = "initial";
    const TlExcerpt shown = tl_source_excerpt(source, head);
    if (search.nearest)
        return tl_source_error(source, head, _("Unknown statement “%s”; did you mean “%s”?"),
                               shown.text, search.nearest);
    if (tl_cursor_sees(cursor, 0, TL_TOKEN_INVALID))
        return tl_cursor_unexpected(cursor);
    return tl_source_error(source, head,
                           _("This is not a statement. Write an equation as %s' = …, a definition "
                             "as %s = …, or # before a comment."),
                           shown.text, shown.text);
}

/* NAME "(" arguments ")" "=" expression | NAME "(" time ")" "=" value {"," …} */
static bool read_bracketed(TlCursor *cursor, TlSpan name) {
    TlSource *source = cursor->source;
    cursor->at++;
    const TlTokenRange inside = tl_cursor_skip_list(cursor);
    if (inside.first == inside.end || !tl_cursor_accept(cursor, TL_TOKEN_CLOSE) ||
        !tl_cursor_accept(cursor, TL_TOKEN_ASSIGN))
        return refuse_statement(cursor, name);

    if (!are_arguments(source, inside)) {
        TlClause *clause = tl_source_add_clause(source, TL_CLAUSE_INITIAL, name,
                                                tl_cursor_skip_value(cursor, NULL));
        if (clause)
            tl_source_add_formula(source, clause, inside);
        return clause;
    }
    if (!check_arguments(source, inside))
        return false;
    TlClause *clause =
        tl_source_add_clause(source, TL_CLAUSE_FUNCTION, name, tl_cursor_skip_value(cursor, NULL));
    if (clause)
        clause->arguments = inside;
    return clause;
}

static bool read_one(TlCursor *cursor) {
    TlSource *source = cursor->source;
    const TlSpan head = tl_cursor_peek(cursor, 0).span;
    TlSpan name;
    if (sees_second_derivative(cursor, &name))
        return refuse_second_order(source, name, head);
    if (accept_leibniz(cursor, &name))
        return read_rate(cursor, name);
    cursor->at++;
    /* A keyboard's quotation mark is a common way to type two primes. */
    if (tl_cursor_sees(cursor, 0, TL_TOKEN_PRIME) || source->text[head.end] == '"')
        return read_primed(cursor, head);
    if (tl_cursor_bracket(cursor) == '(')
        return read_bracketed(cursor, head);
    if (!tl_cursor_accept(cursor, TL_TOKEN_ASSIGN))
        return refuse_statement(cursor, head);
    return tl_source_add_clause(source, TL_CLAUSE_DEFINITION, head,
                                tl_cursor_skip_value(cursor, NULL));
}

/* An equation takes the rest of its statement. The others may share one: x(0) = 1, y(0) = 2. */
bool tl_read_equation(TlCursor *cursor) {
    while (read_one(cursor)) {
        if (!tl_cursor_sees(cursor, 0, TL_TOKEN_COMMA) || !tl_cursor_sees(cursor, 1, TL_TOKEN_NAME))
            return true;
        cursor->at++;
    }
    return false;
}
