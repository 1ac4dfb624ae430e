#include "base/i18n.h"
#include "model/syntax/reader.h"

#include <string.h>

TlToken tl_cursor_peek(const TlCursor *cursor, uint32_t ahead) {
    if (cursor->at + ahead < cursor->end)
        return tl_source_token(cursor->source, cursor->at + ahead);
    const TlTokenRange nothing = {cursor->end, cursor->end};
    return (TlToken){.kind = TL_TOKEN_END, .span = tl_source_span(cursor->source, nothing)};
}

bool tl_cursor_sees(const TlCursor *cursor, uint32_t ahead, TlTokenKind kind) {
    return tl_cursor_peek(cursor, ahead).kind == kind;
}

bool tl_cursor_accept(TlCursor *cursor, TlTokenKind kind) {
    const bool found = tl_cursor_sees(cursor, 0, kind);
    cursor->at += found;
    return found;
}

static bool sees_keyword(const TlCursor *cursor, const char *keyword) {
    return tl_cursor_sees(cursor, 0, TL_TOKEN_NAME) &&
           tl_source_is_keyword(cursor->source, cursor->at, keyword);
}

bool tl_cursor_accept_keyword(TlCursor *cursor, const char *keyword) {
    const bool found = sees_keyword(cursor, keyword);
    cursor->at += found;
    return found;
}

char tl_cursor_bracket(const TlCursor *cursor) {
    return tl_cursor_peek(cursor, 0).bracket;
}

static bool touches_last(const TlCursor *cursor) {
    return tl_source_token(cursor->source, cursor->at - 1).span.end >=
           tl_cursor_peek(cursor, 0).span.start;
}

bool tl_cursor_sees_square_time(const TlCursor *cursor) {
    const bool is_exponent =
        cursor->at >= 2 && tl_source_token(cursor->source, cursor->at - 2).kind == TL_TOKEN_POWER;
    return tl_cursor_bracket(cursor) == '[' && touches_last(cursor) && !is_exponent &&
           tl_source_is(cursor->source, tl_cursor_peek(cursor, 1).span, "t");
}

/* NAME ("[" subscripts "]" {"'"} | {"'"} ["[" subscripts "]"]) */
bool tl_cursor_read_target(TlCursor *cursor, TlTarget *target) {
    *target = (TlTarget){.name = tl_cursor_peek(cursor, 0).span};
    if (!tl_cursor_accept(cursor, TL_TOKEN_NAME))
        return false;
    while (tl_cursor_accept(cursor, TL_TOKEN_PRIME))
        target->order++;
    TlCursor trial = *cursor;
    if (tl_cursor_bracket(cursor) != '[' || (target->order > 0 && !touches_last(cursor)) ||
        tl_source_is(cursor->source, tl_cursor_peek(cursor, 1).span, "t"))
        return true;
    trial.at++;
    const TlTokenRange subscripts = tl_cursor_skip_list(&trial);
    if (tl_cursor_bracket(&trial) != ']')
        return true;
    target->subscripts = subscripts;
    cursor->at = trial.at + 1;
    while (tl_cursor_accept(cursor, TL_TOKEN_PRIME))
        target->order++;
    return true;
}

static bool ends_value(const TlCursor *cursor, const char *const *keywords) {
    for (; keywords && *keywords; keywords++)
        if (sees_keyword(cursor, *keywords))
            return true;
    return tl_cursor_sees(cursor, 0, TL_TOKEN_COMMA) || tl_cursor_sees(cursor, 0, TL_TOKEN_CLOSE);
}

TlTokenRange tl_cursor_skip_value(TlCursor *cursor, const char *const *keywords) {
    const uint32_t first = cursor->at;
    for (int depth = 0; cursor->at < cursor->end && (depth > 0 || !ends_value(cursor, keywords));
         cursor->at++) {
        const TlTokenKind kind = tl_source_token(cursor->source, cursor->at).kind;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
    }
    return (TlTokenRange){first, cursor->at};
}

TlTokenRange tl_cursor_skip_list(TlCursor *cursor) {
    const uint32_t first = cursor->at;
    do
        tl_cursor_skip_value(cursor, NULL);
    while (tl_cursor_accept(cursor, TL_TOKEN_COMMA));
    return (TlTokenRange){first, cursor->at};
}

bool tl_cursor_sees_decimal_comma(const TlCursor *cursor) {
    if (!tl_cursor_sees(cursor, 0, TL_TOKEN_COMMA) || !tl_cursor_sees(cursor, 1, TL_TOKEN_NUMBER))
        return false;
    const TlToken before = tl_source_token(cursor->source, cursor->at - 1);
    return before.kind == TL_TOKEN_NUMBER &&
           before.span.end + 1 == tl_cursor_peek(cursor, 1).span.start;
}

static bool report_invalid(TlSource *source, TlSpan span) {
    const gunichar character = g_utf8_get_char(source->text + span.start);
    switch (character) {
    case '"':
        return tl_source_error(source, span, _("This quotation mark is never closed."));
    case '%':
        return tl_source_error(source, span,
                               _("Write # to start a comment, or mod(a, b) for a remainder."));
    case '?':
        return tl_source_error(source, span, _("Write if(test, a, b) for a choice."));
    default:
        if (!g_unichar_isgraph(character))
            return tl_source_error(
                source, span, _("The character U+%04X has no meaning here; delete it."), character);
        return tl_source_error(source, span, _("The character “%s” has no meaning in a model."),
                               tl_source_excerpt(source, span).text);
    }
}

static bool report_missing_operand(TlSource *source, TlSpan sign) {
    return tl_source_error(source, sign, _("A number or a name must follow “%s”."),
                           tl_source_excerpt(source, sign).text);
}

/* In 1,000 the comma may as well group thousands, and in 1,000.5 it does. */
static bool report_decimal_comma(TlSource *source, TlSpan before, TlSpan after) {
    const TlExcerpt whole = tl_source_excerpt(source, before);
    const TlExcerpt rest = tl_source_excerpt(source, after);
    const TlSpan span = {before.start, after.end};
    if (strchr(whole.text, '.') || strchr(rest.text, '.'))
        return tl_source_error(source, span,
                               _("Write the number with one decimal point and no other marks."));
    if (strlen(rest.text) == 3 && whole.text[0] != '0')
        return tl_source_error(source, span,
                               _("Use a decimal point, and no comma between thousands: write "
                                 "%1$s.%2$s or %1$s%2$s."),
                               whole.text, rest.text);
    tl_source_error(source, span, _("Use a decimal point: write %s.%s."), whole.text, rest.text);
    g_autofree char *number = g_strdup_printf("%s.%s", whole.text, rest.text);
    return tl_source_offer_edit(source, span, number, true);
}

static const char *command_form(const TlSource *source, TlSpan command) {
    static const char *const forms[][2] = {
        {"\\sum", "\\sum_{j=1}^{N} x_j"},
        {"\\int", "\\int_0^1 x(t - s)\\,ds"},
        {"\\sqrt", "\\sqrt{x}"},
        {"frac", "\\frac{a}{b}"},
        {"\\over", "{a \\over b}"},
        {"dv", "\\dv{x}{t}"},
        {"\\begin", "\\begin{cases} a & x < 0 \\\\ b & \\text{otherwise} \\end{cases}"}};
    const TlExcerpt typed = tl_source_excerpt(source, command);
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        if (g_str_has_suffix(typed.text, forms[i][0]))
            return forms[i][1];
    return "\\dot{x}";
}

bool tl_cursor_unexpected(const TlCursor *cursor) {
    TlSource *source = cursor->source;
    const TlToken token = tl_cursor_peek(cursor, 0);
    const TlSpan before = tl_source_token(source, MAX(cursor->at, 1) - 1).span;
    if (tl_cursor_sees_decimal_comma(cursor))
        return report_decimal_comma(source, before, tl_cursor_peek(cursor, 1).span);
    switch (token.kind) {
    case TL_TOKEN_END:
        return report_missing_operand(source, before);
    case TL_TOKEN_CLOSE:
        if (cursor->at > 0 && (tl_source_token(source, cursor->at - 1).kind >= TL_TOKEN_COMMA ||
                               tl_source_token(source, cursor->at - 1).kind == TL_TOKEN_OPEN))
            return report_missing_operand(source, before);
        return tl_source_error(source, token.span, _("This “%s” has no opening bracket."),
                               tl_source_excerpt(source, token.span).text);
    case TL_TOKEN_INVALID:
        return report_invalid(source, token.span);
    case TL_TOKEN_COMMAND:
        return tl_source_error(source, token.span,
                               _("“%s” lacks a part, or has one that cannot be read here. Write "
                                 "it like %s."),
                               tl_source_excerpt(source, token.span).text,
                               command_form(source, token.span));
    case TL_TOKEN_ASSIGN:
        return tl_source_error(source, token.span,
                               _("“=” cannot stand here. Write == to compare, or put a comma or a "
                                 "new line before the next definition."));
    default:
        return tl_source_error(source, token.span, _("“%s” cannot follow “%s”."),
                               tl_source_excerpt(source, token.span).text,
                               tl_source_excerpt(source, before).text);
    }
}

bool tl_cursor_refuse(const TlCursor *cursor, const char *form) {
    if (tl_cursor_sees_decimal_comma(cursor))
        return tl_cursor_unexpected(cursor);
    const TlToken token = tl_cursor_peek(cursor, 0);
    if (token.kind == TL_TOKEN_INVALID && !strchr(form, '"'))
        return report_invalid(cursor->source, token.span);
    return tl_source_error(cursor->source, token.span, _("Write this statement like “%s”."), form);
}
