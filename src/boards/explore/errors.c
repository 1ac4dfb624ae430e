/* The plot of the compared methods' global errors against time. */
#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "boards/explore/exploration.h"
#include "boards/explore/upper-envelope.h"

#include <math.h>

/* The curves often coincide, so each is thinner than the one that it is drawn over. */
static const struct {
    TlComparedMethod which;
    double weight;
    const char *key;
} layering[] = {
    {TL_COMPARED_IMPLICIT, 2.6, "error-implicit"},
    {TL_COMPARED_NIM4, 1.6, "error-nim4"},
    {TL_COMPARED_OTHER_NIM, 1.2, "error-nim"},
    {TL_COMPARED_NIM3, 0.8, "error-nim3"},
};

/* An error far above the solution says only that the method has failed. */
static size_t count_before_failure(const TlExploration *exploration, const TlCurve *errors) {
    const double failed_error = 1e4;
    const size_t least_fitted = 3, length = tl_curve_length(errors);
    const double limit = failed_error * exploration->comparison->size;
    size_t count = MIN(least_fitted, length);
    while (count < length && !(limit > 0 && fabs(tl_curve_value(errors, count)) > limit))
        count++;
    const TlStop true_solution_stop = exploration->comparison->status.outcome.stop;
    return MIN(count, tl_curve_count_until(errors, tl_runaway_time(errors, true_solution_stop)));
}

static size_t count_leading_zeros(const TlCurve *errors) {
    size_t count = 0;
    while (count + 1 < tl_curve_length(errors) && tl_curve_value(errors, count) == 0)
        count++;
    return count;
}

/* The whole curves beneath their envelopes. Their dips only happen to be as deep as they are, so
 * the axis is not fitted to them. */
static void add_bands(const TlExploration *exploration, const TlCurve *errors,
                      const TlCurve *envelopes, TlPlot *plot) {
    for (size_t i = 0; i < G_N_ELEMENTS(layering); i++) {
        const TlComparedMethod which = layering[i].which;
        if (!envelopes[which].values)
            continue;
        const TlMethod method = tl_compared_method(exploration->experiment, which);
        TlLayer *layer = tl_plot_add(plot, TL_LAYER_AREA, tl_method_look(&method).ink, NULL);
        layer->key = g_strdup(layering[i].key);
        layer->is_backdrop = true;
        layer->is_faint = which != tl_compared_own(exploration->experiment);
        tl_layer_set_points(layer, errors[which].times, errors[which].values, NULL);
    }
}

static void add_curves(const TlExploration *exploration, const TlCurve *errors, TlPlot *plot) {
    for (size_t i = 0; i < G_N_ELEMENTS(layering); i++) {
        const TlComparedMethod which = layering[i].which;
        const TlCurve *curve = &errors[which];
        const TlMethod method = tl_compared_method(exploration->experiment, which);
        const TlLayer look = {
            .key = layering[i].key,
            .ink = tl_method_look(&method).ink,
            .dash = tl_method_look(&method).dash,
            .weight = layering[i].weight,
            .is_subject = which == tl_compared_own(exploration->experiment),
        };
        const TlLineParts parts = {
            .hidden_until = plot->y.is_log ? count_leading_zeros(curve) : 0,
            .faint_from = tl_curve_count_until(curve, tl_exploration_reliable_until(exploration)),
            .fitted_until = count_before_failure(exploration, curve),
        };
        g_autofree char *label = tl_compared_label(exploration->experiment, which);
        tl_plot_add_line(plot, &look, label, curve->times, curve, parts);
    }
}

/* Judged by the points between two times and the nearest on each side. */
static bool stays_below(const TlCurve *errors, double from, double to, double limit) {
    const size_t length = tl_curve_length(errors), first = tl_curve_count_until(errors, from);
    const size_t end = MIN(tl_curve_count_until(errors, to) + 1, length);
    for (size_t i = MAX(first, 1) - 1; i < end; i++)
        if (tl_curve_value(errors, i) >= limit)
            return false;
    return first < length;
}

/* Whether an error is often too small for the reference to measure. */
static bool sinks_into_uncertainty(const TlComparison *comparison, const TlCurve *errors) {
    const TlCurve *uncertainty = &comparison->uncertainty;
    size_t sunk = 0;
    for (size_t i = 1; i < tl_curve_length(uncertainty); i++) {
        bool is_sunk = false;
        for (size_t which = 0; which < comparison->compared_count; which++)
            is_sunk |= stays_below(&errors[which], tl_curve_time(uncertainty, i - 1),
                                   tl_curve_time(uncertainty, i), tl_curve_value(uncertainty, i));
        sunk += is_sunk;
    }
    return comparison->status.kind != TL_TRUE_EXACT && sunk > tl_curve_length(uncertainty) / 6;
}

static void add_uncertainty(const TlCurve *uncertainty, TlPlot *plot) {
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_GUIDE, _("reference’s own error"));
    tl_layer_set_points(layer, uncertainty->times, uncertainty->values, NULL);
}

static char *describe(const TlExploration *exploration, const TlPlot *plot, const double *largest) {
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    plot->y.is_log ? _("%s against time, on a logarithmic scale.")
                                   : _("%s against time, with its sign."),
                    plot->title);
    for (TlComparedMethod which = 0; which < exploration->comparison->compared_count; which++) {
        if (largest[which] < 0)
            continue;
        g_autofree char *label = tl_compared_label(exploration->experiment, which);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("At most %s for “%s”."),
                               tl_number_shown(largest[which], 2).text, label);
    }
    g_autofree char *notice =
        tl_unreliable_notice(&exploration->comparison->status, exploration->experiment->end);
    if (notice)
        g_string_append_printf(text, " %s", notice);
    return g_string_free(text, FALSE);
}

static char *subtitle_of(const TlComparison *comparison, bool has_envelopes) {
    const char *against =
        comparison->is_against_finer_run             ? _("against the same method with h/4")
        : comparison->status.kind == TL_TRUE_EXACT   ? _("against the exact solution")
        : comparison->status.kind == TL_TRUE_REFINED ? _("against h/100 on the same path")
                                                     : _("against the reference");
    return has_envelopes ? g_strdup_printf(_("its envelope, %s"), against) : g_strdup(against);
}

/* Puts envelopes in place of the errors that need them, over bands. */
static bool envelop(const TlExploration *exploration, TlCurve *errors, TlPlot *plot) {
    const TlComparison *comparison = exploration->comparison;
    const double rounding = 1e-13;
    double noise_floor = rounding * comparison->size;
    if (sinks_into_uncertainty(comparison, errors))
        noise_floor =
            tl_curve_value(&comparison->uncertainty, tl_curve_length(&comparison->uncertainty) / 2);
    TlBounds shown = {.x = plot->x.range};
    tl_view_get_zoom(exploration->experiment->view, "error", &shown);
    plot->refines_on_zoom = true;
    TlCurve envelopes[TL_COMPARED_COUNT] = {0};
    if (!tl_upper_envelopes(errors, comparison->compared_count, shown.x, noise_floor, envelopes))
        return false;
    add_bands(exploration, errors, envelopes, plot);
    double top = 0;
    for (TlComparedMethod which = 0; which < comparison->compared_count; which++) {
        if (envelopes[which].values) {
            top = fmax(top, tl_curve_size(&envelopes[which],
                                          count_before_failure(exploration, &envelopes[which])));
            tl_curve_clear(&errors[which]);
            errors[which] = envelopes[which];
        }
    }
    /* A note without words, so that the axis leaves room for the bands beneath level envelopes. */
    const double least_ratio = 30;
    tl_plot_add(plot, TL_LAYER_NOTE, TL_INK_GUIDE, NULL)->area =
        (TlBounds){plot->x.range, {top / least_ratio, top}};
    return true;
}

static void add_errors(const TlExploration *exploration, TlPlot *plot) {
    const TlComparison *comparison = exploration->comparison;
    TlCurve errors[TL_COMPARED_COUNT] = {0};
    double largest[TL_COMPARED_COUNT];
    bool has_error = false;
    size_t longest = 0;
    for (TlComparedMethod which = 0; which < comparison->compared_count; which++) {
        errors[which] = tl_time_series_curve(comparison->compared[which].errors);
        TlCurve detail = tl_time_series_curve(
            exploration->error_detail ? exploration->error_detail->compared[which].errors : NULL);
        tl_curve_splice(&errors[which], &detail);
        longest = MAX(longest, tl_curve_length(&errors[which]));
        largest[which] = tl_exploration_largest_error(exploration, which);
        has_error = has_error || largest[which] > 0 ||
                    tl_curve_size(&errors[which], tl_curve_length(&errors[which])) > 0;
    }
    const bool has_envelopes = plot->y.is_log && exploration->selection.shows_envelope &&
                               envelop(exploration, errors, plot);
    if (!plot->y.is_log)
        tl_plot_add(plot, TL_LAYER_RULE_Y, TL_INK_GUIDE, NULL);
    else if (sinks_into_uncertainty(comparison, errors))
        add_uncertainty(&comparison->uncertainty, plot);
    plot->subtitle = subtitle_of(comparison, has_envelopes);
    if (exploration->selection.spares_errors && exploration->has_controls) {
        g_autofree char *against = plot->subtitle;
        plot->subtitle = g_strdup_printf(_("%s; “All errors” adds the slow comparisons"), against);
    }
    plot->description = describe(exploration, plot, largest);
    if (!has_error && comparison->is_finished)
        plot->message = g_strdup(comparison->next_node > 1 && longest > 1
                                     ? _("The error is zero at every step.")
                                     : _("No step could be compared."));
    add_curves(exploration, errors, plot);
    for (TlComparedMethod which = 0; which < comparison->compared_count; which++)
        tl_curve_clear(&errors[which]);
}

TlPlot *tl_exploration_errors(const TlExploration *exploration) {
    const TlMeasured measured = exploration->selection.measured;
    const char *symbol = exploration->experiment->model->quantities[measured.first].symbol;
    g_autofree char *title = measured.count > 1 ? g_strdup(_("Largest error of the states"))
                                                : g_strdup_printf(_("Error in %s"), symbol);
    TlPlot *plot = tl_exploration_time_plot(exploration, title);
    const bool is_signed = exploration->selection.is_signed;
    plot->y = (TlAxis){.label = g_strdup(is_signed ? _("signed error") : _("absolute error")),
                       .is_log = !is_signed};
    if (exploration->comparison)
        add_errors(exploration, plot);
    else if (!exploration->wants_true_solution)
        plot->message =
            g_strdup(_("The errors of the θ-methods are left out. “All errors” computes them."));
    return plot;
}
