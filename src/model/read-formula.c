/* Expressions, by recursive descent. Each rule adds its terms in postfix order and returns false
 * after reporting an error. Chains such as a + b + c are loops, so only nesting takes stack. */

#include "base/i18n.h"
#include "model/names.h"
#include "model/reader.h"

#include <math.h>

enum {
    MAX_NESTING = 200,
};

typedef struct {
    TlCursor cursor;
    TlSource *source;
    const GPtrArray *arguments; /* the keys of those of the function being defined */
    uint32_t first_argument;    /* its token */
    int depth;
} Parser;

typedef bool (*Rule)(Parser *parser);

static bool read_or(Parser *parser);
static bool read_signed(Parser *parser);

static TlToken peek(const Parser *parser) {
    return tl_cursor_peek(&parser->cursor, 0);
}

static bool accept(Parser *parser, TlTokenKind kind) {
    return tl_cursor_accept(&parser->cursor, kind);
}

static uint32_t last_index(const Parser *parser) {
    return parser->source->terms->len - 1;
}

static TlTerm *last_term(const Parser *parser) {
    return tl_source_term(parser->source, last_index(parser));
}

static TlExcerpt quote(const Parser *parser, TlSpan span) {
    return tl_source_excerpt(parser->source, span);
}

/* The term reaches from `start` to the token just read, and its operands are the last ones added.
 */
static bool add(Parser *parser, uint32_t start, TlTerm term) {
    TlSource *source = parser->source;
    term.first = source->terms->len;
    for (uint32_t i = 0; i < term.operand_count; i++)
        term.first = tl_source_term(source, term.first - 1)->first;
    term.span = (TlSpan){start, tl_source_token(source, parser->cursor.at - 1).span.end};
    g_array_append_val(source->terms, term);
    return true;
}

static bool add_operation(Parser *parser, uint32_t start, TlOp op) {
    return add(
        parser, start,
        (TlTerm){.kind = TL_TERM_OPERATION, .op = op, .operand_count = (uint32_t)tl_op_arity(op)});
}

static bool read_nested(Parser *parser, Rule rule) {
    if (parser->depth == MAX_NESTING)
        return tl_source_error(parser->source, peek(parser).span,
                               _("This is nested deeper than the limit of %d. Give a part of it a "
                                 "name of its own."),
                               MAX_NESTING);
    parser->depth++;
    const bool is_read = rule(parser);
    parser->depth--;
    return is_read;
}

static bool close_bracket(Parser *parser, TlSpan opening) {
    const char open = parser->source->text[opening.start];
    const char close = (char)(open == '(' ? ')' : open == '[' ? ']' : '}');
    if (tl_cursor_bracket(&parser->cursor) == close)
        return accept(parser, TL_TOKEN_CLOSE);
    if (peek(parser).kind == TL_TOKEN_END || peek(parser).kind == TL_TOKEN_CLOSE)
        return tl_source_error(parser->source, opening, _("This “%c” is never closed: add “%c”."),
                               open, close);
    return tl_cursor_unexpected(&parser->cursor);
}

static bool refuse_operand_count(Parser *parser, TlSpan name, uint32_t expected, uint32_t given) {
    return tl_source_error(
        parser->source, name,
        ngettext("“%s” takes %u argument, not %u.", "“%s” takes %u arguments, not %u.", expected),
        quote(parser, name).text, expected, given);
}

/* call = NAME "(" or {"," or} ")", where min and max take any number from two on */
static bool read_call(Parser *parser, TlSpan name, TlTerm call) {
    const TlSpan opening = peek(parser).span;
    if (!accept(parser, TL_TOKEN_OPEN)) {
        const TlExcerpt shown = quote(parser, name);
        const bool is_raised =
            peek(parser).kind == TL_TOKEN_POWER || peek(parser).kind == TL_TOKEN_SUPERSCRIPT;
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
            add(parser, name.start, call);
        if (!read_nested(parser, read_or))
            return false;
        count++;
        if (tl_cursor_sees_decimal_comma(&parser->cursor))
            suspect = parser->cursor;
    } while (accept(parser, TL_TOKEN_COMMA));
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
        return add(parser, name.start, call);
    return refuse_operand_count(parser, name, call.operand_count, count);
}

/* The token that names it, or TL_NONE. */
static uint32_t find_argument(const Parser *parser, const char *name) {
    for (uint32_t i = 0; i < parser->arguments->len; i++)
        if (g_str_equal(parser->arguments->pdata[i], name))
            return parser->first_argument + 2 * i;
    return TL_NONE;
}

/* t, which inside f(t) = … is the function's argument. */
static bool add_time(Parser *parser, uint32_t start) {
    const uint32_t argument = find_argument(parser, "t");
    return add(
        parser, start,
        (TlTerm){.kind = argument == TL_NONE ? TL_TERM_TIME : TL_TERM_ARGUMENT, .index = argument});
}

static bool refuse_derivative(Parser *parser, TlSpan name) {
    const TlCursor *cursor = &parser->cursor;
    const TlSpan place = {name.start, peek(parser).span.end};
    if (tl_cursor_sees(cursor, 1, TL_TOKEN_OPEN) && !tl_cursor_sees(cursor, 3, TL_TOKEN_CLOSE))
        return tl_source_error(parser->source, place,
                               _("Neutral equations, which have a past derivative on the right, "
                                 "are not supported."));
    return tl_source_error(parser->source, place,
                           _("A derivative cannot stand on the right. Give the right-hand side of "
                             "%s' a name and use that; neutral equations are not supported."),
                           quote(parser, name).text);
}

static bool read_declared(Parser *parser, TlSpan name, uint32_t index) {
    TlSource *source = parser->source;
    TlClause *clause = tl_source_clause(source, index);
    clause->is_used = true;
    const bool has_bracket = tl_cursor_bracket(&parser->cursor) == '(';
    TlTerm call = {.kind = TL_TERM_CALL, .index = index, .operand_count = 1};
    if (clause->kind == TL_CLAUSE_EQUATION && peek(parser).kind == TL_TOKEN_PRIME)
        return refuse_derivative(parser, name);
    if (clause->kind == TL_CLAUSE_EQUATION && has_bracket)
        return read_call(parser, name, call);
    if (clause->kind != TL_CLAUSE_FUNCTION)
        return add(parser, name.start, (TlTerm){.kind = TL_TERM_NAME, .index = index});

    /* After f(t) = …, f alone is f(t), as x is x(t). */
    if (!has_bracket && tl_source_is(source, tl_source_span(source, clause->arguments), "t"))
        return add_time(parser, name.start) && add(parser, name.start, call);
    call.operand_count = (clause->arguments.end - clause->arguments.first + 1) / 2;
    return read_call(parser, name, call);
}

/* Reading on finds the line's other unknown names. */
static bool skip_unknown(Parser *parser, TlSpan name) {
    const bool is_called = accept(parser, TL_TOKEN_OPEN);
    tl_report_unknown_name(parser->source, name, is_called);
    if (is_called) {
        tl_cursor_skip_list(&parser->cursor);
        accept(parser, TL_TOKEN_CLOSE);
    }
    return !tl_source_is_hopeless(parser->source) &&
           add(parser, name.start, (TlTerm){.kind = TL_TERM_TIME});
}

static bool read_name(Parser *parser) {
    const TlSpan span = peek(parser).span;
    parser->cursor.at++;
    g_autofree char *name = tl_source_key(parser->source, span);
    if (g_str_equal(name, "t"))
        return add_time(parser, span.start);
    const uint32_t argument = find_argument(parser, name);
    if (argument != TL_NONE)
        return add(parser, span.start, (TlTerm){.kind = TL_TERM_ARGUMENT, .index = argument});
    const uint32_t clause = tl_source_find(parser->source, span);
    if (clause != TL_NONE)
        return read_declared(parser, span, clause);
    if (g_str_equal(name, "pi") || g_str_equal(name, "π") || g_str_equal(name, "e"))
        return add(parser, span.start,
                   (TlTerm){.kind = TL_TERM_CONSTANT, .value = name[0] == 'e' ? G_E : G_PI});
    TlTerm call = {.kind = TL_TERM_OPERATION};
    if (tl_name_find_function(name, &call.op)) {
        call.operand_count = (uint32_t)tl_op_arity(call.op);
        return read_call(parser, span, call);
    }
    return skip_unknown(parser, span);
}

static bool read_number(Parser *parser) {
    const TlToken token = peek(parser);
    const double value = tl_token_number(parser->source->text, token);
    if (!isfinite(value))
        return tl_source_error(parser->source, token.span,
                               _("This number is too large; the largest is about 1.8e308."));
    parser->cursor.at++;
    return add(parser, token.span.start, (TlTerm){.kind = TL_TERM_NUMBER, .value = value});
}

/* primary = NUMBER | NAME | call | "(" or ")" | "[" or "]" | "{" or "}" */
static bool read_primary(Parser *parser) {
    const TlToken token = peek(parser);
    if (token.kind == TL_TOKEN_NUMBER)
        return read_number(parser);
    if (token.kind == TL_TOKEN_NAME)
        return read_name(parser);
    if (!accept(parser, TL_TOKEN_OPEN))
        return tl_cursor_unexpected(&parser->cursor);
    if (!read_nested(parser, read_or) || !close_bracket(parser, token.span))
        return false;
    TlTerm *inner = last_term(parser);
    inner->is_bracketed = true;
    inner->span =
        (TlSpan){token.span.start, tl_source_token(parser->source, parser->cursor.at - 1).span.end};
    return true;
}

static bool starts_factor(TlToken token) {
    return token.kind == TL_TOKEN_NAME || token.kind == TL_TOKEN_OPEN;
}

/* x^2y is x²y to everyone, but e^2t and a^-bt may well mean all of it to be the exponent. */
static bool check_exponent(Parser *parser, const TlTerm *base) {
    const TlTerm *exponent = last_term(parser);
    const TlToken next = peek(parser);
    const bool is_negative = exponent->kind == TL_TERM_OPERATION && exponent->op == TL_OP_NEGATE;
    const bool is_closed = parser->source->text[exponent->span.end - 1] == ')';
    if (exponent->is_bracketed || is_closed || !starts_factor(next) ||
        (!is_negative && base->kind != TL_TERM_CONSTANT) || (!is_negative && base->value != G_E) ||
        (next.span.start > exponent->span.end && !tl_source_is(parser->source, next.span, "t")))
        return true;
    const TlExcerpt raised = quote(parser, base->span), power = quote(parser, exponent->span);
    const char *factor = next.kind == TL_TOKEN_OPEN ? "(…)" : NULL;
    const TlExcerpt name = quote(parser, next.span);
    return tl_source_error(parser->source, (TlSpan){base->span.start, next.span.end},
                           _("It is not clear where the exponent ends. Write %s^(%s*%s) or "
                             "%s^(%s)*%s."),
                           raised.text, power.text, factor ? factor : name.text, raised.text,
                           power.text, factor ? factor : name.text);
}

/* power = primary [SUPERSCRIPT] ["^" signed] */
static bool read_power(Parser *parser) {
    const uint32_t start = peek(parser).span.start;
    if (!read_primary(parser))
        return false;
    if (peek(parser).kind == TL_TOKEN_SUPERSCRIPT)
        return read_number(parser) && add_operation(parser, start, TL_OP_POWER);
    const TlTerm base = *last_term(parser);
    return !accept(parser, TL_TOKEN_POWER) ||
           (read_nested(parser, read_signed) && check_exponent(parser, &base) &&
            add_operation(parser, start, TL_OP_POWER));
}

/* signed = ("-" | "+") signed | power */
static bool read_signed(Parser *parser) {
    const uint32_t start = peek(parser).span.start;
    if (accept(parser, TL_TOKEN_MINUS))
        return read_nested(parser, read_signed) && add_operation(parser, start, TL_OP_NEGATE);
    return accept(parser, TL_TOKEN_PLUS) ? read_nested(parser, read_signed) : read_power(parser);
}

static bool refuse_divided_product(Parser *parser, uint32_t quotient) {
    TlSource *source = parser->source;
    const TlSpan factor = last_term(parser)->span;
    const TlSpan dividend = tl_source_term(source, tl_source_operand(source, quotient, 0))->span;
    const TlExcerpt a = quote(parser, dividend), c = quote(parser, factor);
    const TlExcerpt b = quote(parser, tl_source_term(source, quotient - 1)->span);
    return tl_source_error(source, (TlSpan){dividend.start, factor.end},
                           _("This can be read in two ways. Write (%s/%s)*%s or %s/(%s*%s)."),
                           a.text, b.text, c.text, a.text, b.text, c.text);
}

/* product = signed {("*" | "/") signed | power} */
static bool read_product(Parser *parser) {
    const uint32_t start = peek(parser).span.start;
    if (!read_signed(parser))
        return false;
    for (bool has_divided = false;;) {
        const TlToken token = peek(parser);
        const uint32_t left = last_index(parser);
        if (token.kind == TL_TOKEN_NUMBER)
            return tl_source_error(parser->source, token.span,
                                   _("An operator is missing before “%s”. Write * for a product."),
                                   quote(parser, token.span).text);
        const bool is_juxtaposed = starts_factor(token);
        if (!is_juxtaposed && !accept(parser, TL_TOKEN_TIMES) && !accept(parser, TL_TOKEN_DIVIDE))
            return true;
        if (!read_signed(parser))
            return false;
        if (is_juxtaposed && has_divided)
            return refuse_divided_product(parser, left);
        has_divided = token.kind == TL_TOKEN_DIVIDE;
        add_operation(parser, start, has_divided ? TL_OP_DIVIDE : TL_OP_MULTIPLY);
        last_term(parser)->is_juxtaposed = is_juxtaposed;
    }
}

/* sum = product {("+" | "-") product} */
static bool read_sum(Parser *parser) {
    const uint32_t start = peek(parser).span.start;
    bool is_read = read_product(parser);
    while (is_read) {
        const bool is_plus = accept(parser, TL_TOKEN_PLUS);
        if (!is_plus && !accept(parser, TL_TOKEN_MINUS))
            break;
        is_read = read_product(parser) &&
                  add_operation(parser, start, is_plus ? TL_OP_ADD : TL_OP_SUBTRACT);
    }
    return is_read;
}

/* comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum] */
static bool read_comparison(Parser *parser) {
    static const TlOp ops[] = {TL_OP_LESS,       TL_OP_LESS_EQUAL, TL_OP_LESS,
                               TL_OP_LESS_EQUAL, TL_OP_EQUAL,      TL_OP_NOT_EQUAL};
    const uint32_t start = peek(parser).span.start;
    if (!read_sum(parser))
        return false;
    const TlTokenKind sign = peek(parser).kind;
    if (sign < TL_TOKEN_LESS)
        return true;
    parser->cursor.at++;
    if (!read_sum(parser))
        return false;
    if (peek(parser).kind >= TL_TOKEN_LESS)
        return tl_source_error(parser->source, peek(parser).span,
                               _("Comparisons cannot be chained. Write a < b and b < c."));
    add_operation(parser, start, ops[sign - TL_TOKEN_LESS]);
    last_term(parser)->is_swapped = sign == TL_TOKEN_GREATER || sign == TL_TOKEN_GREATER_EQUAL;
    return true;
}

/* not = "not" not | comparison */
static bool read_not(Parser *parser) {
    const uint32_t start = peek(parser).span.start;
    if (!accept(parser, TL_TOKEN_NOT))
        return read_comparison(parser);
    return read_nested(parser, read_not) && add_operation(parser, start, TL_OP_NOT);
}

static bool read_chain(Parser *parser, Rule operand, TlTokenKind sign, TlOp op) {
    const uint32_t start = peek(parser).span.start;
    bool is_read = operand(parser);
    while (is_read && accept(parser, sign))
        is_read = operand(parser) && add_operation(parser, start, op);
    return is_read;
}

/* and = not {"and" not} */
static bool read_and(Parser *parser) {
    return read_chain(parser, read_not, TL_TOKEN_AND, TL_OP_AND);
}

/* or = and {"or" and} */
static bool read_or(Parser *parser) {
    return read_chain(parser, read_and, TL_TOKEN_OR, TL_OP_OR);
}

static void read_formula(TlSource *source, const TlClause *clause, TlFormula *formula) {
    g_autoptr(GPtrArray) arguments = g_ptr_array_new_with_free_func(g_free);
    for (uint32_t i = clause->arguments.first; i < clause->arguments.end; i += 2)
        g_ptr_array_add(arguments, tl_source_key(source, tl_source_token(source, i).span));
    Parser parser = {{source, formula->tokens.first, formula->tokens.end},
                     source,
                     arguments,
                     clause->arguments.first,
                     0};
    const size_t error_count = source->error_count;
    if (read_or(&parser) && peek(&parser).kind != TL_TOKEN_END)
        tl_cursor_unexpected(&parser.cursor);
    if (source->error_count == error_count)
        formula->root = last_index(&parser);
}

void tl_read_formulas(TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        for (uint32_t j = 0; j < clause->formula_count && !tl_source_is_hopeless(source); j++)
            read_formula(source, clause, tl_source_formula(source, clause, j));
    }
}
