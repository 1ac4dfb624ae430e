/* The text is read twice: first for its layout and its decimal mark, then for its numbers. */

#include "model/data/data-table.h"

#include "base/error.h"
#include "base/i18n.h"
#include "model/data/cell.h"
#include "model/data/headings.h"

#include <math.h>
#include <string.h>

enum {
    SECONDS_IN_DAY = 86400,
    QUOTED_CHARACTERS = 40,
};

typedef struct {
    TlDataOrigin origin;
    TlDataShape shape;
    TlHeadings headings;
    unsigned marks;            /* TlDecimalMark */
    int first_line, last_line; /* of the numbers */
    int faulty_line;
    size_t first_column, width;
    TlCellKind time_kind;
    TlDataTable *table;
} Reader;

G_GNUC_PRINTF(3, 4)
static char *describe(const Reader *reader, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    line += reader->origin.lines_before;
    return reader->origin.name ? g_strdup_printf("%s:%d: %s", reader->origin.name, line, cause)
                               : g_strdup_printf(_("Line %d: %s"), line, cause);
}

/* Takes over the message. */
static bool fail(char *message, GError **error) {
    g_set_error_literal(error, TL_ERROR, TL_ERROR_MODEL, message);
    g_free(message);
    return false;
}

static char *describe_cell(const Reader *reader, int line, const char *cell) {
    g_autofree char *shown =
        g_utf8_substring(cell, 0, MIN(g_utf8_strlen(cell, -1), QUOTED_CHARACTERS));
    switch (tl_cell_kind(cell)) {
    case TL_CELL_NUMBER:
        return describe(reader, line,
                        _("“%s” may have a decimal mark or a thousands separator. Save the "
                          "numbers with one decimal mark and no separators."),
                        shown);
    case TL_CELL_LOCAL_DATE:
        return describe(reader, line,
                        _("The date “%s” may have its day or its month first. Write dates as "
                          "2024-12-31."),
                        shown);
    case TL_CELL_MISSING:
        return describe(reader, line, _("A number is missing."));
    default:
        return describe(reader, line, _("“%s” is not a number."), shown);
    }
}

static size_t first_filled(const TlRecords *records) {
    size_t column = 0;
    while (!*tl_records_cell(records, column))
        column++;
    return column;
}

static bool is_value(const char *cell) {
    const TlCellKind kind = tl_cell_kind(cell);
    return kind != TL_CELL_TEXT && kind != TL_CELL_MISSING;
}

/* A title may start with a number too, but then has words and no further numbers. */
static bool starts_numbers(const Reader *reader, const TlRecords *records) {
    const size_t first = first_filled(records);
    if (records->is_comment || !is_value(tl_records_cell(records, first)))
        return false;
    size_t values = 0, words = 0;
    for (size_t column = first + 1; column < tl_records_width(records); column++) {
        values += is_value(tl_records_cell(records, column));
        words += tl_cell_kind(tl_records_cell(records, column)) == TL_CELL_TEXT;
    }
    return values > 0 ||
           (words == 0 && (reader->headings.last || reader->shape == TL_DATA_MATRIX)) ||
           (reader->headings.last && !reader->headings.is_comment &&
            g_strv_length(reader->headings.last) == tl_records_width(records));
}

/* A sum or a note beneath the table starts with a word, and a mistyped time does not. */
static bool is_remark(const TlRecords *records) {
    const char *cell = tl_records_cell(records, first_filled(records));
    return !strchr("0123456789+-.", *cell) && tl_cell_kind(cell) == TL_CELL_TEXT;
}

/* Beneath the headings, a row with numbers but no time is a faulty row and no further heading. */
static void note_line_above(Reader *reader, const TlRecords *records) {
    const size_t width = tl_records_width(records);
    const TlHeadings *headings = &reader->headings;
    if (headings->last && !headings->is_comment && !records->is_comment &&
        g_strv_length(headings->last) == width && is_value(tl_records_cell(records, width - 1))) {
        reader->faulty_line = reader->faulty_line ? reader->faulty_line : records->line;
    } else {
        reader->faulty_line = records->is_comment ? reader->faulty_line : 0;
        tl_headings_offer(&reader->headings, records);
    }
}

static bool scan_records(Reader *reader, const char *text, char delimiter, GError **error) {
    g_auto(TlRecords) records = tl_records_of(text, delimiter);
    size_t heading_count = 0, row_count = 0;
    while (tl_records_next(&records)) {
        const size_t width = tl_records_width(&records);
        if (records.is_unclosed)
            return fail(describe(reader, records.line, _("A quotation mark is never closed.")),
                        error);
        if (!reader->first_line && !starts_numbers(reader, &records)) {
            note_line_above(reader, &records);
            continue;
        }
        if (!reader->first_line) {
            reader->first_line = reader->faulty_line ? reader->faulty_line : records.line;
            reader->first_column = width;
            reader->width = heading_count = tl_headings_choose(&reader->headings, width);
        }
        if (records.is_comment || is_remark(&records))
            continue;
        if (heading_count > 0 && width > heading_count)
            return fail(describe(reader, records.line,
                                 _("This row has %zu cells, but there are %zu headings."), width,
                                 heading_count),
                        error);
        if (heading_count > width && delimiter == ' ')
            return fail(
                describe(reader, records.line,
                         _("This row has %zu cells for %zu headings, and spaces do not show "
                           "which is missing. Write NA there, or put quotation marks round "
                           "a heading of several words."),
                         width, heading_count),
                error);
        reader->last_line = records.line;
        reader->first_column = MIN(reader->first_column, first_filled(&records));
        reader->width = MAX(reader->width, width);
        if (reader->width > TL_MAX_DATA_COLUMNS || ++row_count * reader->width > TL_MAX_DATA_CELLS)
            return fail(describe(reader, records.line,
                                 _("The table has more than the limit of %d cells or %d columns."),
                                 TL_MAX_DATA_CELLS, TL_MAX_DATA_COLUMNS),
                        error);
        for (size_t column = 0; column < width; column++) {
            const char *cell = tl_records_cell(&records, column);
            if (strpbrk(cell, reader->marks & TL_DECIMAL_POINT ? "," : ".,"))
                reader->marks |= tl_cell_decimal_mark(cell);
        }
    }
    if (reader->marks == 0 && delimiter == ';' && strchr(text, ','))
        reader->marks = TL_DECIMAL_COMMA;
    return true;
}

static bool sounds_like_time(const char *heading) {
    return g_regex_match_simple("^(t|times?|days?|dates?|years?)\\b", heading, G_REGEX_CASELESS, 0);
}

/* R and pandas write the rows' numbers first, under no heading. */
static bool has_row_numbers(const Reader *reader) {
    GStrv headings = reader->headings.last;
    return headings && reader->first_column == 0 && !*headings[0] &&
           (reader->shape == TL_DATA_MATRIX || sounds_like_time(headings[1]));
}

static void warn_of_later_time(const Reader *reader) {
    TlDataTable *table = reader->table;
    for (size_t i = 1; !table->warning && i < table->column_count; i++) {
        const char *name = table->columns[i].name;
        if ((g_str_equal(name, "t") || g_ascii_strcasecmp(name, "time") == 0) &&
            !sounds_like_time(table->columns[0].name))
            table->warning = describe(reader, reader->first_line,
                                      _("The first column, “%s”, is taken as the time. If “%s” is "
                                        "meant, put that column first."),
                                      table->columns[0].name, name);
    }
}

static bool read_time(Reader *reader, const TlRecords *records, double *time, GError **error) {
    const char *cell = tl_records_cell(records, reader->first_column);
    const TlCellKind kind = tl_cell_number(cell, reader->marks, time) ? TL_CELL_NUMBER
                            : tl_cell_date(cell, time)                ? TL_CELL_DATE
                                                                      : TL_CELL_TEXT;
    if (kind == TL_CELL_TEXT)
        return fail(describe_cell(reader, records->line, cell), error);
    if (reader->table->row_count > 0 && kind != reader->time_kind)
        return fail(describe(reader, records->line, _("The times mix numbers with dates.")), error);
    reader->time_kind = kind;
    return true;
}

static bool read_row(Reader *reader, const TlRecords *records, GError **error) {
    TlDataTable *table = reader->table;
    const bool is_series = reader->shape == TL_DATA_SERIES;
    for (size_t i = 0; i < table->column_count; i++) {
        TlDataColumn *column = &table->columns[i];
        const char *cell = tl_records_cell(records, reader->first_column + i);
        double value = NAN;
        if (is_series && i == 0) {
            if (!read_time(reader, records, &value, error))
                return false;
        } else if (!tl_cell_number(cell, reader->marks, &value)) {
            value = NAN;
            if (!is_series)
                return fail(describe_cell(reader, records->line, cell), error);
            if (!column->fault && tl_cell_kind(cell) != TL_CELL_MISSING)
                column->fault = describe_cell(reader, records->line, cell);
        }
        g_array_append_val(column->values, value);
    }
    table->row_count++;
    return true;
}

static bool repeats_headings(const Reader *reader, const TlRecords *records) {
    GStrv headings = reader->headings.last;
    return headings && g_str_equal(headings[0], tl_records_cell(records, 0)) &&
           g_str_equal(headings[1], tl_records_cell(records, 1));
}

static bool read_rows(Reader *reader, const char *text, char delimiter, GError **error) {
    g_auto(TlRecords) records = tl_records_of(text, delimiter);
    TlDataTable *table = reader->table;
    while (tl_records_next(&records)) {
        if (records.line < reader->first_line || records.is_comment ||
            repeats_headings(reader, &records))
            continue;
        const char *time = tl_records_cell(&records, reader->first_column);
        const bool has_no_time = reader->shape == TL_DATA_SERIES && !g_ascii_isdigit(*time) &&
                                 tl_cell_kind(time) == TL_CELL_MISSING;
        if (records.line <= reader->last_line && !has_no_time) {
            if (!read_row(reader, &records, error))
                return false;
        } else if (!table->warning) {
            table->warning = describe(reader, records.line,
                                      _("This row does not start with a number, and is left out "
                                        "with any others like it."));
        }
    }
    return true;
}

static int compare_rows(gconstpointer a, gconstpointer b, gpointer times) {
    const double first = ((const double *)times)[*(const guint *)a];
    const double second = ((const double *)times)[*(const guint *)b];
    return (first > second) - (first < second);
}

static void sort_by_time(TlDataTable *table) {
    const guint count = (guint)table->row_count;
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
    for (size_t row = table->row_count; row-- > 0;)
        times[row] = (times[row] - times[0]) / SECONDS_IN_DAY;
}

static bool read_table(Reader *reader, const char *text, GError **error) {
    const bool is_series = reader->shape == TL_DATA_SERIES;
    const char delimiter = tl_records_find_delimiter(text);
    if (!scan_records(reader, text, delimiter, error))
        return false;
    reader->first_column += has_row_numbers(reader);
    TlDataTable *table = reader->table;
    table->column_count = reader->last_line ? reader->width - reader->first_column : 0;
    table->columns = g_new0(TlDataColumn, table->column_count);
    for (size_t i = 0; i < table->column_count; i++) {
        tl_headings_name(&reader->headings, reader->first_column + i, &table->columns[i]);
        table->columns[i].values = g_array_new(FALSE, FALSE, sizeof(double));
    }
    if (table->column_count > 0 && !read_rows(reader, text, delimiter, error))
        return false;
    if (table->row_count == 0 || (is_series && table->column_count < 2))
        return fail(describe(reader, 1,
                             is_series ? _("There are no rows with a time and a value. The first "
                                           "column holds numbers, or dates such as 2024-12-31.")
                                       : _("There are no rows of numbers.")),
                    error);
    if (is_series) {
        sort_by_time(table);
        warn_of_later_time(reader);
    }
    if (reader->time_kind == TL_CELL_DATE)
        count_days(table);
    return true;
}

TlDataTable *tl_data_table_read(const char *text, TlDataOrigin origin, TlDataShape shape,
                                GError **error) {
    g_autoptr(TlDataTable) table = g_new0(TlDataTable, 1);
    Reader reader = {.origin = origin, .shape = shape, .table = table};
    const bool is_read = read_table(&reader, text, error);
    tl_headings_clear(&reader.headings);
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
