#include "model/data/records.h"

#include "model/data/cell.h"
#include "model/data/data-table.h"

#include <string.h>

enum {
    SAMPLED_RECORDS = 200,
    SAMPLED_BYTES = 1 << 20,
};

TlRecords tl_records_of(const char *text, char delimiter) {
    return (TlRecords){.at = text,
                       .delimiter = delimiter,
                       .next_line = 1,
                       .bytes = g_string_new(NULL),
                       .starts = g_array_new(FALSE, FALSE, sizeof(size_t))};
}

void tl_records_clear(TlRecords *records) {
    g_string_free(records->bytes, TRUE);
    g_array_unref(records->starts);
}

static bool ends_line(char c) {
    return c == '\0' || c == '\n' || c == '\r';
}

static bool ends_cell(const TlRecords *records, char c) {
    return ends_line(c) || c == records->delimiter || (records->delimiter == ' ' && c == '\t');
}

/* The bytes of the blank at `text`, or 0. Spreadsheets pad with no-break spaces too. */
static size_t blank_length(const TlRecords *records, const char *text) {
    if (*text == ' ' || (*text == '\t' && records->delimiter != '\t'))
        return 1;
    return text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

static void skip_blanks(TlRecords *records) {
    for (size_t length; (length = blank_length(records, records->at)) > 0;)
        records->at += length;
}

static void read_quoted(TlRecords *records) {
    const char *c = records->at + 1;
    for (; *c && (*c != '"' || c[1] == '"'); c++) {
        c += *c == '"';
        records->next_line += *c == '\n' || (*c == '\r' && c[1] != '\n');
        g_string_append_c(records->bytes, ends_line(*c) ? ' ' : *c);
    }
    records->is_unclosed = *c == '\0';
    records->at = c + (*c != '\0');
}

static void read_cell(TlRecords *records) {
    GString *bytes = records->bytes;
    size_t start = bytes->len;
    if (*records->at == '"' && !records->is_comment)
        read_quoted(records);
    const char *end = records->at;
    while (!ends_cell(records, *end))
        end++;
    g_string_append_len(bytes, records->at, end - records->at);
    records->at = end;

    for (size_t length; (length = blank_length(records, bytes->str + start)) > 0;)
        start += length;
    while (bytes->len > start) {
        const size_t last = (size_t)(g_utf8_prev_char(bytes->str + bytes->len) - bytes->str);
        if (blank_length(records, bytes->str + last) == 0)
            break;
        g_string_truncate(bytes, last);
    }
    g_string_append_c(bytes, '\0');
    g_array_append_val(records->starts, start);
}

static void read_record(TlRecords *records) {
    g_string_truncate(records->bytes, 0);
    g_array_set_size(records->starts, 0);
    records->line = records->next_line++;
    skip_blanks(records);
    records->is_comment = *records->at == '#' && !g_str_has_prefix(records->at, "#N/A");
    records->at += records->is_comment;
    guint filled = 0;
    for (;; records->at++) {
        skip_blanks(records);
        read_cell(records);
        if (*tl_records_cell(records, records->starts->len - 1))
            filled = records->starts->len;
        if (records->starts->len > TL_MAX_DATA_COLUMNS && !ends_line(*records->at)) {
            filled = records->starts->len;
            records->at += strcspn(records->at, "\r\n");
        }
        if (ends_line(*records->at))
            break;
    }
    records->at += records->at[0] == '\r' && records->at[1] == '\n' ? 2 : records->at[0] != '\0';
    records->has_delimiter = records->starts->len > 1;
    g_array_set_size(records->starts, filled);
}

bool tl_records_next(TlRecords *records) {
    while (*records->at) {
        if (ends_line(*records->at)) {
            records->next_line += records->at[0] == '\n' || records->at[1] != '\n';
            records->at++;
            continue;
        }
        read_record(records);
        if (records->starts->len > 0)
            return true;
    }
    return false;
}

/* Each row that starts with a value adds the share of its cells that are values. One that starts
 * with a label counts for little, since it may be a title; a value among gaps for a little less,
 * since a stray tab at the end of a line looks the same. */
static double score(const char *text, char delimiter) {
    g_auto(TlRecords) records = tl_records_of(text, delimiter);
    double sum = 0;
    for (int i = 0; i < SAMPLED_RECORDS && tl_records_next(&records); i += !records.is_comment) {
        size_t values = 0, words = 0;
        bool has_label = false;
        for (size_t column = 0; column < tl_records_width(&records); column++) {
            const TlCellKind kind = tl_cell_kind(tl_records_cell(&records, column));
            has_label |= kind == TL_CELL_TEXT && values == 0;
            words += kind == TL_CELL_TEXT;
            values += kind != TL_CELL_TEXT && kind != TL_CELL_MISSING;
        }
        const double weight = has_label ? 1e-3 : values + words == 1 ? 0.9 : 1;
        if (!records.is_comment && records.has_delimiter && values > (has_label ? 1 : 0))
            sum += weight * (double)values / (double)(values + words);
    }
    return sum;
}

char tl_records_find_delimiter(const char *text) {
    g_autofree char *start = g_utf8_make_valid(text, (gssize)strnlen(text, SAMPLED_BYTES));
    char best = ',';
    double best_score = 0;
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        const double its_score = score(start, *delimiter);
        if (its_score > best_score) {
            best = *delimiter;
            best_score = its_score;
        }
    }
    return best;
}
