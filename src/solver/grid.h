#pragma once

#include "model/experiment.h"

/* The nodes of a fixed-step run: start + n·step, and a last, shorter step that ends on `end`. */
typedef struct {
    double start, end, step;
    uint64_t step_count; /* the nodes are 0 to step_count */
} TlGrid;

TlGrid tl_grid_of(const TlExperiment *experiment);

static inline double tl_grid_time(const TlGrid *grid, uint64_t node) {
    return node < grid->step_count ? grid->start + (double)(int64_t)node * grid->step : grid->end;
}

/* The times of `count` nodes from `first` on. */
void tl_grid_fill_times(const TlGrid *grid, uint64_t first, size_t count, double *times);

/* The length of the last step: exactly `step` if it differs only by rounding. */
double tl_grid_last_step(const TlGrid *grid);

/* The first node that is not before `time`. */
uint64_t tl_grid_first_node_from(const TlGrid *grid, double time);

/* The first node at or after a time, and how far back towards the node before it that time lies. A
 * time that misses a node only by rounding is on it. */
uint64_t tl_grid_locate(const TlGrid *grid, double time, double *backwards);
