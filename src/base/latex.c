#include "base/latex.h"

#include "base/i18n.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

enum {
    ROWS_ON_A_PAGE = 40, /* a tabular cannot break, and a long one exhausts TeX's memory */
};

/* The word of `spellings` that has the letter's place among `letters`; NULL if it has none. */
static char *look_up(gunichar letter, const char *letters, const char *spellings) {
    const char *found = g_utf8_strchr(letters, -1, letter);
    if (!found)
        return NULL;
    g_auto(GStrv) words = g_strsplit(spellings, " ", 0);
    return g_strdup(words[g_utf8_pointer_to_offset(letters, found)]);
}

static char *spell_in_mathematics(gunichar letter) {
    char *greek = look_up(
        letter, "αβγδεζηθικλμνξοπρςστυφχψωϑϕϖϱϵµΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
        "\\alpha \\beta \\gamma \\delta \\varepsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda "
        "\\mu \\nu \\xi o \\pi \\rho \\varsigma \\sigma \\tau \\upsilon \\varphi \\chi \\psi "
        "\\omega \\vartheta \\phi \\varpi \\varrho \\epsilon \\mu A B \\Gamma \\Delta E Z H "
        "\\Theta I K \\Lambda M N \\Xi O \\Pi P \\Sigma T \\Upsilon \\Phi X \\Psi \\Omega");
    return greek
               ? greek
               : look_up(letter, "$<>|−′″·×±≈≠≤≥∞∂→ℓ₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹⁻",
                         "\\$ < > | - ' '' \\cdot \\times \\pm \\approx \\neq \\leq \\geq \\infty "
                         "\\partial \\to \\ell _0 _1 _2 _3 _4 _5 _6 _7 _8 _9 ^0 ^1 ^2 ^3 ^4 ^5 "
                         "^6 ^7 ^8 ^9 ^-");
}

/* A bracket or star that opens a row would be taken for an option of the \\ before it. */
static char *spell_in_text(gunichar letter) {
    return look_up(letter, "\\~^&%#_{}[*ßøØæÆœŒłŁ¿¡–—…‘’“”„",
                   "\\textbackslash{} \\textasciitilde{} \\textasciicircum{} \\& \\% \\# \\_ "
                   "\\{ \\} {[} {*} \\ss{} \\o{} \\O{} \\ae{} \\AE{} \\oe{} \\OE{} \\l{} \\L{} ?` "
                   "!` -- --- \\dots{} ` ' `` '' ,,");
}

static char *spell_accented(gunichar letter) {
    gunichar base = 0, mark = 0;
    g_unichar_decompose(letter, &base, &mark);
    g_autofree char *accent =
        mark && base < 0x80
            ? look_up(mark,
                      "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
                      "` ' ^ ~ = u . \" r H v c")
            : NULL;
    return accent ? g_strdup_printf("\\%s{%c}", accent, (char)base) : NULL;
}

static void append_letter(GString *latex, gunichar letter) {
    g_autofree char *symbol = spell_in_mathematics(letter);
    g_autofree char *word = spell_in_text(letter), *accented = spell_accented(letter);
    if (symbol)
        g_string_append_printf(latex, "$%s$", symbol);
    else if (word || accented)
        g_string_append(latex, word ? word : accented);
    else if (g_unichar_isspace(letter) || g_unichar_iscntrl(letter))
        g_string_append_c(latex, ' ');
    else
        g_string_append_printf(latex, letter < 0x80 ? "%c" : "(U+%04X)", letter);
}

/* A number as tl_number_shown writes it. */
static bool append_number(GString *latex, const char *word) {
    double value = 0;
    if (strchr(word, ',') || !tl_number_parse_typed(word, &value))
        return false;
    g_autoptr(GString) number = g_string_new(word);
    g_string_replace(number, "−", "-", 0);
    const bool has_exponent = g_string_replace(number, "e", " \\times 10^{", 0) > 0;
    g_string_append_printf(latex, "$%s%s$", number->str, has_exponent ? "}" : "");
    return true;
}

static void append_row(GString *latex, char *const *cells, size_t count) {
    for (size_t column = 0; column < count; column++) {
        g_autofree char *translated = tl_translate(cells[column] ? cells[column] : "");
        g_autofree char *cell = g_utf8_make_valid(translated, -1);
        g_auto(GStrv) words = g_strsplit(cell, " ", 0);
        for (size_t i = 0; words[i]; i++) {
            g_string_append(latex, i > 0 ? " " : "");
            if (g_ascii_isalpha(cell[0]) || !append_number(latex, words[i]))
                for (const char *at = words[i]; *at; at = g_utf8_next_char(at))
                    append_letter(latex, g_utf8_get_char(at));
        }
        g_string_append(latex, column + 1 < count ? " & " : " \\\\\n");
    }
}

char *tl_cells_to_latex(const GPtrArray *cells, size_t column_count, size_t rule_below_row,
                        size_t rule_after_column) {
    g_return_val_if_fail(column_count > 0, NULL);
    /* A table that opens with its headings is closed off above and below; a tableau is not. */
    const bool has_headings = rule_below_row == 1;
    const char *edge = has_headings ? "\\hline\n" : "";
    GString *latex = g_string_new("\\begin{tabular}{");
    for (size_t column = 1; column <= column_count; column++)
        g_string_append(latex, column == rule_after_column ? "r|" : "r");
    g_string_append_printf(latex, "}\n%s", edge);
    g_autofree char *opening = NULL;
    for (size_t row = 0; row < cells->len / column_count; row++) {
        if (has_headings && row > 1 && row % ROWS_ON_A_PAGE == 1)
            g_string_append_printf(latex, "%s\\end{tabular}\n\n%s", edge, opening);
        append_row(latex, (char **)cells->pdata + row * column_count, column_count);
        if (row + 1 == rule_below_row)
            opening = g_strdup(g_string_append(latex, "\\hline\n")->str);
    }
    g_string_append_printf(latex, "%s\\end{tabular}\n", edge);
    /* A relation and its two sides are one formula. */
    g_string_replace(latex, "$ = $", " = ", 0);
    g_string_replace(latex, "$ $\\neq$ $", " \\neq ", 0);
    return g_string_free(latex, FALSE);
}

char *tl_table_to_latex(const TlTable *table, int digits) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    for (size_t column = 0; column < table->column_count; column++)
        g_ptr_array_add(cells, g_strdup(table->names[column]));
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t column = 0; column < table->column_count; column++) {
            const double value = tl_table_row(table, row)[column];
            g_ptr_array_add(cells,
                            g_strdup(isnan(value) ? "" : tl_number_shown(value, digits).text));
        }
    return tl_cells_to_latex(cells, table->column_count, 1, 0);
}
