/* The Explore board: publishes the run without waiting for what it is compared with. */
#include "analysis/error/rows.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/explore/explorer.h"
#include "boards/explore/plots.h"
#include "solver/cost.h"

#include <math.h>

/* In microseconds. */
enum {
    EQUILIBRIA_AFTER = 25000, /* they wait no longer than this for the errors */
    LONGEST_STALE = 500000,   /* that a plot of earlier settings stays while a slider moves */
};

static bool has_same_true_solution(const TlComparison *comparison,
                                   const TlExploration *exploration) {
    return comparison && !comparison->is_against_finer_run &&
           comparison->status.kind != TL_TRUE_REFINED &&
           tl_experiment_same_problem(comparison->experiment, exploration->experiment) &&
           tl_traced_same_waves(&comparison->selection.traced, &exploration->selection.traced);
}

/* While only the method changes, a preview has the true solution of the last position. */
static void choose_true_solution(const TlExplorer *explorer, TlExploration *exploration) {
    const TlExplorerCache *kept = explorer->kept;
    exploration->true_solution = exploration->comparison;
    if (!explorer->borrows || explorer->shows_errors || !exploration->wants_true_solution ||
        !has_same_true_solution(kept->earlier, exploration))
        return;
    exploration->true_solution = kept->earlier;
    if (has_same_true_solution(kept->true_solution_detail, exploration))
        exploration->true_solution_detail = kept->true_solution_detail;
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    return ((const TlExplorer *)publisher)->slices_done;
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    static TlPlot *(*const make_plot[TL_SLOT_COUNT])(const TlExploration *) = {
        tl_exploration_waveform, tl_exploration_phase, tl_exploration_errors,
        tl_exploration_space_time};
    const TlExplorer *explorer = (const TlExplorer *)publisher;
    TlExplorerCache *kept = explorer->kept;
    TlExploration exploration = explorer->exploration;
    choose_true_solution(explorer, &exploration);
    if (explorer->borrows && explorer->wants_equilibria && kept->equilibria &&
        kept->equilibria->experiment->model == scene->experiment->model)
        exploration.equilibria = kept->equilibria;
    /* Under a slider the last position's band stays; else it has the paths run so far. */
    if (explorer->wants_band &&
        tl_band_has_waves(kept->band, scene->experiment->model, &exploration.selection.traced) &&
        kept->band->path_count > 1 &&
        (explorer->borrows || tl_experiment_same_run(kept->band->experiment, scene->experiment)))
        exploration.band = kept->band;
    for (size_t slot = 0; slot < TL_SLOT_COUNT; slot++) {
        const bool is_absent = slot == TL_SLOT_SPACE_TIME &&
                               exploration.selection.traced.space.row_count == 0 &&
                               publisher->job.slots != 1U << slot;
        if (!tl_publisher_wants(publisher, slot) || is_absent)
            continue;
        if (explorer->shows_errors && slot != TL_SLOT_ERROR) {
            scene->plots[slot] = tl_plot_ref(kept->preview->plots[slot]);
            continue;
        }
        if (slot == TL_SLOT_ERROR && explorer->borrows && !explorer->shows_errors) {
            scene->plots[slot] = tl_plot_ref(kept->scene->plots[slot]);
            scene->stale_slots = 1U << slot;
            continue;
        }
        scene->plots[slot] = make_plot[slot](&exploration);
        tl_plot_hide_listed(scene->plots[slot], scene->experiment->view);
    }
    if (!explorer->borrows) {
        tl_exploration_describe(&exploration, scene);
    } else {
        scene->looks_complete = true;
        scene->summary = g_strdup(kept->scene->summary);
        scene->stop = tl_exploration_failure(&exploration);
        g_free(scene->warning);
        scene->warning = g_strdup(kept->scene->warning);
    }
    if (exploration.trace->delayed.times) {
        scene->instants = g_array_copy(exploration.trace->delayed.times);
        scene->delayed_instants = g_array_copy(exploration.trace->delayed.values);
    }
    g_clear_pointer(&kept->preview, tl_scene_unref);
    kept->preview = scene->stale_slots ? tl_scene_ref(scene) : NULL;
    if (scene->is_complete || explorer->shows_errors) {
        g_clear_pointer(&kept->scene, tl_scene_unref);
        kept->scene = tl_scene_ref(scene);
        kept->stale_since = 0;
    }
}

/* Under a slider the errors of the last position stay for the moment that the new ones take. A
 * small model that has just been opened has none, and is complete before the clock asks for a
 * preview. */
static void show_run(TlExplorer *explorer) {
    TlExplorerCache *kept = explorer->kept;
    const gint64 now = g_get_monotonic_time();
    const bool follows_scene =
        kept->scene && kept->scene->plots[TL_SLOT_ERROR] &&
        kept->scene->experiment->model == explorer->exploration.experiment->model;
    const bool is_large =
        tl_evaluation_work(explorer->exploration.experiment->model) > TL_LARGE_EVALUATION;
    if (!follows_scene && !is_large)
        return;
    kept->stale_since = kept->stale_since ? kept->stale_since : now;
    explorer->borrows = follows_scene && !explorer->publisher.has_published &&
                        now - kept->stale_since < LONGEST_STALE;
    tl_publisher_preview(&explorer->publisher);
    explorer->has_borrowed = explorer->borrows;
    explorer->borrows = false;
}

static void show_errors(TlExplorer *explorer) {
    TlComparison *comparison = explorer->exploration.comparison;
    if (!explorer->has_borrowed || !comparison || !comparison->awaits_check ||
        !explorer->kept->preview)
        return;
    comparison->status.reliable_until =
        fmin(comparison->status.reliable_until, explorer->kept->earlier->status.reliable_until);
    explorer->borrows = explorer->shows_errors = true;
    tl_publisher_preview(&explorer->publisher);
    explorer->borrows = explorer->shows_errors = false;
}

static bool find_equilibria(TlExplorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    if (!explorer->wants_equilibria || exploration->equilibria)
        return true;
    TlMonitorPart part =
        tl_monitor_part(&explorer->publisher.job.monitor, tl_explorer_fraction_done(explorer),
                        tl_explorer_fraction_done(explorer));
    TlEquilibriumMarks *marks = tl_equilibrium_marks_new(exploration->experiment, &part.monitor);
    if (marks) {
        g_clear_pointer(&explorer->kept->equilibria, tl_equilibrium_marks_free);
        exploration->equilibria = explorer->kept->equilibria = marks;
    }
    return marks != NULL;
}

static bool find_band(TlExplorer *explorer) {
    const TlExploration *exploration = &explorer->exploration;
    const double done = tl_explorer_fraction_done(explorer);
    TlMonitorPart part = tl_monitor_part(&explorer->publisher.job.monitor, done, done);
    return !explorer->wants_band || tl_band_update(&explorer->kept->band, exploration->experiment,
                                                   &exploration->selection.traced, &part.monitor);
}

/* The run comes first, and is shown at once. The rest starts when it is done or on the screen, and
 * until it is done gets every other slice. False if cancelled. */
static bool work(TlExplorer *explorer) {
    TlPublisher *publisher = &explorer->publisher;
    bool is_run_new =
        !explorer->exploration.trace->is_finished && publisher->client->wants_previews;
    do {
        const bool are_traces_done = tl_explorer_advance_traces(explorer);
        explorer->slices_done++;
        if (are_traces_done && is_run_new) {
            is_run_new = false;
            show_run(explorer);
            tl_explorer_put_off_check(explorer);
        } else if (are_traces_done || publisher->has_published) {
            const bool is_done = tl_explorer_advance_comparisons(explorer) && are_traces_done;
            show_errors(explorer);
            if ((is_done || g_get_monotonic_time() > publisher->begun + EQUILIBRIA_AFTER) &&
                !(find_equilibria(explorer) && find_band(explorer)))
                return false;
            if (is_done)
                return true;
        }
    } while (tl_monitor_continue(&publisher->job.monitor, tl_explorer_fraction_done(explorer)));
    return false;
}

static void compute(TlJob *job) {
    TlExplorer explorer = tl_explorer_begin(job, job->slots);
    explorer.publisher = (TlPublisher){.progress_mark = progress_mark, .fill = fill};
    tl_publisher_begin(&explorer.publisher, job);
    tl_publisher_end(&explorer.publisher, work(&explorer));
}

/* The space–time picture takes the greater part of the waveform's row. */
static TlCell place(const TlExperiment *experiment, size_t slot) {
    static const TlCell with_picture[TL_SLOT_COUNT] = {
        {6, 0, 4, 1}, {0, 1, 5, 1}, {5, 1, 5, 1}, {0, 0, 6, 1}};
    if (tl_space_of(experiment).row_count > 0)
        return with_picture[slot];
    return slot == TL_SLOT_SPACE_TIME ? (TlCell){0} : tl_explore_board.slots[slot].cell;
}

static TlPlot *plot_of_run(TlJob *job, TlPlot *(*make_plot)(const TlExploration *)) {
    TlExplorer explorer = tl_explorer_begin(job, 0);
    while (!tl_explorer_advance_traces(&explorer))
        if (!tl_monitor_continue(&job->monitor, tl_explorer_fraction_done(&explorer)))
            return NULL;
    TlPlot *plot = make_plot(&explorer.exploration);
    tl_plot_hide_listed(plot, job->experiment->view);
    return plot;
}

TlPlot *tl_waveform_plot(TlJob *job) {
    return plot_of_run(job, tl_exploration_waveform);
}

TlPlot *tl_phase_plot(TlJob *job) {
    return plot_of_run(job, tl_exploration_phase);
}

/* A run that stops early is all the data there are; the scene says why. */
static bool write_data(const TlExperiment *experiment, TlOutput *output, TlMonitor *monitor,
                       GError **error) {
    const TlRowPlan plan = {
        .has_values = true,
        .has_errors = true,
        .compared_in = tl_selection_of(experiment).measured,
        .every = 1,
    };
    g_autoptr(GError) failure = NULL;
    if (tl_rows_write(experiment, &plan, output, NULL, monitor, &failure) ||
        g_error_matches(failure, TL_ERROR, TL_ERROR_STOPPED))
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

const TlBoard tl_explore_board = {
    .name = "explore",
    .title = N_("Explore"),
    .page = TL_PAGE_EXPLORE,
    .slots =
        {
            [TL_SLOT_WAVEFORM] = {"waveform", N_("Waveform"), {0, 0, 2, 4}},
            [TL_SLOT_PHASE] = {"phase", N_("Phase portrait"), {0, 4, 1, 5}},
            [TL_SLOT_ERROR] = {"error", N_("Error"), {1, 4, 1, 5}},
            [TL_SLOT_SPACE_TIME] = {"space-time", N_("Space–time picture"), {0, 0, 1, 1}},
        },
    .slot_count = TL_SLOT_COUNT,
    .compute = compute,
    .place = place,
    .list_controls = tl_explore_list_controls,
    .write_data = write_data,
};
