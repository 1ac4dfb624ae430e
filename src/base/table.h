#pragma once

#include <glib.h>

/* Named columns of numbers. NaN stands for "no value" and is written as an empty cell. */
typedef struct {
    GStrv names;
    size_t column_count, row_count;
    GArray *cells; /* of double, row after row */
} TlTable;

/* `names` ends with NULL and is copied. */
TlTable *tl_table_new(const char *const *names);
TlTable *tl_table_ref(TlTable *table);
void tl_table_unref(TlTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTable, tl_table_unref)

void tl_table_add_row(TlTable *table, const double *row);
const double *tl_table_row(const TlTable *table, size_t row);

char *tl_table_to_csv(const TlTable *table);

/* The lines of a CSV file, for tables too long to hold. `names` ends with NULL. */
void tl_csv_append_header(GString *csv, const char *const *names);
void tl_csv_append_row(GString *csv, const double *values, size_t count);

/* One cell of text, quoted where needed, and never read as a formula by a spreadsheet. */
void tl_csv_append_text(GString *csv, const char *text);
