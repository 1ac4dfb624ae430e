#pragma once

#include "boards/bifurcations/nested-sweep.h"
#include "boards/job.h"
#include "plot/data/plot.h"

/* A stability chart: the growth rate over the two axes of a map. It lives in the cache, and serves
 * for as long as only the swept parameters or the method change, and the equilibrium stays the
 * same. */
typedef struct {
    TlExperiment *experiment;
    TlGrowthRate *growth;
    TlNestedSweep *nested;
    size_t side;
} TlChart;

/* The cache owns it. Fails with TL_ERROR_OPTION, saying why. */
TlChart *tl_job_chart(TlJob *job, const TlSweepAxis axes[TL_MAX_AXES], GError **error);

/* What its colours and its line mean. */
const char *tl_chart_subtitle(const TlChart *chart);

/* Adds the line on which the values in a layer's cells pass 0. */
void tl_plot_add_zero_line(TlPlot *plot, const TlLayer *cells);
