#include "model/xpp/arrays.h"

#include "base/i18n.h"
#include "model/decode.h"
#include "model/xpp/formula.h"
#include "model/xpp/scan.h"

#include <math.h>

static const double MAX_INDEX = 1e9;

typedef struct {
    bool is_given;
    int first, last;
} Range;

typedef struct {
    TlXppFile *file;
    TlXppText text;
    GArray *lines;
} ArrayExpansion;

static const TlXppLine *line_at(const TlXppFile *file, size_t index) {
    return &g_array_index(file->lines, TlXppLine, index);
}

static const char *statement_at(const TlXppFile *file, size_t index) {
    return file->text.bytes->str + line_at(file, index)->offset;
}

static bool read_bound(const char **at, int *bound) {
    char *end;
    gint64 value = g_ascii_strtoll(*at, &end, 10);
    bool is_valid = end > *at && fabs((double)value) <= MAX_INDEX;
    *bound = is_valid ? (int)value : 0;
    *at = end + tl_xpp_blank_length(end);
    return is_valid;
}

/* range = "[" integer ".." integer "]" */
static Range read_range(const char *bracket) {
    Range range = {0};
    const char *at = bracket + 1;
    if (read_bound(&at, &range.first) && g_str_has_prefix(at, "..")) {
        at += 2;
        range.is_given = read_bound(&at, &range.last) && *at == ']';
    }
    return range.is_given ? range : (Range){0};
}

static Range find_range(const char *statement) {
    Range range = {0};
    for (const char *at = strchr(statement, '['); at && !range.is_given; at = strchr(at + 1, '['))
        range = read_range(at);
    return range;
}

/* All that XPPAUT understands: [3], [j], [j+3], [j-3] and [j*3]. */
static bool is_plain_index(const char *at) {
    if (*at == 'j') {
        at += 1 + tl_xpp_blank_length(at + 1);
        at += *at == '+' || *at == '-' || *at == '*';
    }
    return at[strspn(at, " 0123456789")] == ']';
}

static bool read_index(TlXppFile *file, const char *bracket, Range range, int j, int *index) {
    Range own = read_range(bracket);
    if (own.is_given) {
        *index = j;
        return (own.first == range.first && own.last == range.last) ||
               tl_xpp_fail(file, bracket, _("A line or block can run through only one range."));
    }
    double value, counter = j;
    if (!tl_xpp_parse_index(file, bracket + 1, range.is_given ? &counter : NULL, &value))
        return false;
    if (value != floor(value) || fabs(value) > MAX_INDEX)
        return tl_xpp_fail(file, bracket,
                           _("An index must be a whole number of at most 9 digits."));
    if (!is_plain_index(bracket + 1))
        tl_xpp_warn(file, bracket,
                    _("XPPAUT understands only indices like [j+1], [j-1] and [j*2], and misreads "
                      "this one. Here it is worked out as written."));
    *index = (int)value;
    return true;
}

static bool copy_statement(ArrayExpansion *expansion, const char *statement, Range range, int j) {
    TlXppFile *file = expansion->file;
    int range_count = 0;
    for (const char *at = statement; *at; at++) {
        const char *close = *at == '[' ? strchr(at, ']') : NULL;
        if (*at == '[' && !close)
            return tl_xpp_fail(file, at, _("This “[” is never closed."));
        /* int[0.5]{…} is an integral, and no array. */
        if (!close ||
            (close[1] == '{' && at - statement >= 3 && tl_xpp_starts_with(at - 3, "int"))) {
            tl_xpp_text_append(&expansion->text, at, 1, tl_xpp_place(file, at));
            continue;
        }
        if (read_range(at).is_given && range_count++ > 0)
            tl_xpp_warn(file, at,
                        _("XPPAUT runs through only the first range of a line, and misreads the "
                          "rest. Here every range counts."));
        int index = 0;
        if (!read_index(file, at, range, j, &index))
            return false;
        if (index < 0 && at > statement && (g_ascii_isalnum(at[-1]) || at[-1] == '_'))
            return tl_xpp_fail(file, at, _("This index is %d, which cannot be part of a name."),
                               index);
        char digits[16];
        size_t length = (size_t)g_snprintf(digits, sizeof digits, "%d", index);
        tl_xpp_text_append(&expansion->text, digits, length, tl_xpp_place(file, at));
        at = close;
    }
    return true;
}

static bool copy_line(ArrayExpansion *expansion, size_t index, Range range, int j) {
    TlXppFile *file = expansion->file;
    TlXppLine line = *line_at(file, index);
    const char *statement = statement_at(file, index);
    size_t length = strlen(statement);
    bool is_repeat = j != range.first;
    if (!tl_xpp_spend(file, statement, length + 1))
        return false;
    if (is_repeat && length == 0)
        return true;
    if (is_repeat)
        line.comment = NULL;
    line.offset = expansion->text.bytes->len;
    line.has_range = find_range(statement).is_given;
    if (*statement == '%')
        line.remark =
            tl_xpp_keep(file, g_strdup(statement + 1 + tl_xpp_blank_length(statement + 1)));
    else if (!copy_statement(expansion, statement, range, j))
        return false;
    tl_xpp_text_append(&expansion->text, "", 1, tl_xpp_place(file, statement + length));
    g_array_append_val(expansion->lines, line);
    return expansion->text.bytes->len <= TL_MAX_TEXT_BYTES ||
           tl_xpp_fail_too_large(file, statement);
}

static bool copy_lines(ArrayExpansion *expansion, size_t first, size_t end, Range range) {
    int direction = range.last < range.first ? -1 : 1;
    for (int j = range.first; first < end && j != range.last + direction; j += direction)
        for (size_t i = first; i < end; i++)
            if (!copy_line(expansion, i, range, j))
                return false;
    return true;
}

/* Copies the line or block at `*index` and moves past it. */
static bool copy_next(ArrayExpansion *expansion, size_t *index) {
    TlXppFile *file = expansion->file;
    size_t first = (*index)++;
    const char *statement = statement_at(file, first);
    if (*statement != '%')
        return copy_lines(expansion, first, first + 1, find_range(statement));
    Range range = statement[1] == '[' ? read_range(statement + 1) : (Range){0};
    if (!range.is_given)
        return copy_line(expansion, first, (Range){0}, 0);
    while (*index < file->lines->len && *statement_at(file, *index) != '%')
        ++*index;
    if (*index == file->lines->len)
        return tl_xpp_fail(file, statement, _("This block needs a line with “%%” to end it."));
    if (!copy_lines(expansion, first + 1, *index, range))
        return false;
    if (strcmp(statement_at(file, *index), "%") == 0 && !line_at(file, *index)->comment)
        ++*index;
    return true;
}

bool tl_xpp_expand_arrays(TlXppFile *file) {
    ArrayExpansion expansion = {file, tl_xpp_text_new(),
                                g_array_new(FALSE, FALSE, sizeof(TlXppLine))};
    size_t index = 0;
    while (index < file->lines->len && copy_next(&expansion, &index))
        continue;
    tl_xpp_text_clear(&file->text);
    g_array_unref(file->lines);
    file->text = expansion.text;
    file->lines = expansion.lines;
    return !file->failed;
}
