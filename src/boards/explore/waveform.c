#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/exploration.h"

#include <math.h>

static TlCurve detailed_curve(const TlTimeSeries *whole, const TlTimeSeries *zoomed) {
    TlCurve curve = tl_time_series_curve(whole), detail = tl_time_series_curve(zoomed);
    tl_curve_splice(&curve, &detail);
    return curve;
}

static void add_true_solution(const TlExploration *exploration, TlPlot *plot) {
    const TlComparison *comparison = exploration->comparison;
    g_auto(TlCurve) true_solution = detailed_curve(
        comparison->wave,
        exploration->true_solution_detail ? exploration->true_solution_detail->wave : NULL);
    const double runaway_time = tl_runaway_time(&true_solution, comparison->status.outcome.stop);
    const TlLineParts parts = {
        .faint_from = tl_curve_count_until(&true_solution, comparison->status.reliable_until),
        .fitted_until = tl_curve_count_until(&true_solution, runaway_time),
    };
    const TlLook reference = tl_method_look(&(TlMethod){.kind = TL_METHOD_REFERENCE});
    const TlLayer look = {.ink = reference.ink, .dash = reference.dash, .weight = 0.6};
    const bool is_exact = comparison->status.kind == TL_TRUE_EXACT;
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
    if (!tl_method_has_step(method))
        return g_strdup_printf(_("tolerance %s"), tl_number_shown(method->tolerance, 3).text);
    return g_strdup_printf("θ = %s, h = %s", tl_number_shown(method->theta, 4).text,
                           tl_number_shown(method->step, 4).text);
}

TlPlot *tl_exploration_waveform(const TlExploration *exploration) {
    const TlExperiment *experiment = exploration->experiment;
    const TlTrace *trace = exploration->trace;
    const char *symbol = experiment->model->quantities[exploration->selection.wave].symbol;
    g_autofree char *method = tl_method_label(&experiment->method);
    g_auto(TlCurve) wave = detailed_curve(
        trace->wave, exploration->wave_detail ? exploration->wave_detail->wave : NULL);

    TlPlot *plot = tl_exploration_time_plot(exploration, _("Waveform"));
    plot->subtitle = subtitle_of(&experiment->method);
    plot->y = (TlAxis){.label = g_strdup(symbol), .is_symbol = true};
    plot->description = describe(&wave, symbol, method);
    if (!plot->description && trace->is_finished)
        plot->message = g_strdup_printf(_("%s is undefined in this run."), symbol);

    const TlLayer look = {
        .ink = tl_method_look(&experiment->method).ink,
        .weight = 1,
        .marker = tl_exploration_marker(exploration),
        .is_subject = true,
    };
    const TlLineParts parts = {
        .faint_from = SIZE_MAX,
        .fitted_until =
            MAX(tl_curve_count_until(&wave, tl_exploration_runaway_time(exploration)), 2),
    };
    tl_plot_add_line(plot, &look, method, wave.times, &wave, parts);
    /* The reference is not drawn against itself. */
    if (exploration->comparison && (tl_method_has_step(&experiment->method) ||
                                    exploration->comparison->status.kind == TL_TRUE_EXACT))
        add_true_solution(exploration, plot);
    return plot;
}
