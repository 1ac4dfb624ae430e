#pragma once

#include "boards/explore/selection.h"
#include "boards/explore/series.h"

/* The space–time picture: a family of quantities, such as u[1], u[2], … or v1, v2, …, as colours
 * over time and index. */

/* The family that view.space names; else, in a model with many states, that of the first. */
TlSpace tl_space_of(const TlExperiment *experiment);
void tl_space_list_control(const TlExperiment *experiment, GPtrArray *controls);

/* The rows' values at evenly spaced nodes, gathered as they arrive. */
typedef struct {
    GArray *grid; /* as a layer's; NaN where the run has not come */
    size_t column_count;
    uint64_t spacing; /* in nodes */
} TlSpaceTime;

TlSpaceTime tl_space_time_make(const TlSpace *space, const TlNodeRange *span);
/* `rows` have `count` values each, from the node that is `passed` beyond the span's first. */
void tl_space_time_append(TlSpaceTime *picture, double *const *rows, uint64_t passed, size_t count);

/* Fills in a plot against time. `is_finished` says that the grid will not change again. */
void tl_space_time_fill(TlPlot *plot, const TlSpaceTime *picture, const TlSpace *space,
                        const TlModel *model, const TlNodeRange *span, bool is_finished);
