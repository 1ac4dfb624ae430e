/* The explorer: shares a job's time between the run and its comparison, and publishes both. */
#include "analysis/error/rows.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/board.h"
#include "boards/explore/findings.h"
#include "boards/explore/plots.h"

enum {
    SLOT_WAVEFORM,
    SLOT_PHASE,
    SLOT_ERROR,
    SLOT_COUNT,
};

/* In microseconds. */
enum {
    SLICE = 4000,
    FIRST_PREVIEW = 30000,
    WORTH_WAITING = 80000, /* a job that will end within this time has no preview */
    PREVIEW_INTERVAL = 100000,
};

/* In a model with more operations than this, one implicit step may outlast many slices. */
enum {
    MOST_QUICK_OPERATIONS = 1000,
};

extern const TlBoard tl_explore_board;

/* What the cache keeps: the parts of TlFindings, finished or not. */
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
    TlJob *job;
    Kept *kept;
    TlFindings findings;
    TlNodeRange whole, wave_zoom, error_zoom;
    bool wants_true_solution, wants_errors, wants_wave_detail, wants_error_detail;
} Exploration;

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

static TlTrace *take_trace(Exploration *exploration, TlTrace **kept, const TlNodeRange *span) {
    const TlFindings *findings = &exploration->findings;
    if (*kept && !tl_trace_serves(*kept, findings->experiment, &findings->choice, span))
        g_clear_pointer(kept, tl_trace_free);
    if (!*kept)
        *kept = tl_trace_new(findings->experiment, &findings->choice, span);
    return *kept;
}

static TlComparison *take_comparison(Exploration *exploration, TlComparison **kept,
                                     const TlNodeRange *span, bool has_compared) {
    const TlFindings *findings = &exploration->findings;
    if (*kept &&
        !tl_comparison_serves(*kept, findings->experiment, &findings->choice, span, has_compared))
        g_clear_pointer(kept, tl_comparison_free);
    if (!*kept)
        *kept = tl_comparison_new(findings->trace, &findings->choice, span, has_compared);
    return *kept;
}

/* Whether a slot is zoomed in far enough to gain from computing its times again. */
static bool find_zoomed_span(const Exploration *exploration, size_t slot, TlNodeRange *span) {
    const TlExperiment *experiment = exploration->findings.experiment;
    TlBounds zoom;
    if (!tl_node_range_is_thinned(&exploration->whole) ||
        !tl_view_get_zoom(experiment->view, tl_explore_board.slots[slot].name, &zoom))
        return false;
    *span = tl_node_range_covering(experiment, zoom.x);
    return span->end - span->first < exploration->whole.end / 2;
}

/* The plots of a run that stopped end soon after it. */
static TlNodeRange compared_span(const Exploration *exploration) {
    const TlFindings *findings = &exploration->findings;
    return findings->trace->outcome.stop == TL_STOP_NONE
               ? exploration->whole
               : tl_node_range_covering(findings->experiment, tl_findings_times(findings));
}

static Exploration begin(TlJob *job, unsigned slots) {
    Kept *kept = tl_job_cache_get(job->cache, "explore");
    if (!kept) {
        kept = g_new0(Kept, 1);
        tl_job_cache_set(job->cache, "explore", kept, free_kept);
    }
    Exploration exploration = {
        .job = job,
        .kept = kept,
        .findings = {.experiment = job->experiment, .choice = tl_choice_of(job->experiment)},
        .whole = tl_node_range_whole(job->experiment),
        .wants_true_solution = slots & (1U << SLOT_WAVEFORM | 1U << SLOT_ERROR),
        .wants_errors = slots & 1U << SLOT_ERROR,
    };
    exploration.wants_wave_detail =
        slots & 1U << SLOT_WAVEFORM &&
        find_zoomed_span(&exploration, SLOT_WAVEFORM, &exploration.wave_zoom);
    exploration.wants_error_detail =
        exploration.wants_errors &&
        find_zoomed_span(&exploration, SLOT_ERROR, &exploration.error_zoom);
    exploration.findings.trace = take_trace(&exploration, &kept->trace, &exploration.whole);
    const TlNodeRange compared = compared_span(&exploration);
    if (exploration.wants_true_solution && kept->comparison &&
        tl_comparison_serves(kept->comparison, job->experiment, &exploration.findings.choice,
                             &compared, exploration.wants_errors))
        exploration.findings.comparison = kept->comparison;
    return exploration;
}

/* These two work for a slice of time, and return whether all their work is done. */
static bool advance_traces(Exploration *exploration) {
    TlFindings *findings = &exploration->findings;
    Slice slice = begin_slice();
    tl_trace_advance(findings->trace, &slice.monitor);
    if (!findings->trace->is_finished || !exploration->wants_wave_detail)
        return findings->trace->is_finished;
    findings->wave_detail =
        take_trace(exploration, &exploration->kept->wave_detail, &exploration->wave_zoom);
    tl_trace_advance(findings->wave_detail, &slice.monitor);
    return findings->wave_detail->is_finished;
}

/* One after another, as the true solution is slow to go back in time. */
static bool advance_comparisons(Exploration *exploration) {
    TlFindings *findings = &exploration->findings;
    Kept *kept = exploration->kept;
    const TlNodeRange compared = compared_span(exploration);
    const struct {
        bool is_wanted, has_compared;
        TlComparison **kept, **shown;
        const TlNodeRange *span;
    } queue[] = {
        {exploration->wants_true_solution, exploration->wants_errors, &kept->comparison,
         &findings->comparison, &compared},
        {exploration->wants_wave_detail, false, &kept->true_solution_detail,
         &findings->true_solution_detail, &exploration->wave_zoom},
        {exploration->wants_error_detail, true, &kept->error_detail, &findings->error_detail,
         &exploration->error_zoom},
    };
    Slice slice = begin_slice();
    for (size_t i = 0; i < G_N_ELEMENTS(queue); i++) {
        if (!queue[i].is_wanted)
            continue;
        TlComparison *comparison = *queue[i].shown =
            take_comparison(exploration, queue[i].kept, queue[i].span, queue[i].has_compared);
        if (!comparison->is_finished)
            tl_comparison_advance(
                comparison,
                tl_job_cache_true_solution(exploration->job->cache, findings->experiment),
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

static double fraction_done(const Exploration *exploration) {
    const TlFindings *findings = &exploration->findings;
    const double compared_cost = 6; /* times that of the run */
    const struct {
        double cost, done;
    } parts[] = {
        {1, trace_done(findings->trace)},
        {exploration->wants_true_solution + compared_cost * exploration->wants_errors,
         comparison_done(findings->comparison)},
        {exploration->wants_wave_detail, trace_done(findings->wave_detail)},
        {exploration->wants_wave_detail, comparison_done(findings->true_solution_detail)},
        {compared_cost * exploration->wants_error_detail, comparison_done(findings->error_detail)},
    };
    double cost = 0, done = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        cost += parts[i].cost;
        done += parts[i].cost * parts[i].done;
    }
    return done / cost;
}

static void publish(const Exploration *exploration, bool is_complete) {
    static TlPlot *(*const make_plot[SLOT_COUNT])(const TlFindings *) = {
        tl_findings_waveform, tl_findings_phase, tl_findings_errors};
    TlJob *job = exploration->job;
    const TlFindings *findings = &exploration->findings;
    g_autoptr(TlScene) scene = tl_scene_new(job->board, job->experiment);
    scene->is_complete = is_complete;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        if (job->slots & 1U << slot)
            scene->plots[slot] = make_plot[slot](findings);
    tl_findings_describe(findings, scene);
    if (findings->trace->delayed.times) {
        scene->instants = g_array_copy(findings->trace->delayed.times);
        scene->delayed_instants = g_array_copy(findings->trace->delayed.values);
    }
    job->publish(job, scene);
}

/* The run comes first. Its comparison starts once it is done or on the screen, and until it is done
 * gets no more than half of the time. */
static void compute(TlJob *job) {
    const bool is_large = tl_graph_size(job->experiment->model->graph) > MOST_QUICK_OPERATIONS;
    const gint64 began = g_get_monotonic_time();
    gint64 next_preview = FIRST_PREVIEW, comparing = 0;
    bool is_shown = false;
    Exploration exploration = begin(job, job->slots);
    for (;;) {
        const bool are_traces_done = advance_traces(&exploration);
        const bool must_show = job->wants_previews && is_large && !is_shown && are_traces_done &&
                               !exploration.findings.comparison;
        const gint64 now = g_get_monotonic_time();
        if (are_traces_done ? !must_show : is_shown && 2 * comparing < now - began) {
            if (advance_comparisons(&exploration) && are_traces_done)
                break;
            comparing += g_get_monotonic_time() - now;
        }
        const double done = fraction_done(&exploration);
        if (!tl_monitor_continue(&job->monitor, done))
            return;
        const gint64 spent = g_get_monotonic_time() - began;
        const bool is_due = spent >= next_preview && (double)spent > done * WORTH_WAITING;
        if (must_show || (job->wants_previews && is_due)) {
            publish(&exploration, false);
            if (!tl_monitor_continue(&job->monitor, done))
                return;
            is_shown = true;
            next_preview = g_get_monotonic_time() - began + PREVIEW_INTERVAL;
        }
    }
    publish(&exploration, true);
}

static TlPlot *plot_of_run(TlJob *job, TlPlot *(*make_plot)(const TlFindings *)) {
    Exploration exploration = begin(job, 0);
    while (!advance_traces(&exploration))
        if (!tl_monitor_continue(&job->monitor, fraction_done(&exploration)))
            return NULL;
    return make_plot(&exploration.findings);
}

TlPlot *tl_waveform_plot(TlJob *job) {
    return plot_of_run(job, tl_findings_waveform);
}

TlPlot *tl_phase_plot(TlJob *job) {
    return plot_of_run(job, tl_findings_phase);
}

/* A run that stops early is all the data there are; the scene says why. */
static bool write_data(const TlExperiment *experiment, TlOutput *output, TlMonitor *monitor,
                       GError **error) {
    const TlRowPlan plan = {
        .has_values = true,
        .has_errors = true,
        .compared_in = tl_choice_of(experiment).measured,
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
    .list_controls = tl_choice_list_controls,
    .write_data = write_data,
};
