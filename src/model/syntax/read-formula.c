/* Expressions, by recursive descent. Each rule adds its terms in postfix order and returns false
 * after reporting an error. Chains such as a + b + c are loops, so only nesting takes stack. */

#include "base/i18n.h"
#include "model/syntax/ambiguity.h"
#include "model/syntax/parser.h"

#include <string.h>

static bool read_signed(TlParser *parser);

TlSpan tl_parser_span_from(const TlParser *parser, uint32_t start) {
    const uint32_t last = parser->cursor.at - (parser->factors[0] == '\0');
    const uint32_t end = tl_source_token(parser->source, last).span.end;
    return (TlSpan){start, MAX(start, end)};
}

bool tl_parser_add(TlParser *parser, uint32_t start, TlTerm term) {
    TlSource *source = parser->source;
    term.first = source->terms->len;
    for (uint32_t i = 0; i < term.operand_count; i++)
        term.first = tl_source_term(source, term.first - 1)->first;
    term.span = tl_parser_span_from(parser, start);
    g_array_append_val(source->terms, term);
    return true;
}

bool tl_parser_add_operation(TlParser *parser, uint32_t start, TlOp op) {
    return tl_parser_add(
        parser, start,
        (TlTerm){.kind = TL_TERM_OPERATION, .op = op, .operand_count = (uint32_t)tl_op_arity(op)});
}

bool tl_parser_read_nested(TlParser *parser, TlRule rule) {
    if (parser->depth == TL_MAX_NESTING)
        return tl_source_refuse_nesting(parser->source, tl_parser_peek(parser).span);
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
    return tl_source_error(parser->source,
                           (TlSpan){base->span.start, MAX(base->span.start, next.span.end)},
                           _("It is not clear where the exponent ends. Write %s^(%s*%s) or "
                             "%s^(%s)*%s."),
                           raised.text, power.text, factor ? factor : name.text, raised.text,
                           power.text, factor ? factor : name.text);
}

/* power = primary [SUPERSCRIPT] ["^" signed] */
bool tl_parser_read_power(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!tl_parser_read_primary(parser))
        return false;
    if (tl_parser_peek(parser).kind == TL_TOKEN_SUPERSCRIPT)
        return tl_parser_read_number(parser) && tl_parser_add_operation(parser, start, TL_OP_POWER);
    const TlTerm base = *tl_parser_last_term(parser);
    const TlToken sign = tl_cursor_peek(&parser->cursor, 1);
    if (tl_parser_peek(parser).kind == TL_TOKEN_POWER && sign.kind == TL_TOKEN_PLUS &&
        !g_ascii_isalnum(parser->source->text[sign.span.end]))
        tl_source_warning(parser->source, sign.span,
                          _("This + starts an exponent. For the positive part, write max(…, 0)."));
    return !tl_parser_accept(parser, TL_TOKEN_POWER) ||
           (tl_parser_read_nested(parser, read_signed) && check_exponent(parser, &base) &&
            tl_parser_add_operation(parser, start, TL_OP_POWER));
}

/* signed = ("-" | "+") signed | power */
static bool read_signed(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (tl_parser_accept(parser, TL_TOKEN_MINUS))
        return tl_parser_read_nested(parser, read_signed) &&
               tl_parser_add_operation(parser, start, TL_OP_NEGATE);
    return tl_parser_accept(parser, TL_TOKEN_PLUS) ? tl_parser_read_nested(parser, read_signed)
                                                   : tl_parser_read_power(parser);
}

static bool refuse_divided_product(TlParser *parser, uint32_t quotient) {
    TlSource *source = parser->source;
    const TlSpan factor = tl_parser_last_term(parser)->span;
    const TlSpan dividend = tl_source_term(source, tl_source_operand(source, quotient, 0))->span;
    const TlExcerpt a = tl_parser_quote(parser, dividend), c = tl_parser_quote(parser, factor);
    const TlExcerpt b = tl_parser_quote(parser, tl_source_term(source, quotient - 1)->span);
    const TlSpan whole = {dividend.start, MAX(dividend.start, factor.end)};
    tl_source_error(source, whole,
                    _("This can be read in two ways. Write (%s/%s)*%s or %s/(%s*%s)."), a.text,
                    b.text, c.text, a.text, b.text, c.text);
    g_autofree char *outside = g_strdup_printf("(%s/%s)*%s", a.text, b.text, c.text);
    g_autofree char *inside = g_strdup_printf("%s/(%s*%s)", a.text, b.text, c.text);
    /* An excerpt may be cut short, and pasted text may be spelled otherwise. */
    if (strstr(outside, "…") ||
        tl_source_token(source, parser->cursor.at - 1).dialect != TL_DIALECT_PLAIN)
        return false;
    tl_source_offer_edit(source, whole, outside, false);
    return tl_source_offer_edit(source, whole, inside, false);
}

static bool refuse_number(TlParser *parser, TlSpan number) {
    tl_source_error(parser->source, number,
                    _("An operator is missing before “%s”. Write * for a product."),
                    tl_parser_quote(parser, number).text);
    return tl_source_offer_edit(parser->source, (TlSpan){number.start, number.start}, "*", false);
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
            return refuse_number(parser, token.span);
        const bool is_juxtaposed = starts_factor(token);
        if (!is_juxtaposed && !tl_parser_accept(parser, TL_TOKEN_TIMES) &&
            !tl_parser_accept(parser, TL_TOKEN_DIVIDE))
            return true;
        if (!read_signed(parser))
            return false;
        /* Mathematica itself writes 1/2 x for half of x. */
        const bool is_clear = token.dialect == TL_DIALECT_MATHEMATICA &&
                              token.span.start > tl_source_term(parser->source, left)->span.end;
        if (is_juxtaposed && has_divided && !is_clear)
            return refuse_divided_product(parser, left);
        has_divided = token.kind == TL_TOKEN_DIVIDE;
        tl_parser_add_operation(parser, start, has_divided ? TL_OP_DIVIDE : TL_OP_MULTIPLY);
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
                  tl_parser_add_operation(parser, start, is_plus ? TL_OP_ADD : TL_OP_SUBTRACT);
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
    tl_parser_add_operation(parser, start, ops[sign - TL_TOKEN_LESS]);
    tl_parser_last_term(parser)->is_swapped =
        sign == TL_TOKEN_GREATER || sign == TL_TOKEN_GREATER_EQUAL;
    return true;
}

/* not = "not" not | comparison */
static bool read_not(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    if (!tl_parser_accept(parser, TL_TOKEN_NOT))
        return read_comparison(parser);
    return tl_parser_read_nested(parser, read_not) &&
           tl_parser_add_operation(parser, start, TL_OP_NOT);
}

static bool read_chain(TlParser *parser, TlRule operand, TlTokenKind sign, TlOp op) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    bool is_read = operand(parser);
    while (is_read && tl_parser_accept(parser, sign))
        is_read = operand(parser) && tl_parser_add_operation(parser, start, op);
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

/* equation = or "=" or */
static bool read_equation(TlParser *parser) {
    const uint32_t start = tl_parser_peek(parser).span.start;
    return tl_parser_read_expression(parser) &&
           (tl_parser_accept(parser, TL_TOKEN_ASSIGN) || tl_cursor_unexpected(&parser->cursor)) &&
           tl_parser_read_expression(parser) &&
           tl_parser_add(parser, start, (TlTerm){.kind = TL_TERM_EQUATION, .operand_count = 2});
}

static void read_formula(TlSource *source, const TlClause *clause, uint32_t index, TlRule rule) {
    TlFormula *formula = &g_array_index(source->formulas, TlFormula, index);
    g_autoptr(GPtrArray) arguments = g_ptr_array_new_with_free_func(g_free);
    for (uint32_t i = clause->arguments.first; i < clause->arguments.end; i += 2)
        g_ptr_array_add(arguments, tl_source_key(source, tl_source_token(source, i).span));
    g_autoptr(GArray) indices = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_array_append_vals(indices, clause->scope.variables, clause->scope.loop_count);
    TlParser parser = {.cursor = {source, formula->tokens.first, formula->tokens.end},
                       .source = source,
                       .arguments = arguments,
                       .first_argument = clause->arguments.first,
                       .variable = TL_NONE,
                       .indices = indices,
                       .loop_count = indices->len};
    const size_t error_count = source->error_count;
    const bool is_read =
        !tl_source_has_too_many_errors(source) && rule(&parser) &&
        (tl_parser_peek(&parser).kind == TL_TOKEN_END || tl_cursor_unexpected(&parser.cursor));
    if (!is_read || source->error_count > error_count)
        return;
    formula->root = tl_parser_last_index(&parser);
    tl_warn_of_misreadings(source, formula->root);
}

void tl_read_formulas(TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        const TlRule rule = clause->kind == TL_CLAUSE_EQUATION ? read_equation
                            : clause->kind == TL_CLAUSE_LOOP   ? tl_parser_read_index
                                                               : tl_parser_read_expression;
        if (clause->kind == TL_CLAUSE_FAMILY ||
            (clause->kind == TL_CLAUSE_LOOP && !tl_check_index_name(source, clause->name)))
            continue;
        for (uint32_t j = 0; j < clause->subscript_count && !clause->is_listed; j++)
            read_formula(source, clause, clause->first_subscript + j, tl_parser_read_index);
        for (uint32_t j = 0; j < clause->formula_count; j++)
            read_formula(source, clause, clause->first_formula + j, rule);
    }
}
