/* Writes what operators join: numbers, names, calls, sums and integrals. */

#include "base/number.h"
#include "model/syntax/names.h"
#include "model/syntax/writer.h"

#include <math.h>
#include <string.h>

static bool is_typed(const TlWriter *writer) {
    return writer->notation == TL_NOTATION_TYPED;
}

static void append_letters(GString *markup, const char *letters, bool is_italic) {
    g_autofree char *escaped = g_markup_escape_text(letters, -1);
    g_string_append_printf(markup, is_italic ? "<i>%s</i>" : "%s", escaped);
}

/* `dots` is 0 or a TlMathMark. */
static void append_name(GString *markup, const TlSource *source, TlSpan name, char dots) {
    g_autofree char *text = tl_source_copy(source, name);
    g_auto(TlNameParts) parts = tl_name_split(text);
    if (dots)
        g_string_append_c(markup, dots);
    append_letters(markup, parts.stem, true);
    if (dots)
        g_string_append_c(markup, TL_MATH_END);
    if (!parts.subscript)
        return;
    /* An index such as i is a variable; digits and words are labels. */
    g_string_append(markup, "<sub>");
    append_letters(markup, parts.subscript,
                   g_utf8_strlen(parts.subscript, -1) == 1 && !g_ascii_isdigit(parts.subscript[0]));
    g_string_append(markup, "</sub>");
}

void tl_notation_append_name(GString *markup, const TlSource *source, TlSpan name) {
    append_name(markup, source, name, '\0');
}

static void write_name(TlWriter *writer, TlSpan span, char dots) {
    if (tl_writer_has_markup(writer)) {
        append_name(writer->out, writer->source, span, dots);
        return;
    }
    g_autofree char *name = tl_source_copy(writer->source, span);
    g_autofree char *symbol = tl_name_symbol(name);
    tl_writer_put(writer, is_typed(writer) ? name : symbol);
}

static void write_variable(TlWriter *writer, const TlTerm *term) {
    write_name(writer, tl_source_token(writer->source, term->index).span, '\0');
}

static void write_number(TlWriter *writer, double value) {
    g_autoptr(GString) number = g_string_new(tl_number_exact(value).text);
    if (!is_typed(writer))
        g_string_replace(number, "-", "−", 0);
    if (tl_writer_has_markup(writer) && strchr(number->str, 'e')) {
        if (g_str_has_prefix(number->str, "1e"))
            g_string_replace(number, "1e", "10<sup>", 1);
        else
            g_string_replace(number, "e", "×10<sup>", 1);
        g_string_append(number, "</sup>");
    }
    tl_writer_put(writer, number->str);
}

static const char *comma(const TlWriter *writer) {
    return is_typed(writer) || writer->is_raised ? "," : ", ";
}

static void write_operands(TlWriter *writer, uint32_t index, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end && !writer->is_cut; i++) {
        tl_writer_put(writer, i > first ? comma(writer) : "");
        tl_write_term(writer, tl_source_operand(writer->source, index, i), TL_LEVEL_OR);
    }
}

static void write_arguments(TlWriter *writer, uint32_t index, char bracket) {
    const TlTerm *term = tl_writer_term(writer, index);
    const size_t start = writer->out->len;
    write_operands(writer, index, term->subscript_count, term->operand_count);
    tl_writer_enclose(writer, start, bracket);
}

static void write_subscripts(TlWriter *writer, uint32_t index) {
    const bool was_raised = writer->is_raised, is_markup = tl_writer_has_markup(writer);
    tl_writer_put(writer, is_markup ? "<sub>" : "[");
    writer->is_raised = true;
    write_operands(writer, index, 0, tl_writer_term(writer, index)->subscript_count);
    writer->is_raised = was_raised;
    tl_writer_put(writer, is_markup ? "</sub>" : "]");
}

/* A declared name, with its indices, its derivative as it was written, and its arguments. */
static void write_declared(TlWriter *writer, uint32_t index) {
    const TlTerm *term = tl_writer_term(writer, index);
    const TlClause *clause = tl_source_clause(writer->source, term->index);
    const TlTokenStyle style = tl_writer_builds_up(writer) ? term->style : TL_STYLE_PLAIN;
    const bool has_dots = style == TL_STYLE_DOT && term->order <= 2;
    g_autofree char *power =
        term->order > 1 ? g_strdup_printf("<sup>%u</sup>", term->order) : g_strdup("");
    if (style == TL_STYLE_LEIBNIZ)
        g_string_append_printf(writer->out, "%cd%s", TL_MATH_FRACTION, power);
    write_name(writer, clause->name,
               (char)(!has_dots          ? 0
                      : term->order == 1 ? TL_MATH_DOT
                                         : TL_MATH_DOTS));
    if (term->subscript_count > 0)
        write_subscripts(writer, index);
    for (uint32_t i = 0; i < term->order && !has_dots && style != TL_STYLE_LEIBNIZ; i++)
        tl_writer_put(writer, is_typed(writer) ? "'" : "′");
    if (term->order > 0 && writer->notation == TL_NOTATION_DISPLAY)
        tl_writer_put(writer, "\u2060"); /* a line could end after a prime */
    const int fraction_levels = writer->fraction_levels;
    if (tl_clause_is_state(clause))
        writer->fraction_levels = 0; /* x(t/2) reads better on one line */
    if (term->kind == TL_TERM_CALL)
        write_arguments(writer, index, '(');
    writer->fraction_levels = fraction_levels;
    if (style == TL_STYLE_LEIBNIZ)
        g_string_append_printf(writer->out, "%cd<i>t</i>%s%c", TL_MATH_NEXT, power, TL_MATH_END);
}

static void write_function(TlWriter *writer, uint32_t index) {
    const TlOp op = tl_writer_term(writer, index)->op;
    if (op == TL_OP_SQRT && tl_writer_builds_up(writer)) {
        tl_writer_put_mark(writer, TL_MATH_ROOT);
        tl_write_term(writer, index - 1, TL_LEVEL_OR);
        tl_writer_put_mark(writer, TL_MATH_END);
        return;
    }
    const bool has_bars = !is_typed(writer) && op == TL_OP_ABS;
    if (!is_typed(writer) && (op == TL_OP_SQRT || op == TL_OP_LOG10))
        tl_writer_put(writer, op == TL_OP_SQRT ? "√" : "log₁₀");
    else if (!has_bars)
        tl_writer_put(writer, tl_op_traits[op].name);
    write_arguments(writer, index, has_bars ? '|' : '(');
}

static void write_derivative(TlWriter *writer, uint32_t index) {
    const bool is_fraction =
        tl_writer_term(writer, index)->style == TL_STYLE_LEIBNIZ && tl_writer_builds_up(writer);
    if (is_fraction)
        g_string_append_printf(writer->out, "%cd%cd<i>t</i>%c", TL_MATH_FRACTION, TL_MATH_NEXT,
                               TL_MATH_END);
    write_arguments(writer, index, '(');
    tl_writer_put(writer, is_fraction ? "" : is_typed(writer) ? "'" : "′");
}

/* A sum or an integral. */
static void write_operator(TlWriter *writer, uint32_t index) {
    const TlTerm *term = tl_writer_term(writer, index);
    const bool is_sum = term->kind == TL_TERM_SUM, is_stacked = tl_writer_builds_up(writer);
    const uint32_t first = tl_source_operand(writer->source, index, 0);
    const uint32_t body = is_sum ? index - 1 : first, bounded = is_sum ? first : index;
    if (!tl_writer_has_markup(writer) || writer->is_raised) {
        tl_writer_put(writer, is_sum ? "sum(" : "integral(");
        tl_write_term(writer, body, TL_LEVEL_OR);
        tl_writer_put(writer, comma(writer));
        write_variable(writer, term);
        tl_writer_put(writer, comma(writer));
        write_operands(writer, bounded, !is_sum, 2 + !is_sum);
        tl_writer_put(writer, ")");
        return;
    }
    if (is_stacked)
        g_string_append_printf(writer->out, "%c%s%c", TL_MATH_OPERATOR, is_sum ? "∑" : "∫",
                               TL_MATH_NEXT);
    else
        tl_writer_put(writer, is_sum ? "∑<sub>" : "∫<sub>");
    writer->is_raised = true;
    if (is_sum) {
        write_variable(writer, term);
        tl_writer_put(writer, "=");
    }
    tl_write_term(writer, tl_source_operand(writer->source, bounded, !is_sum), TL_LEVEL_OR);
    tl_writer_put(writer, is_stacked ? (const char[]){TL_MATH_NEXT, '\0'} : "</sub><sup>");
    tl_write_term(writer, bounded - 1, TL_LEVEL_OR);
    tl_writer_put(writer, is_stacked ? (const char[]){TL_MATH_END, '\0'} : "</sup>");
    writer->is_raised = false;
    tl_writer_put(writer, TL_THIN_SPACE);
    tl_write_term(writer, body, TL_LEVEL_PRODUCT);
    if (!is_sum) {
        tl_writer_put(writer, TL_THIN_SPACE "d");
        write_variable(writer, term);
    }
}

static const char *constant_name(const TlWriter *writer, double value) {
    if (isinf(value))
        return is_typed(writer) ? "inf" : "∞";
    return value == G_E ? "e" : is_typed(writer) ? "pi" : "π";
}

void tl_write_operand(TlWriter *writer, uint32_t index) {
    const TlTerm *term = tl_writer_term(writer, index);
    switch (term->kind) {
    case TL_TERM_NUMBER:
        write_number(writer, term->value);
        break;
    case TL_TERM_CONSTANT:
        tl_writer_put(writer, constant_name(writer, term->value));
        break;
    case TL_TERM_TIME:
        tl_writer_put(writer, tl_writer_has_markup(writer) ? "<i>t</i>" : "t");
        break;
    case TL_TERM_NAME:
    case TL_TERM_CALL:
        write_declared(writer, index);
        break;
    case TL_TERM_SUM:
    case TL_TERM_INTEGRAL:
        write_operator(writer, index);
        break;
    case TL_TERM_DERIVATIVE:
        write_derivative(writer, index);
        break;
    case TL_TERM_OPERATION:
        write_function(writer, index);
        break;
    default:
        write_variable(writer, term);
    }
}
