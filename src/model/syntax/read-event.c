/* Events and noise. Their words are not reserved, so these statements are known by their shape: an
 * event has a colon, and `noise` is followed by names alone. */

#include "base/i18n.h"
#include "model/syntax/reader.h"

static const struct {
    const char *keyword, *form;
    TlClauseKind kind;
} triggers[] = {
    {"when", "when x < 0: v = -v", TL_CLAUSE_WHEN},
    {"at", "at 5: x = x + 1", TL_CLAUSE_AT},
    {"every", "every 12 from 0 to 48: x = x + 1", TL_CLAUSE_EVERY},
};

static bool is_colon(const TlSource *source, uint32_t token) {
    return tl_source_token(source, token).kind == TL_TOKEN_INVALID &&
           source->text[tl_source_token(source, token).span.start] == ':';
}

/* Its place in `triggers`, or TL_NONE. */
static uint32_t find_trigger(const TlSource *source, uint32_t token) {
    for (uint32_t i = 0; i < G_N_ELEMENTS(triggers); i++)
        if (tl_source_is_keyword(source, token, triggers[i].keyword))
            return i;
    return TL_NONE;
}

bool tl_event_awaits_actions(const TlSource *source, uint32_t first, uint32_t last) {
    return is_colon(source, last) && find_trigger(source, first) != TL_NONE;
}

static uint32_t find_colon(const TlCursor *cursor) {
    uint32_t at = cursor->at;
    while (at < cursor->end && !is_colon(cursor->source, at))
        at++;
    return at;
}

/* Whether the first word is rather a name that is defined, or a factor in an equation. */
static bool is_used_as_name(const TlCursor *cursor) {
    if (tl_cursor_sees(cursor, 1, TL_TOKEN_ASSIGN) || tl_cursor_sees(cursor, 1, TL_TOKEN_OPEN))
        return true;
    for (uint32_t ahead = 1; cursor->at + ahead < cursor->end; ahead++)
        if (tl_cursor_sees(cursor, ahead, TL_TOKEN_PRIME) ||
            tl_cursor_sees(cursor, ahead, TL_TOKEN_DIVIDE))
            return true;
    return false;
}

bool tl_sees_event(const TlCursor *cursor) {
    return find_trigger(cursor->source, cursor->at) != TL_NONE &&
           !tl_cursor_sees(cursor, 1, TL_TOKEN_ASSIGN) &&
           (find_colon(cursor) < cursor->end || !is_used_as_name(cursor));
}

bool tl_sees_noise(const TlCursor *cursor) {
    return tl_source_is_keyword(cursor->source, cursor->at, "noise") && !is_used_as_name(cursor);
}

/* A value's first word is no keyword, whatever it is. */
static bool read_part(TlCursor *cursor, TlClauseKind kind, TlSpan name, const char *form) {
    static const char *const keywords[] = {"from", "to", NULL};
    const uint32_t first = cursor->at;
    tl_cursor_accept(cursor, TL_TOKEN_NAME);
    tl_cursor_skip_value(cursor, kind >= TL_CLAUSE_EVERY ? keywords : NULL);
    if (cursor->at == first)
        return tl_cursor_refuse(cursor, form);
    return tl_source_add_clause(cursor->source, kind, name, (TlTokenRange){first, cursor->at});
}

/* "when" value | "at" value {"," value} | "every" value ["from" value] ["to" value] */
static bool read_trigger(TlCursor *cursor, TlClauseKind kind, const char *form) {
    TlSource *source = cursor->source;
    const TlSpan label = tl_source_span(source, (TlTokenRange){cursor->at++, cursor->end});
    if (!read_part(cursor, kind, label, form))
        return false;
    TlClause *clause = tl_source_clause(source, source->clauses->len - 1);
    while (kind == TL_CLAUSE_AT && !tl_cursor_sees_decimal_comma(cursor) &&
           tl_cursor_accept(cursor, TL_TOKEN_COMMA))
        tl_source_add_formula(source, clause, tl_cursor_skip_value(cursor, NULL));
    if (kind == TL_CLAUSE_EVERY && tl_cursor_accept_keyword(cursor, "from") &&
        !read_part(cursor, TL_CLAUSE_FROM, label, form))
        return false;
    if (kind == TL_CLAUSE_EVERY && tl_cursor_accept_keyword(cursor, "to") &&
        !read_part(cursor, TL_CLAUSE_TO, label, form))
        return false;
    return cursor->at == cursor->end || tl_cursor_refuse(cursor, form);
}

/* TARGET "=" value | "stop" */
static bool read_action(TlCursor *cursor, const char *form) {
    const TlSpan name = tl_cursor_peek(cursor, 0).span;
    TlCursor trial = *cursor;
    TlTarget target;
    if (tl_cursor_read_target(&trial, &target) && tl_cursor_accept(&trial, TL_TOKEN_ASSIGN)) {
        *cursor = trial;
        return tl_source_add_target(cursor->source, TL_CLAUSE_ASSIGNMENT, target,
                                    tl_cursor_skip_value(cursor, NULL));
    }
    if (!tl_cursor_accept_keyword(cursor, "stop"))
        return tl_cursor_refuse(cursor, form);
    return tl_source_add_clause(cursor->source, TL_CLAUSE_STOP, name,
                                (TlTokenRange){cursor->at - 1, cursor->at});
}

/* event = trigger ":" action {"," action} */
bool tl_read_event(TlCursor *cursor) {
    const uint32_t trigger = find_trigger(cursor->source, cursor->at), colon = find_colon(cursor);
    const char *form = triggers[trigger].form;
    if (colon == cursor->end)
        return tl_source_error(cursor->source, tl_cursor_peek(cursor, 0).span,
                               _("An event needs a colon before what it does, like “%s”."), form);
    TlCursor head = {cursor->source, cursor->at, colon};
    if (!read_trigger(&head, triggers[trigger].kind, form))
        return false;
    cursor->at = colon + 1;
    while (read_action(cursor, form))
        if (tl_cursor_sees_decimal_comma(cursor) || !tl_cursor_accept(cursor, TL_TOKEN_COMMA))
            return true;
    return false;
}

/* "noise" TARGET {"," TARGET} */
bool tl_read_noise(TlCursor *cursor) {
    cursor->at++;
    do {
        TlTarget target;
        if (!tl_cursor_read_target(cursor, &target))
            return tl_cursor_refuse(cursor, "noise w");
        if (!tl_source_add_target(cursor->source, TL_CLAUSE_NOISE, target,
                                  (TlTokenRange){cursor->at - 1, cursor->at}))
            return false;
    } while (tl_cursor_accept(cursor, TL_TOKEN_COMMA));
    return cursor->at == cursor->end || tl_cursor_refuse(cursor, "noise w");
}
