#pragma once

#include "base/number.h"

/* As tl_number_shown, but with its trailing zeros: a measured 2.00 is not just 2. */
TlNumberText tl_number_padded(double value, int digits);
