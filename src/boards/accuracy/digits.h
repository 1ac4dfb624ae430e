#pragma once

#include "base/number.h"

/* As tl_number_shown, but with its trailing zeros: a measured 2.00 is not just 2. */
TlNumberText tl_number_padded(double value, int digits);

/* The same, always with a power of ten, so that a column of errors reads alike. */
TlNumberText tl_number_with_exponent(double value, int digits);
