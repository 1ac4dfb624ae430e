#pragma once

#include "boards/explore/curve.h"
#include "solver/grid.h"

/* Some consecutive nodes of a run. */
typedef struct {
    TlGrid grid;
    uint64_t first, end;
} TlSpan;

TlSpan tl_span_whole(const TlExperiment *experiment);
/* The nodes within some times, and one beyond them on each side. */
TlSpan tl_span_covering(const TlExperiment *experiment, TlRange times);
bool tl_span_equal(const TlSpan *a, const TlSpan *b);
/* Whether it has too many nodes to keep them all. */
bool tl_span_is_thinned(const TlSpan *span);
/* The times of its nodes; NULL if it is thinned. */
GArray *tl_span_times(const TlSpan *span);
double tl_span_fraction(const TlSpan *span, uint64_t node);

/* A quantity at the nodes of a span, gathered as they arrive: all of them, or else the envelope. */
typedef struct TlSeries TlSeries;

/* References `times`, which come from tl_span_times. */
TlSeries *tl_series_new(const TlSpan *span, GArray *times);
void tl_series_free(TlSeries *series);

void tl_series_append(TlSeries *series, const double *values, size_t count);
/* What it has so far. An empty curve for NULL. */
TlCurve tl_series_curve(const TlSeries *series);
