#include "boards/bifurcations/diagram-plots.h"

#include "base/doubles.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "plot/data/frame.h"
#include "solver/trajectory.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double FINE_COLUMNS = 1024;

static TlLayer *mark_present(TlPlot *plot, const TlSweepAxis *axis,
                             const TlExperiment *experiment) {
    TlLayer *mark = tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_SECOND, NULL);
    mark->area.x.low = tl_setting_get(experiment, axis->setting);
    mark->is_backdrop = true;
    return mark;
}

/* Halfway from a column to the one before it; `column` may be one past the last. */
static double column_edge(const TlNestedSweep *nested, size_t column) {
    const TlSweepAxis *axis = &tl_nested_sweep_sweep(nested)->axes[0];
    if (column == 0 || column == tl_nested_sweep_side(nested))
        return column == 0 ? axis->low : axis->high;
    return tl_nested_sweep_position(nested, 0, column - 1) / 2 +
           tl_nested_sweep_position(nested, 0, column) / 2;
}

/* Shades where runs stopped early, and names the widest such stretch. */
static void shade_stops(TlPlot *plot, const TlNestedSweep *nested) {
    TlLayer *widest = NULL;
    size_t most_columns = 0;
    for (size_t first = 0, end = 0; first < tl_nested_sweep_side(nested); first = end + 1) {
        for (end = first;
             end < tl_nested_sweep_side(nested) && tl_nested_sweep_point(nested, end)->has_stopped;)
            end++;
        if (end == first)
            continue;
        TlLayer *band = tl_plot_add(plot, TL_LAYER_BAND_X, TL_INK_ALERT, NULL);
        band->area.x = (TlRange){column_edge(nested, first), column_edge(nested, end)};
        if (end - first > most_columns) {
            most_columns = end - first;
            widest = band;
        }
    }
    if (widest)
        widest->label = g_strdup(_("blow-up"));
}

/* Runs on the edge of blowing up would flatten all others. So where a few columns reach far beyond
 * the rest, the axis leaves them out. `lows` and `highs` are by column, and are sorted here. */
static void leave_out_outliers(TlAxis *axis, GArray *lows, GArray *highs) {
    const size_t count = lows->len;
    if (count == 0)
        return;
    double *low = &g_array_index(lows, double, 0);
    double *high = &g_array_index(highs, double, 0);
    gsl_sort(low, 1, count);
    gsl_sort(high, 1, count);
    const TlRange most = {low[count / 10], high[count - 1 - count / 10]};
    const double reach = 5 * (most.high - most.low) + fmax(fabs(most.low), fabs(most.high));
    size_t first = 0;
    size_t last = count - 1;
    while (low[first] < most.low - reach)
        first++;
    while (high[last] > most.high + reach)
        last--;
    const double margin = (high[last] - low[first]) / 20;
    axis->is_fixed = (first > 0 || last < count - 1) && margin > 1e-9 * reach;
    axis->range = (TlRange){low[first] - margin, high[last] + margin};
}

static void add_column(GArray *x, GArray *y, double position, const double *values, size_t count) {
    const guint first = x->len;
    g_array_append_vals(y, values, (guint)count);
    g_array_set_size(x, y->len);
    for (guint i = first; i < x->len; i++)
        g_array_index(x, double, i) = position;
}

static TlTable *table_of_layers(const char *const *names, const TlLayer *maxima,
                                const TlLayer *rests) {
    TlTable *table = tl_table_new(names);
    table->row_count = maxima->count + rests->count;
    g_array_set_size(table->cells, (guint)(2 * table->row_count));
    for (size_t row = 0, peak = 0, rest = 0; row < table->row_count; row++) {
        const bool is_peak = rest == rests->count ||
                             (peak < maxima->count && g_array_index(maxima->x, double, peak) <
                                                          g_array_index(rests->x, double, rest));
        const TlLayer *layer = is_peak ? maxima : rests;
        const size_t i = is_peak ? peak++ : rest++;
        g_array_index(table->cells, double, 2 * row) = g_array_index(layer->x, double, i);
        g_array_index(table->cells, double, 2 * row + 1) = g_array_index(layer->y, double, i);
    }
    return table;
}

static TlLayer *add_specks(TlPlot *plot, TlInk ink, GArray *x, GArray *y, bool is_faint) {
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_POINTS, ink, NULL);
    tl_layer_set_points(layer, x, y, NULL);
    layer->marker = TL_MARKER_SPECK;
    layer->is_faint = is_faint;
    layer->is_subject = true;
    return layer;
}

static void add_cloud(TlPlot *plot, const TlNestedSweep *nested, bool is_faint) {
    const size_t side = tl_nested_sweep_side(nested);
    size_t total = 0;
    for (size_t column = 0; column < side; column++)
        total += tl_nested_sweep_point(nested, column)->maximum_count;
    g_autoptr(GArray) x = tl_doubles_new(total);
    g_autoptr(GArray) y = tl_doubles_new(total);
    g_autoptr(GArray) rest_x = tl_doubles_new(0);
    g_autoptr(GArray) rest_y = tl_doubles_new(0);
    g_autoptr(GArray) lows = tl_doubles_new(side);
    g_autoptr(GArray) highs = tl_doubles_new(side);
    for (size_t column = 0; column < side; column++) {
        const TlSweepPoint *point = tl_nested_sweep_point(nested, column);
        const double position = tl_nested_sweep_position(nested, 0, column);
        TlRange range = {point->value, point->value};
        if (point->maximum_count > 0) {
            add_column(x, y, position, point->maxima, point->maximum_count);
            gsl_stats_minmax(&range.low, &range.high, point->maxima, 1, point->maximum_count);
        } else if (isfinite(point->value)) {
            add_column(rest_x, rest_y, position, &point->value, 1);
        } else {
            continue;
        }
        g_array_append_val(lows, range.low);
        g_array_append_val(highs, range.high);
    }
    TlLayer *maxima = add_specks(plot, TL_INK_FIRST, x, y, is_faint);
    TlLayer *rests = add_specks(plot, TL_INK_THIRD, rest_x, rest_y, is_faint);
    /* The few columns of a preview get larger specks, so that it does not fade under a drag. */
    maxima->weight = rests->weight = CLAMP(sqrt(FINE_COLUMNS / (double)side), 1, 2.5);
    if (rests->count > 0)
        rests->label = g_strdup(_("no maximum: last value"));
    plot->table = table_of_layers((const char *[]){plot->x.setting, "maxima", NULL}, maxima, rests);
    leave_out_outliers(&plot->y, lows, highs);
    if (lows->len > 0)
        plot->description =
            g_strdup_printf(_("The maxima of %s lie between %s and %s as %s goes from %s to %s."),
                            plot->y.label, tl_number_shown(g_array_index(lows, double, 0), 3).text,
                            tl_number_shown(g_array_index(highs, double, highs->len - 1), 3).text,
                            plot->x.label, tl_number_shown(plot->x.range.low, 4).text,
                            tl_number_shown(plot->x.range.high, 4).text);
}

/* Where every run comes to rest at one level, the axis must not blow up what is left of their
 * transients. It then shows the level on the scale of the way there from the start. */
static void keep_rest_flat(TlPlot *plot, const TlExperiment *experiment) {
    const TlRange shown = tl_plot_fit(plot).y;
    const double span = shown.high - shown.low, level = shown.low + span / 2;
    if (!(span < 1e-4 * fmax(1, fabs(level))))
        return;
    const TlRecordingPlan plan = {{tl_view_var(experiment)}, 1, experiment->start, 1, 1};
    g_autoptr(TlTrajectory) start = tl_trajectory_record(experiment, &plan, NULL);
    const double way = start->count > 0 ? fabs(start->columns[0][0] - level) : 0;
    if (span < 1e-4 * way && isfinite(way))
        tl_axis_fix(&plot->y, level - way, level + way);
}

TlPlot *tl_bifurcation_plot(const TlStudy *study, const TlSweepAxis *axis,
                            const TlExperiment *experiment) {
    const TlNestedSweep *nested = tl_study_best(study, TL_MEASURE_MAXIMA);
    const TlSweep *sweep = nested ? tl_nested_sweep_sweep(nested) : NULL;
    TlPlot *plot = tl_plot_new(_("Bifurcation diagram"));
    plot->refines_on_zoom = true;
    tl_axis_show_swept(&plot->x, experiment->model, axis);
    tl_axis_show_symbol(&plot->y, experiment->model->quantities[tl_view_var(experiment)].symbol);

    if (nested) {
        shade_stops(plot, nested);
        add_cloud(plot, nested, tl_study_is_sketch(study, sweep));
    }
    g_autofree char *what =
        g_strdup_printf(plot->y.is_fixed ? _("The local maxima of %s, a few off the scale")
                                         : _("The local maxima of %s"),
                        plot->y.label);
    plot->subtitle = tl_study_subtitle(study, sweep, what);
    if (plot->table && !plot->y.is_fixed)
        keep_rest_flat(plot, experiment);
    if (!plot->description)
        plot->description = g_strdup(_("No run has given a result."));
    TlLayer *mark = mark_present(plot, axis, experiment);
    mark->label =
        g_strdup_printf("%s = %s", plot->x.label, tl_number_shown(mark->area.x.low, 4).text);
    return plot;
}

/* A strongly stable equilibrium must not flatten the small positive exponents that matter. */
static void favour_positive(TlAxis *axis, TlRange range, bool has_chaos) {
    axis->is_fixed = has_chaos && range.low < -3 * range.high;
    axis->range = (TlRange){-2 * range.high, 1.2 * range.high};
}

static void add_exponents(TlPlot *plot, const TlNestedSweep *nested, bool is_faint) {
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    line->weight = 0.7;
    line->is_faint = is_faint;
    line->is_subject = true;
    plot->table = tl_table_new((const char *[]){plot->x.setting, "lyapunov", "uncertainty", NULL});
    TlRange range = {NAN, NAN};
    double first_chaos = NAN;
    for (size_t column = 0; column < tl_nested_sweep_side(nested); column++) {
        const TlSweepPoint *point = tl_nested_sweep_point(nested, column);
        const double position = tl_nested_sweep_position(nested, 0, column);
        tl_layer_add_point(line, position, point->value);
        tl_table_add_row(plot->table, (double[]){position, point->value, point->uncertainty});
        range = (TlRange){fmin(range.low, point->value), fmax(range.high, point->value)};
        if (isnan(first_chaos) && point->value > 2 * point->uncertainty)
            first_chaos = position;
    }
    favour_positive(&plot->y, range, !isnan(first_chaos));
    /* On cycles alone all exponents are 0, and the axis must not blow their scatter up into peaks.
     * It reaches at least to a growth by the factor e over the whole run. */
    const TlSweep *sweep = tl_nested_sweep_sweep(nested);
    const double least = 1 / (sweep->experiment->end - sweep->measure.skip);
    if (range.low > -least && range.high < least)
        tl_axis_fix(&plot->y, -least, least);
    if (!isnan(first_chaos))
        plot->description = g_strdup_printf(
            _("The largest exponent is first clearly positive at %s = %s, and reaches %s."),
            plot->x.label, tl_number_shown(first_chaos, 4).text,
            tl_number_shown(range.high, 2).text);
    else if (!isnan(range.high))
        plot->description = g_strdup(_("The largest exponent is nowhere clearly positive."));
}

TlPlot *tl_exponent_plot(const TlStudy *study, const TlSweepAxis *axis,
                         const TlExperiment *experiment) {
    const TlNestedSweep *nested = tl_study_best(study, TL_MEASURE_LYAPUNOV);
    TlPlot *plot = tl_plot_new(_("Largest Lyapunov exponent"));
    plot->subtitle = g_strdup(_("Above 0, nearby orbits diverge, as in chaos"));
    plot->refines_on_zoom = true;
    tl_axis_show_swept(&plot->x, experiment->model, axis);
    tl_axis_show_symbol(&plot->y, "λ");
    tl_plot_add(plot, TL_LAYER_RULE_Y, TL_INK_GUIDE, NULL);
    if (nested)
        add_exponents(plot, nested, tl_study_is_sketch(study, tl_nested_sweep_sweep(nested)));
    if (!plot->description)
        plot->description = g_strdup(_("No run has given a result."));
    if (nested && tl_nested_sweep_is_finished(nested) && isnan(plot->y.range.high))
        plot->message = g_strdup(_("No run gave an exponent: each stopped early or is too short."));
    mark_present(plot, axis, experiment);
    return plot;
}
