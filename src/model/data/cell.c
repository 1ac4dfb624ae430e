#include "model/data/cell.h"

#include "base/number.h"

#include <glib.h>
#include <string.h>

enum {
    LONGEST_NUMBER = 63,
};

static const char digits[] = "0123456789";

/* A number in ASCII, with ' for each space or apostrophe between its digits. */
typedef struct {
    char text[LONGEST_NUMBER + 1];
} CellSpelling;

static char plain_character(gunichar c) {
    if (c == 0x2212 || c == 0x2013)
        return '-';
    if (c == ' ' || c == 0xa0 || c == 0x202f || c == 0x2009 || c == 0x2019)
        return '\'';
    if (g_unichar_isdigit(c))
        return (char)('0' + g_unichar_digit_value(c));
    if (c == 0xff0e)
        return '.';
    if (c == 'D' || c == 'd' || c == 'E')
        return 'e';
    return (char)(c < 0x80 && strchr("0123456789+-.,e'", (int)c) ? c : 0);
}

static bool spell(const char *cell, CellSpelling *spelling) {
    size_t length = 0;
    for (; *cell; cell = g_utf8_next_char(cell)) {
        const char c = g_ascii_isdigit(*cell) ? *cell : plain_character(g_utf8_get_char(cell));
        if (!c || length == LONGEST_NUMBER)
            return false;
        spelling->text[length++] = c;
    }
    spelling->text[length] = '\0';
    return true;
}

/* Reads it with `mark` as the decimal mark; the other one may group thousands. */
static bool read_with(const CellSpelling *spelling, char mark, double *value) {
    CellSpelling plain;
    char *out = plain.text;
    const char *c = spelling->text;
    if (*c == '+' || *c == '-')
        *out++ = *c++;
    const size_t leading = strspn(c, digits);
    const char group = c[leading];
    if (leading >= 1 && leading <= 3 && *c != '0' && group && group != mark &&
        strchr(".,'", group)) {
        out = mempcpy(out, c, leading);
        for (c += leading; *c == group && strspn(c + 1, digits) == 3; c += 4)
            out = mempcpy(out, c + 1, 3);
        if (*c && *c != mark)
            return false;
    }
    for (; *c; c++) {
        if (*c == '.' && mark != '.')
            return false;
        *out++ = (char)(*c == mark ? '.' : *c);
    }
    *out = '\0';
    return tl_number_parse(plain.text, value);
}

/* The marks with which the cell is a number, and its value with each. */
static unsigned readings(const char *cell, double *with_point, double *with_comma) {
    CellSpelling spelling;
    if (!spell(cell, &spelling))
        return 0;
    const unsigned point = read_with(&spelling, '.', with_point) ? TL_DECIMAL_POINT : 0;
    if (point && !strpbrk(spelling.text, ".,")) {
        *with_comma = *with_point;
        return TL_DECIMAL_POINT | TL_DECIMAL_COMMA;
    }
    return point | (read_with(&spelling, ',', with_comma) ? TL_DECIMAL_COMMA : 0);
}

unsigned tl_cell_decimal_mark(const char *cell) {
    double with_point, with_comma;
    const unsigned marks = readings(cell, &with_point, &with_comma);
    return marks == (TL_DECIMAL_POINT | TL_DECIMAL_COMMA) ? 0 : marks;
}

bool tl_cell_number(const char *cell, unsigned marks, double *value) {
    double with_point = 0, with_comma = 0;
    unsigned possible = readings(cell, &with_point, &with_comma);
    if (possible == (TL_DECIMAL_POINT | TL_DECIMAL_COMMA))
        possible = with_point == with_comma || (marks == 0 && !strchr(cell, ',')) ? TL_DECIMAL_POINT
                                                                                  : marks;
    *value = possible == TL_DECIMAL_POINT ? with_point : with_comma;
    return possible == TL_DECIMAL_POINT || possible == TL_DECIMAL_COMMA;
}

/* Reads from `fewest` to `most` digits. */
static bool read_field(const char **text, size_t fewest, size_t most, int *value) {
    const size_t length = strspn(*text, digits);
    if (length < fewest || length > most)
        return false;
    for (*value = 0; g_ascii_isdigit(**text); ++*text)
        *value = 10 * *value + (**text - '0');
    return true;
}

static bool accept(const char **text, const char *characters) {
    const bool is_there = **text && strchr(characters, **text);
    *text += is_there;
    return is_there;
}

/* Z, +01, +0100 or +01:00 */
static bool read_zone(const char *text, double *seconds) {
    accept(&text, " ");
    if (!*text || g_str_equal(text, "Z") || g_str_equal(text, "UTC"))
        return true;
    const int sign = *text == '-' ? -1 : 1;
    int hours = 0, minutes = 0;
    if (!accept(&text, "+-"))
        return false;
    if (read_field(&text, 4, 4, &hours)) {
        minutes = hours % 100;
        hours /= 100;
    } else if (!read_field(&text, 2, 2, &hours) ||
               (accept(&text, ":") && !read_field(&text, 2, 2, &minutes))) {
        return false;
    }
    *seconds -= sign * (3600 * hours + 60 * minutes);
    return !*text;
}

static bool add_time_of_day(const char *text, double *seconds) {
    int hour = 0, minute = 0, second = 0;
    if (!accept(&text, "T ") || !read_field(&text, 1, 2, &hour) || !accept(&text, ":") ||
        !read_field(&text, 2, 2, &minute) ||
        (accept(&text, ":") && !read_field(&text, 2, 2, &second)))
        return false;
    *seconds += 3600 * hour + 60 * minute + second;
    double unit = 1;
    for (const bool has_fraction = accept(&text, ".,"); has_fraction && g_ascii_isdigit(*text);) {
        unit /= 10;
        *seconds += unit * (*text++ - '0');
    }
    return hour <= 24 && minute < 60 && second <= 60 && read_zone(text, seconds);
}

/* An English name, whole or cut to three letters or more. */
static bool read_month(const char **text, int *month) {
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    size_t length = 0;
    while (g_ascii_isalpha((*text)[length]))
        length++;
    for (size_t i = 0; length >= 3 && i < G_N_ELEMENTS(names); i++) {
        if (g_ascii_strncasecmp(*text, names[i], length) != 0)
            continue;
        *month = (int)i + 1;
        *text += length;
        return true;
    }
    return false;
}

/* 2024-01-30, 30-Jan-2024 or Jan 30, 2024 */
static bool read_day(const char **text, int *year, int *month, int *day) {
    if (read_field(text, 4, 4, year))
        return accept(text, "-/") && read_field(text, 1, 2, month) && accept(text, "-/") &&
               read_field(text, 1, 2, day);
    const bool is_read =
        read_month(text, month)
            ? accept(text, " ") && read_field(text, 1, 2, day)
            : read_field(text, 1, 2, day) && accept(text, "- ") && read_month(text, month);
    accept(text, ",");
    return is_read && accept(text, "- ") && read_field(text, 4, 4, year);
}

/* GDateTime's parser takes no date without a time of day, and allocates for each of a million. */
bool tl_cell_date(const char *cell, double *seconds) {
    int year = 0, month = 0, day = 0;
    if (!read_day(&cell, &year, &month, &day) ||
        !g_date_valid_dmy((GDateDay)day, (GDateMonth)month, (GDateYear)year))
        return false;
    GDate date;
    g_date_clear(&date, 1);
    g_date_set_dmy(&date, (GDateDay)day, (GDateMonth)month, (GDateYear)year);
    *seconds = (double)g_date_get_julian(&date) * TL_SECONDS_IN_DAY;
    return !*cell || add_time_of_day(cell, seconds);
}

static bool is_local_date(const char *cell) {
    int field;
    return read_field(&cell, 1, 2, &field) && accept(&cell, "./-") &&
           read_field(&cell, 1, 2, &field) && accept(&cell, "./-") &&
           read_field(&cell, 2, 4, &field);
}

static bool is_missing(const char *cell) {
    static const char *const words[] = {"",     "NA",  "N/A", "#N/A", "#NV", "NaN", "n.a.", "null",
                                        "none", "nil", "-",   "--",   "–",   "—",   "?",    "."};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_ascii_strcasecmp(cell, words[i]) == 0)
            return true;
    return false;
}

TlCellKind tl_cell_kind(const char *cell) {
    double with_point, with_comma;
    if (readings(cell, &with_point, &with_comma))
        return TL_CELL_NUMBER;
    if (tl_cell_date(cell, &with_point))
        return TL_CELL_DATE;
    if (is_local_date(cell))
        return TL_CELL_LOCAL_DATE;
    return is_missing(cell) ? TL_CELL_MISSING : TL_CELL_TEXT;
}
