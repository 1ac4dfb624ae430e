#include "plot/layout/ticks.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_DIGITS = 5, /* of a label; more go into the note */
};

/* The multiples `first` to `last` of digit × 10^exponent. */
typedef struct {
    int digit, exponent;
    int64_t first, last;
} TickSeries;

static double times_power(double value, int exponent) {
    return exponent < 0 && exponent > -23 ? value / pow(10, -exponent) : value * pow(10, exponent);
}

/* The levels count …, 0.5, 1, 2, 5, 10, … with 1 as level 0. */
static TickSeries series_of_level(int level) {
    const int exponent = (int)floor(level / 3.0);
    return (TickSeries){.digit = (int[]){1, 2, 5}[level - 3 * exponent], .exponent = exponent};
}

static TickSeries series_within(TlRange range, int level) {
    TickSeries series = series_of_level(level);
    const double step = times_power(series.digit, series.exponent);
    /* An end that is a tick but for rounding counts as one. */
    series.first = (int64_t)ceil(range.low / step - 1e-6);
    series.last = (int64_t)floor(range.high / step + 1e-6);
    return series;
}

static TickSeries choose_series(TlRange range, size_t most) {
    const double half_span = range.high / 2 - range.low / 2;
    int level = 3 * (int)floor(log10(half_span / (double)most));
    TickSeries series = series_within(range, level);
    while (series.last - series.first >= (int64_t)most && series.exponent < 308) {
        const TickSeries coarser = series_within(range, ++level);
        if (coarser.last <= coarser.first)
            break;
        series = coarser;
    }
    return series;
}

static int count_digits(int64_t number) {
    int digits = 1;
    for (number = llabs(number); number >= 10; number /= 10)
        digits++;
    return digits;
}

/* number × 10^exponent in full, so that the labels of an axis have equally many decimals. */
static void write_decimal(char *text, size_t size, int64_t number, int exponent) {
    char digits[32];
    const int decimals = number == 0 ? 0 : MAX(-exponent, 0);
    const int zeros = number == 0 ? 0 : MAX(exponent, 0);
    const int length = g_snprintf(digits, sizeof digits, "%0*lld%.*s", decimals + 1, llabs(number),
                                  zeros, "00000000");
    g_snprintf(text, size, "%s%.*s%s%s", number < 0 ? "−" : "", length - decimals, digits,
               decimals > 0 ? "." : "", digits + length - decimals);
}

static void append_power(char *text, size_t size, const char *prefix, int exponent) {
    const size_t length = strlen(text);
    g_snprintf(text + length, size - length, "%s10<sup>%s%d</sup>", prefix, exponent < 0 ? "−" : "",
               abs(exponent));
}

/* Appends offset × 10^exponent as a term of a sum. */
static void append_offset(char *note, size_t size, int64_t offset, int exponent) {
    for (; offset % 10 == 0; offset /= 10)
        exponent++;
    const int magnitude = count_digits(offset) - 1 + exponent;
    const bool is_moderate = magnitude >= -3 && magnitude < 6;
    char digits[40];
    write_decimal(digits, sizeof digits, llabs(offset), exponent - (is_moderate ? 0 : magnitude));
    const size_t length = strlen(note);
    g_snprintf(note + length, size - length, "%s%s %s", length > 0 ? " " : "",
               offset < 0 ? "−" : "+", digits);
    if (!is_moderate)
        append_power(note, size, "×", magnitude);
}

/* The leading digits that long labels between `first` and `last` share, or 0. */
static int64_t choose_offset(int64_t first, int64_t last) {
    if (count_digits(MAX(llabs(first), llabs(last))) <= MOST_DIGITS)
        return 0;
    int64_t unit = 1;
    while (unit <= last - first)
        unit *= 10;
    return (first > 0 ? last : first) / unit * unit;
}

static TlTicks linear_ticks(TlRange range, size_t most) {
    const TickSeries series = choose_series(range, most);
    const int64_t first = series.first * series.digit, last = series.last * series.digit;
    const int64_t offset = choose_offset(first, last);
    const int magnitude =
        count_digits(MAX(llabs(first - offset), llabs(last - offset))) - 1 + series.exponent;
    /* 0.99980 reads better than 9.9980 × 10⁻¹, but with a sign it is too long. */
    const bool needs_factor =
        magnitude >= MOST_DIGITS || magnitude < -3 ||
        (series.exponent <= -MOST_DIGITS && (magnitude < -1 || first < offset));
    const int factor = needs_factor ? magnitude : 0;

    TlTicks ticks = {0};
    for (int64_t number = first; number <= last; number += series.digit) {
        TlTick *tick = &ticks.ticks[ticks.count++];
        tick->value = CLAMP(times_power((double)number, series.exponent), range.low, range.high);
        write_decimal(tick->label, sizeof tick->label, number - offset, series.exponent - factor);
    }
    if (factor != 0)
        append_power(ticks.note, sizeof ticks.note, "×", factor);
    if (offset != 0)
        append_offset(ticks.note, sizeof ticks.note, offset, series.exponent);
    return ticks;
}

/* Decades also read well in threes and fours. */
static int choose_stride(int first, int last, size_t most) {
    for (int stride = 1; stride <= 4; stride++)
        if (floor((double)last / stride) - ceil((double)first / stride) < (double)most &&
            last - first + 1 >= 2 * stride)
            return stride;
    const TickSeries series = choose_series((TlRange){first, last}, most);
    return (int)fmax(1, times_power(series.digit, series.exponent));
}

static TlTicks decade_ticks(TlRange range, int first, int last, size_t most) {
    const int stride = choose_stride(first, last, most);
    TlTicks ticks = {.marks_every_decade = stride == 1};
    for (int exponent = first; exponent <= last; exponent++) {
        if (exponent % stride != 0)
            continue;
        TlTick *tick = &ticks.ticks[ticks.count++];
        tick->value = CLAMP(times_power(1, exponent), range.low, range.high);
        append_power(tick->label, sizeof tick->label, "", exponent);
    }
    return ticks;
}

/* 1, 2 and 5 in each of at most three decades. */
static TlTicks level_ticks(TlRange range, int first_decade) {
    const bool is_moderate = range.low > 5e-5 && range.high < 1e5;
    TlTicks ticks = {.marks_every_decade = true};
    for (int level = 3 * first_decade - 2; level < 3 * first_decade + 6; level++) {
        const TickSeries series = series_of_level(level);
        const double value = times_power(series.digit, series.exponent);
        if (value < range.low || value > range.high)
            continue;
        TlTick *tick = &ticks.ticks[ticks.count++];
        tick->value = value;
        if (is_moderate)
            write_decimal(tick->label, sizeof tick->label, series.digit, series.exponent);
        else
            append_power(tick->label, sizeof tick->label,
                         series.digit == 1   ? ""
                         : series.digit == 2 ? "2×"
                                             : "5×",
                         series.exponent);
    }
    return ticks;
}

TlTicks tl_ticks_choose(TlRange range, bool is_log, size_t most) {
    most = CLAMP(most, 2, TL_MAX_TICKS);
    if (!is_log)
        return linear_ticks(range, most);
    const int first = (int)ceil(log10(range.low) - 1e-12);
    const int last = (int)floor(log10(range.high) + 1e-12);
    if (last - first < 2) {
        const TlTicks levels = level_ticks(range, first);
        if (levels.count < 3)
            return linear_ticks(range, most);
        if (levels.count <= most || last == first)
            return levels;
    }
    return decade_ticks(range, first, last, most);
}
