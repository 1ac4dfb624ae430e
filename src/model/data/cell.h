#pragma once

#include <stdbool.h>

/* What one cell of a data file says. Private to src/model/data. */

typedef enum {
    TL_CELL_MISSING, /* empty, NA and the like */
    TL_CELL_NUMBER,
    TL_CELL_DATE,       /* year first or with the name of its month, perhaps with a time of day */
    TL_CELL_LOCAL_DATE, /* 01/02/2024, whose day and month cannot be told apart */
    TL_CELL_TEXT,
} TlCellKind;

TlCellKind tl_cell_kind(const char *cell);

typedef enum {
    TL_DECIMAL_POINT = 1 << 0,
    TL_DECIMAL_COMMA = 1 << 1,
} TlDecimalMark;

/* The mark that a number proves its file to use, or 0: 1,5 does, and 1,500 does not. */
unsigned tl_cell_decimal_mark(const char *cell);

/* `marks` are those that the file uses. False for what is no number, or has two readings. */
bool tl_cell_number(const char *cell, unsigned marks, double *value);

enum {
    TL_SECONDS_IN_DAY = 86400,
};

/* In seconds from the start of the year 1. */
bool tl_cell_date(const char *cell, double *seconds);
