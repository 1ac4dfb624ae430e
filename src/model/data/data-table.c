/* The text is read twice: first for its layout and its decimal mark, then for its numbers. */

#include "model/data/data-table.h"

#include "base/doubles.h"
#include "base/i18n.h"
#include "model/data/cell.h"
#include "model/data/table-layout.h"

#include <math.h>

enum {
    QUOTED_CHARACTERS = 40,
    FEWEST_TO_JUDGE = 4, /* rows, to say that a column rises */
};

typedef struct {
    TlTableLayout layout;
    TlCellKind time_kind;
    TlDataTable *table;
} Reader;

static char *describe_cell(const Reader *reader, int line, const char *cell) {
    g_autofree char *shown =
        g_utf8_substring(cell, 0, MIN(g_utf8_strlen(cell, -1), QUOTED_CHARACTERS));
    switch (tl_cell_kind(cell)) {
    case TL_CELL_NUMBER:
        return tl_table_describe(
            &reader->layout, line,
            _("“%s” may have a decimal mark or a thousands separator. Save the "
              "numbers with one decimal mark and no separators."),
            shown);
    case TL_CELL_LOCAL_DATE:
        return tl_table_describe(
            &reader->layout, line,
            _("The date “%s” may have its day or its month first. Write dates as "
              "2024-12-31."),
            shown);
    case TL_CELL_MISSING:
        return tl_table_describe(&reader->layout, line, _("A number is missing."));
    default:
        return tl_table_describe(&reader->layout, line, _("“%s” is not a number."), shown);
    }
}

static bool rises(const TlDataTable *table, size_t column) {
    const double *values = tl_data_table_values(table, column);
    for (size_t row = 1; row < table->row_count; row++)
        if (!(values[row] >= values[row - 1]))
            return false;
    return table->row_count >= FEWEST_TO_JUDGE && values[0] < values[table->row_count - 1];
}

/* Another column looks more like the time, by its heading or because it rises. Before sorting. */
static void warn_of_other_time(const Reader *reader) {
    TlDataTable *table = reader->table;
    if (tl_heading_sounds_like_time(table->columns[0].name))
        return;
    const bool is_in_order = rises(table, 0);
    for (size_t i = 1; !table->warning && i < table->column_count; i++) {
        const char *name = table->columns[i].name;
        if ((tl_heading_sounds_like_time(name) && !g_str_equal(name, "T")) ||
            (!is_in_order && rises(table, i)))
            table->warning =
                tl_table_describe(&reader->layout, reader->layout.first_line,
                                  _("The first column, “%s”, is taken as the time. If “%s” is "
                                    "meant, put that column first."),
                                  table->columns[0].name, name);
    }
}

/* Where the table's column stands in the text. The time is moved to the front. */
static size_t position_of(const TlTableLayout *layout, size_t column) {
    const size_t position = layout->first_column + column;
    return column == 0 ? layout->time_column : position - (position <= layout->time_column);
}

static bool read_time(Reader *reader, const TlRecords *records, double *time, GError **error) {
    const char *cell = tl_records_cell(records, reader->layout.time_column);
    const TlCellKind kind = tl_cell_number(cell, reader->layout.marks, time) ? TL_CELL_NUMBER
                            : tl_cell_date(cell, time)                       ? TL_CELL_DATE
                                                                             : TL_CELL_TEXT;
    if (kind == TL_CELL_TEXT)
        return tl_table_fail(describe_cell(reader, records->line, cell), error);
    if (reader->table->row_count > 0 && kind != reader->time_kind)
        return tl_table_fail(tl_table_describe(&reader->layout, records->line,
                                               _("The times mix numbers with dates.")),
                             error);
    reader->time_kind = kind;
    return true;
}

static bool read_row(Reader *reader, const TlRecords *records, GError **error) {
    TlDataTable *table = reader->table;
    const bool is_series = reader->layout.shape == TL_DATA_SERIES;
    for (size_t i = 0; i < table->column_count; i++) {
        TlDataColumn *column = &table->columns[i];
        const char *cell = tl_records_cell(records, position_of(&reader->layout, i));
        double value = NAN;
        if (is_series && i == 0) {
            if (!read_time(reader, records, &value, error))
                return false;
        } else if (!tl_cell_number(cell, reader->layout.marks, &value)) {
            value = NAN;
            if (!is_series)
                return tl_table_fail(describe_cell(reader, records->line, cell), error);
            if (!column->fault && tl_cell_kind(cell) != TL_CELL_MISSING)
                column->fault = describe_cell(reader, records->line, cell);
        }
        g_array_append_val(column->values, value);
    }
    table->row_count++;
    return true;
}

static bool repeats_headings(const Reader *reader, const TlRecords *records) {
    GStrv headings = reader->layout.headings.last;
    return headings && g_str_equal(headings[0], tl_records_cell(records, 0)) &&
           g_str_equal(headings[1], tl_records_cell(records, 1));
}

static bool read_rows(Reader *reader, const char *text, GError **error) {
    g_auto(TlRecords) records = tl_records_of(text, reader->layout.delimiter);
    TlDataTable *table = reader->table;
    while (tl_records_next(&records)) {
        if (records.line < reader->layout.first_line || records.is_comment ||
            repeats_headings(reader, &records))
            continue;
        const char *time = tl_records_cell(&records, reader->layout.time_column);
        const bool has_no_time = reader->layout.shape == TL_DATA_SERIES &&
                                 !g_ascii_isdigit(*time) && tl_cell_kind(time) == TL_CELL_MISSING;
        if (records.line <= reader->layout.last_line && !has_no_time) {
            if (!read_row(reader, &records, error))
                return false;
        } else if (!table->warning) {
            table->warning =
                tl_table_describe(&reader->layout, records.line,
                                  _("This row does not start with a number, and is left out "
                                    "with any others like it."));
        }
    }
    return true;
}

static int compare_rows(gconstpointer a, gconstpointer b, gpointer times) {
    const double *all = times;
    return tl_compare_doubles(&all[*(const guint *)a], &all[*(const guint *)b]);
}

static void sort_by_time(TlDataTable *table) {
    const guint count = (guint)table->row_count;
    const double *times = tl_data_table_values(table, 0);
    guint rising = 1;
    while (rising < count && times[rising - 1] <= times[rising])
        rising++;
    if (rising == count)
        return;
    g_autofree guint *order = g_new(guint, count);
    for (guint row = 0; row < count; row++)
        order[row] = row;
    g_qsort_with_data(order, (int)count, sizeof *order, compare_rows,
                      table->columns[0].values->data);
    for (size_t i = 0; i < table->column_count; i++) {
        double *values = &g_array_index(table->columns[i].values, double, 0);
        g_autofree double *unsorted = g_memdup2(values, count * sizeof(double));
        for (guint row = 0; row < count; row++)
            values[row] = unsorted[order[row]];
    }
}

static void count_days(TlDataTable *table) {
    double *times = &g_array_index(table->columns[0].values, double, 0);
    table->first_day = times[0] / TL_SECONDS_IN_DAY;
    for (size_t row = table->row_count; row-- > 0;)
        times[row] = (times[row] - times[0]) / TL_SECONDS_IN_DAY;
}

static bool read_table(Reader *reader, const char *text, GError **error) {
    const bool is_series = reader->layout.shape == TL_DATA_SERIES;
    if (!tl_table_layout_find(&reader->layout, text, error))
        return false;
    TlDataTable *table = reader->table;
    table->column_count =
        reader->layout.last_line ? reader->layout.width - reader->layout.first_column : 0;
    table->columns = g_new0(TlDataColumn, table->column_count);
    for (size_t i = 0; i < table->column_count; i++) {
        tl_headings_name(&reader->layout.headings, position_of(&reader->layout, i),
                         &table->columns[i]);
        table->columns[i].values = tl_doubles_new(0);
    }
    if (table->column_count > 0 && !read_rows(reader, text, error))
        return false;
    if (table->row_count == 0 || (is_series && table->column_count < 2))
        return tl_table_fail(
            tl_table_describe(&reader->layout, 1,
                              is_series ? _("There are no rows with a time and a value. The time "
                                            "is the first column or the one headed t, time or "
                                            "date. It holds numbers, or dates such as 2024-12-31.")
                                        : _("There are no rows of numbers.")),
            error);
    if (!is_series)
        return true;
    warn_of_other_time(reader);
    sort_by_time(table);
    if (reader->time_kind == TL_CELL_DATE)
        count_days(table);
    return true;
}

TlDataTable *tl_data_table_read(const char *text, TlDataOrigin origin, TlDataShape shape,
                                GError **error) {
    g_autoptr(TlDataTable) table = g_new0(TlDataTable, 1);
    Reader reader = {.layout = {.origin = origin, .shape = shape}, .table = table};
    const bool is_read = read_table(&reader, text, error);
    tl_headings_clear(&reader.layout.headings);
    return is_read ? g_steal_pointer(&table) : NULL;
}

void tl_data_table_free(TlDataTable *table) {
    for (size_t i = 0; i < table->column_count; i++) {
        TlDataColumn *column = &table->columns[i];
        g_free(column->heading);
        g_free(column->name);
        g_free(column->alias);
        g_free(column->fault);
        g_array_unref(column->values);
    }
    g_free(table->columns);
    g_free(table->warning);
    g_free(table);
}
