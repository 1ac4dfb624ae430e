#include "model/syntax/printer.h"

#include "base/number.h"
#include "model/syntax/names.h"

#include <math.h>
#include <string.h>

typedef enum {
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGNED,
    LEVEL_POWER,
    LEVEL_ATOM,
} Level;

typedef struct {
    const char *typed, *printed;
    Level level;
} Sign;

static const Sign signs[] = {
    [TL_OP_OR] = {" or ", " or ", LEVEL_OR},
    [TL_OP_AND] = {" and ", " and ", LEVEL_AND},
    [TL_OP_NOT] = {"not ", "not ", LEVEL_NOT},
    [TL_OP_LESS] = {"<", " < ", LEVEL_COMPARISON},
    [TL_OP_LESS_EQUAL] = {"<=", " ≤ ", LEVEL_COMPARISON},
    [TL_OP_EQUAL] = {"==", " = ", LEVEL_COMPARISON},
    [TL_OP_NOT_EQUAL] = {"!=", " ≠ ", LEVEL_COMPARISON},
    [TL_OP_ADD] = {"+", " + ", LEVEL_SUM},
    [TL_OP_SUBTRACT] = {"-", " − ", LEVEL_SUM},
    [TL_OP_MULTIPLY] = {"*", "·", LEVEL_PRODUCT},
    [TL_OP_DIVIDE] = {"/", "/", LEVEL_PRODUCT},
    [TL_OP_NEGATE] = {"-", "−", LEVEL_SIGNED},
    [TL_OP_POWER] = {"^", "^", LEVEL_POWER},
    [TL_OP_SELECT] = {NULL, NULL, LEVEL_ATOM},
};
static const Sign greater = {">", " > ", LEVEL_COMPARISON};
static const Sign greater_equal = {">=", " ≥ ", LEVEL_COMPARISON};

/* Narrow, and no place to break a line. */
static const char thin_space[] = "\u202f";

typedef struct {
    const TlSource *source;
    TlNotation notation;
    GString *out;
    uint32_t cut; /* what starts beyond this byte of the source is left out */
    int depth;    /* min(a, b, …) and a/b*c/d*… are as deep as they are long */
    bool is_cut;
    bool is_raised;
} Writer;

static void write_term(Writer *writer, uint32_t index, Level least);

static const TlTerm *term_at(const Writer *writer, uint32_t index) {
    return tl_source_term(writer->source, index);
}

static bool is_markup(const Writer *writer) {
    return writer->notation == TL_NOTATION_MARKUP;
}

static bool is_operation(const TlTerm *term, TlOp op) {
    return term->kind == TL_TERM_OPERATION && term->op == op;
}

/* NULL for what is written without one. */
static const Sign *sign_of(const TlTerm *term) {
    if (term->is_swapped)
        return term->op == TL_OP_LESS ? &greater : &greater_equal;
    return term->kind == TL_TERM_OPERATION && signs[term->op].typed ? &signs[term->op] : NULL;
}

static Level level_of(const Writer *writer, const TlTerm *term) {
    if (term->kind == TL_TERM_NUMBER) {
        if (term->value < 0)
            return LEVEL_SIGNED;
        if (is_markup(writer) && strchr(tl_number_exact(term->value).text, 'e'))
            return LEVEL_SIGNED;
    }
    return sign_of(term) ? sign_of(term)->level : LEVEL_ATOM;
}

static void put(Writer *writer, const char *text) {
    g_string_append(writer->out, text);
}

static void put_sign(Writer *writer, const Sign *sign) {
    for (const char *c = writer->notation == TL_NOTATION_TYPED ? sign->typed : sign->printed; *c;
         c++) {
        if (is_markup(writer) && (*c == '<' || *c == '>'))
            put(writer, *c == '<' ? "&lt;" : "&gt;");
        else if (*c != ' ' || !writer->is_raised || sign->level <= LEVEL_NOT)
            g_string_append_c(writer->out, *c);
    }
}

static void append_letters(GString *markup, const char *letters, bool is_italic) {
    g_autofree char *escaped = g_markup_escape_text(letters, -1);
    g_string_append_printf(markup, is_italic ? "<i>%s</i>" : "%s", escaped);
}

void tl_notation_append_name(GString *markup, const TlSource *source, TlSpan name) {
    g_autofree char *text = tl_source_copy(source, name);
    g_auto(TlNameParts) parts = tl_name_split(text);
    append_letters(markup, parts.stem, true);
    if (!parts.subscript)
        return;
    /* An index such as i is a variable; digits and words are labels. */
    g_string_append(markup, "<sub>");
    append_letters(markup, parts.subscript,
                   g_utf8_strlen(parts.subscript, -1) == 1 && !g_ascii_isdigit(parts.subscript[0]));
    g_string_append(markup, "</sub>");
}

static void write_name(Writer *writer, TlSpan span) {
    if (is_markup(writer)) {
        tl_notation_append_name(writer->out, writer->source, span);
        return;
    }
    g_autofree char *name = tl_source_copy(writer->source, span);
    g_autofree char *symbol = tl_name_symbol(name);
    put(writer, writer->notation == TL_NOTATION_TYPED ? name : symbol);
}

static void write_number(Writer *writer, double value) {
    g_autoptr(GString) number = g_string_new(tl_number_exact(value).text);
    if (writer->notation != TL_NOTATION_TYPED)
        g_string_replace(number, "-", "−", 0);
    if (is_markup(writer) && strchr(number->str, 'e')) {
        if (g_str_has_prefix(number->str, "1e"))
            g_string_replace(number, "1e", "10<sup>", 1);
        else
            g_string_replace(number, "e", "×10<sup>", 1);
        g_string_append(number, "</sup>");
    }
    put(writer, number->str);
}

static void write_operands(Writer *writer, uint32_t index) {
    for (uint32_t i = 0; i < term_at(writer, index)->operand_count && !writer->is_cut; i++) {
        if (i > 0)
            put(writer, writer->notation == TL_NOTATION_TYPED ? "," : ", ");
        write_term(writer, tl_source_operand(writer->source, index, i), LEVEL_OR);
    }
}

static void write_call(Writer *writer, uint32_t index) {
    const TlTerm *term = term_at(writer, index);
    const bool is_printed = writer->notation != TL_NOTATION_TYPED;
    const bool has_bars = is_printed && is_operation(term, TL_OP_ABS);
    if (term->kind == TL_TERM_CALL)
        write_name(writer, tl_source_clause(writer->source, term->index)->name);
    else if (is_printed && term->op == TL_OP_SQRT)
        put(writer, "√");
    else if (is_printed && term->op == TL_OP_LOG10)
        put(writer, "log₁₀");
    else if (!has_bars)
        put(writer, tl_name_of_function(term->op));
    for (uint32_t i = 0; i < term->order; i++)
        put(writer, is_printed ? "′" : "'");
    put(writer, has_bars ? "|" : "(");
    write_operands(writer, index);
    put(writer, has_bars ? "|" : ")");
}

static void write_integral(Writer *writer, uint32_t index) {
    const TlSpan variable = tl_source_token(writer->source, term_at(writer, index)->index).span;
    const uint32_t integrand = tl_source_operand(writer->source, index, 0);
    if (!is_markup(writer) || writer->is_raised) {
        const char *comma = writer->notation == TL_NOTATION_TYPED ? "," : ", ";
        put(writer, "integral(");
        write_term(writer, integrand, LEVEL_OR);
        put(writer, comma);
        write_name(writer, variable);
        for (uint32_t i = 1; i <= 2; i++) {
            put(writer, comma);
            write_term(writer, tl_source_operand(writer->source, index, i), LEVEL_OR);
        }
        put(writer, ")");
        return;
    }
    writer->is_raised = true;
    put(writer, "∫<sub>");
    write_term(writer, tl_source_operand(writer->source, index, 1), LEVEL_OR);
    put(writer, "</sub><sup>");
    write_term(writer, index - 1, LEVEL_OR);
    put(writer, "</sup>");
    writer->is_raised = false;
    put(writer, thin_space);
    write_term(writer, integrand, LEVEL_PRODUCT);
    put(writer, thin_space);
    put(writer, "d");
    write_name(writer, variable);
}

static void write_power(Writer *writer, uint32_t index) {
    const TlTerm *exponent = term_at(writer, index - 1);
    write_term(writer, exponent->first - 1, LEVEL_ATOM);
    if (is_markup(writer) && !writer->is_raised) {
        put(writer, "<sup>");
        writer->is_raised = true;
        write_term(writer, index - 1, LEVEL_OR);
        writer->is_raised = false;
        put(writer, "</sup>");
    } else if (writer->notation != TL_NOTATION_TYPED && exponent->kind == TL_TERM_NUMBER &&
               (exponent->value == 2 || exponent->value == 3)) {
        put(writer, exponent->value == 2 ? "²" : "³");
    } else {
        put(writer, "^");
        write_term(writer, index - 1, LEVEL_ATOM);
    }
}

/* In mathematics factors stand side by side, except where that would be misread: 2·3, a·2. */
static void put_times(Writer *writer, uint32_t left, uint32_t right) {
    uint32_t leading = right;
    while (is_operation(term_at(writer, leading), TL_OP_POWER))
        leading = tl_source_operand(writer->source, leading, 0);
    uint32_t trailing = left;
    while (is_operation(term_at(writer, trailing), TL_OP_MULTIPLY) ||
           is_operation(term_at(writer, trailing), TL_OP_NEGATE))
        trailing--;
    const TlTerm *before = term_at(writer, trailing), *after = term_at(writer, leading);
    const bool is_like_past =
        before->kind == TL_TERM_NAME && level_of(writer, after) != LEVEL_ATOM &&
        tl_source_clause(writer->source, before->index)->kind == TL_CLAUSE_EQUATION;
    if (!is_markup(writer) || after->kind == TL_TERM_NUMBER || is_like_past)
        put_sign(writer, &signs[TL_OP_MULTIPLY]);
    else if (before->kind != TL_TERM_NUMBER || after->kind == TL_TERM_OPERATION)
        put(writer, thin_space);
}

static bool is_chained(const Writer *writer, const TlTerm *term, const TlTerm *left) {
    /* a/b·c is clear in typing, but a/b c is not. */
    if (is_markup(writer) && is_operation(left, TL_OP_DIVIDE) && term->op == TL_OP_MULTIPLY)
        return false;
    return level_of(writer, left) == level_of(writer, term) &&
           level_of(writer, term) != LEVEL_COMPARISON;
}

/* a + b + c leans to the left as deep as it is long, so that side is a loop. */
static void write_chain(Writer *writer, uint32_t index) {
    const Level level = level_of(writer, term_at(writer, index));
    g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    uint32_t left = index;
    do {
        index = left;
        g_array_append_val(links, index);
        left = tl_source_operand(writer->source, index, 0);
    } while (is_chained(writer, term_at(writer, index), term_at(writer, left)));

    write_term(writer, left, level + 1);
    for (guint i = links->len; i-- > 0 && !writer->is_cut;) {
        const uint32_t link = g_array_index(links, uint32_t, i);
        const TlTerm *right = term_at(writer, link - 1);
        if (term_at(writer, link)->op == TL_OP_MULTIPLY)
            put_times(writer, right->first - 1, link - 1);
        else
            put_sign(writer, sign_of(term_at(writer, link)));
        const bool is_negative = is_operation(right, TL_OP_NEGATE) && level >= LEVEL_SUM;
        const bool is_divisor = term_at(writer, link)->op == TL_OP_DIVIDE;
        write_term(writer, link - 1, is_negative || is_divisor ? LEVEL_POWER : level + 1);
    }
}

static void write_bare(Writer *writer, uint32_t index) {
    const TlTerm *term = term_at(writer, index);
    if (term->kind == TL_TERM_NUMBER) {
        write_number(writer, term->value);
    } else if (term->kind == TL_TERM_CONSTANT && isinf(term->value)) {
        put(writer, writer->notation == TL_NOTATION_TYPED ? "inf" : "∞");
    } else if (term->kind == TL_TERM_INTEGRAL) {
        write_integral(writer, index);
    } else if (term->kind == TL_TERM_CONSTANT) {
        put(writer, term->value == G_E ? "e" : writer->notation == TL_NOTATION_TYPED ? "pi" : "π");
    } else if (term->kind == TL_TERM_TIME) {
        put(writer, is_markup(writer) ? "<i>t</i>" : "t");
    } else if (term->kind == TL_TERM_ARGUMENT || term->kind == TL_TERM_VARIABLE) {
        write_name(writer, tl_source_token(writer->source, term->index).span);
    } else if (term->kind == TL_TERM_NAME) {
        write_name(writer, tl_source_clause(writer->source, term->index)->name);
    } else if (!sign_of(term)) {
        write_call(writer, index);
    } else if (term->op == TL_OP_POWER) {
        write_power(writer, index);
    } else if (term->operand_count == 1) {
        put_sign(writer, sign_of(term));
        write_term(writer, index - 1, term->op == TL_OP_NOT ? LEVEL_NOT : LEVEL_POWER);
    } else {
        write_chain(writer, index);
    }
}

static void write_term(Writer *writer, uint32_t index, Level least) {
    enum {
        MAX_DEPTH = 400
    };
    const TlTerm *term = term_at(writer, index);
    if (writer->is_cut)
        return;
    if (term->span.start > writer->cut || writer->depth == MAX_DEPTH) {
        writer->is_cut = true;
        put(writer, "…");
        return;
    }
    const bool needs_brackets = level_of(writer, term) < least;
    put(writer, needs_brackets ? "(" : "");
    writer->depth++;
    write_bare(writer, index);
    writer->depth--;
    put(writer, needs_brackets ? ")" : "");
}

char *tl_notation_write(const TlSource *source, uint32_t term, TlNotation notation, size_t limit) {
    const TlTerm *root = tl_source_term(source, term);
    if (notation != TL_NOTATION_MARKUP && root->span.end - root->span.start > limit)
        return NULL;
    Writer writer = {.source = source,
                     .notation = notation,
                     .out = g_string_new(NULL),
                     .cut = root->span.start + (uint32_t)limit};
    write_term(&writer, term, LEVEL_OR);
    return g_string_free(writer.out, FALSE);
}
