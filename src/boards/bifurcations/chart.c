#include "boards/bifurcations/chart.h"

#include "analysis/sweep/ranges.h"
#include "base/i18n.h"
#include "boards/bifurcations/axes.h"
#include "boards/stability/equilibria.h"
#include "plot/data/contour.h"

static void free_chart(gpointer data) {
    TlChart *chart = data;
    g_clear_pointer(&chart->nested, tl_nested_sweep_free);
    g_clear_pointer(&chart->growth, tl_growth_rate_free);
    tl_experiment_free(chart->experiment);
    g_free(chart);
}

/* Multipliers cost several times what roots do. */
static size_t side_of(const TlChart *chart, const TlExperiment *experiment) {
    return (size_t)(tl_growth_rate_is_periodic(chart->growth) ? 32 : 64)
           << tl_view_detail(experiment);
}

TlChart *tl_job_chart(TlJob *job, const TlSweepAxis axes[TL_MAX_AXES], GError **error) {
    const TlExperiment *experiment = job->experiment;
    TlParameterRange ranges[TL_MAX_AXES];
    g_autofree double *near = NULL;
    if (!tl_sweep_parameter_ranges(experiment->model, axes, TL_MAX_AXES, ranges, error) ||
        !tl_view_near(experiment, &near, error))
        return NULL;
    TlChart *chart = tl_job_cache_get(job->cache, "chart");
    if (chart && chart->side == side_of(chart, experiment) &&
        tl_growth_rate_serves(chart->growth, experiment, ranges, TL_MAX_AXES, near))
        return chart;
    TlGrowthRate *growth = tl_growth_rate_new(experiment, ranges, TL_MAX_AXES, near, error);
    if (!growth) {
        tl_hint_at_events(experiment, *error);
        return NULL;
    }
    chart = g_new0(TlChart, 1);
    chart->experiment = tl_experiment_copy(experiment);
    chart->growth = growth;
    chart->side = side_of(chart, experiment);
    const TlSweep sweep = {chart->experiment,
                           {axes[0], axes[1]},
                           TL_MAX_AXES,
                           .measure = {TL_MEASURE_GROWTH, .growth = growth}};
    chart->nested = tl_nested_sweep_new(&sweep, chart->side);
    tl_job_cache_set(job->cache, "chart", chart, free_chart);
    return chart;
}

const char *tl_chart_subtitle(const TlChart *chart) {
    return tl_growth_rate_is_periodic(chart->growth)
               ? _("The growth rate ln |μ|/T of the largest multiplier: negative where stable, and "
                   "0 on the line")
               : _("The real part of the equilibrium’s rightmost root: negative where stable, and "
                   "0 on the line");
}

void tl_plot_add_zero_line(TlPlot *plot, const TlLayer *cells) {
    g_auto(TlContour) contour = tl_contour_find(&g_array_index(cells->grid, double, 0),
                                                cells->grid_width, cells->grid_height);
    const TlBounds area = cells->area;
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_TRUE_SOLUTION, NULL);
    line->is_backdrop = true;
    for (size_t i = 0; i < contour.outline.count; i++) {
        const TlPoint point = contour.outline.points[i];
        tl_layer_add_point(
            line,
            area.x.low + (area.x.high - area.x.low) * (point.x + 0.5) / (double)cells->grid_width,
            area.y.low + (area.y.high - area.y.low) * (point.y + 0.5) / (double)cells->grid_height);
    }
}
