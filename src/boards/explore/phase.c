#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/exploration.h"

#include <math.h>

static char *describe(const TlPlot *plot, const TlCurve *horizontal, const TlCurve *vertical,
                      size_t first) {
    const size_t length = tl_curve_length(vertical);
    const TlRange x = tl_curve_range(horizontal, first, length),
                  y = tl_curve_range(vertical, first, length);
    if (x.low > x.high || y.low > y.high)
        return NULL;
    return g_strdup_printf(_("The orbit from t = %s on. %s stays between %s and %s, and %s between "
                             "%s and %s."),
                           tl_number_shown(tl_curve_time(vertical, first), 4).text, plot->x.label,
                           tl_number_shown(x.low, 4).text, tl_number_shown(x.high, 4).text,
                           plot->y.label, tl_number_shown(y.low, 4).text,
                           tl_number_shown(y.high, 4).text);
}

static char *subtitle_of(const TlExploration *exploration, const TlPlot *plot, bool has_transient) {
    const TlOrbit *orbit = exploration->trace->orbit;
    const TlNumberText transient = tl_number_shown(exploration->selection.transient, 4);
    if (orbit && tl_orbit_has_dropped_arcs(orbit))
        return g_strdup_printf(_("%s against %s, in arcs from all over a long run"), plot->y.label,
                               plot->x.label);
    if (has_transient)
        return g_strdup_printf(_("%s against %s, faint up to t = %s"), plot->y.label, plot->x.label,
                               transient.text);
    return g_strdup_printf(_("%s against %s"), plot->y.label, plot->x.label);
}

static bool rests_from(const TlCurve *curve, size_t first) {
    const double invisible_share = 3e-3;
    const size_t length = tl_curve_length(curve);
    const TlRange whole = tl_curve_range(curve, 0, length),
                  late = tl_curve_range(curve, first, length);
    return first < length && late.high - late.low <= invisible_share * (whole.high - whole.low);
}

/* An orbit that rests after its transient draws no line, so it gets a dot. */
static void mark_rest(TlPlot *plot, TlInk ink, const TlCurve *horizontal, const TlCurve *vertical,
                      size_t first) {
    if (!rests_from(horizontal, first) || !rests_from(vertical, first))
        return;
    TlLayer *dot = tl_plot_add(plot, TL_LAYER_POINTS, ink, NULL);
    dot->marker = TL_MARKER_DOT;
    dot->is_backdrop = true;
    tl_layer_add_point(dot, tl_curve_value(horizontal, first), tl_curve_value(vertical, first));
}

TlPlot *tl_exploration_phase(const TlExploration *exploration) {
    const size_t least_fitted = 3;
    const double dense_nodes = 5000;
    const TlQuantity *quantities = exploration->experiment->model->quantities;
    const TlTrace *trace = exploration->trace;
    g_auto(TlCurve) horizontal = {0};
    g_auto(TlCurve) vertical = {0};
    tl_trace_phase_curves(trace, &horizontal, &vertical);
    const size_t length = tl_curve_length(&vertical);

    /* A run that stops within its transient has nothing else to show. */
    const double transient = exploration->selection.transient;
    const bool has_transient =
        transient > exploration->experiment->start &&
        (trace->outcome.stop == TL_STOP_NONE || transient < trace->outcome.time);
    const double runaway_time = fmin(tl_exploration_runaway_time(exploration),
                                     fmin(tl_runaway_time(&horizontal, trace->outcome.stop),
                                          tl_runaway_time(&vertical, trace->outcome.stop)));
    const TlLineParts parts = {
        .faint_until = has_transient ? tl_curve_count_until(&vertical, transient) : 0,
        .faint_from = SIZE_MAX,
        .fitted_until = MAX(tl_curve_count_until(&vertical, runaway_time), least_fitted),
    };

    TlPlot *plot = tl_plot_new(_("Phase portrait"));
    plot->x.label = g_strdup(quantities[exploration->selection.horizontal].symbol);
    plot->y.label = g_strdup(quantities[exploration->selection.vertical].symbol);
    plot->x.is_symbol = plot->y.is_symbol = true;
    plot->subtitle = subtitle_of(exploration, plot, has_transient);
    plot->description =
        describe(plot, &horizontal, &vertical, parts.faint_until < length ? parts.faint_until : 0);
    if (!plot->description && trace->is_finished)
        plot->message =
            g_strdup_printf(_("%s or %s is undefined in this run."), plot->x.label, plot->y.label);
    const TlLayer look = {
        .ink = tl_method_look(&exploration->experiment->method).ink,
        .weight = (double)trace->span.end > dense_nodes ? 0.7 : 1,
        .marker = tl_exploration_marker(exploration),
        .is_subject = true,
    };
    tl_plot_add_line(plot, &look, NULL, horizontal.values, &vertical, parts);
    if (trace->is_finished && trace->outcome.stop == TL_STOP_NONE)
        mark_rest(plot, look.ink, &horizontal, &vertical, parts.faint_until);
    return plot;
}
