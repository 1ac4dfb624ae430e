/* Writes operators, with no more brackets than they need. */

#include "base/number.h"
#include "model/syntax/writer.h"

#include <string.h>

typedef struct {
    const char *typed, *printed;
    TlPrecedence level;
} Sign;

static const Sign signs[] = {
    [TL_OP_OR] = {" or ", " or ", TL_LEVEL_OR},
    [TL_OP_AND] = {" and ", " and ", TL_LEVEL_AND},
    [TL_OP_NOT] = {"not ", "not ", TL_LEVEL_NOT},
    [TL_OP_LESS] = {"<", " < ", TL_LEVEL_COMPARISON},
    [TL_OP_LESS_EQUAL] = {"<=", " ≤ ", TL_LEVEL_COMPARISON},
    [TL_OP_EQUAL] = {"==", " = ", TL_LEVEL_COMPARISON},
    [TL_OP_NOT_EQUAL] = {"!=", " ≠ ", TL_LEVEL_COMPARISON},
    [TL_OP_ADD] = {"+", " + ", TL_LEVEL_SUM},
    [TL_OP_SUBTRACT] = {"-", " − ", TL_LEVEL_SUM},
    [TL_OP_MULTIPLY] = {"*", "·", TL_LEVEL_PRODUCT},
    [TL_OP_DIVIDE] = {"/", "/", TL_LEVEL_PRODUCT},
    [TL_OP_NEGATE] = {"-", "−", TL_LEVEL_SIGNED},
    [TL_OP_POWER] = {"^", "^", TL_LEVEL_POWER},
    [TL_OP_SELECT] = {NULL, NULL, TL_LEVEL_ATOM},
};
static const Sign greater = {">", " > ", TL_LEVEL_COMPARISON};
static const Sign greater_equal = {">=", " ≥ ", TL_LEVEL_COMPARISON};

static bool is_operation(const TlTerm *term, TlOp op) {
    return term->kind == TL_TERM_OPERATION && term->op == op;
}

/* NULL for what is written without one. */
static const Sign *sign_of(const TlTerm *term) {
    if (term->is_swapped)
        return term->op == TL_OP_LESS ? &greater : &greater_equal;
    return term->kind == TL_TERM_OPERATION && signs[term->op].typed ? &signs[term->op] : NULL;
}

static bool is_fraction(const TlWriter *writer, const TlTerm *term) {
    return is_operation(term, TL_OP_DIVIDE) && tl_writer_builds_up(writer);
}

static TlPrecedence level_of(const TlWriter *writer, const TlTerm *term) {
    if (is_fraction(writer, term) ||
        (term->style == TL_STYLE_LEIBNIZ && tl_writer_builds_up(writer)))
        return TL_LEVEL_POWER;
    if (term->kind == TL_TERM_SUM && tl_writer_has_markup(writer))
        return TL_LEVEL_SIGNED;
    if (term->kind == TL_TERM_NUMBER) {
        if (term->value < 0)
            return TL_LEVEL_SIGNED;
        if (tl_writer_has_markup(writer) && strchr(tl_number_exact(term->value).text, 'e'))
            return TL_LEVEL_SIGNED;
    }
    return sign_of(term) ? sign_of(term)->level : TL_LEVEL_ATOM;
}

static void put_sign(TlWriter *writer, const Sign *sign) {
    for (const char *c = writer->notation == TL_NOTATION_TYPED ? sign->typed : sign->printed; *c;
         c++) {
        if (tl_writer_has_markup(writer) && (*c == '<' || *c == '>'))
            tl_writer_put(writer, *c == '<' ? "&lt;" : "&gt;");
        else if (*c != ' ' || !writer->is_raised || sign->level <= TL_LEVEL_NOT)
            g_string_append_c(writer->out, *c);
    }
}

static void write_power(TlWriter *writer, uint32_t index) {
    const TlTerm *exponent = tl_writer_term(writer, index - 1);
    const size_t start = writer->out->len;
    tl_write_term(writer, exponent->first - 1, TL_LEVEL_ATOM);
    const bool is_tall = writer->out->str[start] == TL_MATH_FENCE;
    if (tl_writer_has_markup(writer) && !writer->is_raised) {
        /* Pango raises an exponent by the size of what precedes it, which a subscript shrinks. */
        if (g_str_has_suffix(writer->out->str, "</sub>"))
            tl_writer_put(writer, "\u2060");
        tl_writer_put(writer, is_tall ? "<span rise=\"7pt\"><sup>" : "<sup>");
        writer->is_raised = true;
        tl_write_term(writer, index - 1, TL_LEVEL_OR);
        writer->is_raised = false;
        tl_writer_put(writer, is_tall ? "</sup></span>" : "</sup>");
    } else if (writer->notation != TL_NOTATION_TYPED && exponent->kind == TL_TERM_NUMBER &&
               (exponent->value == 2 || exponent->value == 3)) {
        tl_writer_put(writer, exponent->value == 2 ? "²" : "³");
    } else {
        tl_writer_put(writer, "^");
        tl_write_term(writer, index - 1, TL_LEVEL_ATOM);
    }
}

/* In mathematics factors stand side by side, except where that would be misread: 2·3, a·2. */
static void put_times(TlWriter *writer, uint32_t left, uint32_t right) {
    uint32_t leading = right;
    while (is_operation(tl_writer_term(writer, leading), TL_OP_POWER))
        leading = tl_source_operand(writer->source, leading, 0);
    uint32_t trailing = left;
    while (is_operation(tl_writer_term(writer, trailing), TL_OP_MULTIPLY) ||
           is_operation(tl_writer_term(writer, trailing), TL_OP_NEGATE))
        trailing--;
    const TlTerm *before = tl_writer_term(writer, trailing),
                 *after = tl_writer_term(writer, leading);
    const bool is_like_past = before->kind == TL_TERM_NAME &&
                              level_of(writer, after) < TL_LEVEL_POWER &&
                              tl_clause_is_state(tl_source_clause(writer->source, before->index));
    const bool is_like_mixed_number = before->kind == TL_TERM_NUMBER && is_fraction(writer, after);
    if (!tl_writer_has_markup(writer) || after->kind == TL_TERM_NUMBER || is_like_past ||
        is_like_mixed_number)
        put_sign(writer, &signs[TL_OP_MULTIPLY]);
    else if (before->kind != TL_TERM_NUMBER || after->kind == TL_TERM_OPERATION)
        tl_writer_put(writer, TL_THIN_SPACE);
}

static bool is_chained(const TlWriter *writer, const TlTerm *term, const TlTerm *left) {
    /* a/b·c is clear in typing, but a/b c is not. */
    if (tl_writer_has_markup(writer) && is_operation(left, TL_OP_DIVIDE) &&
        term->op == TL_OP_MULTIPLY)
        return false;
    return level_of(writer, left) == level_of(writer, term) &&
           level_of(writer, term) != TL_LEVEL_COMPARISON;
}

/* a + b + c leans to the left as deep as it is long, so that side is a loop. */
static void write_chain(TlWriter *writer, uint32_t index) {
    const TlPrecedence level = level_of(writer, tl_writer_term(writer, index));
    g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    uint32_t left = index;
    do {
        index = left;
        g_array_append_val(links, index);
        left = tl_source_operand(writer->source, index, 0);
    } while (is_chained(writer, tl_writer_term(writer, index), tl_writer_term(writer, left)));

    tl_write_term(writer, left, level + 1);
    for (guint i = links->len; i-- > 0 && !writer->is_cut;) {
        const uint32_t link = g_array_index(links, uint32_t, i);
        const TlTerm *right = tl_writer_term(writer, link - 1);
        if (tl_writer_term(writer, link)->op == TL_OP_MULTIPLY)
            put_times(writer, right->first - 1, link - 1);
        else
            put_sign(writer, sign_of(tl_writer_term(writer, link)));
        const bool is_negative = is_operation(right, TL_OP_NEGATE) && level >= TL_LEVEL_SUM;
        const bool is_divisor = tl_writer_term(writer, link)->op == TL_OP_DIVIDE;
        tl_write_term(writer, link - 1, is_negative || is_divisor ? TL_LEVEL_POWER : level + 1);
    }
}

/* The minus of −a/b stands before the bar. */
static bool has_minus_before(const TlWriter *writer, uint32_t quotient) {
    return is_operation(tl_writer_term(writer, tl_source_operand(writer->source, quotient, 0)),
                        TL_OP_NEGATE);
}

static void write_fraction(TlWriter *writer, uint32_t index) {
    const bool is_negative = has_minus_before(writer, index);
    tl_writer_put(writer, is_negative ? "−" : "");
    writer->fraction_levels--;
    tl_writer_put_mark(writer, TL_MATH_FRACTION);
    tl_write_term(writer, tl_source_operand(writer->source, index, 0) - is_negative, TL_LEVEL_OR);
    tl_writer_put_mark(writer, TL_MATH_NEXT);
    tl_write_term(writer, index - 1, TL_LEVEL_OR);
    tl_writer_put_mark(writer, TL_MATH_END);
    writer->fraction_levels++;
}

static void write_bare(TlWriter *writer, uint32_t index) {
    const TlTerm *term = tl_writer_term(writer, index);
    if (term->kind == TL_TERM_EQUATION) {
        tl_write_term(writer, tl_source_operand(writer->source, index, 0), TL_LEVEL_SUM);
        tl_writer_put(writer, " = ");
        tl_write_term(writer, index - 1, TL_LEVEL_OR);
    } else if (!sign_of(term)) {
        tl_write_operand(writer, index);
    } else if (is_fraction(writer, term)) {
        write_fraction(writer, index);
    } else if (term->op == TL_OP_POWER) {
        write_power(writer, index);
    } else if (term->operand_count == 1) {
        put_sign(writer, sign_of(term));
        tl_write_term(writer, index - 1, term->op == TL_OP_NOT ? TL_LEVEL_NOT : TL_LEVEL_POWER);
    } else {
        write_chain(writer, index);
    }
}

static size_t count_visible(const char *markup) {
    size_t count = 0;
    for (bool is_tag = false; *markup; markup = g_utf8_next_char(markup)) {
        is_tag |= *markup == '<';
        count += !is_tag && g_unichar_isgraph(g_utf8_get_char(markup));
        is_tag &= *markup != '>';
    }
    return count;
}

void tl_writer_enclose(TlWriter *writer, size_t start, char bracket) {
    enum {
        MAX_UNBROKEN = 10 /* characters: no line ends within brackets as short as x(t − τ) */
    };
    GString *out = writer->out;
    const bool is_tall =
        strchr(out->str + start, TL_MATH_FRACTION) || strchr(out->str + start, TL_MATH_OPERATOR);
    if (writer->notation == TL_NOTATION_DISPLAY &&
        count_visible(out->str + start) <= MAX_UNBROKEN && !strstr(out->str + start, "<span")) {
        g_autoptr(GString) inside = g_string_new(out->str + start);
        g_string_replace(inside, " ", "\u00a0", 0);
        g_string_append(g_string_truncate(out, start), inside->str);
    }
    g_string_insert_c(out, (gssize)start, bracket);
    if (is_tall)
        g_string_insert_c(out, (gssize)start, TL_MATH_FENCE);
    g_string_append_c(out, (char)(is_tall ? TL_MATH_END : bracket == '(' ? ')' : bracket));
}

void tl_write_term(TlWriter *writer, uint32_t index, TlPrecedence least) {
    enum {
        MAX_DEPTH = 400
    };
    const TlTerm *term = tl_writer_term(writer, index);
    if (writer->is_cut)
        return;
    if (term->span.start > writer->cut || writer->depth == MAX_DEPTH) {
        writer->is_cut = true;
        tl_writer_put(writer, "…");
        return;
    }
    const size_t start = writer->out->len;
    const bool is_signed = is_fraction(writer, term) && has_minus_before(writer, index);
    writer->depth++;
    write_bare(writer, index);
    writer->depth--;
    if ((is_signed ? TL_LEVEL_SIGNED : level_of(writer, term)) < least)
        tl_writer_enclose(writer, start, '(');
}

char *tl_notation_write(const TlSource *source, uint32_t term, TlNotation notation, size_t limit) {
    enum {
        MAX_FRACTION_LEVELS = 2
    };
    const TlTerm *root = tl_source_term(source, term);
    if (notation < TL_NOTATION_MARKUP && root->span.end - root->span.start > limit)
        return NULL;
    TlWriter writer = {.source = source,
                       .notation = notation,
                       .out = g_string_new(NULL),
                       .cut = root->span.start + (uint32_t)limit,
                       .fraction_levels = notation == TL_NOTATION_DISPLAY ? MAX_FRACTION_LEVELS : 0,
                       .is_raised = notation == TL_NOTATION_SUBSCRIPT};
    tl_write_term(&writer, term, TL_LEVEL_OR);
    return g_string_free(writer.out, FALSE);
}
