/* What operators join: numbers, names, calls and brackets. */

#include "base/i18n.h"
#include "model/syntax/ambiguity.h"
#include "model/syntax/names.h"
#include "model/syntax/parser.h"

#include <math.h>

static bool close_bracket(TlParser *parser, TlSpan opening) {
    const char open = parser->source->text[opening.start];
    const char close = (char)(open == '(' ? ')' : open == '[' ? ']' : '}');
    if (tl_cursor_bracket(&parser->cursor) == close)
        return tl_parser_accept(parser, TL_TOKEN_CLOSE);
    if (tl_parser_peek(parser).kind == TL_TOKEN_END ||
        tl_parser_peek(parser).kind == TL_TOKEN_CLOSE)
        return tl_source_error(parser->source, opening, _("This “%c” is never closed: add “%c”."),
                               open, close);
    return tl_cursor_unexpected(&parser->cursor);
}

static bool refuse_operand_count(TlParser *parser, TlSpan name, uint32_t expected, uint32_t given) {
    return tl_source_error(
        parser->source, name,
        ngettext("“%s” takes %u argument, not %u.", "“%s” takes %u arguments, not %u.", expected),
        tl_parser_quote(parser, name).text, expected, given);
}

/* call = NAME "(" or {"," or} ")", where min and max take any number from two on */
static bool read_call(TlParser *parser, TlSpan name, TlTerm call) {
    const TlSpan opening = tl_parser_peek(parser).span;
    if (!tl_parser_accept(parser, TL_TOKEN_OPEN)) {
        const TlExcerpt shown = tl_parser_quote(parser, name);
        const bool is_raised = tl_parser_peek(parser).kind == TL_TOKEN_POWER ||
                               tl_parser_peek(parser).kind == TL_TOKEN_SUPERSCRIPT;
        return tl_source_error(parser->source, name,
                               is_raised
                                   ? _("Put the power of “%s” after its argument: %s(x)^2.")
                                   : _("“%s” is a function. Put its argument in brackets: %s(x)."),
                               shown.text, shown.text);
    }
    const bool is_chain = call.op == TL_OP_MIN || call.op == TL_OP_MAX;
    TlCursor suspect = {0};
    uint32_t count = 0;
    do {
        if (is_chain && count >= 2)
            tl_parser_add(parser, name.start, call);
        if (!tl_parser_read_nested(parser, tl_parser_read_expression))
            return false;
        count++;
        if (tl_cursor_sees_decimal_comma(&parser->cursor))
            suspect = parser->cursor;
    } while (tl_parser_accept(parser, TL_TOKEN_COMMA));
    if (!close_bracket(parser, opening))
        return false;
    if (count > call.operand_count && suspect.source) {
        if (!is_chain)
            return tl_cursor_unexpected(&suspect);
        tl_source_warning(parser->source, tl_cursor_peek(&suspect, 0).span,
                          _("This comma separates two arguments. Put a space after it, or use a "
                            "decimal point."));
    }
    if (count == call.operand_count || (is_chain && count > 2))
        return tl_parser_add(parser, name.start, call);
    return refuse_operand_count(parser, name, call.operand_count, count);
}

/* The token that names it, or TL_NONE. */
static uint32_t find_argument(const TlParser *parser, const char *name) {
    for (uint32_t i = 0; i < parser->arguments->len; i++)
        if (g_str_equal(parser->arguments->pdata[i], name))
            return parser->first_argument + 2 * i;
    return TL_NONE;
}

/* t, which inside f(t) = … is the function's argument. */
static bool add_time(TlParser *parser, uint32_t start) {
    const uint32_t argument = find_argument(parser, "t");
    return tl_parser_add(
        parser, start,
        (TlTerm){.kind = argument == TL_NONE ? TL_TERM_TIME : TL_TERM_ARGUMENT, .index = argument});
}

/* NAME "'" "(" or ")" */
static bool read_past_rate(TlParser *parser, TlSpan name, TlTerm call) {
    const TlSpan place = {name.start, tl_parser_peek(parser).span.end};
    call.order = tl_source_is(parser->source, tl_parser_peek(parser).span, "′′") ? 2 : 1;
    parser->cursor.at++;
    if (call.order > 1 || tl_parser_peek(parser).kind == TL_TOKEN_PRIME)
        return tl_source_error(parser->source, place,
                               _("Only the first derivative of “%s” can be read in the past, since "
                                 "its equation is of first order."),
                               tl_parser_quote(parser, name).text);
    return tl_cursor_bracket(&parser->cursor) == '('
               ? read_call(parser, name, call)
               : tl_refuse_present_rate(parser->source, place, name);
}

static bool read_declared(TlParser *parser, TlSpan name, uint32_t index) {
    TlSource *source = parser->source;
    TlClause *clause = tl_source_clause(source, index);
    clause->is_used = true;
    const bool has_bracket = tl_cursor_bracket(&parser->cursor) == '(';
    TlTerm call = {.kind = TL_TERM_CALL, .index = index, .operand_count = 1};
    if (clause->kind == TL_CLAUSE_EQUATION && tl_parser_peek(parser).kind == TL_TOKEN_PRIME)
        return read_past_rate(parser, name, call);
    if (clause->kind == TL_CLAUSE_EQUATION && has_bracket)
        return read_call(parser, name, call);
    if (clause->kind != TL_CLAUSE_FUNCTION)
        return tl_parser_add(parser, name.start, (TlTerm){.kind = TL_TERM_NAME, .index = index});

    /* After f(t) = …, f alone is f(t), as x is x(t). */
    if (!has_bracket && tl_source_is(source, tl_source_span(source, clause->arguments), "t"))
        return add_time(parser, name.start) && tl_parser_add(parser, name.start, call);
    call.operand_count = (clause->arguments.end - clause->arguments.first + 1) / 2;
    return read_call(parser, name, call);
}

/* Reading on finds the line's other unknown names. */
static bool skip_unknown(TlParser *parser, TlSpan name) {
    const bool is_called = tl_parser_accept(parser, TL_TOKEN_OPEN);
    tl_report_unknown_name(parser->source, name, is_called);
    if (is_called) {
        tl_cursor_skip_list(&parser->cursor);
        tl_parser_accept(parser, TL_TOKEN_CLOSE);
    }
    return !tl_source_has_too_many_errors(parser->source) &&
           tl_parser_add(parser, name.start, (TlTerm){.kind = TL_TERM_TIME});
}

static bool read_name(TlParser *parser) {
    const TlSpan span = tl_parser_peek(parser).span;
    parser->cursor.at++;
    g_autofree char *name = tl_source_key(parser->source, span);
    if (g_str_equal(name, "t"))
        return add_time(parser, span.start);
    if (tl_parser_is_variable(parser, name))
        return tl_parser_add(parser, span.start,
                             (TlTerm){.kind = TL_TERM_VARIABLE, .index = parser->variable});
    const uint32_t argument = find_argument(parser, name);
    if (argument != TL_NONE)
        return tl_parser_add(parser, span.start,
                             (TlTerm){.kind = TL_TERM_ARGUMENT, .index = argument});
    const uint32_t clause = tl_source_find(parser->source, span);
    if (clause != TL_NONE)
        return read_declared(parser, span, clause);
    if (g_str_equal(name, "pi") || g_str_equal(name, "π") || g_str_equal(name, "e"))
        return tl_parser_add(
            parser, span.start,
            (TlTerm){.kind = TL_TERM_CONSTANT, .value = name[0] == 'e' ? G_E : G_PI});
    if (g_str_equal(name, "integral") && tl_cursor_sees(&parser->cursor, 0, TL_TOKEN_OPEN))
        return tl_parser_read_integral(parser, span);
    if (g_ascii_strcasecmp(name, "inf") == 0)
        return tl_parser_add_infinity(parser, span);
    TlTerm call = {.kind = TL_TERM_OPERATION};
    if (tl_name_find_function(name, &call.op)) {
        call.operand_count = (uint32_t)tl_op_arity(call.op);
        return read_call(parser, span, call);
    }
    return !g_hash_table_contains(parser->source->excused, name) && skip_unknown(parser, span);
}

bool tl_parser_read_number(TlParser *parser) {
    const TlToken token = tl_parser_peek(parser);
    const double value = tl_token_number(parser->source->text, token);
    if (!isfinite(value))
        return tl_source_error(parser->source, token.span,
                               _("This number is too large; the largest is about 1.8e308."));
    parser->cursor.at++;
    return tl_parser_add(parser, token.span.start,
                         (TlTerm){.kind = TL_TERM_NUMBER, .value = value});
}

/* primary = NUMBER | NAME | call | "(" or ")" | "[" or "]" | "{" or "}" */
bool tl_parser_read_primary(TlParser *parser) {
    const TlToken token = tl_parser_peek(parser);
    if (token.kind == TL_TOKEN_NUMBER)
        return tl_parser_read_number(parser);
    if (token.kind == TL_TOKEN_NAME)
        return read_name(parser);
    if (token.kind == TL_TOKEN_INVALID && tl_source_is(parser->source, token.span, "∞"))
        return tl_parser_accept(parser, token.kind) && tl_parser_add_infinity(parser, token.span);
    if (!tl_parser_accept(parser, TL_TOKEN_OPEN))
        return tl_cursor_unexpected(&parser->cursor);
    if (!tl_parser_read_nested(parser, tl_parser_read_expression) ||
        !close_bracket(parser, token.span))
        return false;
    TlTerm *inner = tl_parser_last_term(parser);
    inner->is_bracketed = true;
    inner->span =
        (TlSpan){token.span.start, tl_source_token(parser->source, parser->cursor.at - 1).span.end};
    return true;
}
