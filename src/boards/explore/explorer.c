#include "boards/explore/explorer.h"

#include "boards/explore/deadline.h"
#include "boards/list.h"

#include <string.h>

enum {
    SLICE = 1500, /* microseconds */
    MOST_COARSE_STEPS = 80,
    LEAST_SMOOTH_STEPS = 400,
};

static void clear_orbit(TlFurtherOrbit *orbit) {
    g_clear_pointer(&orbit->start, g_free);
    g_clear_pointer(&orbit->trace, tl_trace_free);
}

static void free_kept(gpointer data) {
    TlExplorerCache *kept = data;
    g_clear_pointer(&kept->trace, tl_trace_free);
    g_clear_pointer(&kept->wave_detail, tl_trace_free);
    for (size_t i = 0; i < TL_MAX_ORBITS; i++)
        clear_orbit(&kept->orbits[i]);
    g_clear_pointer(&kept->comparison, tl_comparison_free);
    g_clear_pointer(&kept->true_solution_detail, tl_comparison_free);
    g_clear_pointer(&kept->error_detail, tl_comparison_free);
    g_clear_pointer(&kept->earlier, tl_comparison_free);
    g_clear_pointer(&kept->equilibria, tl_equilibrium_marks_free);
    g_clear_pointer(&kept->band, tl_ensemble_free);
    g_clear_pointer(&kept->scene, tl_scene_unref);
    g_clear_pointer(&kept->preview, tl_scene_unref);
    g_free(kept);
}

static TlTrace *take_trace(TlExplorer *explorer, TlTrace **kept, const TlNodeRange *span) {
    const TlExploration *exploration = &explorer->exploration;
    if (*kept &&
        !tl_trace_serves(*kept, exploration->experiment, &exploration->selection.traced, span))
        g_clear_pointer(kept, tl_trace_free);
    if (!*kept)
        *kept = tl_trace_new(exploration->experiment, &exploration->selection.traced, span);
    return *kept;
}

static TlComparison *take_comparison(TlExplorer *explorer, TlComparison **kept,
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
static bool find_zoomed_span(const TlExplorer *explorer, size_t slot, TlNodeRange *span) {
    const TlExperiment *experiment = explorer->exploration.experiment;
    TlBounds zoom;
    if (!tl_node_range_is_thinned(&explorer->whole) ||
        !tl_view_get_zoom(experiment->view, tl_explore_board.slots[slot].name, &zoom))
        return false;
    *span = tl_node_range_covering(experiment, zoom.x);
    return span->end - span->first < explorer->whole.end / 2;
}

/* The plots of a run that stopped end soon after it. */
static TlNodeRange compared_span(const TlExplorer *explorer) {
    const TlExploration *exploration = &explorer->exploration;
    return exploration->trace->outcome.stop == TL_STOP_NONE
               ? explorer->whole
               : tl_node_range_covering(exploration->experiment, tl_exploration_times(exploration));
}

/* Drawn through the nodes of a coarse run, the true solution would have corners. This span has
 * those nodes and more between them. With noise it is known only for the run's own step. */
static bool find_finer_span(const TlExplorer *explorer, const TlNodeRange *coarse,
                            TlNodeRange *span) {
    const TlExploration *exploration = &explorer->exploration;
    const TlExperiment *experiment = exploration->experiment;
    if (!explorer->wants_waveform || coarse->end < 2 || coarse->end > MOST_COARSE_STEPS + 1 ||
        exploration->selection.spares_errors || experiment->model->noise_term_count > 0)
        return false;
    TlMethod method = experiment->method;
    for (uint64_t steps = coarse->end - 1; steps < LEAST_SMOOTH_STEPS; steps *= 2)
        method.step /= 2;
    g_autoptr(TlExperiment) finer =
        tl_experiment_with(experiment, &method, tl_grid_time(&coarse->grid, coarse->end - 1));
    *span = tl_node_range_whole(finer);
    return true;
}

/* Takes up the comparison if it serves. One that does not may still have the true solution. */
static void take_up_comparison(TlExplorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    TlExplorerCache *kept = explorer->kept;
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

TlExplorer tl_explorer_begin(TlJob *job, unsigned slots) {
    TlExplorerCache *kept = tl_job_cache_get(job->cache, "explore");
    if (!kept) {
        kept = g_new0(TlExplorerCache, 1);
        tl_job_cache_set(job->cache, "explore", kept, free_kept);
    }
    TlExplorer explorer = {
        .cache = job->cache,
        .kept = kept,
        .exploration = {.experiment = job->experiment,
                        .selection = tl_selection_of(job->experiment),
                        .has_controls = job->wants_previews,
                        .is_lone_run = slots == 0},
        .whole = tl_node_range_whole(job->experiment),
        .wants_waveform = slots & 1U << TL_SLOT_WAVEFORM,
        .wants_band = slots & 1U << TL_SLOT_WAVEFORM && tl_view_wants_band(job->experiment),
        .wants_orbits = slots & 1U << TL_SLOT_PHASE,
    };
    TlExploration *exploration = &explorer.exploration;
    const TlSelection *selection = &exploration->selection;
    /* A method without a step has no finer run to be held against. */
    const bool can_compare =
        !selection->spares_errors || tl_method_has_step(&job->experiment->method);
    exploration->wants_true_solution =
        can_compare && slots & (1U << TL_SLOT_WAVEFORM | 1U << TL_SLOT_ERROR);
    exploration->wants_errors = slots & 1U << TL_SLOT_ERROR;
    explorer.wants_equilibria = explorer.wants_orbits && selection->shows_equilibria;
    explorer.wants_wave_detail = explorer.wants_waveform &&
                                 find_zoomed_span(&explorer, TL_SLOT_WAVEFORM, &explorer.wave_zoom);
    explorer.wants_error_detail = exploration->wants_errors &&
                                  find_zoomed_span(&explorer, TL_SLOT_ERROR, &explorer.error_zoom);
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

static TlTrace *take_orbit(TlExplorer *explorer, TlFurtherOrbit *orbit, const char *start) {
    if (g_strcmp0(orbit->start, start) == 0)
        return orbit->trace;
    const TlTraced *own = &explorer->exploration.selection.traced;
    TlTraced axes = {.axis_count = own->axis_count, .embedded_delay = own->embedded_delay};
    memcpy(axes.axes, own->axes, sizeof axes.axes);
    g_autoptr(TlExperiment) experiment =
        tl_experiment_from_start(explorer->exploration.experiment, start, &axes);
    clear_orbit(orbit);
    *orbit = (TlFurtherOrbit){
        g_strdup(start), experiment ? tl_trace_new(experiment, &axes, &explorer->whole) : NULL};
    return orbit->trace;
}

static bool advance_orbits(TlExplorer *explorer, TlMonitor *slice) {
    g_auto(GStrv) starts = tl_list_split_first(
        tl_view_get(explorer->exploration.experiment->view, TL_ORBITS_KEY), ';', TL_MAX_ORBITS);
    for (size_t i = 0; starts[i]; i++) {
        TlTrace *trace = explorer->exploration.orbits[i] =
            take_orbit(explorer, &explorer->kept->orbits[i], starts[i]);
        if (trace)
            tl_trace_advance(trace, slice);
        if (trace && !trace->is_finished)
            return false;
    }
    return true;
}

bool tl_explorer_advance_traces(TlExplorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    TlDeadline slice = tl_deadline_after(SLICE, NULL);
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
bool tl_explorer_advance_comparisons(TlExplorer *explorer) {
    TlExploration *exploration = &explorer->exploration;
    TlExplorerCache *kept = explorer->kept;
    const TlNodeRange compared = compared_span(explorer);
    TlNodeRange detail = explorer->wave_zoom;
    const bool wants_detail =
        explorer->wants_wave_detail || find_finer_span(explorer, &compared, &detail);
    const struct {
        bool is_wanted, has_compared;
        TlComparison **kept, **shown;
        const TlNodeRange *span;
    } queue[] = {
        {exploration->wants_true_solution, exploration->wants_errors, &kept->comparison,
         &exploration->comparison, &compared},
        {wants_detail, false, &kept->true_solution_detail, &exploration->true_solution_detail,
         &detail},
        {explorer->wants_error_detail, true, &kept->error_detail, &exploration->error_detail,
         &explorer->error_zoom},
    };
    TlDeadline slice = tl_deadline_after(SLICE, NULL);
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

double tl_explorer_fraction_done(const TlExplorer *explorer) {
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

void tl_explorer_put_off_check(TlExplorer *explorer) {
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
    TlMonitorPart part = tl_monitor_part(&explorer->publisher.job.monitor, 0, 0);
    tl_comparison_prefetch(exploration->comparison,
                           tl_job_cache_true_solution(explorer->cache, exploration->experiment),
                           &part.monitor);
}
