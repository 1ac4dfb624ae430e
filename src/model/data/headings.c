#include "model/data/headings.h"

#include "model/syntax/names.h"

#include <string.h>

void tl_headings_clear(TlHeadings *headings) {
    g_clear_pointer(&headings->last, g_strfreev);
    g_clear_pointer(&headings->before_last, g_strfreev);
}

static bool is_unit(const char *cell) {
    return *cell == '(' || *cell == '[';
}

static size_t count_of(GStrv row) {
    return row ? g_strv_length(row) : 0;
}

/* Where blanks delimit, they also part a heading from its unit. */
static GStrv copy_cells(const TlRecords *records) {
    GPtrArray *cells = g_ptr_array_new();
    for (size_t i = 0; i < tl_records_width(records); i++) {
        const char *cell = tl_records_cell(records, i);
        const char *before = i > 0 ? cells->pdata[cells->len - 1] : "";
        const bool is_open = strpbrk(before, "([") && !strpbrk(before, ")]");
        if (records->delimiter == ' ' && i > 0 &&
            (is_open || (is_unit(cell) && !is_unit(before)))) {
            g_autofree char *stem = g_ptr_array_steal_index(cells, cells->len - 1);
            g_ptr_array_add(cells, g_strconcat(stem, " ", cell, NULL));
        } else {
            g_ptr_array_add(cells, g_strdup(cell));
        }
    }
    g_ptr_array_add(cells, NULL);
    return (GStrv)g_ptr_array_free(cells, FALSE);
}

void tl_headings_offer(TlHeadings *headings, const TlRecords *records) {
    const bool is_rule =
        !tl_records_cell(records, 1)[strspn(tl_records_cell(records, 1), "-=_:")] &&
        !tl_records_cell(records, 0)[strspn(tl_records_cell(records, 0), "-=_:")];
    if (tl_records_width(records) < 2 || (is_rule && *tl_records_cell(records, 1)) ||
        (records->is_comment && headings->last && !headings->is_comment))
        return;
    g_strfreev(headings->before_last);
    headings->before_last = headings->last;
    headings->last = copy_cells(records);
    headings->is_comment = records->is_comment;
}

static bool has_only_units(GStrv row) {
    for (; *row; row++)
        if (**row && !is_unit(*row))
            return false;
    return true;
}

size_t tl_headings_choose(TlHeadings *headings, size_t width) {
    if (headings->is_comment && count_of(headings->last) != width)
        tl_headings_clear(headings);
    if (headings->before_last && has_only_units(headings->last)) {
        g_strfreev(headings->last);
        headings->last = g_steal_pointer(&headings->before_last);
    }
    if (count_of(headings->before_last) != count_of(headings->last))
        g_clear_pointer(&headings->before_last, g_strfreev);
    return count_of(headings->last);
}

/* NULL if nothing of it is left. */
static char *name_of(const char *heading) {
    g_autofree char *stem = g_strndup(heading, strcspn(heading, "([{/,"));
    g_autofree char *plain = g_utf8_normalize(stem, -1, G_NORMALIZE_ALL_COMPOSE);
    return tl_name_from_label(plain, "c");
}

bool tl_heading_sounds_like_time(const char *heading) {
    static const char *const words[] = {"t",     "time",  "second", "minute", "hour", "day",
                                        "week",  "month", "year",   "date",   "age",  "generation",
                                        "zeit",  "datum", "tag",    "woche",  "jahr", "tiempo",
                                        "fecha", "hora",  "semana"};
    size_t length = 0;
    while (g_ascii_isalnum(heading[length]) || heading[length] == '_')
        length++;
    length -= length > 2 && g_ascii_tolower(heading[length - 1]) == 's';
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (strlen(words[i]) == length && g_ascii_strncasecmp(heading, words[i], length) == 0)
            return true;
    return false;
}

/* The first heading that sounds like a time decides. Where blanks delimit, “Reaction time” may be
 * a title. T is mostly a temperature, but not in the first column. */
static bool find_time(GStrv row, bool may_be_title, size_t *position) {
    for (size_t i = 0; row && row[i]; i++) {
        g_autofree char *name = tl_heading_sounds_like_time(row[i]) ? name_of(row[i]) : NULL;
        if (!name || (i > 0 && g_str_equal(name, "T")))
            continue;
        const bool is_time =
            g_str_equal(name, "t") || (!may_be_title && (g_ascii_strcasecmp(name, "time") == 0 ||
                                                         g_ascii_strcasecmp(name, "date") == 0));
        *position = is_time ? i : 0;
        return true;
    }
    return false;
}

size_t tl_headings_find_time(const TlHeadings *headings, char delimiter) {
    size_t position = 0;
    if (!(delimiter == ' ' && headings->is_comment) &&
        !find_time(headings->last, delimiter == ' ', &position) &&
        count_of(headings->before_last) == count_of(headings->last))
        find_time(headings->before_last, delimiter == ' ', &position);
    return position;
}

void tl_headings_name(const TlHeadings *headings, size_t position, TlDataColumn *column) {
    const char *heading = headings->last ? headings->last[position] : "";
    column->name = name_of(heading);
    if (!column->name)
        column->name = g_strdup_printf("column%zu", position + 1);
    column->heading = g_strdup(*heading ? heading : column->name);
    column->alias = headings->before_last ? name_of(headings->before_last[position]) : NULL;
}
