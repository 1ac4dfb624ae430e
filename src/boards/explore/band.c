#include "boards/explore/band.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/control.h"
#include "boards/explore/curve.h"
#include "solver/cost.h"
#include "solver/grid.h"
#include "solver/paths.h"

#include <math.h>

enum {
    INTERVALS = 500,
    MOST_USUAL_PATHS = 1024,
    MOST_PATHS = 1000000,
    DEVIATIONS = 2,
};

static const double SECONDS = 0.1, SECONDS_FOR_A_DRAW = 5e-9;

bool tl_view_wants_band(const TlExperiment *experiment) {
    return experiment->model->noise_term_count > 0 && tl_solver_check(experiment, NULL) &&
           tl_view_get_switch(experiment->view, "mean", true);
}

static uint64_t path_count(const TlExperiment *experiment) {
    const double asked = tl_view_get_number(experiment->view, "paths", NAN);
    if (asked >= 2)
        return (uint64_t)fmin(asked, MOST_PATHS);
    const double draws =
        (double)tl_grid_of(experiment).step_count * (double)experiment->model->noise_count;
    const double affordable = SECONDS / (tl_run_cost(experiment) + SECONDS_FOR_A_DRAW * draws);
    return (uint64_t)CLAMP(exp2(floor(log2(affordable))), TL_BATCH_PATHS, MOST_USUAL_PATHS);
}

void tl_band_list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const bool has_noise = experiment->model->noise_term_count > 0;
    const TlNumberText next = tl_number_exact(experiment->seed + 1U);
    TlControl *button =
        tl_controls_add(controls, TL_CONTROL_BUTTON, "method.seed", _("Another Path"), next.text);
    button->hint = g_strdup(_("Take the next seed for the noise"));
    button->place = has_noise ? TL_PLACE_BAR : TL_PLACE_NONE;

    TlControl *mean = tl_controls_add(controls, TL_CONTROL_SWITCH, "mean", _("Mean of many paths"),
                                      tl_view_wants_band(experiment) ? "yes" : "no");
    mean->hint = g_strdup(_("With a band of two standard deviations on each side"));
    const char *typed = tl_view_get(experiment->view, "paths");
    TlControl *paths =
        tl_controls_add(controls, TL_CONTROL_NUMBER, "paths", _("Paths"), typed ? typed : "");
    paths->hint = g_strdup(_("Automatic"));
    const double count = tl_view_get_number(experiment->view, "paths", 2);
    if (count < 2 || count > MOST_PATHS)
        paths->fault = g_strdup(_("The mean takes from 2 to a million paths."));
    mean->place = paths->place = has_noise ? TL_PLACE_MENU : TL_PLACE_NONE;
}

bool tl_band_has_waves(const TlEnsemble *band, const TlModel *model, const TlTraced *traced) {
    return band && band->experiment->model == model && band->quantity_count == traced->wave_count &&
           memcmp(band->quantities, traced->waves, traced->wave_count * sizeof(size_t)) == 0;
}

bool tl_band_update(TlEnsemble **kept, const TlExperiment *experiment, const TlTraced *traced,
                    TlMonitor *monitor) {
    const uint64_t wanted = path_count(experiment);
    if (!tl_band_has_waves(*kept, experiment->model, traced) ||
        !tl_experiment_same_run((*kept)->experiment, experiment) || (*kept)->path_count > wanted ||
        ((*kept)->path_count < wanted && (*kept)->path_count % TL_BATCH_PATHS)) {
        const TlGrid grid = tl_grid_of(experiment);
        const uint64_t intervals = MIN(grid.step_count, INTERVALS);
        double times[INTERVALS + 1];
        for (uint64_t i = 0; i <= intervals; i++)
            times[i] = tl_grid_time(&grid, grid.step_count * i / intervals);
        g_clear_pointer(kept, tl_ensemble_free);
        *kept =
            tl_ensemble_new(experiment, traced->waves, traced->wave_count, times, intervals + 1);
    }
    return tl_ensemble_extend(*kept, wanted, 0, monitor);
}

static void add_points(TlLayer *layer, const TlEnsemble *band, size_t wave, int deviations,
                       bool is_backwards) {
    for (size_t i = 0; i < band->count; i++) {
        const size_t time = is_backwards ? band->count - 1 - i : i;
        tl_layer_add_point(layer, band->times[time],
                           tl_ensemble_mean(band, time, wave) +
                               deviations * sqrt(tl_ensemble_variance(band, time, wave)));
    }
}

void tl_plot_add_band(TlPlot *plot, const TlEnsemble *band, size_t wave, const TlLayer *look) {
    const bool is_lone = band->quantity_count == 1;
    const TlInk ink = !is_lone                     ? look->ink
                      : look->ink == TL_INK_SECOND ? TL_INK_FIRST
                                                   : TL_INK_SECOND;
    const guint first = plot->layers->len;
    TlLayer *fill = tl_plot_add(plot, TL_LAYER_POLYGON, ink, NULL);
    add_points(fill, band, wave, DEVIATIONS, false);
    add_points(fill, band, wave, -DEVIATIONS, true);
    for (int side = -1; side <= 1; side++) {
        TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, ink, NULL);
        add_points(line, band, wave, side * DEVIATIONS, false);
        line->weight = side == 0 ? 0.9 : 0.4;
        line->is_faint = side != 0;
        line->dash = side == 0 ? TL_DASH_DASH_DOT : TL_DASH_SOLID;
        if (side == 0 && is_lone)
            line->label = g_strdup_printf(_("mean ± 2 s.d. of %s paths"),
                                          tl_number_count(band->path_count).text);
    }
    for (guint i = first; i < plot->layers->len; i++)
        ((TlLayer *)plot->layers->pdata[i])->key = g_strdup(is_lone ? "mean-band" : look->key);
    tl_plot_lower_layers(plot, first);
}
