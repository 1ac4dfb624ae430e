#pragma once

#include <glib.h>
#include <stdbool.h>

/* A table of numbers, read from text as spreadsheets and instruments save it. */

enum {
    TL_MAX_DATA_BYTES = 64 << 20,
    TL_MAX_DATA_CELLS = 8000000,
    TL_MAX_DATA_COLUMNS = 20000,
    TL_MAX_MEASUREMENTS = 2000000,
    TL_MAX_DATA_TABLES = 200,  /* of one model */
    TL_MAX_DATA_INPUTS = 1000, /* columns that its formulas read */
};

typedef struct {
    char *heading;
    char *name;     /* the heading as a model can spell it: air_temp for "air temp (°C)" */
    char *alias;    /* the same from a second row of headings, or NULL */
    GArray *values; /* of double; NaN where one is missing */
    char *fault;    /* why its cells are not all numbers, with file and line; or NULL */
} TlDataColumn;

typedef struct {
    TlDataColumn *columns;
    size_t column_count, row_count;
    double first_day; /* the date of the time 0, in days from the year 1; 0 without dates */
    char *warning;    /* about rows that were left out or a doubtful time, or NULL */
} TlDataTable;

typedef enum {
    TL_DATA_SERIES, /* the time is made the first column, and the rows are sorted by it */
    TL_DATA_MATRIX, /* every cell is a number, and the rows keep their order */
} TlDataShape;

/* Where a text stands, for messages. */
typedef struct {
    const char *name; /* of its file; NULL inside the model's own text */
    int lines_before;
} TlDataOrigin;

/* `text` is UTF-8. Fails with TL_ERROR_MODEL, naming the line and the cause. */
TlDataTable *tl_data_table_read(const char *text, TlDataOrigin origin, TlDataShape shape,
                                GError **error);
void tl_data_table_free(TlDataTable *table);

static inline const double *tl_data_table_values(const TlDataTable *table, size_t column) {
    return &g_array_index(table->columns[column].values, double, 0);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlDataTable, tl_data_table_free)
