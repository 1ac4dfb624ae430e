#include "model/data/table-layout.h"

#include "base/error.h"
#include "base/i18n.h"
#include "model/data/cell.h"

#include <string.h>

enum {
    MOST_ROWS_ABOVE = 10000, /* the numbers, not counting comments */
};

char *tl_table_describe(const TlTableLayout *layout, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    line += layout->origin.lines_before;
    return layout->origin.name ? g_strdup_printf("%s:%d: %s", layout->origin.name, line, cause)
                               : g_strdup_printf(_("Line %d: %s"), line, cause);
}

bool tl_table_fail(char *message, GError **error) {
    g_set_error_literal(error, TL_ERROR, TL_ERROR_MODEL, message);
    g_free(message);
    return false;
}

static size_t first_filled(const TlRecords *records) {
    size_t column = 0;
    while (!*tl_records_cell(records, column))
        column++;
    return column;
}

/* Where the row has its time, or for a matrix its first number. */
static size_t key_column(const TlTableLayout *layout, const TlRecords *records) {
    return layout->time_column > 0 ? layout->time_column : first_filled(records);
}

static void find_time(TlTableLayout *layout) {
    if (layout->shape == TL_DATA_SERIES)
        layout->time_column = tl_headings_find_time(&layout->headings, layout->delimiter);
}

static bool is_value(const char *cell) {
    const TlCellKind kind = tl_cell_kind(cell);
    return kind != TL_CELL_TEXT && kind != TL_CELL_MISSING;
}

/* A title may start with a number too, but then has words and no further numbers. */
static bool starts_numbers(const TlTableLayout *layout, const TlRecords *records) {
    const size_t first = key_column(layout, records);
    if (records->is_comment || !is_value(tl_records_cell(records, first)))
        return false;
    size_t values = 0, words = 0;
    for (size_t column = first + 1; column < tl_records_width(records); column++) {
        values += is_value(tl_records_cell(records, column));
        words += tl_cell_kind(tl_records_cell(records, column)) == TL_CELL_TEXT;
    }
    return values > 0 || layout->time_column > 0 ||
           (words == 0 && (layout->headings.last || layout->shape == TL_DATA_MATRIX ||
                           tl_records_width(records) > first + 1)) ||
           (layout->headings.last && !layout->headings.is_comment &&
            g_strv_length(layout->headings.last) == tl_records_width(records));
}

/* A sum or a note beneath the table starts with a word, and a mistyped time does not. */
static bool is_remark(const TlTableLayout *layout, const TlRecords *records) {
    const char *cell = tl_records_cell(records, key_column(layout, records));
    return !strchr("0123456789+-.", *cell) && tl_cell_kind(cell) == TL_CELL_TEXT;
}

/* Beneath the headings, a row with numbers but no time is a faulty row and no further heading. */
static void note_line_above(TlTableLayout *layout, const TlRecords *records) {
    const size_t width = tl_records_width(records);
    const TlHeadings *headings = &layout->headings;
    if (headings->last && !headings->is_comment && !records->is_comment &&
        g_strv_length(headings->last) == width && is_value(tl_records_cell(records, width - 1))) {
        layout->faulty_line = layout->faulty_line ? layout->faulty_line : records->line;
    } else {
        layout->faulty_line = records->is_comment ? layout->faulty_line : 0;
        tl_headings_offer(&layout->headings, records);
        find_time(layout);
    }
}

static bool refuse_size(const TlTableLayout *layout, int line, GError **error) {
    return tl_table_fail(
        tl_table_describe(layout, line,
                          _("The table has more than the limit of %d cells or %d columns."),
                          TL_MAX_DATA_CELLS, TL_MAX_DATA_COLUMNS),
        error);
}

static bool scan_records(TlTableLayout *layout, const char *text, GError **error) {
    g_auto(TlRecords) records = tl_records_of(text, layout->delimiter);
    size_t heading_count = 0, row_count = 0, rows_above = 0;
    bool has_comma = false; /* in a number */
    while (rows_above <= MOST_ROWS_ABOVE && tl_records_next(&records)) {
        const size_t width = tl_records_width(&records);
        if (records.is_unclosed)
            return tl_table_fail(
                tl_table_describe(layout, records.line, _("A quotation mark is never closed.")),
                error);
        if (width > TL_MAX_DATA_COLUMNS)
            return refuse_size(layout, records.line, error);
        if (!layout->first_line && !starts_numbers(layout, &records)) {
            rows_above += !records.is_comment;
            note_line_above(layout, &records);
            continue;
        }
        if (!layout->first_line) {
            layout->first_line = layout->faulty_line ? layout->faulty_line : records.line;
            layout->first_column = width;
            layout->width = heading_count = tl_headings_choose(&layout->headings, width);
            find_time(layout);
        }
        if (records.is_comment || is_remark(layout, &records))
            continue;
        if (heading_count > 0 && width > heading_count)
            return tl_table_fail(
                tl_table_describe(layout, records.line,
                                  _("This row has %zu cells, but there are %zu headings."), width,
                                  heading_count),
                error);
        if (heading_count > width && layout->delimiter == ' ')
            return tl_table_fail(
                tl_table_describe(
                    layout, records.line,
                    _("This row has %zu cells for %zu headings, and spaces do not show "
                      "which is missing. Write NA there, or put quotation marks round "
                      "a heading of several words."),
                    width, heading_count),
                error);
        layout->last_line = records.line;
        layout->first_column = MIN(layout->first_column, first_filled(&records));
        layout->width = MAX(layout->width, width);
        if (++row_count * layout->width > TL_MAX_DATA_CELLS)
            return refuse_size(layout, records.line, error);
        for (size_t column = 0; column < width; column++) {
            const char *cell = tl_records_cell(&records, column);
            if (!strpbrk(cell, layout->marks & TL_DECIMAL_POINT ? "," : ".,"))
                continue;
            layout->marks |= tl_cell_decimal_mark(cell);
            has_comma = has_comma || (strchr(cell, ',') && tl_cell_kind(cell) == TL_CELL_NUMBER);
        }
    }
    if (layout->marks == 0 && layout->delimiter == ';' && has_comma)
        layout->marks = TL_DECIMAL_COMMA;
    return true;
}

/* R and pandas write the rows' numbers first, under no heading. */
static bool has_row_numbers(const TlTableLayout *layout) {
    GStrv headings = layout->headings.last;
    return headings && layout->first_column == 0 && !*headings[0] &&
           (layout->shape == TL_DATA_MATRIX || layout->time_column > 0 ||
            tl_heading_sounds_like_time(headings[1]));
}

bool tl_table_layout_find(TlTableLayout *layout, const char *text, GError **error) {
    layout->delimiter = tl_records_find_delimiter(text);
    if (!scan_records(layout, text, error))
        return false;
    layout->first_column += has_row_numbers(layout);
    layout->time_column = MAX(layout->time_column, layout->first_column);
    return true;
}
