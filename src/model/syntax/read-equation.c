/* The statements without a keyword: equations, definitions and x(0) = …. */

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

enum {
    MAX_ARGUMENTS = 100,
    MAX_ORDER = 100,
    MAX_DEPTH = 20, /* of the brackets around a derivative; each is searched once more */
};

static bool sees_name(const TlCursor *cursor, uint32_t ahead, const char *name) {
    return tl_source_is(cursor->source, tl_cursor_peek(cursor, ahead).span, name);
}

/* Passes over what stands before the equals sign. */
static TlTokenRange skip_left_side(TlCursor *cursor) {
    const uint32_t first = cursor->at;
    for (int depth = 0; cursor->at < cursor->end; cursor->at++) {
        const TlTokenKind kind = tl_cursor_peek(cursor, 0).kind;
        if (depth <= 0 && (kind == TL_TOKEN_ASSIGN || kind == TL_TOKEN_COMMA))
            break;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
    }
    return (TlTokenRange){first, cursor->at};
}

static bool has_time(const TlSource *source, TlTokenRange range) {
    for (uint32_t at = range.first; at < range.end; at++)
        if (tl_source_is(source, tl_source_token(source, at).span, "t"))
            return true;
    return false;
}

/* What stands in the brackets after a name; empty if there are none. */
static TlTokenRange skip_arguments(TlCursor *cursor) {
    TlCursor trial = *cursor;
    if (tl_cursor_bracket(cursor) != '(' && !tl_cursor_sees_square_time(cursor))
        return (TlTokenRange){0, 0};
    trial.at++;
    const TlTokenRange inside = tl_cursor_skip_list(&trial);
    if (inside.first == inside.end || !tl_cursor_accept(&trial, TL_TOKEN_CLOSE))
        return (TlTokenRange){0, 0};
    *cursor = trial;
    return inside;
}

/* The token before the prime `at`, or if that closes brackets, the one that opens them. */
static uint32_t find_opening(const TlSource *source, uint32_t first, uint32_t at) {
    for (int depth = 0; at-- > first;) {
        const TlTokenKind kind = tl_source_token(source, at).kind;
        depth += (kind == TL_TOKEN_CLOSE) - (kind == TL_TOKEN_OPEN);
        if (depth <= 0)
            return at;
    }
    return TL_NONE;
}

/* In (x - c x(t - 1))' the state is the name with (t), or else the one with a past. */
static TlTarget find_differentiated(TlSource *source, TlTokenRange inside) {
    TlTarget found = {0};
    for (TlCursor cursor = {source, inside.first, inside.end}; cursor.at < cursor.end;) {
        TlTarget target;
        if (!tl_cursor_read_target(&cursor, &target)) {
            cursor.at++;
            continue;
        }
        TlCursor after = cursor;
        const TlTokenRange time = skip_arguments(&after);
        g_autofree char *name = tl_source_key(source, target.name);
        const bool is_present = time.end == time.first + 1;
        if (time.end == 0 || !sees_name(&cursor, 1, "t") || tl_name_is_reserved(name) ||
            (found.order > 0 && !is_present))
            continue;
        found = target;
        found.order++;
        if (is_present)
            break;
    }
    return found;
}

/* What the prime `at` differentiates at the present time; else the order is 0. */
static TlTarget find_primed(TlSource *source, TlTokenRange side, uint32_t at) {
    const uint32_t before = find_opening(source, side.first, at);
    if (before == TL_NONE)
        return (TlTarget){0};
    const TlToken token = tl_source_token(source, before);
    const bool is_element = token.bracket == '[' && before > side.first &&
                            tl_source_token(source, before - 1).kind == TL_TOKEN_NAME;
    if (token.kind == TL_TOKEN_OPEN && !is_element)
        return find_differentiated(source, (TlTokenRange){before + 1, at - 1});
    TlCursor cursor = {source, before - is_element, side.end};
    TlTarget target;
    if (!tl_cursor_read_target(&cursor, &target))
        return (TlTarget){0};
    const TlTokenRange time = skip_arguments(&cursor);
    return time.end > time.first + 1 && has_time(source, time) ? (TlTarget){0} : target;
}

/* The highest derivative at the present time. Of equally high ones, the first whose state has no
 * equation yet. Its order is 0 if there is none. */
static TlTarget find_highest(TlSource *source, TlTokenRange side) {
    TlTarget highest = {0};
    int depth = 0;
    for (uint32_t at = side.first; at < side.end; at++) {
        depth += (tl_source_token(source, at).kind == TL_TOKEN_OPEN) -
                 (tl_source_token(source, at).kind == TL_TOKEN_CLOSE);
        if (tl_source_token(source, at).kind != TL_TOKEN_PRIME || depth < 0 || depth > MAX_DEPTH)
            continue;
        const TlTarget target = find_primed(source, side, at);
        const bool is_taken = highest.order > 0 && highest.subscripts.end == 0 &&
                              tl_source_find(source, highest.name) != TL_NONE;
        if (target.order > highest.order || (target.order == highest.order && is_taken))
            highest = target;
    }
    return highest;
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

static bool refuse_statement(TlCursor cursor) {
    TlSource *source = cursor.source;
    const TlToken head = tl_cursor_peek(&cursor, 0);
    const TlExcerpt shown = tl_source_excerpt(source, head.span);
    /* A keyboard's quotation mark is a common way to type two primes. */
    if (head.kind == TL_TOKEN_NAME && source->text[head.span.end] == '"') {
        g_hash_table_add(source->excused, tl_source_key(source, head.span));
        tl_source_error(source, head.span, _("Write %s'' with two apostrophes."), shown.text);
        return tl_source_offer_edit(source, (TlSpan){head.span.end, head.span.end + 1}, "''", true);
    }
    for (TlCursor rest = cursor; rest.at < rest.end; rest.at++)
        if (tl_cursor_sees(&rest, 0, TL_TOKEN_COMMAND) ||
            (tl_cursor_sees(&rest, 0, TL_TOKEN_INVALID) && rest.at == cursor.at))
            return tl_cursor_unexpected(&rest);
    for (TlCursor rest = cursor; rest.at < rest.end; rest.at++)
        if (tl_cursor_sees(&rest, 0, TL_TOKEN_CLOSE) && tl_cursor_sees(&rest, 1, TL_TOKEN_PRIME))
            return tl_source_error(source, head.span,
                                   _("It is not clear which state this is the equation of. Write "
                                     "that one with its time, like (m x(t))'."));
    if (head.kind != TL_TOKEN_NAME)
        return tl_source_error(source, head.span,
                               _("A statement that starts with “%s” must be an equation with a "
                                 "derivative, such as 2x' = -x."),
                               shown.text);
    TlNameSearch search = {.typed = shown.text};
    tl_name_offer_statements(&search);
    if (g_ascii_strncasecmp(shown.text, "par", 3) == 0)
        search.nearest = "param";
    else if (g_ascii_strncasecmp(shown.text, "init", 4) == 0)
        search.nearest = "initial";
    if (search.nearest && g_ascii_strcasecmp(search.nearest, shown.text) == 0)
        return tl_source_error(source, head.span, _("Put “%s” at the start of a line of its own."),
                               shown.text);
    if (search.nearest) {
        tl_source_error(source, head.span, _("Unknown statement “%s”; did you mean “%s”?"),
                        shown.text, search.nearest);
        return tl_source_offer_edit(source, head.span, search.nearest, false);
    }
    cursor.at++;
    if (tl_cursor_sees(&cursor, 0, TL_TOKEN_INVALID))
        return tl_cursor_unexpected(&cursor);
    return tl_source_error(source, head.span,
                           _("This is not a statement. Write an equation as %s' = …, a definition "
                             "as %s = …, or # before a comment."),
                           shown.text, shown.text);
}

/* expression "=" expression, which is the clause's one formula */
static bool read_differential_equation(TlCursor *cursor, TlTokenRange left) {
    TlSource *source = cursor->source;
    const TlTokenRange right = tl_cursor_skip_value(cursor, NULL);
    TlTarget target = find_highest(source, left);
    const TlTarget on_right = find_highest(source, right);
    /* As in 0 = x' + x and x' = x'' + x. */
    if ((target.order == 0 &&
         !tl_cursor_sees(&(TlCursor){source, left.first, left.end}, 1, TL_TOKEN_NAME)) ||
        (on_right.order > target.order && target.subscripts.end == 0 &&
         tl_source_is_same(source, on_right.name, target.name)))
        target = on_right;
    if (target.order == 0)
        return refuse_statement((TlCursor){source, left.first, cursor->end});
    if (target.order > MAX_ORDER)
        return tl_source_error(source, target.name, _("The order of an equation is at most %d."),
                               MAX_ORDER);
    return tl_source_add_target(source, TL_CLAUSE_EQUATION, target,
                                (TlTokenRange){left.first, right.end});
}

/* TARGET ["(" (arguments | time) ")"] "=" value | equation */
static bool read_one(TlCursor *cursor) {
    TlSource *source = cursor->source;
    const TlTokenRange left = skip_left_side(cursor);
    if (left.first == left.end || !tl_cursor_accept(cursor, TL_TOKEN_ASSIGN))
        return refuse_statement((TlCursor){source, left.first, cursor->end});
    TlCursor head = {source, left.first, left.end};
    TlTarget target;
    if (!tl_cursor_read_target(&head, &target))
        return read_differential_equation(cursor, left);
    const TlTokenRange inside = skip_arguments(&head);
    const bool is_bare = inside.first == inside.end;
    if (head.at == head.end && source->scope.is_history &&
        (is_bare || tl_source_is(source, tl_source_span(source, inside), "t")))
        return tl_source_add_target(source, TL_CLAUSE_HISTORY, target,
                                    tl_cursor_skip_value(cursor, NULL));
    if (head.at < head.end || find_highest(source, inside).order > 0 ||
        (target.order > 0 && (is_bare || has_time(source, inside))))
        return read_differential_equation(cursor, left);
    if (is_bare && tl_cursor_sees_list(cursor))
        return tl_read_list(cursor, TL_CLAUSE_DEFINITION, target);

    const bool is_start = !is_bare && (target.order > 0 || !are_arguments(source, inside));
    if (!is_start && !check_arguments(source, inside))
        return false;
    if (!is_start)
        target.arguments = inside;
    TlClause *clause = tl_source_add_target(source,
                                            is_start  ? TL_CLAUSE_INITIAL
                                            : is_bare ? TL_CLAUSE_DEFINITION
                                                      : TL_CLAUSE_FUNCTION,
                                            target, tl_cursor_skip_value(cursor, NULL));
    if (clause && is_start)
        tl_source_add_formula(source, clause, inside);
    return clause;
}

/* Several may share a statement: x(0) = 1, y(0) = 2. */
bool tl_read_equation(TlCursor *cursor) {
    while (read_one(cursor)) {
        if (tl_cursor_sees_decimal_comma(cursor) || !tl_cursor_accept(cursor, TL_TOKEN_COMMA) ||
            cursor->at == cursor->end)
            return true;
    }
    return false;
}
