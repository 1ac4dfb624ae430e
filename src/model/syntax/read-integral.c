/* integral(EXPR, s, A, B). Its variable is named after its first use, so that is looked up first.
 */

#include "base/i18n.h"
#include "model/syntax/parser.h"

#include <math.h>

static bool refuse_form(TlParser *parser, TlSpan place) {
    return tl_source_error(parser->source, place,
                           _("Write an integral with its integrand, variable and limits, like "
                             "“%s”."),
                           "integral(x(t - s), s, 0, 1)");
}

/* The token that names it, or TL_NONE after an error. */
static uint32_t find_variable(TlParser *parser, TlSpan keyword) {
    TlSource *source = parser->source;
    TlCursor ahead = parser->cursor;
    tl_cursor_skip_value(&ahead, NULL);
    if (!tl_cursor_sees(&ahead, 0, TL_TOKEN_COMMA) || !tl_cursor_sees(&ahead, 1, TL_TOKEN_NAME) ||
        !tl_cursor_sees(&ahead, 2, TL_TOKEN_COMMA)) {
        refuse_form(parser, keyword);
        return TL_NONE;
    }
    /* With a state s, s(t - s) would silently be a product. */
    const TlSpan name = tl_cursor_peek(&ahead, 1).span;
    const uint32_t clause = tl_source_find(source, name);
    if (tl_source_is(source, name, "t") ||
        (clause != TL_NONE && (tl_clause_is_state(tl_source_clause(source, clause)) ||
                               tl_source_clause(source, clause)->kind == TL_CLAUSE_FUNCTION))) {
        tl_source_error(source, name,
                        _("“%s” already has a meaning. Give the variable of integration another "
                          "name."),
                        tl_parser_quote(parser, name).text);
        return TL_NONE;
    }
    return ahead.at + 1;
}

static bool read_limit(TlParser *parser, TlSpan keyword) {
    if (!tl_parser_accept(parser, TL_TOKEN_COMMA))
        return refuse_form(parser, keyword);
    const bool was_in_limit = parser->is_in_limit;
    parser->is_in_limit = true;
    const bool is_read = tl_parser_read_nested(parser, tl_parser_read_expression);
    parser->is_in_limit = was_in_limit;
    return is_read;
}

bool tl_parser_read_integral(TlParser *parser, TlSpan keyword) {
    if (tl_cursor_bracket(&parser->cursor) != '(')
        return refuse_form(parser, keyword);
    parser->cursor.at++;
    const uint32_t variable = find_variable(parser, keyword), outer = parser->variable;
    if (variable == TL_NONE)
        return false;
    parser->variable = variable;
    const bool is_read = tl_parser_read_nested(parser, tl_parser_read_expression);
    parser->variable = outer;
    if (!is_read)
        return false;
    if (parser->cursor.at + 1 != variable)
        return tl_cursor_unexpected(&parser->cursor);
    parser->cursor.at += 2;
    for (int limit = 0; limit < 2; limit++)
        if (!read_limit(parser, keyword))
            return false;
    if (tl_cursor_bracket(&parser->cursor) != ')')
        return tl_cursor_sees_decimal_comma(&parser->cursor) ? tl_cursor_unexpected(&parser->cursor)
                                                             : refuse_form(parser, keyword);
    parser->cursor.at++;
    return tl_parser_add(parser, keyword.start,
                         (TlTerm){.kind = TL_TERM_INTEGRAL, .index = variable, .operand_count = 3});
}

bool tl_parser_is_variable(const TlParser *parser, const char *name) {
    return parser->variable != TL_NONE &&
           tl_source_is(parser->source, tl_source_token(parser->source, parser->variable).span,
                        name);
}

bool tl_parser_add_infinity(TlParser *parser, TlSpan name) {
    if (!parser->is_in_limit)
        return tl_source_error(parser->source, name,
                               _("“%s” can stand only in the limits of an integral."),
                               tl_parser_quote(parser, name).text);
    return tl_parser_add(parser, name.start, (TlTerm){.kind = TL_TERM_CONSTANT, .value = INFINITY});
}
