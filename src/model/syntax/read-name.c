/* What a name stands for in an expression, with the indices, primes and arguments after it. */

#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/syntax/names.h"
#include "model/syntax/parser.h"

#include <string.h>

enum {
    MAX_PRODUCTS = 10000, /* each takes many look-ups, and no paper has so many */
};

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

/* "[" or {"," or} "]" */
static bool read_subscripts(TlParser *parser, TlSpan name, const TlClause *family, TlTerm *term) {
    const TlToken opening = tl_parser_peek(parser);
    const TlExcerpt shown = tl_parser_quote(parser, name);
    if (opening.bracket != '[')
        return tl_source_error(parser->source, name,
                               _("“%1$s” has elements. Choose one with an index, like %1$s[1]."),
                               shown.text);
    do {
        parser->cursor.at++;
        do {
            if (!tl_parser_read_index(parser))
                return false;
            term->subscript_count++;
        } while (tl_parser_accept(parser, TL_TOKEN_COMMA));
        if (!tl_parser_close(parser, opening))
            return false;
    } while (term->subscript_count < family->subscript_count &&
             tl_cursor_bracket(&parser->cursor) == '[');
    term->operand_count = term->subscript_count;
    const bool is_vector =
        family->matrix && (family->matrix->row_count == 1 || family->matrix->column_count == 1);
    return term->subscript_count == family->subscript_count ||
           (is_vector && term->subscript_count == 1) ||
           tl_source_error(parser->source, name,
                           ngettext("“%s” takes %u index, not %u.",
                                    "“%s” takes %u indices, not %u.", family->subscript_count),
                           shown.text, family->subscript_count, term->subscript_count);
}

static void read_primes(TlParser *parser, TlTerm *term) {
    for (; tl_parser_peek(parser).kind == TL_TOKEN_PRIME; parser->cursor.at++) {
        term->style = tl_parser_peek(parser).style;
        term->order++;
    }
}

/* In LaTeX's N(1 - N(t - 1)/K) and N(a - bN) the brackets hold a factor: a sum with a state, which
 * has no t, or starts with a number and has t only in inner brackets. */
static bool sees_factor(const TlParser *parser) {
    const TlSource *source = parser->source;
    TlCursor inside = parser->cursor;
    if (tl_parser_peek(parser).dialect != TL_DIALECT_TEX)
        return false;
    inside.at++;
    const bool starts_with_number = tl_cursor_sees(&inside, 0, TL_TOKEN_NUMBER);
    bool is_sum = false, has_state = false;
    for (int depth = 0, calls = 0; inside.at < inside.end && depth >= 0; inside.at++) {
        const TlToken token = tl_cursor_peek(&inside, 0);
        depth += (token.kind == TL_TOKEN_OPEN) - (token.kind == TL_TOKEN_CLOSE);
        calls += (token.bracket == '(') - (token.bracket == ')');
        is_sum |= depth == 0 && (token.kind == TL_TOKEN_PLUS || token.kind == TL_TOKEN_MINUS);
        if (token.kind != TL_TOKEN_NAME || (calls > 0 && starts_with_number))
            continue;
        g_autofree char *name = tl_source_key(source, token.span);
        const uint32_t index = tl_source_find(source, token.span);
        const TlClause *clause = index == TL_NONE ? NULL : tl_source_clause(source, index);
        const bool is_glued = !clause && token.style == TL_STYLE_PLAIN;
        const bool is_formula = clause && clause->kind != TL_CLAUSE_PARAMETER &&
                                !tl_clause_is_state(clause) &&
                                clause->value.end > clause->value.first + 1;
        if ((is_glued && strchr(name, 't')) || (is_formula && !starts_with_number) ||
            find_argument(parser, name) != TL_NONE || tl_parser_is_variable(parser, name))
            return false;
        has_state |= is_glued || (clause && tl_clause_is_state(clause));
    }
    return is_sum && has_state;
}

static bool sees_time(const TlParser *parser) {
    if (tl_cursor_bracket(&parser->cursor) == '(')
        return !sees_factor(parser);
    return tl_cursor_sees_square_time(&parser->cursor) && find_argument(parser, "t") == TL_NONE;
}

/* The tokens of the ^{n} in LaTeX's x^{n}(t - 1), or 0. */
static uint32_t count_early_power(const TlParser *parser) {
    TlCursor ahead = parser->cursor;
    if (tl_parser_peek(parser).dialect != TL_DIALECT_TEX ||
        !tl_cursor_accept(&ahead, TL_TOKEN_POWER))
        return 0;
    if (tl_cursor_bracket(&ahead) == '{') {
        ahead.at++;
        tl_cursor_skip_value(&ahead, NULL);
    }
    ahead.at++;
    return tl_cursor_bracket(&ahead) == '(' &&
                   tl_source_is(parser->source, tl_cursor_peek(&ahead, 1).span, "t")
               ? ahead.at - parser->cursor.at
               : 0;
}

static bool read_raised_call(TlParser *parser, TlSpan name, TlTerm call, uint32_t power) {
    const TlCursor exponent = {parser->source, parser->cursor.at + 1, parser->cursor.at + power};
    parser->cursor.at += power;
    if (!tl_parser_read_call(parser, name, call))
        return false;
    const TlCursor after = parser->cursor;
    parser->cursor = exponent;
    const bool is_read = tl_parser_read_nested(parser, tl_parser_read_expression);
    parser->cursor = after;
    return is_read && tl_parser_add_operation(parser, name.start, TL_OP_POWER);
}

static bool read_declared(TlParser *parser, TlSpan name, uint32_t index) {
    TlSource *source = parser->source;
    TlClause *clause = tl_source_clause(source, index);
    clause->is_used = true;
    TlTerm term = {.kind = TL_TERM_NAME, .index = index};
    read_primes(parser, &term);
    if (clause->kind == TL_CLAUSE_FAMILY && !read_subscripts(parser, name, clause, &term))
        return false;
    read_primes(parser, &term);
    const bool is_state = tl_clause_is_state(clause);
    if (term.order > 0 && !is_state)
        return tl_source_error(source, name,
                               _("“%s” is not a state, so it has no derivative here."),
                               tl_parser_quote(parser, name).text);
    const uint32_t argument_count = (clause->arguments.end - clause->arguments.first + 1) / 2;
    const bool is_of_time = clause->kind == TL_CLAUSE_COLUMN ||
                            (argument_count == 1 &&
                             tl_source_is(source, tl_source_span(source, clause->arguments), "t"));
    const uint32_t power = is_state ? count_early_power(parser) : 0;
    if (is_state ? !sees_time(parser) && power == 0 : argument_count == 0 && !is_of_time)
        return tl_parser_add(parser, name.start, term);
    term.kind = TL_TERM_CALL;
    term.operand_count += MAX(argument_count, 1);
    if (power > 0)
        return read_raised_call(parser, name, term, power);
    /* After f(t) = …, f alone is f(t), as x is x(t). */
    if (!is_state && is_of_time && tl_cursor_bracket(&parser->cursor) != '(')
        return add_time(parser, name.start) && tl_parser_add(parser, name.start, term);
    return tl_parser_read_call(parser, name, term);
}

/* Reading on finds the line's other unknown names. */
static bool skip_unknown(TlParser *parser, TlSpan span, const char *name) {
    tl_report_unknown_name(parser->cursor, span, name, parser->is_in_index);
    TlTerm term = {.kind = TL_TERM_TIME};
    read_primes(parser, &term);
    if (tl_parser_accept(parser, TL_TOKEN_OPEN)) {
        tl_cursor_skip_list(&parser->cursor);
        tl_parser_accept(parser, TL_TOKEN_CLOSE);
    }
    return !tl_source_has_too_many_errors(parser->source) &&
           tl_parser_add(parser, span.start, term);
}

/* t, an index, the variable of integration or an argument. */
static bool find_local(const TlParser *parser, const char *name, TlTerm *term) {
    const uint32_t argument = find_argument(parser, name);
    const guint count = parser->indices->len;
    for (guint i = count; i-- > 0;) {
        const uint32_t token = g_array_index(parser->indices, uint32_t, i);
        const bool is_hidden = i < parser->loop_count && argument != TL_NONE;
        if (!is_hidden &&
            tl_source_is(parser->source, tl_source_token(parser->source, token).span, name)) {
            *term = (TlTerm){.kind = TL_TERM_INDEX, .index = token, .level = i};
            break;
        }
    }
    if (tl_parser_is_variable(parser, name))
        *term = (TlTerm){.kind = TL_TERM_VARIABLE, .index = parser->variable};
    else if (term->kind != TL_TERM_INDEX && argument != TL_NONE)
        *term = (TlTerm){.kind = TL_TERM_ARGUMENT, .index = argument};
    else if (term->kind != TL_TERM_INDEX && g_str_equal(name, "t"))
        *term = (TlTerm){.kind = TL_TERM_TIME};
    return term->kind != TL_TERM_NUMBER;
}

/* 0 if it is none. */
static double constant_of(const char *name, TlDialect dialect) {
    const bool is_capital = dialect == TL_DIALECT_MATHEMATICA;
    if (g_str_equal(name, "pi") || g_str_equal(name, "π") ||
        (is_capital && g_str_equal(name, "Pi")))
        return G_PI;
    return g_str_equal(name, "e") || (is_capital && g_str_equal(name, "E")) ? G_E : 0;
}

static bool is_known(const TlParser *parser, const char *name) {
    return find_local(parser, name, &(TlTerm){.kind = TL_TERM_NUMBER}) ||
           tl_source_look_up(parser->source, name) != TL_NONE ||
           constant_of(name, TL_DIALECT_PLAIN) != 0;
}

/* The bytes of the first factor, if the name is a product of known ones in just one way; else 0. */
static size_t known_factor(const TlParser *parser, const char *name) {
    const size_t length = strlen(name);
    unsigned ways[TL_MAX_PRODUCT_BYTES + 1] = {0}; /* to split what starts at each byte */
    size_t first = 0;
    ways[length] = 1;
    for (size_t start = length; start-- > 0;) {
        for (size_t end = start + 1; end <= length; end++) {
            g_autofree char *factor = ways[end] > 0 ? g_strndup(name + start, end - start) : NULL;
            if (factor && g_utf8_validate(factor, -1, NULL) && is_known(parser, factor)) {
                ways[start] = MIN(ways[start] + ways[end], 2);
                first = end;
            }
        }
    }
    return ways[0] == 1 ? first : 0;
}

/* In LaTeX each letter is a factor, with its subscript. A longer word was typed in by hand. */
static size_t first_letter(const char *name) {
    const char *second = g_utf8_next_char(name);
    g_autofree char *stem = g_strndup(name, strcspn(name, "_"));
    const bool is_letter = g_unichar_isalpha(g_utf8_get_char(second));
    return is_letter && g_utf8_strlen(stem, -1) <= 3 && !tl_name_is_greek(stem)
               ? (size_t)(second - name)
               : 0;
}

/* Pasted text has products such as βSI without any space. Leaves the first factor in `name`. */
static void split_product(TlParser *parser, TlToken token, char *name) {
    TlSource *source = parser->source;
    const bool is_tex = token.dialect == TL_DIALECT_TEX || token.dialect == TL_DIALECT_ITALIC;
    TlOp op;
    if ((!is_tex && token.dialect != TL_DIALECT_PDF) || source->text[token.span.start] == '\\' ||
        strlen(name) > TL_MAX_PRODUCT_BYTES || is_known(parser, name) ||
        tl_name_find_callable(name, &op) || g_str_equal(name, "sum") || g_str_equal(name, "inf") ||
        g_hash_table_contains(source->excused, name))
        return;
    size_t length = ++source->product_count <= MAX_PRODUCTS ? known_factor(parser, name) : 0;
    if (length == 0 && is_tex)
        length = first_letter(name);
    if (length == 0)
        return;
    if (!is_tex) {
        tl_source_warning(source, token.span, _("“%s” is read as a product, like %.*s*%s."), name,
                          (int)length, name, name + length);
        g_autofree char *product = g_strdup_printf("%.*s*%s", (int)length, name, name + length);
        if (token.span.end - token.span.start == strlen(name))
            tl_source_offer_edit(source, token.span, product, true);
    }
    g_strlcpy(parser->factors, name + length, sizeof parser->factors);
    name[length] = '\0';
}

bool tl_parser_read_name(TlParser *parser) {
    TlSource *source = parser->source;
    const TlToken token = tl_parser_peek(parser);
    const TlSpan span = token.span;
    const bool is_rest = parser->factors[0] != '\0';
    g_autofree char *name = is_rest ? g_strdup(parser->factors) : tl_source_key(source, span);
    parser->factors[0] = '\0';
    split_product(parser, token, name);
    parser->cursor.at += parser->factors[0] == '\0';
    if (token.style != TL_STYLE_BUILT_IN) {
        TlTerm local = {.kind = TL_TERM_NUMBER};
        if (find_local(parser, name, &local))
            return tl_parser_add(parser, span.start, local);
        const uint32_t clause = is_rest || parser->factors[0] ? tl_source_look_up(source, name)
                                                              : tl_source_find(source, span);
        if (clause != TL_NONE)
            return read_declared(parser, span, clause);
    }
    const double constant = constant_of(name, token.dialect);
    if (constant != 0)
        return tl_parser_add(parser, span.start,
                             (TlTerm){.kind = TL_TERM_CONSTANT, .value = constant});
    const bool is_called = tl_cursor_sees(&parser->cursor, 0, TL_TOKEN_OPEN);
    if (g_str_equal(name, "integral") && is_called)
        return tl_parser_read_integral(parser, span);
    if (g_str_equal(name, "sum") && is_called)
        return tl_parser_read_sum(parser, span);
    if (g_ascii_strcasecmp(name, "inf") == 0)
        return tl_parser_add_infinity(parser, span);
    if (g_hash_table_contains(source->excused, name))
        return false;
    TlOp op;
    if (tl_name_find_callable(name, &op) &&
        (is_called || token.style != TL_STYLE_PLAIN || tl_name_find_function(name, &op)))
        return tl_parser_read_function(parser, span, op);
    /* It may well be a column of the table that could not be read. */
    return !source->data->has_unread_table && skip_unknown(parser, span, name);
}
