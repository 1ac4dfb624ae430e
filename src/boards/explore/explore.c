/* The explorer: shares a job's time between the run and its comparison, and publishes both. */
#include "analysis/error/rows.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/explore/exploration.h"
#include "boards/explore/plots.h"
#include "boards/publisher.h"

enum {
    SLOT_WAVEFORM,
    SLOT_PHASE,
    SLOT_ERROR,
    SLOT_COUNT,
};

enum {
    SLICE_MICROSECONDS = 4000,
    /* In a model with more operations than this, one implicit step may outlast many slices. */
    MOST_QUICK_OPERATIONS = 1000,
};

extern const TlBoard tl_explore_board;

/* What the cache keeps: the parts of TlExploration, finished or not. */
typedef struct {
    TlTrace *trace, *wave_detail;
    TlComparison *comparison, *true_solution_detail, *error_detail;
} Kept;

static void free_kept(gpointer data) {
    Kept *kept = data;
    g_clear_pointer(&kept->trace, tl_trace_free);
    g_clear_pointer(&kept->wave_detail, tl_trace_free);
    g_clear_pointer(&kept->comparison, tl_comparison_free);
    g_clear_pointer(&kept->true_solution_detail, tl_comparison_free);
    g_clear_pointer(&kept->error_detail, tl_comparison_free);
    g_free(kept);
}

typedef struct {
    TlPublisher publisher;
    uint64_t slices_done;
    TlJobCache *cache;
    Kept *kept;
    TlExploration exploration;
    TlNodeRange whole, wave_zoom, error_zoom;
    bool wants_true_solution, wants_errors, wants_wave_detail, wants_error_detail;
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
    return (Slice){{has_time_left}, g_get_monotonic_time() + SLICE_MICROSECONDS};
}

static TlTrace *take_trace(Explorer *explorer, TlTrace **kept, const TlNodeRange *span) {
    const TlExploration *exploration = &explorer->exploration;
    if (*kept && !tl_trace_serves(*kept, exploration->experiment, &exploration->selection, span))
        g_clear_pointer(kept, tl_trace_free);
    if (!*kept)
        *kept = tl_trace_new(exploration->experiment, &exploration->selection, span);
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
                        .selection = tl_selection_of(job->experiment)},
        .whole = tl_node_range_whole(job->experiment),
        .wants_true_solution = slots & (1U << SLOT_WAVEFORM | 1U << SLOT_ERROR),
        .wants_errors = slots & 1U << SLOT_ERROR,
    };
    explorer.wants_wave_detail = slots & 1U << SLOT_WAVEFORM &&
                                 find_zoomed_span(&explorer, SLOT_WAVEFORM, &explorer.wave_zoom);
    explorer.wants_error_detail =
        explorer.wants_errors && find_zoomed_span(&explorer, SLOT_ERROR, &explorer.error_zoom);
    explorer.exploration.trace = take_trace(&explorer, &kept->trace, &explorer.whole);
    const TlNodeRange compared = compared_span(&explorer);
    if (explorer.wants_true_solution && kept->comparison &&
        tl_comparison_serves(kept->comparison, job->experiment, &explorer.exploration.selection,
                             &compared, explorer.wants_errors))
        explorer.exploration.comparison = kept->comparison;
    return explorer;
}

/* These two work for a slice of time, and return whether all their work is done. */
static bool advance_traces(Explorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    Slice slice = begin_slice();
    tl_trace_advance(exploration->trace, &slice.monitor);
    if (!exploration->trace->is_finished || !explorer->wants_wave_detail)
        return exploration->trace->is_finished;
    exploration->wave_detail =
        take_trace(explorer, &explorer->kept->wave_detail, &explorer->wave_zoom);
    tl_trace_advance(exploration->wave_detail, &slice.monitor);
    return exploration->wave_detail->is_finished;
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
        {explorer->wants_true_solution, explorer->wants_errors, &kept->comparison,
         &exploration->comparison, &compared},
        {explorer->wants_wave_detail, false, &kept->true_solution_detail,
         &exploration->true_solution_detail, &explorer->wave_zoom},
        {explorer->wants_error_detail, true, &kept->error_detail, &exploration->error_detail,
         &explorer->error_zoom},
    };
    Slice slice = begin_slice();
    for (size_t i = 0; i < G_N_ELEMENTS(queue); i++) {
        if (!queue[i].is_wanted)
            continue;
        TlComparison *comparison = *queue[i].shown =
            take_comparison(explorer, queue[i].kept, queue[i].span, queue[i].has_compared);
        if (!comparison->is_finished)
            tl_comparison_advance(
                comparison, tl_job_cache_true_solution(explorer->cache, exploration->experiment),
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
        {explorer->wants_true_solution + compared_cost * explorer->wants_errors,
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
        tl_exploration_waveform, tl_exploration_phase, tl_exploration_errors};
    const TlExploration *exploration = &((const Explorer *)publisher)->exploration;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        if (tl_publisher_wants(publisher, slot))
            scene->plots[slot] = make_plot[slot](exploration);
    tl_exploration_describe(exploration, scene);
    if (exploration->trace->delayed.times) {
        scene->instants = g_array_copy(exploration->trace->delayed.times);
        scene->delayed_instants = g_array_copy(exploration->trace->delayed.values);
    }
}

/* The run comes first. Its comparison starts once it is done or on the screen, and until it is done
 * gets every other slice. False if cancelled. */
static bool work(Explorer *explorer) {
    TlPublisher *publisher = &explorer->publisher;
    const bool is_large =
        tl_graph_size(publisher->job.experiment->model->graph) > MOST_QUICK_OPERATIONS;
    do {
        const bool are_traces_done = advance_traces(explorer);
        explorer->slices_done++;
        const bool must_show = are_traces_done && is_large && !publisher->has_published &&
                               publisher->client->wants_previews &&
                               !explorer->exploration.comparison;
        if (must_show)
            tl_publisher_preview(publisher);
        else if ((are_traces_done || publisher->has_published) && advance_comparisons(explorer) &&
                 are_traces_done)
            return true;
    } while (tl_monitor_continue(&publisher->job.monitor, fraction_done(explorer)));
    return false;
}

static void compute(TlJob *job) {
    Explorer explorer = begin(job, job->slots);
    explorer.publisher = (TlPublisher){.progress_mark = progress_mark, .fill = fill};
    tl_publisher_begin(&explorer.publisher, job);
    tl_publisher_end(&explorer.publisher, work(&explorer));
}

static TlPlot *plot_of_run(TlJob *job, TlPlot *(*make_plot)(const TlExploration *)) {
    Explorer explorer = begin(job, 0);
    while (!advance_traces(&explorer))
        if (!tl_monitor_continue(&job->monitor, fraction_done(&explorer)))
            return NULL;
    return make_plot(&explorer.exploration);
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
        },
    .slot_count = SLOT_COUNT,
    .compute = compute,
    .list_controls = tl_selection_list_controls,
    .write_data = write_data,
};
