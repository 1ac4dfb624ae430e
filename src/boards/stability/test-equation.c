/* Where y′ = ay + by(t − τ) is stable, and where the method is stable on it. */
#include "analysis/stability/delay-region.h"
#include "analysis/stability/linearisation.h"
#include "analysis/stability/region.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/stability/regions.h"
#include "solver/lags.h"
#include "solver/solver.h"

#include <math.h>

enum {
    PREVIEW_SIDE = 140,
    FULL_SIDE = 420,
    HALVINGS = 8,
    FARTHEST_REACH = 24, /* of h|a| and h|b|, up to which the plot widens for the model */
};

/* The model's first constant, positive delay; else 1, or a tenth of a run on another scale. */
static double choose_lag(const TlExperiment *experiment) {
    g_autofree double *lags = tl_constant_lags(experiment);
    for (size_t d = 0; d < experiment->model->delay_count; d++)
        if (experiment->model->delays[d].in_equations && lags[d] > 0 && isfinite(lags[d]))
            return lags[d];
    const double length = experiment->end - experiment->start;
    return length >= 1 && length <= 1000 ? 1 : tl_number_round_down(length / 10);
}

/* The scale moves in jumps, so that between them the region is seen to shrink as h grows. */
static TlBounds choose_bounds(const TlExperiment *experiment, double lag, const TlTable *own) {
    if (tl_view_get_switch(experiment->view, "origin", false)) {
        const double unit = 1 / tl_number_round_down(lag);
        return (TlBounds){{-5 * unit, 2 * unit}, {-6 * unit, 6 * unit}};
    }
    const TlMethod nim = tl_method_as(experiment, TL_METHOD_NIM);
    double reach = fmax(-tl_real_stability_limit(&nim), 4) * 1.1;
    for (size_t i = 0; i < own->row_count; i++) {
        const double needed =
            1.3 * nim.step * fmax(fabs(tl_table_row(own, i)[0]), fabs(tl_table_row(own, i)[1]));
        reach = needed < FARTHEST_REACH ? fmax(reach, needed) : reach;
    }
    const double unit = exp2(ceil(2 * log2(reach / nim.step)) / 2);
    return (TlBounds){{-unit, 0.3 * unit}, {-0.8 * unit, 0.8 * unit}};
}

static void add_true_region(TlPlot *plot, double lag, TlBounds area, size_t side) {
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_REGION, TL_INK_GUIDE, _("the equation"));
    tl_region_start_grid(plot, layer, area, side);
    layer->dash = TL_DASH_DASHED;
    for (size_t column = 0; column < side; column++) {
        const double a = tl_grid_position(area.x, column, side);
        const double lowest = tl_lowest_stable_b(a, lag);
        for (size_t row = 0; row < side; row++) {
            const double b = tl_grid_position(area.y, row, side);
            g_array_index(layer->grid, double, row *side + column) = fmax(a + b, lowest - b);
        }
    }
}

/* Writes each row's distance, in rows, to the nearest edge in its column; negative where the method
 * is stable. The outline can then pass between the rows. */
static void fill_column(TlLayer *layer, size_t column, const TlMethod *method, double lag) {
    const size_t side = layer->grid_height;
    const double a = tl_grid_position(layer->area.x, column, side);
    const double spacing = (layer->area.y.high - layer->area.y.low) / (double)(side - 1);
    double *values = &g_array_index(layer->grid, double, column);
    for (size_t row = 0; row < side; row++)
        values[row * side] =
            tl_method_is_stable(method, lag, a, tl_grid_position(layer->area.y, row, side))
                ? -(double)side
                : (double)side;
    for (size_t row = 0; row + 1 < side; row++) {
        const bool is_stable = values[row * side] < 0;
        if (is_stable == (values[(row + 1) * side] < 0))
            continue;
        double edge = (double)row + 0.5;
        for (int halving = 2; halving < 2 + HALVINGS; halving++) {
            const double b = layer->area.y.low + edge * spacing;
            edge += ldexp(tl_method_is_stable(method, lag, a, b) == is_stable ? 1 : -1, -halving);
        }
        for (size_t other = 0; other < side; other++) {
            double *value = &values[other * side];
            *value = copysign(fmin(fabs(*value), fabs((double)other - edge)), *value);
        }
    }
}

/* A scalar model with one constant delay is, near its solution, the test equation. Rows of a and b;
 * none for other models, and NULL if the job was cancelled. */
static TlTable *find_own_coefficients(TlJob *job, bool is_preview, double lag,
                                      TlSlotContent *content) {
    const TlModel *model = job->experiment->model;
    g_autoptr(TlTable) own = tl_table_new((const char *[]){"a", "b", NULL});
    g_autofree double *lags = tl_constant_lags(job->experiment);
    if (model->state_count != 1 || model->delay_count != 1 || lags[0] != lag ||
        tl_problem_features(job->experiment, ~(TlFeatures)TL_FEATURES_RETARDED))
        return g_steal_pointer(&own);
    g_autoptr(TlTrajectory) track = tl_job_track(job, is_preview, content);
    if (!track)
        return NULL;
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(job->experiment);
    for (size_t point = 0; point < track->count; point++) {
        double row[2];
        tl_trajectory_linearise(track, point, jacobian, &row[0], &row[1]);
        tl_table_add_row(own, row);
    }
    return g_steal_pointer(&own);
}

static void add_own_coefficients(TlPlot *plot, const TlTable *own) {
    if (own->row_count == 0)
        return;
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_TRUE_SOLUTION, _("this model"));
    layer->marker = TL_MARKER_DOT;
    for (size_t i = 0; i < own->row_count; i++)
        tl_layer_add_point(layer, tl_table_row(own, i)[0], tl_table_row(own, i)[1]);
}

/* For each a, the least and the greatest stable b in the plot. */
static TlTable *tabulate_edges(const TlLayer *layer, double lag) {
    TlTable *table =
        tl_table_new((const char *[]){"a", "b_low", "b_high", "true_b_low", "true_b_high", NULL});
    const size_t side = layer->grid_width;
    const double spacing = (layer->area.y.high - layer->area.y.low) / (double)(side - 1);
    for (size_t column = 0; column < side; column++) {
        const double a = tl_grid_position(layer->area.x, column, side);
        double edges[] = {a, NAN, NAN, a * lag < 1 ? tl_lowest_stable_b(a, lag) : NAN,
                          a * lag < 1 ? -a : NAN};
        for (size_t row = 0; row < side; row++) {
            const double depth = -g_array_index(layer->grid, double, row *side + column);
            const double b = tl_grid_position(layer->area.y, row, side);
            if (depth <= 0)
                continue;
            edges[1] = fmin(edges[1], b - fmin(depth, 1) * spacing);
            edges[2] = fmax(edges[2], b + fmin(depth, 1) * spacing);
        }
        tl_table_add_row(table, edges);
    }
    return table;
}

void tl_make_delay_region_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const TlMethod method = tl_fixed_step_method(experiment);
    const double lag = choose_lag(experiment);
    g_autoptr(TlTable) own = find_own_coefficients(job, is_preview, lag, content);
    if (!own)
        return;
    TlPlot *plot = tl_content_start(content, _("With a delay"), "a", "b");
    content->is_rough = is_preview;
    plot->subtitle = g_strdup_printf(
        _("Where y′ = ay + by(t − %s) decays, at θ = %s and h = %s."), tl_number_shown(lag, 4).text,
        tl_number_shown(method.theta, 4).text, tl_number_shown(method.step, 3).text);
    plot->description = g_strdup(plot->subtitle);
    plot->x.is_symbol = plot->y.is_symbol = true;
    TlBounds bounds = choose_bounds(experiment, lag, own);
    tl_axis_fix(&plot->x, bounds.x.low, bounds.x.high);
    tl_axis_fix(&plot->y, bounds.y.low, bounds.y.high);
    tl_view_get_zoom(experiment->view, "delay-region", &bounds);
    const TlBounds area = {tl_range_widened(bounds.x, 1.1), tl_range_widened(bounds.y, 1.1)};
    const size_t side = is_preview ? PREVIEW_SIDE : FULL_SIDE;
    add_true_region(plot, lag, area, side);

    TlLayer *layer = tl_plot_add_method(plot, TL_LAYER_REGION, &method);
    tl_region_start_grid(plot, layer, area, side);
    layer->is_subject = true;
    size_t column = 0;
    for (; column < side && tl_monitor_continue(&job->monitor, (double)column / (double)side);
         column++)
        fill_column(layer, column, &method, lag);
    plot->table = tabulate_edges(layer, lag);
    add_own_coefficients(plot, own);
    if (column < side)
        g_clear_pointer(&content->plot, tl_plot_unref);
}
