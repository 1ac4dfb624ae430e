/* Expressions, by recursive descent. Each rule adds its terms in postfix order and returns false
 * after reporting an error. Chains such as a + b + c are loops, so only nesting takes stack. */

#include "base/i18n.h"
#include "model/syntax/parser.h"

enum {
    MAX_NESTING = 200,
};

static bool read_signed(TlParser *parser);

bool tl_parser_add(TlParser *parser, uint32_t start, TlTerm term) {
    TlSource *source = parser->source;
    term.first = source->terms->len;
    for (uint32_t i = 0; i < term.operand_count; i++)
        term.first = tl_source_term(source, term.first - 1)->first;
    term.span = (TlSpan){start, tl_source_token(source, parser->cursor.at - 1).span.end};
    g_array_append_val(source->terms, term);
    return true;
}

static bool add_operation(TlParser *parser, uint32_t start, TlOp op) {
    return tl_parser_add(
        parser, start,
        (TlTerm){.kind = TL_TERM_OPERATION, .op = op, .operand_count = (uint32_t)tl_op_arity(op)});
}

bool tl_parser_read_nested(TlParser *parser, TlRule rule) {
    if (parser->depth == MAX_NESTING)
        return tl_source_error(parser->source, tl_parser_peek(parser).span,
                               _("This is nested deeper than the limit of %d. Give a part of it a "
                                 "name of its own."),
                               MAX_NESTING);
    parser->depth++;
    const bool is_read = rule(parser);
    parser->depth--;
    return is_read;
}

static bool starts_factor(TlToken token) {
    return token.kind == TL_TOKEN_NAME || token.kind == TL_TOKEN_OPEN;
}

/* x^2y is x²y to everyone, but e^2t and a^-bt may well mean all of it to be the exponent. */
static bool check_exponent(TlParser *parser, const TlTerm *base) {
    const TlTerm *exponent = tl_parser_last_term(parser);
    const TlToken next = tl_parser_peek(parser);
    const bool is_negative = exponent->kind == TL_TERM_OPERATION && exponent->op == TL_OP_NEGATE;
    const bool is_closed = parser->source->text[exponent->span.end - 1] == ')';
    if (exponent->is_bracketed || is_closed || !starts_factor(next) ||
        (!is_negative && base->kind != TL_TERM_CONSTANT) || (!is_negative && base->value != G_E) ||
        (next.span.start > exponent->span.end && !tl_source_is(parser->source, next.span, "t")))
        return true;
    const TlExcerpt raised = tl_parser_quote(parser, base->span),
                    power = tl_parser_quote(parser, exponent->span);
    const char *factor = next.kind == TL_TOKEN_OPEN ? "(…)" : NULL;
    const TlExcerpt name = tl_parser_quote(parser, next.span);
    return tl_source_error(parser->source, (TlSpan){base->span.start, next.span.end},
                           _("It is not clear where the exponent ends. Write %s^(%s*%s) or "
                             "%s^(%s)*%s."),
                           raised.text, power.text, factor ? factor : name.text, raised.text,
                           power.text, factor ? factor : name.text);
}

/* power = primary [SUPERSCRIPT] ["^" signed] */
static bool read_power(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!tl_parser_read_primary(parser))
        return false;
    if (tl_parser_peek(parser).kind == TL_TOKEN_SUPERSCRIPT)
        return tl_parser_read_number(parser) && add_operation(parser, start, TL_OP_POWER);
    const TlTerm base = *tl_parser_last_term(parser);
    return !tl_parser_accept(parser, TL_TOKEN_POWER) ||
           (tl_parser_read_nested(parser, read_signed) && check_exponent(parser, &base) &&
            add_operation(parser, start, TL_OP_POWER));
}

/* signed = ("-" | "+") signed | power */
static bool read_signed(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (tl_parser_accept(parser, TL_TOKEN_MINUS))
        return tl_parser_read_nested(parser, read_signed) &&
               add_operation(parser, start, TL_OP_NEGATE);
    return tl_parser_accept(parser, TL_TOKEN_PLUS) ? tl_parser_read_nested(parser, read_signed)
                                                   : read_power(parser);
}

static bool refuse_divided_product(TlParser *parser, uint32_t quotient) {
    TlSource *source = parser->source;
    const TlSpan factor = tl_parser_last_term(parser)->span;
    const TlSpan dividend = tl_source_term(source, tl_source_operand(source, quotient, 0))->span;
    const TlExcerpt a = tl_parser_quote(parser, dividend), c = tl_parser_quote(parser, factor);
    const TlExcerpt b = tl_parser_quote(parser, tl_source_term(source, quotient - 1)->span);
    return tl_source_error(source, (TlSpan){dividend.start, factor.end},
                           _("This can be read in two ways. Write (%s/%s)*%s or %s/(%s*%s)."),
                           a.text, b.text, c.text, a.text, b.text, c.text);
}

/* product = signed {("*" | "/") signed | power} */
static bool read_product(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!read_signed(parser))
        return false;
    for (bool has_divided = false;;) {
        const TlToken token = tl_parser_peek(parser);
        const uint32_t left = tl_parser_last_index(parser);
        if (token.kind == TL_TOKEN_NUMBER)
            return tl_source_error(parser->source, token.span,
                                   _("An operator is missing before “%s”. Write * for a product."),
                                   tl_parser_quote(parser, token.span).text);
        const bool is_juxtaposed = starts_factor(token);
        if (!is_juxtaposed && !tl_parser_accept(parser, TL_TOKEN_TIMES) &&
            !tl_parser_accept(parser, TL_TOKEN_DIVIDE))
            return true;
        if (!read_signed(parser))
            return false;
        if (is_juxtaposed && has_divided)
            return refuse_divided_product(parser, left);
        has_divided = token.kind == TL_TOKEN_DIVIDE;
        add_operation(parser, start, has_divided ? TL_OP_DIVIDE : TL_OP_MULTIPLY);
        tl_parser_last_term(parser)->is_juxtaposed = is_juxtaposed;
    }
}

/* sum = product {("+" | "-") product} */
static bool read_sum(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    bool is_read = read_product(parser);
    while (is_read) {
        const bool is_plus = tl_parser_accept(parser, TL_TOKEN_PLUS);
        if (!is_plus && !tl_parser_accept(parser, TL_TOKEN_MINUS))
            break;
        is_read = read_product(parser) &&
                  add_operation(parser, start, is_plus ? TL_OP_ADD : TL_OP_SUBTRACT);
    }
    return is_read;
}

/* comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum] */
static bool read_comparison(TlParser *parser) {
    static const TlOp ops[] = {TL_OP_LESS,       TL_OP_LESS_EQUAL, TL_OP_LESS,
                               TL_OP_LESS_EQUAL, TL_OP_EQUAL,      TL_OP_NOT_EQUAL};
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!read_sum(parser))
        return false;
    const TlTokenKind sign = tl_parser_peek(parser).kind;
    if (sign < TL_TOKEN_LESS)
        return true;
    parser->cursor.at++;
    if (!read_sum(parser))
        return false;
    if (tl_parser_peek(parser).kind >= TL_TOKEN_LESS)
        return tl_source_error(parser->source, tl_parser_peek(parser).span,
                               _("Comparisons cannot be chained. Write a < b and b < c."));
    add_operation(parser, start, ops[sign - TL_TOKEN_LESS]);
    tl_parser_last_term(parser)->is_swapped =
        sign == TL_TOKEN_GREATER || sign == TL_TOKEN_GREATER_EQUAL;
    return true;
}

/* not = "not" not | comparison */
static bool read_not(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!tl_parser_accept(parser, TL_TOKEN_NOT))
        return read_comparison(parser);
    return tl_parser_read_nested(parser, read_not) && add_operation(parser, start, TL_OP_NOT);
}

static bool read_chain(TlParser *parser, TlRule operand, TlTokenKind sign, TlOp op) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    bool is_read = operand(parser);
    while (is_read && tl_parser_accept(parser, sign))
        is_read = operand(parser) && add_operation(parser, start, op);
    return is_read;
}

/* and = not {"and" not} */
static bool read_and(TlParser *parser) {
    return read_chain(parser, read_not, TL_TOKEN_AND, TL_OP_AND);
}

/* or = and {"or" and} */
bool tl_parser_read_expression(TlParser *parser) {
    return read_chain(parser, read_and, TL_TOKEN_OR, TL_OP_OR);
}

static void read_formula(TlSource *source, const TlClause *clause, TlFormula *formula) {
    g_autoptr(GPtrArray) arguments = g_ptr_array_new_with_free_func(g_free);
    for (uint32_t i = clause->arguments.first; i < clause->arguments.end; i += 2)
        g_ptr_array_add(arguments, tl_source_key(source, tl_source_token(source, i).span));
    TlParser parser = {.cursor = {source, formula->tokens.first, formula->tokens.end},
                       .source = source,
                       .arguments = arguments,
                       .first_argument = clause->arguments.first,
                       .variable = TL_NONE};
    const size_t error_count = source->error_count;
    const bool is_read =
        tl_parser_read_expression(&parser) &&
        (tl_parser_peek(&parser).kind == TL_TOKEN_END || tl_cursor_unexpected(&parser.cursor));
    if (is_read && source->error_count == error_count)
        formula->root = tl_parser_last_index(&parser);
}

void tl_read_formulas(TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        for (uint32_t j = 0; j < clause->formula_count && !tl_source_has_too_many_errors(source);
             j++)
            read_formula(source, clause, tl_source_formula(source, clause, j));
    }
}
