/* The nodes of a fixed-step run. Each is start + n·step, never a running sum, so that rounding
 * errors do not accumulate. */
#include "solver/grid.h"

#include <float.h>
#include <math.h>

/* In steps. */
static double rounding_of(const TlGrid *grid) {
    return fmin(4 * DBL_EPSILON * (fabs(grid->start) + fabs(grid->end)) / grid->step, 0.25);
}

TlGrid tl_grid_of(const TlExperiment *experiment) {
    TlGrid grid = {experiment->start, experiment->end, experiment->method.step, 0};
    /* What is left over only through rounding, as in 0.3/0.1, makes no step of its own. */
    const double steps = ceil((grid.end - grid.start) / grid.step - rounding_of(&grid));
    if (grid.end > grid.start)
        grid.step_count = (uint64_t)fmin(fmax(steps, 1), 0x1p62);
    return grid;
}

void tl_grid_fill_times(const TlGrid *grid, uint64_t first, size_t count, double *times) {
    const TlGrid copy = *grid; /* which `times` cannot overlap */
    for (size_t i = 0; i < count; i++)
        times[i] = tl_grid_time(&copy, first + i);
}

double tl_grid_last_step(const TlGrid *grid) {
    const double length = grid->end - tl_grid_time(grid, grid->step_count - 1);
    return fabs(length / grid->step - 1) <= rounding_of(grid) ? grid->step : length;
}

uint64_t tl_grid_first_node_from(const TlGrid *grid, double time) {
    return (uint64_t)ceil((CLAMP(time, grid->start, grid->end) - grid->start) / grid->step);
}

uint64_t tl_grid_locate(const TlGrid *grid, double time, double *backwards) {
    const double nearest = round((time - grid->start) / grid->step);
    uint64_t node = (uint64_t)CLAMP(nearest, 0, (double)grid->step_count);
    const double rounding = 4 * DBL_EPSILON * (fabs(grid->start) + fabs(time));
    *backwards = 0;
    if (fabs(tl_grid_time(grid, node) - time) <= fmin(rounding, grid->step / 4))
        return node;
    if (tl_grid_time(grid, node) < time)
        node++;
    const double after = tl_grid_time(grid, node);
    *backwards = (after - time) / (after - tl_grid_time(grid, node - 1));
    return node;
}
