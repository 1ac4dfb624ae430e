#pragma once

#include "expr/op.h"

#include <stdbool.h>

/* Where a guard may be while nothing happens. Both ends belong to it. */
typedef struct {
    double low, high;
    bool undefined; /* the guard is NaN, and becoming a number is the event */
} TlGuardRange;

/* The values of a switch's guard that give this mode; `op` as in TlSwitch. */
TlGuardRange tl_guard_range_of_mode(TlOp op, double mode);

/* Finds the first time at which one of some smooth functions leaves its range. It looks closely
 * enough to follow their shape, so it also finds an excursion that is over by the end of a step.
 * The owner embeds it as its first member, and fills in `ranges`, and `rounding` before each
 * search.
 */
typedef struct TlScanner TlScanner;
struct TlScanner {
    void (*measure)(TlScanner *self, double time, double *guards);
    size_t count;
    TlGuardRange *ranges;
    double *rounding; /* a guard's rounding error: a smaller wiggle or excursion is none */
    double spacing;   /* how far apart it looks at present */
    double *samples;
};

/* `span` is the length of the whole run. */
void tl_scanner_init(TlScanner *scanner, void (*measure)(TlScanner *, double, double *),
                     size_t count, double span);
void tl_scanner_clear(TlScanner *scanner);

/* True if a guard leaves its range in (from, *to], and then *to becomes the first time outside. Its
 * work is bounded, so it may also move *to back and return false. `resolution` is the shortest time
 * that means anything. */
bool tl_scanner_find(TlScanner *scanner, double from, double *to, double resolution);
