/* What operators join: numbers, calls and brackets. */

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/parser.h"

#include <math.h>

bool tl_parser_close(TlParser *parser, TlToken opening) {
    const char open = opening.bracket;
    const char close = (char)(open == '(' ? ')' : open == '[' ? ']' : open == '{' ? '}' : '|');
    const TlToken token = tl_parser_peek(parser);
    if (token.kind == TL_TOKEN_CLOSE && token.bracket == close)
        return tl_parser_accept(parser, TL_TOKEN_CLOSE);
    if (token.kind == TL_TOKEN_END || token.kind == TL_TOKEN_CLOSE)
        return tl_source_error(parser->source, opening.span,
                               _("This “%c” is never closed: add “%c”."), open, close);
    return tl_cursor_unexpected(&parser->cursor);
}

static bool refuse_operand_count(TlParser *parser, TlSpan name, uint32_t expected, uint32_t given) {
    return tl_source_error(
        parser->source, name,
        ngettext("“%s” takes %u argument, not %u.", "“%s” takes %u arguments, not %u.", expected),
        tl_parser_quote(parser, name).text, expected, given);
}

/* Neither the bars of |x| nor the group that stands for \frac. */
static bool sees_arguments(const TlParser *parser) {
    const TlToken token = tl_parser_peek(parser);
    return token.kind == TL_TOKEN_OPEN && token.bracket != '|' && token.style != TL_STYLE_BUILT_IN;
}

static bool refuse_bare(TlParser *parser, TlSpan name) {
    const TlExcerpt shown = tl_parser_quote(parser, name);
    const TlCursor *cursor = &parser->cursor;
    const uint32_t sign = 1 + (tl_cursor_peek(cursor, 1).bracket == '{');
    if (tl_cursor_sees(cursor, 0, TL_TOKEN_SUPERSCRIPT)
            ? tl_source_number(parser->source, tl_parser_peek(parser)) < 0
            : tl_cursor_sees(cursor, 0, TL_TOKEN_POWER) &&
                  tl_cursor_sees(cursor, sign, TL_TOKEN_MINUS))
        return tl_source_error(parser->source, name,
                               _("This may be an inverse or a reciprocal. Write the inverse by its "
                                 "name, like atan(x), or write 1/%s(x)."),
                               shown.text);
    return tl_source_error(parser->source, name,
                           tl_parser_peek(parser).kind == TL_TOKEN_POWER ||
                                   tl_parser_peek(parser).kind == TL_TOKEN_SUPERSCRIPT
                               ? _("Put the power of “%s” after its argument: %s(x)^2.")
                               : _("“%s” is a function. Put its argument in brackets: %s(x)."),
                           shown.text, shown.text);
}

/* Lets the expander pass over the branch of an `if` that an index rules out. */
static void mark_branch(const TlParser *parser, uint32_t branch) {
    TlTerm *first = tl_source_term(parser->source, tl_parser_last_term(parser)->first);
    first->branch = (uint8_t)branch;
    first->end = tl_parser_last_index(parser);
}

/* call = NAME "(" or {"," or} ")", where min and max take any number from two on */
bool tl_parser_read_call(TlParser *parser, TlSpan name, TlTerm call) {
    const TlToken opening = tl_parser_peek(parser);
    if (!sees_arguments(parser))
        return refuse_bare(parser, name);
    parser->cursor.at++;
    const bool is_chain = call.op == TL_OP_MIN || call.op == TL_OP_MAX;
    const uint32_t expected = call.operand_count - call.subscript_count;
    TlCursor suspect = {0};
    uint32_t count = 0;
    do {
        if (is_chain && count >= 2)
            tl_parser_add(parser, name.start, call);
        if (!tl_parser_read_nested(parser, tl_parser_read_expression))
            return false;
        if (call.op == TL_OP_SELECT && count > 0)
            mark_branch(parser, count);
        count++;
        if (tl_cursor_sees_decimal_comma(&parser->cursor))
            suspect = parser->cursor;
    } while (tl_parser_accept(parser, TL_TOKEN_COMMA));
    if (!tl_parser_close(parser, opening))
        return false;
    if (count > expected && suspect.source) {
        if (!is_chain)
            return tl_cursor_unexpected(&suspect);
        tl_source_warning(parser->source, tl_cursor_peek(&suspect, 0).span,
                          _("This comma separates two arguments. Put a space after it, or use a "
                            "decimal point."));
    }
    if (count == expected || (is_chain && count > 2))
        return tl_parser_add(parser, name.start, call);
    return refuse_operand_count(parser, name, expected, count);
}

static bool sees_function(const TlParser *parser, uint32_t ahead) {
    const TlToken token = tl_cursor_peek(&parser->cursor, ahead);
    g_autofree char *name =
        token.kind == TL_TOKEN_NAME ? tl_source_key(parser->source, token.span) : NULL;
    TlOp op;
    return name && tl_name_find_callable(name, &op);
}

/* sin x, sin 2x, sin ωt and sin x cos y have one reading. sin x y, sin x/2 and √2x have two. */
static bool read_bare_argument(TlParser *parser, TlSpan name, TlOp op) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!tl_parser_read_nested(parser, tl_parser_read_power))
        return false;
    bool is_clear = true, is_multiple = tl_parser_last_term(parser)->kind == TL_TERM_NUMBER;
    while (tl_parser_peek(parser).kind == TL_TOKEN_NAME && !sees_function(parser, 0)) {
        if (!tl_parser_read_nested(parser, tl_parser_read_power))
            return false;
        const TlTerm *factor = tl_parser_last_term(parser);
        is_clear = op != TL_OP_SQRT && (is_multiple || factor->kind == TL_TERM_TIME);
        is_multiple &= factor->kind == TL_TERM_CONSTANT;
        tl_parser_add_operation(parser, start, TL_OP_MULTIPLY);
    }
    const TlTokenKind next = tl_parser_peek(parser).kind;
    const bool may_go_on =
        next == TL_TOKEN_DIVIDE || (next == TL_TOKEN_TIMES && !sees_function(parser, 1));
    if (!is_clear || next == TL_TOKEN_OPEN || (may_go_on && op != TL_OP_SQRT))
        return tl_source_error(parser->source, name,
                               _("It is not clear where the argument ends. Put it in brackets: "
                                 "%s(…)."),
                               tl_parser_quote(parser, name).text);
    return tl_parser_add_operation(parser, name.start, op);
}

/* The tokens in the ², ^2 or ^{2} after a function's name; sin^-1 may be the inverse, so has 0. */
static uint32_t count_power(const TlCursor *cursor) {
    if (tl_cursor_sees(cursor, 0, TL_TOKEN_SUPERSCRIPT))
        return tl_source_number(cursor->source, tl_cursor_peek(cursor, 0)) > 0;
    if (!tl_cursor_sees(cursor, 0, TL_TOKEN_POWER))
        return 0;
    if (tl_cursor_peek(cursor, 1).bracket == '{')
        return tl_cursor_sees(cursor, 2, TL_TOKEN_NUMBER) &&
                       tl_cursor_sees(cursor, 3, TL_TOKEN_CLOSE)
                   ? 4
                   : 0;
    return tl_cursor_sees(cursor, 1, TL_TOKEN_NUMBER) ? 2 : 0;
}

/* function = NAME [power] (arguments | factors) */
bool tl_parser_read_function(TlParser *parser, TlSpan name, TlOp op) {
    const uint32_t power = count_power(&parser->cursor);
    const TlToken exponent = tl_cursor_peek(&parser->cursor, power / 2);
    parser->cursor.at += power;
    const TlTokenKind next = tl_parser_peek(parser).kind;
    const bool is_bare =
        tl_op_arity(op) == 1 && !sees_arguments(parser) &&
        (next == TL_TOKEN_NAME || next == TL_TOKEN_NUMBER || next == TL_TOKEN_OPEN);
    const TlTerm call = {
        .kind = TL_TERM_OPERATION, .op = op, .operand_count = (uint32_t)tl_op_arity(op)};
    if (!(is_bare ? read_bare_argument(parser, name, op) : tl_parser_read_call(parser, name, call)))
        return false;
    return power == 0 ||
           (tl_parser_add(parser, name.start,
                          (TlTerm){.kind = TL_TERM_NUMBER,
                                   .value = tl_source_number(parser->source, exponent)}) &&
            tl_parser_add_operation(parser, name.start, TL_OP_POWER));
}

bool tl_parser_read_number(TlParser *parser) {
    const TlToken token = tl_parser_peek(parser);
    const double value = tl_source_number(parser->source, token);
    if (!isfinite(value))
        return tl_source_error(parser->source, token.span,
                               _("This number is too large; the largest is about 1.8e308."));
    parser->cursor.at++;
    return tl_parser_add(parser, token.span.start,
                         (TlTerm){.kind = TL_TERM_NUMBER, .value = value});
}

/* In |a|b|c| the inner bars may as well be a pair. */
static bool check_bars(TlParser *parser) {
    const TlToken closing = tl_source_token(parser->source, parser->cursor.at - 1);
    const TlToken between = tl_parser_peek(parser), next = tl_cursor_peek(&parser->cursor, 1);
    return between.kind != TL_TOKEN_NAME || next.bracket != '|' || next.kind != TL_TOKEN_OPEN ||
           closing.span.start + 1 != between.span.start || between.span.end + 1 != next.span.end ||
           tl_source_error(parser->source, closing.span,
                           _("These bars can be paired in two ways. Write abs(…), or * between the "
                             "factors."));
}

/* primary = NUMBER | name | "(" or ")" ["'"] | "[" or "]" | "{" or "}" | "|" or "|" */
bool tl_parser_read_primary(TlParser *parser) {
    const TlToken token = tl_parser_peek(parser);
    if (token.kind == TL_TOKEN_NUMBER)
        return tl_parser_read_number(parser);
    if (token.kind == TL_TOKEN_NAME)
        return tl_parser_read_name(parser);
    if (!tl_parser_accept(parser, TL_TOKEN_OPEN))
        return tl_cursor_unexpected(&parser->cursor);
    if (!tl_parser_read_nested(parser, tl_parser_read_expression) ||
        !tl_parser_close(parser, token))
        return false;
    if (token.bracket == '|')
        return check_bars(parser) && tl_parser_add_operation(parser, token.span.start, TL_OP_ABS);
    TlTerm *inner = tl_parser_last_term(parser);
    inner->is_bracketed = true;
    inner->bracket = (char)(token.style == TL_STYLE_BUILT_IN ? '\0' : token.bracket);
    inner->span = tl_parser_span_from(parser, token.span.start);
    const TlTokenStyle style = tl_parser_peek(parser).style;
    return !tl_parser_accept(parser, TL_TOKEN_PRIME) ||
           tl_parser_add(parser, token.span.start,
                         (TlTerm){.kind = TL_TERM_DERIVATIVE, .style = style, .operand_count = 1});
}
