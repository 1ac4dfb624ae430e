#include "boards/accuracy/curves.h"

#include "base/i18n.h"
#include "boards/look.h"
#include "solver/solver.h"

#include <math.h>

TlMethod tl_curve_method(const TlExperiment *experiment, size_t which) {
    return tl_method_as(experiment, which == 0 ? TL_METHOD_NIM : TL_METHOD_IMPLICIT);
}

TlLayer *tl_add_method_curve(TlPlot *plot, const TlExperiment *experiment, size_t which) {
    const TlMethod method = tl_curve_method(experiment, which);
    TlLayer *curve = tl_plot_add_method(plot, TL_LAYER_LINE, &method);
    const TlMethod own = tl_fixed_step_method(experiment);
    curve->is_subject = tl_method_same_formula(&method, &own);
    return curve;
}

double tl_shown_error(const TlErrorEstimate *estimate) {
    return estimate->error > 0 && estimate->kind != TL_ESTIMATE_DIVERGED ? estimate->error : NAN;
}

static bool is_lost(const TlErrorEstimate *estimate) {
    return estimate->kind == TL_ESTIMATE_ROUNDING || estimate->kind == TL_ESTIMATE_BELOW_REFERENCE;
}

void tl_floor_note(TlFloor *floor, const TlErrorEstimate *estimate) {
    if (is_lost(estimate) && estimate->floor > floor->level)
        *floor = (TlFloor){estimate->floor, estimate->kind == TL_ESTIMATE_BELOW_REFERENCE};
}

void tl_add_floor(TlPlot *plot, TlFloor floor) {
    if (!(floor.level > 0))
        return;
    const char *label = floor.is_of_reference ? _("beyond the reference") : _("lost in rounding");
    TlLayer *band = tl_plot_add(plot, TL_LAYER_BAND_Y, TL_INK_GUIDE, label);
    band->area.y = (TlRange){-INFINITY, floor.level};
    band->is_backdrop = true;
}

bool tl_layer_has_errors(const TlLayer *curve) {
    for (size_t point = 0; point < curve->count; point++)
        if (tl_layer_values(curve, curve->y)[point] > 0)
            return true;
    return false;
}

bool tl_explain_if_empty(TlPlot *plot, const TlExperiment *experiment,
                         const TlErrorEstimate *estimate) {
    bool is_empty = true;
    for (guint i = 0; i < plot->layers->len; i++) {
        TlLayer *layer = plot->layers->pdata[i];
        if (layer->kind != TL_LAYER_LINE)
            continue;
        is_empty &= !tl_layer_has_errors(layer);
        if (!tl_layer_has_errors(layer)) {
            g_autofree char *name = layer->label;
            layer->label = g_strdup_printf(_("%s: no result"), name);
        }
    }
    if (!is_empty)
        return false;
    plot->message = tl_estimate_describe_stop(estimate, experiment);
    if (!plot->message)
        plot->message = g_strdup(
            is_lost(estimate) ? _("On this problem the methods make no error that can be measured.")
                              : _("No run that fits in the time stays near the solution."));
    return true;
}
