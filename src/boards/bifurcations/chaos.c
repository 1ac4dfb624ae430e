/* The current run's Lyapunov exponents, Poincaré section, return map and spectrum. */
#include "analysis/lyapunov/tangent.h"
#include "analysis/oscillation/spikes.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "boards/bifurcations/chaos-plots.h"
#include "boards/bifurcations/shared.h"
#include "solver/grid.h"
#include "solver/lanes.h"

#include <math.h>

enum {
    SLOT_LYAPUNOV,
    SLOT_SECTION,
    SLOT_RETURN_MAP,
    SLOT_SPECTRUM,
    SLOT_COUNT,
};

enum {
    EXPONENTS = 3,
    SAMPLES_BETWEEN_MAXIMA = 200, /* enough to follow a spike */
    MOST_SAMPLES = 1 << 19,
};

typedef struct {
    TlPublisher publisher;
    TlStudy *study;
    const TlModel *tangent; /* NULL if exponents are refused or not wanted */

    const TlSweep *shown; /* the run of the latest plots */
    char *stop;
} Chaos;

/* A new plot in place of the slot's old one, to be filled at once. NULL if the slot is not wanted,
 * or is to show `reason`. */
static TlPlot *renew_plot(Chaos *chaos, size_t slot, const char *reason) {
    if (!tl_publisher_wants(&chaos->publisher, slot))
        return NULL;
    const char *title = _(chaos->publisher.job.board->slots[slot].title);
    tl_publisher_keep(&chaos->publisher, slot,
                      reason ? tl_plot_of_reason(title, reason) : tl_plot_new(title));
    return reason ? NULL : chaos->publisher.plots[slot];
}

static void round_off(const Chaos *chaos, TlPlot *plot, const TlSweep *sweep) {
    if (!plot->description)
        plot->description = g_strdup(plot->message);
    if (tl_study_is_sketch(chaos->study, sweep)) {
        g_free(plot->subtitle);
        plot->subtitle = tl_study_subtitle(chaos->study, sweep, NULL);
    }
}

/* Takes over the sentence, which may be NULL. The first about a run stands. */
static void note_stop(Chaos *chaos, const TlSweep *sweep, char *stop) {
    if (chaos->shown != sweep)
        g_clear_pointer(&chaos->stop, g_free);
    chaos->shown = sweep;
    if (chaos->stop)
        g_free(stop);
    else
        chaos->stop = stop;
}

static bool make_exponents(Chaos *chaos, const TlSweep *sweep, TlMonitor *monitor) {
    if (!chaos->tangent)
        return true;
    g_auto(TlGrowth) growth = {0};
    if (!tl_growth_measure_checked(chaos->tangent, &sweep->experiment, 1, sweep->measure.skip,
                                   &growth, monitor))
        return false;
    note_stop(chaos, sweep, tl_lane_outcome_describe(&growth.outcome, sweep->experiment));
    g_autofree char *warning = tl_growth_warning(&growth, sweep->experiment);
    TlPlot *plot = renew_plot(chaos, SLOT_LYAPUNOV, warning);
    if (plot) {
        tl_lyapunov_plot_fill(plot, &growth);
        round_off(chaos, plot, sweep);
    }
    return true;
}

static TlRecordingPlan plan_recording(const Chaos *chaos, const TlSweep *sweep) {
    TlRecordingPlan plan = {
        .quantities = {sweep->measure.quantity},
        .quantity_count = 1,
        .skip = sweep->measure.skip,
        .stride = 1,
        .most_count = MOST_SAMPLES,
    };
    if (!tl_study_is_sketch(chaos->study, sweep))
        plan.stride =
            (size_t)fmax(tl_study_steps_between_maxima(chaos->study) / SAMPLES_BETWEEN_MAXIMA, 1);
    for (size_t state = 0; state < sweep->experiment->model->state_count &&
                           plan.quantity_count < G_N_ELEMENTS(plan.quantities);
         state++) {
        if (state != sweep->measure.quantity)
            plan.quantities[plan.quantity_count++] = state;
    }
    return plan;
}

static bool make_recorded_plots(Chaos *chaos, const TlSweep *sweep, TlMonitor *monitor) {
    static void (*const fillers[])(TlPlot *, const TlRecordedRun *) = {
        [SLOT_SECTION] = tl_section_plot_fill,
        [SLOT_RETURN_MAP] = tl_return_map_plot_fill,
        [SLOT_SPECTRUM] = tl_spectrum_plot_fill,
    };
    if (chaos->publisher.job.slots == 1U << SLOT_LYAPUNOV)
        return true;
    const TlRecordingPlan plan = plan_recording(chaos, sweep);
    g_autoptr(TlTrajectory) recording = tl_trajectory_record(sweep->experiment, &plan, monitor);
    if (!recording)
        return false;
    note_stop(chaos, sweep, tl_outcome_describe_fault(&recording->outcome, sweep->experiment));
    g_autoptr(GArray) peaks = tl_peaks_of_series(recording->columns[0], recording->count);
    g_auto(TlSpikes) spikes = {sweep->experiment, plan.quantities[0], recording->times[0],
                               recording->spacing, NULL};
    for (guint i = 0; i < peaks->len; i++)
        tl_spikes_refine(&spikes, &g_array_index(peaks, TlPeak, i), monitor);
    const TlRecordedRun run = {
        .experiment = sweep->experiment,
        .recording = recording,
        .peaks = peaks,
        .level = tl_view_get_number(chaos->publisher.job.experiment->view, "level", NAN),
    };
    g_autofree char *reason = NULL;
    if (recording->outcome.stop != TL_STOP_NONE)
        reason = g_strdup(_("The run stopped early."));
    else if (peaks->len < 2)
        reason = g_strdup_printf(_("%s does not oscillate for t from %s to %s."),
                                 sweep->experiment->model->quantities[plan.quantities[0]].symbol,
                                 tl_number_shown(plan.skip, 6).text,
                                 tl_number_shown(sweep->experiment->end, 6).text);
    for (size_t slot = SLOT_SECTION; slot < SLOT_COUNT; slot++) {
        TlPlot *plot = renew_plot(chaos, slot, reason);
        if (plot) {
            fillers[slot](plot, &run);
            round_off(chaos, plot, sweep);
        }
    }
    return true;
}

static bool make_stage(Chaos *chaos, TlStage stage, double from, double to) {
    const TlSweep *sweep = tl_study_sweep(chaos->study, stage);
    if (!sweep || (stage != TL_STAGE_FINAL && !chaos->publisher.client->wants_previews))
        return true;
    const double between = from + (to - from) / 5;
    TlMonitorPart recording = tl_monitor_part(&chaos->publisher.job.monitor, from, between);
    TlMonitorPart exponents = tl_monitor_part(&chaos->publisher.job.monitor, between, to);
    if (!make_recorded_plots(chaos, sweep, &recording.monitor) ||
        !make_exponents(chaos, sweep, &exponents.monitor))
        return false;
    if (stage != TL_STAGE_FINAL)
        tl_publisher_preview(&chaos->publisher);
    return true;
}

static bool work(Chaos *chaos) {
    TlJob *job = &chaos->publisher.job;
    g_autoptr(GError) refusal = NULL;
    chaos->study = tl_study_of(job, NULL, 0, tl_view_var(job->experiment), &refusal);
    for (size_t slot = 0; !chaos->study && slot < SLOT_COUNT; slot++)
        renew_plot(chaos, slot, refusal->message);
    if (!chaos->study)
        return true;
    if (tl_publisher_wants(&chaos->publisher, SLOT_LYAPUNOV)) {
        const size_t count = MIN(EXPONENTS, tl_tangent_most(job->experiment->model));
        chaos->tangent = tl_job_tangent(job, chaos->study, count, &refusal);
        if (!chaos->tangent)
            renew_plot(chaos, SLOT_LYAPUNOV, refusal->message);
    }
    TlMonitorPart planning = tl_monitor_part(&job->monitor, 0, 0.05);
    return make_stage(chaos, TL_STAGE_SKETCH, 0, 0) &&
           tl_study_plan(chaos->study, &planning.monitor) &&
           make_stage(chaos, TL_STAGE_DRAFT, 0.05, 0.15) &&
           make_stage(chaos, TL_STAGE_FINAL, 0.15, 1);
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (tl_publisher_wants(publisher, slot) && !publisher->plots[slot] &&
            !publisher->has_published)
            return 0;
    }
    return 1;
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    const Chaos *chaos = (const Chaos *)publisher;
    if (!chaos->shown || tl_study_is_sketch(chaos->study, chaos->shown))
        return;
    scene->stop = g_strdup(chaos->stop);
    g_autofree char *pulse = tl_sweep_pulse_warning(chaos->shown);
    tl_scene_warn(scene, pulse);
    g_autofree char *steps =
        !tl_method_has_step(&chaos->shown->experiment->method)
            ? g_strdup(_("A run of the reference"))
            : g_strdup_printf(
                  _("A run of %s steps"),
                  tl_number_count(tl_grid_of(chaos->shown->experiment).step_count).text);
    scene->summary = tl_study_subtitle(chaos->study, chaos->shown, steps);
}

static void compute(TlJob *job) {
    Chaos chaos = {.publisher = {.progress_mark = progress_mark, .fill = fill}};
    tl_publisher_begin(&chaos.publisher, job);
    tl_publisher_end(&chaos.publisher, work(&chaos));
    g_free(chaos.stop);
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_controls_add_var(controls, experiment, TL_PLACE_BAR);
    const char *level = tl_view_get(experiment->view, "level");
    TlControl *control =
        tl_controls_add(controls, TL_CONTROL_NUMBER, "level", _("Section at"), level ? level : "");
    control->hint = g_strdup(_("its mean"));
    tl_controls_add_detail(controls, experiment);
}

const TlBoard tl_chaos_board = {
    .name = "chaos",
    .title = N_("Current run"),
    .page = TL_PAGE_BIFURCATIONS,
    .slots = {{"lyapunov", N_("Lyapunov exponents"), {0, 0, 1, 1}},
              {"section", N_("Poincaré section"), {1, 0, 1, 1}},
              {"return-map", N_("Return map"), {1, 1, 1, 1}},
              {"spectrum", N_("Power spectrum"), {0, 1, 1, 1}}},
    .slot_count = SLOT_COUNT,
    .compute = compute,
    .list_controls = list_controls,
};
