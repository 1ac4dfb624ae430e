#pragma once

#include "boards/explore/curve.h"
#include "solver/grid.h"

/* Some consecutive nodes of a run. */
typedef struct {
    TlGrid grid;
    uint64_t first, end;
} TlNodeRange;

TlNodeRange tl_node_range_whole(const TlExperiment *experiment);
/* The nodes within some times, and one beyond them on each side. */
TlNodeRange tl_node_range_covering(const TlExperiment *experiment, TlRange times);
bool tl_node_range_equal(const TlNodeRange *a, const TlNodeRange *b);
/* Whether it has too many nodes to keep them all. */
bool tl_node_range_is_thinned(const TlNodeRange *span);
/* The times of its nodes; NULL if it is thinned. */
GArray *tl_node_range_times(const TlNodeRange *span);
double tl_node_range_fraction(const TlNodeRange *span, uint64_t node);

/* A quantity at the nodes of a span, gathered as they arrive: all of them, or else the envelope. */
typedef struct TlTimeSeries TlTimeSeries;

/* References `times`, which come from tl_node_range_times. */
TlTimeSeries *tl_time_series_new(const TlNodeRange *span, GArray *times);
void tl_time_series_free(TlTimeSeries *series);

void tl_time_series_append(TlTimeSeries *series, const double *values, size_t count);
/* What it has so far. An empty curve for NULL. */
TlCurve tl_time_series_curve(const TlTimeSeries *series);
