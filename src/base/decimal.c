#include "base/decimal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifdef __SIZEOF_INT128__

typedef unsigned __int128 Wide;

static const uint64_t ten_to_17 = 100000000000000000;

static Wide power_of_five(int exponent) {
    Wide power = 1;
    for (uint64_t square = 5; exponent > 0; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

/* A magnitude as exact / 2^shift × 10^(exponent − 16), with 17 digits before the point. Whatever
 * lies less than `below` under it or `above` over it reads back as it. */
typedef struct {
    Wide exact, below, above;
    int shift, exponent;
} Scaled;

static Scaled scale(double magnitude) {
    int binary_exponent = 0;
    const uint64_t mantissa = (uint64_t)(int64_t)(frexp(magnitude, &binary_exponent) * 0x1p53);
    /* This is the decimal exponent, or one too few. */
    Scaled scaled = {.exponent = (int)((binary_exponent - 1) * 0.30103 + 100) - 100};
    for (;; scaled.exponent++) {
        const int tens = 16 - scaled.exponent;
        const Wide fives = power_of_five(tens);
        scaled.exact = fives * 4 * mantissa;
        scaled.above = fives * 2;
        scaled.below = mantissa == UINT64_C(1) << 52 ? fives : fives * 2;
        scaled.shift = 55 - binary_exponent - tens;
        if (scaled.exact >> scaled.shift < ten_to_17)
            return scaled;
    }
}

/* To the nearest multiple of `unit`, and a tie to the even one. */
static inline uint64_t round_to(const Scaled *scaled, uint64_t unit) {
    const uint64_t units = (uint64_t)(scaled->exact >> scaled->shift) / unit;
    const Wide rest = scaled->exact - ((Wide)(units * unit) << scaled->shift);
    const Wide half = (Wide)unit << (scaled->shift - 1);
    return (units + (rest > half || (rest == half && units % 2 == 1))) * unit;
}

/* Halfway between two doubles of this range takes more than 17 digits, so there is no tie. */
static bool reads_back(const Scaled *scaled, uint64_t digits) {
    const Wide candidate = (Wide)digits << scaled->shift;
    return candidate > scaled->exact - scaled->below && candidate < scaled->exact + scaled->above;
}

static char *append(char *text, const char *from, int count) {
    return (char *)memcpy(text, from, (size_t)count) + count;
}

/* As %g lays it out. */
static void lay_out(uint64_t number, int exponent, char *text) {
    char digits[17];
    for (int i = 16; i >= 0; i--, number /= 10)
        digits[i] = (char)('0' + number % 10);
    int count = 17;
    while (digits[count - 1] == '0')
        count--;

    const bool is_scientific = exponent < -4;
    const int whole = is_scientific ? 1 : exponent + 1;
    if (whole <= 0) {
        text = append(append(text, "0.000", 2 - whole), digits, count);
    } else {
        text = append(text, digits, whole);
        if (count > whole)
            text = append(append(text, ".", 1), digits + whole, count - whole);
    }
    if (is_scientific) {
        text = append(text, "e-1", exponent <= -10 ? 3 : 2);
        *text++ = (char)('0' + -exponent % 10);
    }
    *text = '\0';
}

bool tl_decimal_write(double value, char *text) {
    if (!(fabs(value) > 1e-14 && fabs(value) < 1e14))
        return false;
    const Scaled scaled = scale(fabs(value));
    uint64_t digits = round_to(&scaled, 100);
    if (!reads_back(&scaled, digits))
        digits = round_to(&scaled, 10);
    if (!reads_back(&scaled, digits))
        digits = round_to(&scaled, 1);
    if (value < 0)
        *text++ = '-';
    const bool has_carried = digits == ten_to_17;
    lay_out(has_carried ? digits / 10 : digits, scaled.exponent + has_carried, text);
    return true;
}

#else

bool tl_decimal_write(double value, char *text) {
    (void)value;
    (void)text;
    return false;
}

#endif
