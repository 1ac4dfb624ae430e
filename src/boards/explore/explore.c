/* The explorer: shares a job's time between the run and what it is compared with, and publishes the
 * run without waiting for the rest. */
#include "analysis/error/rows.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/explore/exploration.h"
#include "boards/explore/plots.h"
#include "boards/list.h"
#include "boards/publisher.h"
#include "solver/cost.h"

#include <string.h>

enum {
    SLOT_WAVEFORM,
    SLOT_PHASE,
    SLOT_ERROR,
    SLOT_SPACE_TIME,
    SLOT_COUNT,
};

/* In microseconds. */
enum {
    SLICE = 1500,
    EQUILIBRIA_AFTER = 25000, /* they wait no longer than this for the errors */
    LONGEST_STALE = 500000,   /* that a plot of earlier settings stays while a slider moves */
};

extern const TlBoard tl_explore_board;

/* A further orbit, with what it was made from. */
typedef struct {
    char *start;
    TlTrace *trace; /* NULL if the start is faulty */
} Orbit;

/* What the cache keeps: the parts of TlExploration, finished or not. */
typedef struct {
    TlTrace *trace, *wave_detail;
    Orbit orbits[TL_MAX_ORBITS]; /* of the same run and axes as `trace` */
    TlComparison *comparison, *true_solution_detail, *error_detail;
    TlComparison *earlier; /* the last that was finished before `comparison` */
    TlEquilibriumMarks *equilibria;
    TlScene *scene;     /* the last that had errors of its own throughout */
    TlScene *preview;   /* the latest, if it borrowed those */
    gint64 stale_since; /* when a preview first borrowed from it; or 0 */
} Kept;

static void clear_orbit(Orbit *orbit) {
    g_clear_pointer(&orbit->start, g_free);
    g_clear_pointer(&orbit->trace, tl_trace_free);
}

static void free_kept(gpointer data) {
    Kept *kept = data;
    g_clear_pointer(&kept->trace, tl_trace_free);
    g_clear_pointer(&kept->wave_detail, tl_trace_free);
    for (size_t i = 0; i < TL_MAX_ORBITS; i++)
        clear_orbit(&kept->orbits[i]);
    g_clear_pointer(&kept->comparison, tl_comparison_free);
    g_clear_pointer(&kept->true_solution_detail, tl_comparison_free);
    g_clear_pointer(&kept->error_detail, tl_comparison_free);
    g_clear_pointer(&kept->earlier, tl_comparison_free);
    g_clear_pointer(&kept->equilibria, tl_equilibrium_marks_free);
    g_clear_pointer(&kept->scene, tl_scene_unref);
    g_clear_pointer(&kept->preview, tl_scene_unref);
    g_free(kept);
}

typedef struct {
    TlPublisher publisher;
    uint64_t slices_done;
    TlJobCache *cache;
    Kept *kept;
    TlExploration exploration;
    TlNodeRange whole, wave_zoom, error_zoom;
    bool wants_wave_detail, wants_error_detail, wants_orbits, wants_equilibria;
    bool has_borrowed, shows_errors;
    bool borrows; /* the scene being filled takes what is missing from the last complete one */
} Explorer;

/* A monitor that says to pause once its time is up. */
typedef struct {
    TlMonitor monitor;
    gint64 end;
} Slice;

static bool has_time_left(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    return g_get_monotonic_time() < ((Slice *)self)->end;
}

static Slice begin_slice(void) {
    return (Slice){{has_time_left}, g_get_monotonic_time() + SLICE};
}

static TlTrace *take_trace(Explorer *explorer, TlTrace **kept, const TlNodeRange *span) {
    const TlExploration *exploration = &explorer->exploration;
    if (*kept &&
        !tl_trace_serves(*kept, exploration->experiment, &exploration->selection.traced, span))
        g_clear_pointer(kept, tl_trace_free);
    if (!*kept)
        *kept = tl_trace_new(exploration->experiment, &exploration->selection.traced, span);
    return *kept;
}

static TlComparison *take_comparison(Explorer *explorer, TlComparison **kept,
                                     const TlNodeRange *span, bool has_compared) {
    const TlExploration *exploration = &explorer->exploration;
    if (*kept && !tl_comparison_serves(*kept, exploration->experiment, &exploration->selection,
                                       span, has_compared))
        g_clear_pointer(kept, tl_comparison_free);
    if (!*kept)
        *kept = tl_comparison_new(exploration->trace, &exploration->selection, span, has_compared);
    return *kept;
}

/* Whether a slot is zoomed in far enough to gain from computing its times again. */
static bool find_zoomed_span(const Explorer *explorer, size_t slot, TlNodeRange *span) {
    const TlExperiment *experiment = explorer->exploration.experiment;
    TlBounds zoom;
    if (!tl_node_range_is_thinned(&explorer->whole) ||
        !tl_view_get_zoom(experiment->view, tl_explore_board.slots[slot].name, &zoom))
        return false;
    *span = tl_node_range_covering(experiment, zoom.x);
    return span->end - span->first < explorer->whole.end / 2;
}

/* The plots of a run that stopped end soon after it. */
static TlNodeRange compared_span(const Explorer *explorer) {
    const TlExploration *exploration = &explorer->exploration;
    return exploration->trace->outcome.stop == TL_STOP_NONE
               ? explorer->whole
               : tl_node_range_covering(exploration->experiment, tl_exploration_times(exploration));
}

/* Takes up the comparison if it serves. One that does not may still have the true solution. */
static void take_up_comparison(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    Kept *kept = explorer->kept;
    const TlNodeRange compared = compared_span(explorer);
    if (kept->comparison &&
        tl_comparison_serves(kept->comparison, exploration->experiment, &exploration->selection,
                             &compared, exploration->wants_errors)) {
        exploration->comparison = kept->comparison;
    } else if (kept->comparison && kept->comparison->is_finished) {
        g_clear_pointer(&kept->earlier, tl_comparison_free);
        kept->earlier = g_steal_pointer(&kept->comparison);
    }
}

static const TlComparison *choose_truth(const Explorer *explorer) {
    const TlExploration *exploration = &explorer->exploration;
    const TlComparison *current = exploration->comparison, *earlier = explorer->kept->earlier;
    const bool serves =
        exploration->wants_true_solution && earlier && !earlier->is_against_finer_run &&
        tl_experiment_same_problem(earlier->experiment, exploration->experiment) &&
        tl_traced_same_waves(&earlier->selection.traced, &exploration->selection.traced);
    return serves && explorer->borrows && !explorer->shows_errors ? earlier : current;
}

static Explorer begin(TlJob *job, unsigned slots) {
    Kept *kept = tl_job_cache_get(job->cache, "explore");
    if (!kept) {
        kept = g_new0(Kept, 1);
        tl_job_cache_set(job->cache, "explore", kept, free_kept);
    }
    Explorer explorer = {
        .cache = job->cache,
        .kept = kept,
        .exploration = {.experiment = job->experiment,
                        .selection = tl_selection_of(job->experiment),
                        .is_lone_run = slots == 0},
        .whole = tl_node_range_whole(job->experiment),
        .wants_orbits = slots & 1U << SLOT_PHASE,
    };
    TlExploration *exploration = &explorer.exploration;
    const TlSelection *selection = &exploration->selection;
    /* A method without a step has no finer run to be held against. */
    const bool can_compare =
        !selection->spares_errors || tl_method_has_step(&job->experiment->method);
    exploration->wants_true_solution =
        can_compare && slots & (1U << SLOT_WAVEFORM | 1U << SLOT_ERROR);
    exploration->wants_errors = slots & 1U << SLOT_ERROR;
    explorer.wants_equilibria = explorer.wants_orbits && selection->shows_equilibria;
    explorer.wants_wave_detail = slots & 1U << SLOT_WAVEFORM &&
                                 find_zoomed_span(&explorer, SLOT_WAVEFORM, &explorer.wave_zoom);
    explorer.wants_error_detail =
        exploration->wants_errors && find_zoomed_span(&explorer, SLOT_ERROR, &explorer.error_zoom);
    if (kept->trace &&
        !tl_trace_serves(kept->trace, job->experiment, &selection->traced, &explorer.whole))
        for (size_t i = 0; i < TL_MAX_ORBITS; i++)
            clear_orbit(&kept->orbits[i]);
    exploration->trace = take_trace(&explorer, &kept->trace, &explorer.whole);
    if (exploration->wants_true_solution)
        take_up_comparison(&explorer);
    if (explorer.wants_equilibria && kept->equilibria &&
        tl_experiment_same_problem(kept->equilibria->experiment, job->experiment))
        exploration->equilibria = kept->equilibria;
    return explorer;
}

static TlTrace *take_orbit(Explorer *explorer, Orbit *orbit, const char *start) {
    if (g_strcmp0(orbit->start, start) == 0)
        return orbit->trace;
    const TlTraced *own = &explorer->exploration.selection.traced;
    TlTraced axes = {.axis_count = own->axis_count, .embedded_delay = own->embedded_delay};
    memcpy(axes.axes, own->axes, sizeof axes.axes);
    g_autoptr(TlExperiment) experiment =
        tl_experiment_from_start(explorer->exploration.experiment, start, &axes);
    clear_orbit(orbit);
    *orbit = (Orbit){g_strdup(start),
                     experiment ? tl_trace_new(experiment, &axes, &explorer->whole) : NULL};
    return orbit->trace;
}

/* These work for a slice of time, and return whether all their work is done. */
static bool advance_orbits(Explorer *explorer, TlMonitor *slice) {
    g_auto(GStrv) starts =
        tl_list_split(tl_view_get(explorer->exploration.experiment->view, TL_ORBITS_KEY), ';');
    for (size_t i = 0; i < TL_MAX_ORBITS && starts[i]; i++) {
        TlTrace *trace = explorer->exploration.orbits[i] =
            take_orbit(explorer, &explorer->kept->orbits[i], starts[i]);
        if (trace)
            tl_trace_advance(trace, slice);
        if (trace && !trace->is_finished)
            return false;
    }
    return true;
}

static bool advance_traces(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    Slice slice = begin_slice();
    tl_trace_advance(exploration->trace, &slice.monitor);
    if (!exploration->trace->is_finished)
        return false;
    if (explorer->wants_wave_detail) {
        exploration->wave_detail =
            take_trace(explorer, &explorer->kept->wave_detail, &explorer->wave_zoom);
        tl_trace_advance(exploration->wave_detail, &slice.monitor);
        if (!exploration->wave_detail->is_finished)
            return false;
    }
    return !explorer->wants_orbits || advance_orbits(explorer, &slice.monitor);
}

/* One after another, as the true solution is slow to go back in time. */
static bool advance_comparisons(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    Kept *kept = explorer->kept;
    const TlNodeRange compared = compared_span(explorer);
    const struct {
        bool is_wanted, has_compared;
        TlComparison **kept, **shown;
        const TlNodeRange *span;
    } queue[] = {
        {exploration->wants_true_solution, exploration->wants_errors, &kept->comparison,
         &exploration->comparison, &compared},
        {explorer->wants_wave_detail, false, &kept->true_solution_detail,
         &exploration->true_solution_detail, &explorer->wave_zoom},
        {explorer->wants_error_detail, true, &kept->error_detail, &exploration->error_detail,
         &explorer->error_zoom},
    };
    Slice slice = begin_slice();
    for (size_t i = 0; i < G_N_ELEMENTS(queue); i++) {
        if (!queue[i].is_wanted || !exploration->wants_true_solution)
            continue;
        TlComparison *comparison = *queue[i].shown =
            take_comparison(explorer, queue[i].kept, queue[i].span, queue[i].has_compared);
        if (!comparison->is_finished)
            tl_comparison_advance(
                comparison,
                comparison->is_against_finer_run
                    ? NULL
                    : tl_job_cache_true_solution(explorer->cache, exploration->experiment),
                &slice.monitor);
        if (!comparison->is_finished)
            return false;
    }
    return true;
}

static double trace_done(const TlTrace *trace) {
    if (!trace)
        return 0;
    return trace->is_finished ? 1 : tl_node_range_fraction(&trace->span, trace->next_node);
}

static double comparison_done(const TlComparison *comparison) {
    if (!comparison)
        return 0;
    return comparison->is_finished
               ? 1
               : tl_node_range_fraction(&comparison->span, comparison->next_node);
}

static double fraction_done(const Explorer *explorer) {
    const TlExploration *exploration = &explorer->exploration;
    const double compared_cost = 6; /* times that of the run */
    const struct {
        double cost, done;
    } parts[] = {
        {1, trace_done(exploration->trace)},
        {exploration->wants_true_solution + compared_cost * exploration->wants_errors,
         comparison_done(exploration->comparison)},
        {explorer->wants_wave_detail, trace_done(exploration->wave_detail)},
        {explorer->wants_wave_detail, comparison_done(exploration->true_solution_detail)},
        {compared_cost * explorer->wants_error_detail, comparison_done(exploration->error_detail)},
    };
    double cost = 0, done = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        cost += parts[i].cost;
        done += parts[i].cost * parts[i].done;
    }
    return done / cost;
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    return ((const Explorer *)publisher)->slices_done;
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    static TlPlot *(*const make_plot[SLOT_COUNT])(const TlExploration *) = {
        tl_exploration_waveform, tl_exploration_phase, tl_exploration_errors,
        tl_exploration_space_time};
    const Explorer *explorer = (const Explorer *)publisher;
    Kept *kept = explorer->kept;
    TlExploration exploration = explorer->exploration;
    exploration.truth = choose_truth(explorer);
    if (explorer->borrows && explorer->wants_equilibria && kept->equilibria &&
        kept->equilibria->experiment->model == scene->experiment->model)
        exploration.equilibria = kept->equilibria;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        const bool is_absent = slot == SLOT_SPACE_TIME &&
                               exploration.selection.traced.space.row_count == 0 &&
                               publisher->job.slots != 1U << slot;
        if (!tl_publisher_wants(publisher, slot) || is_absent)
            continue;
        if (explorer->shows_errors && slot != SLOT_ERROR) {
            scene->plots[slot] = tl_plot_ref(kept->preview->plots[slot]);
            continue;
        }
        if (slot == SLOT_ERROR && explorer->borrows && !explorer->shows_errors) {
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
        scene->stop = tl_outcome_describe(&exploration.trace->outcome, scene->experiment);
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
static void show_run(Explorer *explorer) {
    Kept *kept = explorer->kept;
    const gint64 now = g_get_monotonic_time();
    const bool follows_scene =
        kept->scene && kept->scene->plots[SLOT_ERROR] &&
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

/* With a new problem under a slider, the errors are shown before the reference has been checked,
 * which takes as long again. Until then, it is taken to be as reliable as at the last position. */
static void begin_comparison(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    const TlComparison *earlier = explorer->kept->earlier;
    const TlNodeRange span = compared_span(explorer);
    if (!explorer->has_borrowed || exploration->comparison || !exploration->wants_true_solution ||
        !earlier || exploration->selection.spares_errors || tl_node_range_is_thinned(&span) ||
        tl_experiment_same_problem(earlier->experiment, exploration->experiment))
        return;
    exploration->comparison =
        take_comparison(explorer, &explorer->kept->comparison, &span, exploration->wants_errors);
    exploration->comparison->puts_off_check = true;
}

static void show_errors(Explorer *explorer) {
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

static bool find_equilibria(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    if (!explorer->wants_equilibria || exploration->equilibria)
        return true;
    TlMonitorPart part = tl_monitor_part(&explorer->publisher.job.monitor, fraction_done(explorer),
                                         fraction_done(explorer));
    TlEquilibriumMarks *marks = tl_equilibrium_marks_new(exploration->experiment, &part.monitor);
    if (marks) {
        g_clear_pointer(&explorer->kept->equilibria, tl_equilibrium_marks_free);
        exploration->equilibria = explorer->kept->equilibria = marks;
    }
    return marks != NULL;
}

/* The run comes first, and is shown at once. The rest starts when it is done or on the screen, and
 * until it is done gets every other slice. False if cancelled. */
static bool work(Explorer *explorer) {
    TlPublisher *publisher = &explorer->publisher;
    bool is_run_new =
        !explorer->exploration.trace->is_finished && publisher->client->wants_previews;
    do {
        const bool are_traces_done = advance_traces(explorer);
        explorer->slices_done++;
        if (are_traces_done && is_run_new) {
            is_run_new = false;
            show_run(explorer);
            begin_comparison(explorer);
        } else if (are_traces_done || publisher->has_published) {
            const bool is_done = advance_comparisons(explorer) && are_traces_done;
            show_errors(explorer);
            if ((is_done || g_get_monotonic_time() > publisher->begun + EQUILIBRIA_AFTER) &&
                !find_equilibria(explorer))
                return false;
            if (is_done)
                return true;
        }
    } while (tl_monitor_continue(&publisher->job.monitor, fraction_done(explorer)));
    return false;
}

static void compute(TlJob *job) {
    Explorer explorer = begin(job, job->slots);
    explorer.publisher = (TlPublisher){.progress_mark = progress_mark, .fill = fill};
    tl_publisher_begin(&explorer.publisher, job);
    tl_publisher_end(&explorer.publisher, work(&explorer));
}

/* The space–time picture takes the greater part of the waveform's row. */
static TlCell place(const TlExperiment *experiment, size_t slot) {
    static const TlCell with_picture[SLOT_COUNT] = {
        {6, 0, 4, 1}, {0, 1, 5, 1}, {5, 1, 5, 1}, {0, 0, 6, 1}};
    if (tl_space_of(experiment).row_count > 0)
        return with_picture[slot];
    return slot == SLOT_SPACE_TIME ? (TlCell){0} : tl_explore_board.slots[slot].cell;
}

static TlPlot *plot_of_run(TlJob *job, TlPlot *(*make_plot)(const TlExploration *)) {
    Explorer explorer = begin(job, 0);
    while (!advance_traces(&explorer))
        if (!tl_monitor_continue(&job->monitor, fraction_done(&explorer)))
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
            [SLOT_WAVEFORM] = {"waveform", N_("Waveform"), {0, 0, 2, 4}},
            [SLOT_PHASE] = {"phase", N_("Phase portrait"), {0, 4, 1, 5}},
            [SLOT_ERROR] = {"error", N_("Error"), {1, 4, 1, 5}},
            [SLOT_SPACE_TIME] = {"space-time", N_("Space–time picture"), {0, 0, 1, 1}},
        },
    .slot_count = SLOT_COUNT,
    .compute = compute,
    .place = place,
    .list_controls = tl_selection_list_controls,
    .write_data = write_data,
};
