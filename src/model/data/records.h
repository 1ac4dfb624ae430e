#pragma once

#include <glib.h>
#include <stdbool.h>

/* Cuts delimited text into records of cells. Private to src/model/data. */
typedef struct {
    const char *at;
    char delimiter; /* a space stands for any run of blanks */
    int next_line;

    /* The record read last, without the empty cells at its end. One that has too many cells for a
     * table is cut after the first that is too many. */
    int line;
    bool is_comment;  /* it starts with #, which is left out */
    bool is_unclosed; /* a quotation mark is never closed */
    bool has_delimiter;
    GString *bytes;
    GArray *starts; /* of size_t */
} TlRecords;

TlRecords tl_records_of(const char *text, char delimiter);
void tl_records_clear(TlRecords *records);

/* Passes over empty rows. False at the end of the text. */
bool tl_records_next(TlRecords *records);

static inline size_t tl_records_width(const TlRecords *records) {
    return records->starts->len;
}

/* Trimmed and unquoted; empty beyond the record's width. */
static inline const char *tl_records_cell(const TlRecords *records, size_t column) {
    return column < records->starts->len
               ? records->bytes->str + g_array_index(records->starts, size_t, column)
               : "";
}

/* The delimiter with which the first rows look most like a table of numbers. */
char tl_records_find_delimiter(const char *text);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlRecords, tl_records_clear)
