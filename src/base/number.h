#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Numbers as text, with a decimal point in every locale. Returned by value, so that
 * `tl_number_exact(x).text` can be an argument of printf; it lives to the end of that statement. */
typedef struct {
    char text[48];
} TlNumberText;

/* For files: few digits, which read back as the same bits. */
TlNumberText tl_number_exact(double value);

/* For people: at most `digits` significant digits, as in 0.25, −7.9 and 2.1e−3. */
TlNumberText tl_number_shown(double value, int digits);

/* For people: 50 000, grouped by narrow spaces, which no locale takes for a decimal mark. */
TlNumberText tl_number_count(uint64_t count);

/* Reads one finite number as a person types it into a field: a comma or a point, − or -. */
bool tl_number_parse_typed(const char *text, double *value);

/* Reads one finite number written with a point, as in files and options. */
bool tl_number_parse(const char *text, double *value);

/* The double nearest to `value` rounded to `digits` significant decimal digits. */
double tl_number_round(double value, int digits);

/* The greatest 1, 2 or 5 times a power of ten that is at most the positive `value`. */
double tl_number_round_down(double value);
