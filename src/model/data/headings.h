#pragma once

#include "model/data/data-table.h"
#include "model/data/records.h"

/* Finds the headings among the lines above a table's numbers. Private to src/model/data. */
typedef struct {
    GStrv last, before_last; /* the rows that could be the headings; or NULL */
    bool is_comment;         /* the last one is */
} TlHeadings;

void tl_headings_clear(TlHeadings *headings);

/* Takes note of a line above the numbers. */
void tl_headings_offer(TlHeadings *headings, const TlRecords *records);

/* Settles on the headings of a table whose first row has `width` cells, and returns how many
 * there are: 0 if the lines above it are only a title or comments. */
size_t tl_headings_choose(TlHeadings *headings, size_t width);

bool tl_heading_sounds_like_time(const char *heading);

/* The position of a column that is headed t, time or date; else 0. */
size_t tl_headings_find_time(const TlHeadings *headings, char delimiter);

/* Names a column after the cells at `position`; without one it is column2, column3 and so on. */
void tl_headings_name(const TlHeadings *headings, size_t position, TlDataColumn *column);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlHeadings, tl_headings_clear)
