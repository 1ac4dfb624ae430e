#include "base/table.h"

#include "base/i18n.h"
#include "base/number.h"
#include "base/reference-count.h"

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
    tl_reference_count_synchronise(table);
    g_strfreev(table->names);
    g_array_unref(table->cells);
}

void tl_table_unref(TlTable *table) {
    tl_reference_count_synchronise(table);
    g_atomic_rc_box_release_full(table, clear_table);
}

void tl_table_add_row(TlTable *table, const double *row) {
    g_array_append_vals(table->cells, row, (guint)table->column_count);
    table->row_count++;
}

const double *tl_table_row(const TlTable *table, size_t row) {
    return &g_array_index(table->cells, double, row * table->column_count);
}

void tl_csv_append_text(GString *csv, const char *text) {
    g_autofree char *words = tl_translate(text);
    g_autoptr(GString) cell = g_string_new(words);
    if (words[0] != '\0' && strchr("=+-@\t\r", words[0]))
        g_string_prepend_c(cell, '\'');
    if (strpbrk(words, ",\"\r\n")) {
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
