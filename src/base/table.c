#include "base/table.h"

#include "base/i18n.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

TlTable *tl_table_new(const char *const *names) {
    TlTable *table = g_atomic_rc_box_new0(TlTable);
    table->names = g_strdupv((char **)names);
    table->column_count = g_strv_length(table->names);
    table->cells = g_array_new(FALSE, FALSE, sizeof(double));
    return table;
}

TlTable *tl_table_ref(TlTable *table) {
    return g_atomic_rc_box_acquire(table);
}

static void clear_table(gpointer data) {
    TlTable *table = data;
    g_strfreev(table->names);
    g_array_unref(table->cells);
}

void tl_table_unref(TlTable *table) {
    g_atomic_rc_box_release_full(table, clear_table);
}

void tl_table_add_row(TlTable *table, const double *row) {
    g_array_append_vals(table->cells, row, (guint)table->column_count);
    table->row_count++;
}

const double *tl_table_row(const TlTable *table, size_t row) {
    return &g_array_index(table->cells, double, row * table->column_count);
}

void tl_csv_append_text(GString *csv, const char *words) {
    g_autofree char *text = tl_translate(words);
    g_autoptr(GString) cell = g_string_new(text);
    if (text[0] != '\0' && strchr("=+-@\t\r", text[0]))
        g_string_prepend_c(cell, '\'');
    if (strpbrk(text, ",\"\r\n")) {
        g_string_replace(cell, "\"", "\"\"", 0);
        g_string_append_printf(csv, "\"%s\"", cell->str);
    } else {
        g_string_append(csv, cell->str);
    }
}

void tl_csv_append_header(GString *csv, const char *const *names) {
    for (size_t i = 0; names[i]; i++) {
        if (i > 0)
            g_string_append_c(csv, ',');
        tl_csv_append_text(csv, names[i]);
    }
    g_string_append_c(csv, '\n');
}

void tl_csv_append_row(GString *csv, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            g_string_append_c(csv, ',');
        if (!isnan(values[i]))
            g_string_append(csv, tl_number_exact(values[i]).text);
    }
    g_string_append_c(csv, '\n');
}

char *tl_table_to_csv(const TlTable *table) {
    GString *csv = g_string_new(NULL);
    tl_csv_append_header(csv, (const char *const *)table->names);
    for (size_t row = 0; row < table->row_count; row++)
        tl_csv_append_row(csv, tl_table_row(table, row), table->column_count);
    return g_string_free(csv, FALSE);
}

static void append_latex_text(GString *latex, const char *text) {
    static const char spelled_out[] = "\\~^<>|";
    static const char *const commands[] = {"backslash", "asciitilde", "asciicircum",
                                           "less",      "greater",    "bar"};
    for (const char *c = text; *c; c++) {
        const char *found = strchr(spelled_out, *c);
        if (found)
            g_string_append_printf(latex, "\\text%s{}", commands[found - spelled_out]);
        else if (strchr("&%$#_{}", *c))
            g_string_append_printf(latex, "\\%c", *c);
        else
            g_string_append_c(latex, *c);
    }
}

/* A number as tl_number_shown writes it, or a tableau's row sum. */
static bool is_mathematics(const char *cell) {
    return cell[strspn(cell, "0123456789.e−∞Σ=≠ ")] == '\0' &&
           (g_ascii_isdigit(cell[0]) || strstr(cell, "∞") || g_str_has_prefix(cell, "−") ||
            g_str_has_prefix(cell, "Σ = "));
}

static void append_latex_cell(GString *latex, const char *words) {
    g_autofree char *cell = tl_translate(words);
    if (!is_mathematics(cell)) {
        append_latex_text(latex, cell);
        return;
    }
    g_autoptr(GString) number = g_string_new(cell);
    const char *exponent = strchr(cell, 'e');
    if (exponent)
        g_string_insert_c(number, exponent + strcspn(exponent, " ") - cell, '}');
    static const char *const spellings[][2] = {
        {"e", " \\times 10^{"}, {"−", "-"}, {"∞", "\\infty"}, {"Σ", "\\Sigma"}, {"≠", "\\neq"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        g_string_replace(number, spellings[i][0], spellings[i][1], 0);
    g_string_append_printf(latex, "$%s$", number->str);
}

char *tl_cells_to_latex(const GPtrArray *cells, size_t column_count, size_t rule_below_row,
                        size_t rule_after_column) {
    g_return_val_if_fail(column_count > 0, NULL);
    /* A table that opens with its headings is closed off above and below; a tableau is not. */
    const char *edge = rule_below_row == 1 ? "\\hline\n" : "";
    GString *latex = g_string_new("\\begin{tabular}{");
    for (size_t column = 1; column <= column_count; column++)
        g_string_append(latex, column == rule_after_column ? "r|" : "r");
    g_string_append_printf(latex, "}\n%s", edge);
    for (size_t i = 1; i <= cells->len; i++) {
        append_latex_cell(latex, cells->pdata[i - 1]);
        g_string_append(latex, i % column_count ? " & " : " \\\\\n");
        if (i == rule_below_row * column_count)
            g_string_append(latex, "\\hline\n");
    }
    g_string_append_printf(latex, "%s\\end{tabular}\n", edge);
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
