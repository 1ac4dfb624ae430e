#pragma once

#include <stdbool.h>

/* Writes what tl_number_exact promises, some twenty times faster than printf can: the first of 15,
 * 16 and 17 correctly rounded digits that reads back as `value`. `text` has room for 32 bytes.
 * False for magnitudes outside 1e-14 to 1e14, whose digits do not fit in machine integers. */
bool tl_decimal_write(double value, char *text);
