#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/findings.h"

#include <math.h>

static TlCurve detailed_curve(const TlTimeSeries *whole, const TlTimeSeries *zoomed) {
    TlCurve curve = tl_time_series_curve(whole), detail = tl_time_series_curve(zoomed);
    tl_curve_splice(&curve, &detail);
    return curve;
}

static void add_true_solution(const TlFindings *findings, TlPlot *plot) {
    const TlComparison *comparison = findings->comparison;
    g_auto(TlCurve) true_solution = detailed_curve(
        comparison->wave,
        findings->true_solution_detail ? findings->true_solution_detail->wave : NULL);
    const double calm_until = tl_calm_until(&true_solution, comparison->standing.outcome.stop);
    const TlLineParts parts = {
        .faint_from = tl_curve_count_until(&true_solution, comparison->standing.reliable_until),
        .fitted_until = tl_curve_count_until(&true_solution, calm_until),
    };
    const TlLook reference = tl_method_look(&(TlMethod){.kind = TL_METHOD_REFERENCE});
    const TlLayer look = {.ink = reference.ink, .dash = reference.dash, .weight = 0.6};
    const bool is_exact = comparison->standing.kind == TL_TRUE_EXACT;
    tl_plot_add_line(plot, &look, is_exact ? _("exact") : _("reference"), true_solution.times,
                     &true_solution, parts);
}

static char *describe(const TlCurve *wave, const char *symbol, const char *method) {
    const size_t length = tl_curve_length(wave);
    const TlRange range = tl_curve_range(wave, 0, length);
    if (range.low > range.high)
        return NULL;
    return g_strdup_printf(
        _("%s against time (%s), from t = %s to %s. It stays between %s and %s, and ends at %s."),
        symbol, method, tl_number_shown(tl_curve_time(wave, 0), 4).text,
        tl_number_shown(tl_curve_time(wave, length - 1), 4).text,
        tl_number_shown(range.low, 4).text, tl_number_shown(range.high, 4).text,
        tl_number_shown(tl_curve_value(wave, length - 1), 4).text);
}

static char *subtitle_of(const TlMethod *method) {
    if (method->kind == TL_METHOD_REFERENCE)
        return g_strdup_printf(_("tolerance %s"), tl_number_shown(method->tolerance, 3).text);
    return g_strdup_printf("θ = %s, h = %s", tl_number_shown(method->theta, 4).text,
                           tl_number_shown(method->step, 4).text);
}

TlPlot *tl_findings_waveform(const TlFindings *findings) {
    const TlExperiment *experiment = findings->experiment;
    const TlTrace *trace = findings->trace;
    const char *symbol = experiment->model->quantities[findings->choice.wave].symbol;
    g_autofree char *method = tl_method_label(&experiment->method);
    g_auto(TlCurve) wave =
        detailed_curve(trace->wave, findings->wave_detail ? findings->wave_detail->wave : NULL);

    TlPlot *plot = tl_findings_time_plot(findings, _("Waveform"));
    plot->subtitle = subtitle_of(&experiment->method);
    plot->y = (TlAxis){.label = g_strdup(symbol), .is_symbol = true};
    plot->description = describe(&wave, symbol, method);
    if (!plot->description && trace->is_finished)
        plot->message = g_strdup_printf(_("%s has no value in this run."), symbol);

    const TlLayer look = {
        .ink = tl_method_look(&experiment->method).ink,
        .weight = 1,
        .marker = tl_findings_marker(findings),
        .is_subject = true,
    };
    const TlLineParts parts = {
        .faint_from = SIZE_MAX,
        .fitted_until = MAX(tl_curve_count_until(&wave, tl_findings_calm_until(findings)), 2),
    };
    tl_plot_add_line(plot, &look, method, wave.times, &wave, parts);
    /* The reference is not drawn against itself. */
    if (findings->comparison && (experiment->method.kind != TL_METHOD_REFERENCE ||
                                 findings->comparison->standing.kind == TL_TRUE_EXACT))
        add_true_solution(findings, plot);
    return plot;
}
