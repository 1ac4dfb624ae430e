/* The bifurcation diagram, the largest exponent beneath it, and the current orbit. With the
 * branches shown, their points and the chosen orbit's multipliers take the place of exponent and
 * waveform. */
#include "base/i18n.h"
#include "boards/bifurcations/axes.h"
#include "boards/bifurcations/branch-layers.h"
#include "boards/bifurcations/branch-plots.h"
#include "boards/bifurcations/diagram-plots.h"
#include "boards/bifurcations/shared.h"
#include "boards/explore/plots.h"

enum {
    SLOT_BIFURCATION,
    SLOT_EXPONENT,
    SLOT_ORBIT,
    SLOT_WAVEFORM,
    SLOT_POINTS,
    SLOT_MULTIPLIERS,
    SLOT_COUNT,
};

typedef struct {
    TlPublisher publisher;
    TlSweepAxis axis;
    TlStudy *study;         /* NULL with a refusal, or if only the current run is wanted */
    const TlModel *tangent; /* NULL with a refusal, or if no exponents are wanted */
    GError *refusal;
    TlBranches *branches; /* NULL with a refusal, or if they are not shown */
    GError *branches_refusal;
} Diagram;

typedef struct {
    TlMeasureKind kind;
    TlStage stage;
    size_t columns;
    double progress; /* once it is done */
    bool is_preview; /* worth showing at once */
} Step;

/* The first preview is all that a dragged slider sees. A quick model gets there before the clock
 * asks for one, and then shows the same number of columns every time. */
static const Step STEPS[] = {
    {TL_MEASURE_MAXIMA, TL_STAGE_DRAFT, 64, 0.03, false},
    {TL_MEASURE_LYAPUNOV, TL_STAGE_DRAFT, 64, 0.06, false},
    {TL_MEASURE_MAXIMA, TL_STAGE_DRAFT, 512, 0.1, false},
    {TL_MEASURE_LYAPUNOV, TL_STAGE_DRAFT, 128, 0.15, true},
    {TL_MEASURE_MAXIMA, TL_STAGE_DRAFT, 1024, 0.2, false},
    {TL_MEASURE_MAXIMA, TL_STAGE_FINAL, SIZE_MAX, 0.65, false},
    {TL_MEASURE_LYAPUNOV, TL_STAGE_FINAL, SIZE_MAX, 1, false},
};

static bool wants_measure(const Diagram *diagram, TlMeasureKind kind) {
    if (kind == TL_MEASURE_LYAPUNOV)
        return diagram->tangent != NULL;
    return diagram->study && tl_publisher_wants(&diagram->publisher, SLOT_BIFURCATION);
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    const Diagram *diagram = (const Diagram *)publisher;
    const TlMeasureKind kinds[] = {TL_MEASURE_MAXIMA, TL_MEASURE_LYAPUNOV};
    uint64_t sum = 1 + tl_branches_progress_mark(diagram->branches);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (!wants_measure(diagram, kinds[i]))
            continue;
        const uint64_t part = tl_study_progress_mark(diagram->study, kinds[i]);
        if (part == 0 && !publisher->has_published)
            return 0;
        sum += part;
    }
    return sum;
}

static TlPlot *plot_of_slot(const Diagram *diagram, size_t slot) {
    const TlExperiment *experiment = diagram->publisher.job.experiment;
    if (slot == SLOT_BIFURCATION && diagram->study) {
        TlPlot *plot = tl_bifurcation_plot(diagram->study, &diagram->axis, experiment);
        if (diagram->branches)
            tl_plot_add_branches(plot, diagram->branches);
        return plot;
    }
    if (slot == SLOT_POINTS && diagram->branches)
        return tl_points_plot(diagram->branches, experiment);
    if (slot == SLOT_MULTIPLIERS && diagram->branches)
        return tl_multipliers_plot(diagram->branches);
    if (slot == SLOT_EXPONENT && diagram->tangent)
        return tl_exponent_plot(diagram->study, &diagram->axis, experiment);
    /* The scene's warning says why there are no branches. */
    return tl_plot_of_reason(_(diagram->publisher.job.board->slots[slot].title),
                             slot >= SLOT_POINTS ? _("None to show.") : diagram->refusal->message);
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    const Diagram *diagram = (const Diagram *)publisher;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (tl_publisher_wants(publisher, slot) && slot != SLOT_ORBIT && slot != SLOT_WAVEFORM)
            scene->plots[slot] = plot_of_slot(diagram, slot);
    }
    if (diagram->branches && scene->plots[SLOT_ORBIT]) {
        g_autoptr(TlPlot) run = scene->plots[SLOT_ORBIT];
        scene->plots[SLOT_ORBIT] =
            tl_chosen_orbit_plot(diagram->branches, publisher->job.experiment, run);
    }
    tl_scene_describe_branches(scene, diagram->branches, diagram->branches_refusal);

    if (diagram->study)
        tl_scene_describe_sweep(
            scene, tl_study_best(diagram->study, tl_publisher_wants(publisher, SLOT_BIFURCATION)
                                                     ? TL_MEASURE_MAXIMA
                                                     : TL_MEASURE_LYAPUNOV));
}

static bool refine(Diagram *diagram, const Step *step, double from) {
    TlMonitorPart part = tl_monitor_part(&diagram->publisher.job.monitor, from, step->progress);
    return !wants_measure(diagram, step->kind) ||
           tl_study_refine(diagram->study, step->kind, diagram->tangent, step->stage, step->columns,
                           &part.monitor);
}

/* They go on from where the last job left them, so a drag of the swept parameter finds them done.
 */
static bool follow_branches(Diagram *diagram, TlContinuationStage stage, double progress) {
    TlJob *job = &diagram->publisher.job;
    TlMonitorPart part = tl_monitor_part(&job->monitor, progress, progress);
    return tl_branches_run(diagram->branches, stage, &part.monitor) &&
           tl_branches_choose(diagram->branches, job->experiment, &part.monitor);
}

static bool work(Diagram *diagram) {
    TlPublisher *publisher = &diagram->publisher;
    const Step sketches[] = {{TL_MEASURE_MAXIMA, TL_STAGE_SKETCH, 64, 0, false},
                             {TL_MEASURE_LYAPUNOV, TL_STAGE_SKETCH, 32, 0, false}};
    if (!follow_branches(diagram, TL_CONTINUE_EQUILIBRIA, 0))
        return false;
    for (size_t i = 0; publisher->client->wants_previews && i < G_N_ELEMENTS(sketches); i++) {
        if (!refine(diagram, &sketches[i], 0))
            return false;
    }
    if (!tl_publisher_keep_run(publisher, SLOT_ORBIT, tl_phase_plot) ||
        !tl_publisher_keep_run(publisher, SLOT_WAVEFORM, tl_waveform_plot))
        return false;
    tl_publisher_preview(publisher);
    for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++) {
        if (!refine(diagram, &STEPS[i], i > 0 ? STEPS[i - 1].progress : 0))
            return false;
        if (!STEPS[i].is_preview)
            continue;
        tl_publisher_preview(publisher);
        if (!follow_branches(diagram, TL_CONTINUE_HOPF_ORBITS, STEPS[i].progress) ||
            !follow_branches(diagram, TL_CONTINUE_ALL, STEPS[i].progress))
            return false;
    }
    return true;
}

/* Both plots show the same stretch, whichever of them was zoomed. */
static TlSweepAxis axis_of(const TlJob *job) {
    const TlView *view = job->experiment->view;
    TlBounds zoom;
    const bool is_zoomed =
        tl_view_get_zoom(view, job->board->slots[SLOT_BIFURCATION].name, &zoom) ||
        tl_view_get_zoom(view, job->board->slots[SLOT_EXPONENT].name, &zoom);
    return tl_swept_axis(job->experiment, tl_view_over(job->experiment),
                         is_zoomed ? &zoom.x : NULL);
}

extern const TlBoard tl_diagram_board;

/* A slot that has no place is made only if it alone is asked for. */
static TlCell place(const TlExperiment *experiment, size_t slot) {
    const TlCell cell = tl_diagram_board.slots[slot].cell, none = {0};
    if (!tl_view_shows_branches(experiment))
        return slot >= SLOT_POINTS ? none : cell;
    if (slot == SLOT_ORBIT)
        return (TlCell){7, 0, 3, 4};
    return slot == SLOT_EXPONENT || slot == SLOT_WAVEFORM ? none : cell;
}

static void compute(TlJob *job) {
    Diagram diagram = {.publisher = {.progress_mark = progress_mark, .fill = fill},
                       .axis = axis_of(job)};
    tl_publisher_begin(&diagram.publisher, job);
    if (__builtin_popcount(job->slots) > 1)
        diagram.publisher.job.slots &= tl_board_placed_slots(job->board, job->experiment);
    if (tl_view_shows_branches(job->experiment) || diagram.publisher.job.slots >> SLOT_POINTS)
        diagram.branches = tl_job_branches(job, &diagram.axis, 1, &diagram.branches_refusal);
    if (tl_publisher_wants(&diagram.publisher, SLOT_BIFURCATION) ||
        tl_publisher_wants(&diagram.publisher, SLOT_EXPONENT))
        diagram.study =
            tl_study_of(job, &diagram.axis, 1, tl_view_var(job->experiment), &diagram.refusal);
    if (diagram.study && tl_publisher_wants(&diagram.publisher, SLOT_EXPONENT))
        diagram.tangent = tl_job_tangent(job, diagram.study, 1, &diagram.refusal);
    tl_publisher_end(&diagram.publisher, work(&diagram));
    g_clear_error(&diagram.refusal);
    g_clear_error(&diagram.branches_refusal);
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_controls_add_swept(controls, "over", _("Vary"), experiment, tl_view_over(experiment));
    tl_controls_add_var(controls, experiment, TL_PLACE_BAR);
    tl_controls_add_branches(controls, experiment, _("Branches"))->hint =
        g_strdup(_("Draw the equation’s own equilibria, orbits and bifurcations"));
    tl_controls_add_detail(controls, experiment);
    tl_controls_add(controls, TL_CONTROL_NUMBER, TL_BRANCH_NEAR_KEY, NULL, NULL)->place =
        TL_PLACE_NONE;
}

const TlBoard tl_diagram_board = {
    .name = "diagram",
    .title = N_("Diagram"),
    .page = TL_PAGE_BIFURCATIONS,
    .slots = {{"bifurcation", N_("Bifurcation diagram"), {0, 0, 7, 5}},
              {"exponent", N_("Largest Lyapunov exponent"), {0, 5, 7, 3}},
              {"orbit", N_("Phase portrait"), {7, 0, 3, 5}},
              {"present-waveform", N_("Waveform"), {7, 5, 3, 3}},
              {"points", N_("Bifurcation points"), {0, 5, 7, 3}},
              {"multipliers", N_("Floquet multipliers"), {7, 4, 3, 4}}},
    .slot_count = SLOT_COUNT,
    .place = place,
    .compute = compute,
    .list_controls = list_controls,
};
