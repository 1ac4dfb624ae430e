#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/findings.h"

#include <math.h>

static char *describe(const TlPlot *plot, const TlCurve *across, const TlCurve *up, size_t first) {
    const size_t length = tl_curve_length(up);
    const TlRange x = tl_curve_range(across, first, length), y = tl_curve_range(up, first, length);
    if (x.low > x.high || y.low > y.high)
        return NULL;
    return g_strdup_printf(
        _("The orbit from t = %s on. Across, %s stays between %s and %s; upwards, %s stays between "
          "%s and %s."),
        tl_number_shown(tl_curve_time(up, first), 4).text, plot->x.label,
        tl_number_shown(x.low, 4).text, tl_number_shown(x.high, 4).text, plot->y.label,
        tl_number_shown(y.low, 4).text, tl_number_shown(y.high, 4).text);
}

static char *subtitle_of(const TlFindings *findings, const TlPlot *plot, bool has_transient) {
    const TlOrbit *orbit = findings->trace->orbit;
    const TlNumberText transient = tl_number_shown(findings->choice.transient, 4);
    if (orbit && tl_orbit_has_dropped_pieces(orbit))
        return g_strdup_printf(_("%s against %s, in pieces from all over a long run"),
                               plot->y.label, plot->x.label);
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
static void mark_rest(TlPlot *plot, TlInk ink, const TlCurve *across, const TlCurve *up,
                      size_t first) {
    if (!rests_from(across, first) || !rests_from(up, first))
        return;
    TlLayer *dot = tl_plot_add(plot, TL_LAYER_POINTS, ink, NULL);
    dot->marker = TL_MARKER_DOT;
    dot->is_backdrop = true;
    tl_layer_add_point(dot, tl_curve_value(across, first), tl_curve_value(up, first));
}

TlPlot *tl_findings_phase(const TlFindings *findings) {
    const size_t least_fitted = 3;
    const double dense_nodes = 5000;
    const TlQuantity *quantities = findings->experiment->model->quantities;
    const TlTrace *trace = findings->trace;
    g_auto(TlCurve) across = {0};
    g_auto(TlCurve) up = {0};
    tl_trace_phase_curves(trace, &across, &up);
    const size_t length = tl_curve_length(&up);

    /* A run that stops within its transient has nothing else to show. */
    const double transient = findings->choice.transient;
    const bool has_transient =
        transient > findings->experiment->start &&
        (trace->outcome.stop == TL_STOP_NONE || transient < trace->outcome.time);
    const double calm_until =
        fmin(tl_findings_calm_until(findings), fmin(tl_calm_until(&across, trace->outcome.stop),
                                                    tl_calm_until(&up, trace->outcome.stop)));
    const TlLineParts parts = {
        .faint_until = has_transient ? tl_curve_count_until(&up, transient) : 0,
        .faint_from = SIZE_MAX,
        .fitted_until = MAX(tl_curve_count_until(&up, calm_until), least_fitted),
    };

    TlPlot *plot = tl_plot_new(_("Phase portrait"));
    plot->x.label = g_strdup(quantities[findings->choice.across].symbol);
    plot->y.label = g_strdup(quantities[findings->choice.up].symbol);
    plot->x.is_symbol = plot->y.is_symbol = true;
    plot->subtitle = subtitle_of(findings, plot, has_transient);
    plot->description =
        describe(plot, &across, &up, parts.faint_until < length ? parts.faint_until : 0);
    if (!plot->description && trace->is_finished)
        plot->message =
            g_strdup_printf(_("%s or %s has no value in this run."), plot->x.label, plot->y.label);
    const TlLayer look = {
        .ink = tl_method_look(&findings->experiment->method).ink,
        .weight = (double)trace->span.end > dense_nodes ? 0.7 : 1,
        .marker = tl_findings_marker(findings),
        .is_subject = true,
    };
    tl_plot_add_line(plot, &look, NULL, across.values, &up, parts);
    if (trace->is_finished && trace->outcome.stop == TL_STOP_NONE)
        mark_rest(plot, look.ink, &across, &up, parts.faint_until);
    return plot;
}
