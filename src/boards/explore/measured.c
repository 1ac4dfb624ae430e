/* Measurements on the waveform. */
#include "analysis/fit/measurements.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/exploration.h"
#include "model/data/data.h"

#include <math.h>

enum {
    MOST_RINGS = 400, /* more would hide the curve, and become specks without error bars */
};

static const double MISFIT_WORK = 3e8;

static TlLayer *add_layer(TlPlot *plot, TlLayerKind kind, const TlLayer *look, const char *label) {
    TlLayer *layer = tl_plot_add(plot, kind, label ? TL_INK_SECOND : look->ink, label);
    layer->key = g_strdup(look->stands_for_run ? "measurements" : look->key);
    return layer;
}

static void add_error_bars(TlLayer *layer, const TlObservation *observation) {
    layer->weight = 0.6;
    for (guint i = 0; i < observation->times->len; i++) {
        const double time = g_array_index(observation->times, double, i);
        const double value = g_array_index(observation->values, double, i);
        const double sigma = g_array_index(observation->uncertainties, double, i);
        tl_layer_add_point(layer, time, value - sigma);
        tl_layer_add_point(layer, time, value + sigma);
        tl_layer_add_point(layer, time, NAN);
    }
}

void tl_plot_add_measurements(TlPlot *plot, const TlModel *model, size_t quantity,
                              const TlLayer *look) {
    for (size_t k = 0; k < tl_model_observation_count(model); k++) {
        const TlObservation *observation = tl_model_observation(model, k);
        if (observation->quantity != quantity)
            continue;
        const bool is_sparse = observation->times->len <= MOST_RINGS;
        /* Beside several curves, the points take their own curve's ink and need no label. */
        const char *label = look->stands_for_run ? observation->heading : NULL;
        if (is_sparse && observation->uncertainties) {
            TlLayer *bars = add_layer(plot, TL_LAYER_LINE, look, NULL);
            bars->ink = label ? TL_INK_SECOND : look->ink;
            add_error_bars(bars, observation);
        }
        TlLayer *points = add_layer(plot, TL_LAYER_POINTS, look, label);
        points->marker = is_sparse ? TL_MARKER_RING : TL_MARKER_SPECK;
        tl_layer_set_points(points, observation->times, observation->values, NULL);
    }
}

void tl_plot_add_misfit(TlPlot *plot, const TlExploration *exploration) {
    const TlExperiment *experiment = exploration->experiment;
    if (tl_model_observation_count(experiment->model) == 0 || !exploration->trace->is_finished)
        return;
    const double misfit = tl_misfit(experiment, MISFIT_WORK);
    if (isnan(misfit))
        return;
    const bool is_weighted = tl_model_observation(experiment->model, 0)->uncertainties != NULL;
    g_autofree char *settings = plot->subtitle;
    /* Translators: the settings, then the root mean square of the residuals. */
    plot->subtitle =
        g_strdup_printf(is_weighted ? _("%s; rms misfit %s σ") : _("%s; rms misfit %s"), settings,
                        tl_number_shown(misfit, 3).text);
}
