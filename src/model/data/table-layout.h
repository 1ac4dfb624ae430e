#pragma once

#include "model/data/headings.h"

/* Where the numbers of a table stand in its text, and how they are written. Private to
 * src/model/data. */
typedef struct {
    TlDataOrigin origin;
    TlDataShape shape;

    char delimiter;
    TlHeadings headings;
    unsigned marks;            /* TlDecimalMark */
    int first_line, last_line; /* of the numbers; 0 if there are none */
    int faulty_line;           /* the first row beneath the headings, if it has no time */
    size_t first_column, time_column, width;
} TlTableLayout;

/* Fills in all but the origin and the shape. Clear the headings afterwards. */
bool tl_table_layout_find(TlTableLayout *layout, const char *text, GError **error);

/* A message that starts with the file and the line. Free with g_free. */
char *tl_table_describe(const TlTableLayout *layout, int line, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Sets TL_ERROR_MODEL, takes over the message and returns false. */
bool tl_table_fail(char *message, GError **error);
