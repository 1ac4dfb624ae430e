#include "boards/stability/regions.h"

#include "base/i18n.h"
#include "base/number.h"
#include "solver/cost.h"

#include <math.h>

enum {
    MOST_INTERVALS = 2048,
};

static const double preview_work = 1e7, full_work = 5e8;

void tl_region_start_grid(TlPlot *plot, TlLayer *layer, TlBounds area, size_t side) {
    layer->area = area;
    layer->is_backdrop = true;
    layer->grid_width = layer->grid_height = side;
    layer->grid = g_array_new(FALSE, TRUE, sizeof(double));
    g_array_set_size(layer->grid, (guint)(side * side));
    plot->refines_on_zoom = true;
}

double tl_grid_position(TlRange range, size_t index, size_t side) {
    return range.low + (range.high - range.low) * (double)index / (double)(side - 1);
}

TlRange tl_range_widened(TlRange range, double factor) {
    const double margin = (range.high - range.low) * (factor - 1) / 2;
    return (TlRange){range.low - margin, range.high + margin};
}

char *tl_complex_pair_text(double real, double imaginary, int digits) {
    if (imaginary == 0)
        return g_strdup(tl_number_shown(real, digits).text);
    return g_strdup_printf("%s ± %si", tl_number_shown(real, digits).text,
                           tl_number_shown(fabs(imaginary), digits).text);
}

/* As many as the eigenvalues can be afforded for. */
static size_t affordable_intervals(const TlModel *model, double work) {
    const double n = (double)model->state_count;
    const double point_work =
        2e3 + 5 * n * n * n + (n + (double)model->delay_count) * tl_evaluation_work(model);
    const double intervals = fmin(work / point_work, 8 * MOST_INTERVALS / n);
    return 2 * (size_t)(CLAMP(intervals, 2, MOST_INTERVALS) / 2);
}

TlTrajectory *tl_job_track(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const double work = is_preview ? preview_work : full_work;
    const size_t intervals = affordable_intervals(experiment->model, work);
    TlTrajectory *track = tl_trajectory_experiment(experiment, TL_TRAJECTORY_ARGUMENTS, intervals,
                                                   work, &job->monitor);
    const bool is_whole =
        track && (track->outcome.stop != TL_STOP_NONE ||
                  (track->count > 0 && track->times[track->count - 1] == experiment->end));
    content->is_rough |=
        is_preview && (!is_whole || intervals < affordable_intervals(experiment->model, full_work));
    return track;
}

static void compute(TlJob *job) {
    tl_job_run_passes(job, (TlSlotMaker[]){tl_make_region_slot, tl_make_delay_region_slot});
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const bool is_close = tl_view_get_switch(experiment->view, "origin", false);
    tl_controls_add(controls, TL_CONTROL_SWITCH, "origin", _("Near the origin"),
                    is_close ? "yes" : "no")
        ->hint = g_strdup(_("Show the (a, b) plane on the scale of the delay, not of the step"));
}

const TlBoard tl_regions_board = {
    .name = "regions",
    .title = N_("The method"),
    .page = TL_PAGE_STABILITY,
    .slots = {{"region", N_("Stability region"), {0, 0, 1, 1}},
              {"delay-region", N_("With a delay"), {1, 0, 1, 1}}},
    .slot_count = 2,
    .compute = compute,
    .list_controls = list_controls,
};
