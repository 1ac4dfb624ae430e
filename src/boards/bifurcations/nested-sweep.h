#pragma once

#include "analysis/sweep/sweep.h"

/* A sweep that is computed from coarse to fine, and goes on where it was stopped. Each axis has
 * `side` points, a power of two. A coarser level has every second, fourth, … of them. */
typedef struct TlNestedSweep TlNestedSweep;

typedef struct {
    bool has_stopped;
    double value, uncertainty; /* as in TlMeasurement; in a map of maxima, the highest late value */
    uint64_t peak_count;
    double *maxima; /* the latest few hundred, if they are the measure */
    size_t maximum_count;
} TlSweepPoint;

/* The sweep is checked, and what it points to outlives this. */
TlNestedSweep *tl_nested_sweep_new(const TlSweep *sweep, size_t side);
void tl_nested_sweep_free(TlNestedSweep *nested);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlNestedSweep, tl_nested_sweep_free)

/* Completes the level with this side, or the finest. False if the monitor cancelled. */
bool tl_nested_sweep_refine(TlNestedSweep *nested, size_t side, TlMonitor *monitor);

const TlSweep *tl_nested_sweep_sweep(const TlNestedSweep *nested);
bool tl_nested_sweep_is_finished(const TlNestedSweep *nested);

/* These speak of the finest complete level, and count its points as a sweep does. */
size_t tl_nested_sweep_side(const TlNestedSweep *nested); /* 0 before the first */
size_t tl_nested_sweep_size(const TlNestedSweep *nested);
const TlSweepPoint *tl_nested_sweep_point(const TlNestedSweep *nested, size_t point);
double tl_nested_sweep_position(const TlNestedSweep *nested, size_t axis, size_t index);

/* How many runs stopped early and why one of them did, or NULL. Free with g_free. */
char *tl_nested_sweep_describe_stops(const TlNestedSweep *nested);
