/* The history before the start of the waveform, and the jump from it to the initial value. */
#include "base/i18n.h"
#include "boards/explore/exploration.h"

#include <math.h>

enum {
    HISTORY_POINTS = 400,
};

/* Shares of the time that the run takes on the plot. */
static const double most_shown = 0.3, least_with_jump = 0.04, least_shaded = 0.015,
                    least_named = 0.09;

/* How far before the start the equations read. Where that is not known, a little is shown. */
static double reach_of(const TlExploration *exploration, double duration) {
    const TlTrace *trace = exploration->trace;
    const TlModel *model = exploration->experiment->model;
    const TlRange read = tl_curve_range(&trace->delayed, 0, tl_curve_length(&trace->delayed));
    double reach = fmax(trace->longest_lag, exploration->experiment->start - read.low);
    for (size_t i = 1; i < model->delay_count; i++)
        if (model->delays[i].kind != TL_DELAY_CONSTANT)
            reach = fmax(reach, least_with_jump * duration);
    return model->integral_count > 0 ? fmax(reach, least_with_jump * duration) : reach;
}

static TlLayer *add_like(TlPlot *plot, TlLayerKind kind, const TlLayer *look) {
    TlLayer *layer = tl_plot_add(plot, kind, look->ink, NULL);
    layer->key = g_strdup(look->key);
    return layer;
}

/* The usual picture: a ring on the limit, a dot on the value, and dots between. */
static void add_jump(TlPlot *plot, const TlLayer *look, double time, double before, double after) {
    TlLayer *line = add_like(plot, TL_LAYER_LINE, look);
    line->dash = TL_DASH_DOTTED;
    line->is_backdrop = true;
    const double values[] = {before, after};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        tl_layer_add_point(line, time, values[i]);
        TlLayer *end = add_like(plot, TL_LAYER_POINTS, look);
        end->marker = i == 0 ? TL_MARKER_RING : TL_MARKER_DOT;
        end->is_backdrop = true;
        tl_layer_add_point(end, time, values[i]);
    }
}

static bool any_wave_may_jump(const TlExploration *exploration) {
    const TlModel *model = exploration->experiment->model;
    const TlTraced *traced = &exploration->selection.traced;
    for (size_t i = 0; i < traced->wave_count; i++)
        if (traced->waves[i] < model->state_count &&
            model->states[traced->waves[i]].initial != model->states[traced->waves[i]].history)
            return true;
    return false;
}

static void widen_axis(TlPlot *plot, double start, double span, double duration) {
    if (plot->x.range.low < start)
        return;
    plot->x.range.low = start - span;
    if (span < least_shaded * duration)
        return;
    TlLayer *band = tl_plot_add(plot, TL_LAYER_BAND_X, TL_INK_GUIDE,
                                span >= least_named * duration ? _("history") : NULL);
    band->area.x = (TlRange){-INFINITY, start};
    band->is_faint = true;
    tl_plot_lower_layers(plot, plot->layers->len - 1);
}

void tl_plot_add_history(TlPlot *plot, const TlExploration *exploration, size_t quantity,
                         const TlCurve *wave, const TlLayer *look) {
    const TlExperiment *experiment = exploration->experiment;
    const double start = experiment->start, duration = plot->x.range.high - start;
    const double reach = reach_of(exploration, duration);
    if (quantity >= experiment->model->state_count || !(reach > 0))
        return;
    const double least = any_wave_may_jump(exploration) ? least_with_jump * duration : 0;
    const double span = CLAMP(reach, least, most_shown * duration);
    widen_axis(plot, start, span, duration);

    g_auto(TlFormulas) history =
        tl_formulas_of(experiment->model->graph, &experiment->model->states[quantity].history, 1,
                       experiment->parameters);
    g_auto(TlCurve) curve = {tl_doubles_new(HISTORY_POINTS), tl_doubles_new(HISTORY_POINTS)};
    double value = NAN;
    for (size_t left = HISTORY_POINTS; left-- > 0;) {
        const double time = start - span * ((double)left / (HISTORY_POINTS - 1));
        tl_evaluator_run(history.evaluator, time, NULL, NULL, &value);
        g_array_append_val(curve.times, time);
        g_array_append_val(curve.values, value);
    }
    TlLayer *layer = add_like(plot, TL_LAYER_LINE, look);
    layer->dash = look->dash;
    layer->is_subject = true;
    tl_layer_set_points(layer, curve.times, curve.values, curve.times);
    const double initial = tl_curve_length(wave) > 0 ? tl_curve_value(wave, 0) : NAN;
    if (fabs(initial - value) > 1e-9 * fmax(fabs(initial), fabs(value)))
        add_jump(plot, look, start, value, initial);
}
