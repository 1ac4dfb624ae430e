#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "boards/explore/findings.h"

#include <math.h>

enum {
    MOST_READABLE_DIPS = 20,
    MOST_PEAKS = 80,
};

/* The curves often coincide, so each is thinner than the one that it is drawn over. */
static const struct {
    TlRival rival;
    TlDash dash;
    double weight;
} layering[] = {
    {TL_RIVAL_IMPLICIT, TL_DASH_SOLID, 2.4},
    {TL_RIVAL_NIM4, TL_DASH_DASHED, 1.5},
    {TL_RIVAL_OTHER_NIM, TL_DASH_DOTTED, 1.2},
    {TL_RIVAL_NIM3, TL_DASH_DASH_DOT, 0.9},
};

/* How often the error falls to half of a peak and doubles again, within some times. */
static size_t count_dips(const TlCurve *errors, TlRange times) {
    const size_t end = tl_curve_count_until(errors, times.high);
    size_t dips = 0;
    bool is_falling = false;
    double extreme = 0;
    for (size_t i = tl_curve_count_until(errors, times.low); i < end; i++) {
        const double error = tl_curve_value(errors, i);
        if (is_falling ? error < extreme : error > extreme) {
            extreme = error;
        } else if (is_falling ? error > 2 * extreme : 2 * error < extreme) {
            dips += is_falling;
            is_falling = !is_falling;
            extreme = error;
        }
    }
    return dips;
}

/* The stretch of time to take each peak from; 0 if the curves can be read as they are. */
static double peak_spacing(const TlFindings *findings, const TlCurve *errors, size_t count) {
    /* The error passes through zero twice in a period, and its two peaks differ. */
    const double dips_to_a_peak = 2.2;
    TlRange times = tl_findings_times(findings);
    TlBounds zoom;
    if (tl_view_get_zoom(findings->experiment->view, "error", &zoom))
        times = zoom.x;
    const TlCurve *longest = errors;
    for (size_t i = 1; i < count; i++)
        if (findings->comparison->rivals[i].next_node >
            findings->comparison->rivals[longest - errors].next_node)
            longest = &errors[i];
    const size_t dips = findings->choice.joins_peaks ? count_dips(longest, times) : 0;
    if (dips <= MOST_READABLE_DIPS)
        return 0;
    const double computed = fmin(times.high, tl_curve_time(longest, tl_curve_length(longest) - 1)) -
                            fmax(times.low, findings->experiment->start);
    return fmax(computed * dips_to_a_peak / (double)dips, (times.high - times.low) / MOST_PEAKS);
}

/* The point of largest error in each stretch of time. */
static TlCurve peaks_of(const TlCurve *errors, double spacing) {
    const size_t length = tl_curve_length(errors);
    TlCurve peaks = {tl_doubles_new(MOST_PEAKS), tl_doubles_new(MOST_PEAKS)};
    for (size_t first = 0, end = 0; first < length; first = end) {
        const double start = tl_curve_time(errors, 0);
        const double stretch = floor((tl_curve_time(errors, first) - start) / spacing);
        double until = start + (stretch + 1) * spacing;
        /* A short last stretch may hold no peak, so it joins the one before. */
        if (until + spacing > tl_curve_time(errors, length - 1))
            until = INFINITY;
        end = MAX(tl_curve_count_until(errors, until), first + 1);
        size_t peak = first;
        for (size_t i = first + 1; i < end; i++)
            if (G_UNLIKELY(tl_curve_value(errors, i) > tl_curve_value(errors, peak)))
                peak = i;
        g_array_append_vals(peaks.times, &g_array_index(errors->times, double, peak), 1);
        g_array_append_vals(peaks.values, &g_array_index(errors->values, double, peak), 1);
    }
    return peaks;
}

/* An error far above the solution says only that the method has failed. */
static size_t count_before_failure(const TlFindings *findings, const TlCurve *errors) {
    const double failed_error = 1e4;
    const size_t least_fitted = 3;
    const double limit = failed_error * findings->comparison->size;
    const size_t shown = tl_curve_count_until(errors, tl_findings_times(findings).high);
    size_t count = MIN(least_fitted, shown);
    while (count < shown && !(limit > 0 && tl_curve_value(errors, count) > limit))
        count++;
    const TlOutcome *truth = &findings->comparison->standing.outcome;
    return MIN(count, tl_curve_count_before_runaway(errors, truth->stop));
}

static void add_curves(const TlFindings *findings, const TlCurve *errors, TlPlot *plot) {
    for (size_t i = 0; i < G_N_ELEMENTS(layering); i++) {
        const TlRival rival = layering[i].rival;
        const TlCurve *curve = &errors[rival];
        const TlLayer look = {
            .ink = tl_rival_ink(rival),
            .dash = layering[i].dash,
            .weight = layering[i].weight,
            .is_subject = rival == tl_rival_own(findings->experiment),
        };
        const TlLineParts parts = {
            .faint_from = tl_curve_count_until(curve, tl_findings_reliable_until(findings)),
            .fitted_until = count_before_failure(findings, curve),
        };
        g_autofree char *label = tl_rival_label(findings->experiment, rival);
        tl_plot_add_line(plot, &look, label, curve->times, curve, parts);
    }
}

/* Shades the errors that are too small for the truth to measure, if the curves go down there. */
static void mark_uncertainty(const TlFindings *findings, double least_peak, TlPlot *plot) {
    const double uncertainty = findings->comparison->uncertainty;
    if (!(least_peak < 3 * uncertainty) || findings->comparison->standing.kind == TL_TRUTH_EXACT)
        return;
    TlLayer *band =
        tl_plot_add(plot, TL_LAYER_BAND_Y, TL_INK_GUIDE, _("within the reference’s own error"));
    band->area.y = (TlRange){-INFINITY, uncertainty};
    band->is_backdrop = true;
}

static char *describe(const TlFindings *findings, const TlPlot *plot, const double *largest) {
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%s against time, on a logarithmic scale."), plot->title);
    for (TlRival rival = 0; rival < findings->comparison->rival_count; rival++) {
        if (largest[rival] < 0)
            continue;
        g_autofree char *label = tl_rival_label(findings->experiment, rival);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("At most %s for “%s”."),
                               tl_number_shown(largest[rival], 2).text, label);
    }
    g_autofree char *notice =
        tl_unreliable_notice(&findings->comparison->standing, findings->experiment->end);
    if (notice)
        g_string_append_printf(text, " %s", notice);
    return g_string_free(text, FALSE);
}

static char *subtitle_of(TlTruthKind kind, bool shows_peaks) {
    if (kind == TL_TRUTH_EXACT)
        return g_strdup(shows_peaks ? _("its peaks, against the exact solution")
                                    : _("against the exact solution"));
    return g_strdup(shows_peaks ? _("its peaks, against the reference")
                                : _("against the reference"));
}

static void add_errors(const TlFindings *findings, TlPlot *plot) {
    const TlComparison *comparison = findings->comparison;
    TlCurve errors[TL_RIVAL_COUNT] = {0};
    double largest[TL_RIVAL_COUNT], least_peak = INFINITY;
    bool has_error = false;
    for (TlRival rival = 0; rival < comparison->rival_count; rival++) {
        errors[rival] = tl_series_curve(comparison->rivals[rival].errors);
        TlCurve detail = tl_series_curve(
            findings->error_detail ? findings->error_detail->rivals[rival].errors : NULL);
        tl_curve_splice(&errors[rival], &detail);
        largest[rival] = tl_findings_largest_error(findings, rival);
        least_peak = largest[rival] > 0 ? fmin(least_peak, largest[rival]) : least_peak;
        has_error = has_error || largest[rival] > 0 ||
                    tl_curve_range(&errors[rival], 0, tl_curve_length(&errors[rival])).high > 0;
    }
    const double spacing = peak_spacing(findings, errors, comparison->rival_count);
    for (TlRival rival = 0; spacing > 0 && rival < comparison->rival_count; rival++) {
        const TlCurve peaks = peaks_of(&errors[rival], spacing);
        tl_curve_clear(&errors[rival]);
        errors[rival] = peaks;
    }
    plot->subtitle = subtitle_of(comparison->standing.kind, spacing > 0);
    plot->description = describe(findings, plot, largest);
    plot->refines_on_zoom |= findings->choice.joins_peaks;
    if (!has_error && comparison->is_finished)
        plot->message = g_strdup(comparison->next_node > 1 && tl_curve_length(errors) > 1
                                     ? _("The error is zero at every step.")
                                     : _("No step could be compared."));
    mark_uncertainty(findings, least_peak, plot);
    add_curves(findings, errors, plot);
    for (TlRival rival = 0; rival < comparison->rival_count; rival++)
        tl_curve_clear(&errors[rival]);
}

TlPlot *tl_findings_errors(const TlFindings *findings) {
    const TlMeasured measured = findings->choice.measured;
    const char *symbol = findings->experiment->model->quantities[measured.first].symbol;
    g_autofree char *title = measured.count > 1 ? g_strdup(_("Largest error of the states"))
                                                : g_strdup_printf(_("Error in %s"), symbol);
    TlPlot *plot = tl_findings_time_plot(findings, title);
    plot->y = (TlAxis){.label = g_strdup(_("absolute error")), .is_log = true};
    if (findings->comparison)
        add_errors(findings, plot);
    return plot;
}
