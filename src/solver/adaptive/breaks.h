#pragma once

#include <glib.h>

/* A time at which the solution is not smooth. The piece that it begins includes it. */
typedef struct {
    double time;
    int order; /* of the lowest derivative that may jump; 0 is the solution itself */
} TlBreak;

/* These work on a GArray of TlBreak in the order of time. */
void tl_breaks_add(GArray *breaks, double time, int order);
void tl_breaks_forget_before(GArray *breaks, double time);

/* The breaks on either side of `time`, with low ≤ time < high; infinite where there is none. */
void tl_breaks_around(const GArray *breaks, double time, double *low, double *high);

/* The lowest order among the breaks in (from, to]; INT_MAX if there are none. */
int tl_breaks_lowest_order(const GArray *breaks, double from, double to);
