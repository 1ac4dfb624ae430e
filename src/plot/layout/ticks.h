#pragma once

#include "plot/data/plot.h"

enum {
    TL_MAX_TICKS = 24,
};

typedef struct {
    double value;
    char label[48]; /* Pango markup */
} TlTick;

typedef struct {
    TlTick ticks[TL_MAX_TICKS];
    size_t count;
    bool marks_every_decade;
    char note[96]; /* markup that turns a label into its value, as in "×10⁻⁸ + 1"; or empty */
} TlTicks;

/* Rising, round values within a drawable range: at least 2, and at most `most` or 5. */
TlTicks tl_ticks_choose(TlRange range, bool is_log, size_t most);
