#include "boards/explore/exploration.h"

#include "analysis/error/pulse.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

char *tl_compared_label(const TlExperiment *experiment, TlComparedMethod which) {
    const TlMethod method = tl_compared_method(experiment, which);
    return tl_method_label(&method);
}

double tl_exploration_runaway_time(const TlExploration *exploration) {
    const TlOutcome *outcome = &exploration->trace->outcome;
    if (outcome->stop == TL_STOP_NONE)
        return INFINITY;
    double earliest = INFINITY;
    for (size_t i = 0; i < exploration->selection.traced.wave_count; i++) {
        g_auto(TlCurve) wave = tl_trace_wave(exploration->trace, i);
        earliest = fmin(earliest, tl_runaway_time(&wave, outcome->stop));
    }
    return earliest;
}

/* Numbers that run away at once can take far longer to overflow than there is anything to see. */
TlRange tl_exploration_times(const TlExploration *exploration) {
    const double room_after_stop = 1.15, room_after_runaway = 4, least_steps = 10;
    const TlExperiment *experiment = exploration->experiment;
    const TlOutcome *outcome = &exploration->trace->outcome;
    const double start = experiment->start;
    if (outcome->stop == TL_STOP_NONE || !(outcome->time > start))
        return (TlRange){start, experiment->end};
    const double before_runaway =
        room_after_runaway * (tl_exploration_runaway_time(exploration) - start);
    const double shown = fmin(room_after_stop * (outcome->time - start),
                              fmax(before_runaway, least_steps * experiment->method.step));
    return (TlRange){start, fmin(experiment->end, start + shown)};
}

double tl_exploration_reliable_until(const TlExploration *exploration) {
    return exploration->true_solution ? exploration->true_solution->status.reliable_until
                                      : INFINITY;
}

TlPlot *tl_exploration_time_plot(const TlExploration *exploration, const char *title) {
    TlPlot *plot = tl_plot_new(title);
    plot->x = (TlAxis){.label = g_strdup("t"),
                       .is_symbol = true,
                       .is_fixed = true,
                       .range = tl_exploration_times(exploration)};
    plot->refines_on_zoom = tl_node_range_is_thinned(&exploration->trace->span);
    const double reliable_until = tl_exploration_reliable_until(exploration);
    if (reliable_until < exploration->experiment->end) {
        TlLayer *band =
            tl_plot_add(plot, TL_LAYER_BAND_X, TL_INK_GUIDE, _("reference not reliable"));
        band->area.x = (TlRange){reliable_until, INFINITY};
    }
    if (exploration->trace->outcome.stop != TL_STOP_NONE) {
        TlLayer *rule = tl_plot_add(
            plot, TL_LAYER_RULE_X,
            exploration->trace->outcome.stop == TL_STOP_EVENT ? TL_INK_GUIDE : TL_INK_ALERT,
            _("stopped"));
        rule->area.x.low = exploration->trace->outcome.time;
    }
    return plot;
}

double tl_exploration_largest_error(const TlExploration *exploration, TlComparedMethod which) {
    if (!exploration->comparison || which >= exploration->comparison->compared_count)
        return -1;
    g_auto(TlCurve) errors = tl_time_series_curve(exploration->comparison->compared[which].errors);
    const size_t reliable =
        tl_curve_count_until(&errors, tl_exploration_reliable_until(exploration));
    const TlRange range = tl_curve_range(&errors, 0, reliable);
    return range.low <= range.high ? fmax(-range.low, range.high) : -1;
}

TlPlot *tl_exploration_space_time(const TlExploration *exploration) {
    const TlTrace *trace = exploration->trace;
    if (trace->traced.space.row_count == 0)
        return tl_plot_of_reason(_("Space–time picture"),
                                 _("This picture is for a model with many states. “view space = "
                                   "all-states” asks for it in any with more than one."));
    TlPlot *plot = tl_exploration_time_plot(exploration, _("Space–time picture"));
    plot->refines_on_zoom = false;
    tl_space_time_fill(plot, &trace->space_time, &exploration->selection.traced.space,
                       exploration->experiment->model, &trace->span, trace->is_finished);
    return plot;
}

TlMarker tl_exploration_marker(const TlExploration *exploration) {
    const double most_marked_steps = 40;
    const TlRange times = tl_exploration_times(exploration);
    const double steps = (times.high - times.low) / exploration->experiment->method.step;
    return steps <= most_marked_steps ? TL_MARKER_DOT : TL_MARKER_NONE;
}

static char *summarise(const TlExploration *exploration, double largest_error) {
    const TlExperiment *experiment = exploration->experiment;
    if (!tl_method_has_step(&experiment->method))
        return g_strdup_printf(_("reference solver, tolerance %s"),
                               tl_number_shown(experiment->method.tolerance, 3).text);
    const TlTrace *trace = exploration->trace;
    const uint64_t steps = MAX(trace->next_node, 1) - 1;
    GString *summary = g_string_new(NULL);
    g_string_printf(summary, ngettext("%s step", "%s steps", (gulong)steps),
                    tl_number_count(steps).text);
    if (largest_error < 0 || !exploration->comparison->is_finished ||
        trace->outcome.stop != TL_STOP_NONE)
        return g_string_free(summary, FALSE);

    const TlComparison *comparison = exploration->comparison;
    const double until =
        fmin(comparison->status.reliable_until,
             tl_grid_time(&comparison->span.grid, MAX(comparison->next_node, 1) - 1));
    const TlNumberText error = tl_number_shown(largest_error, 2);
    g_string_append(summary, " · ");
    if (comparison->is_against_finer_run)
        g_string_append_printf(summary, _("largest error about %s"), error.text);
    else if (until < experiment->end)
        g_string_append_printf(summary, _("largest error %s up to t = %s"), error.text,
                               tl_number_shown(until, 3).text);
    else
        g_string_append_printf(summary, _("largest error %s"), error.text);
    return g_string_free(summary, FALSE);
}

static void warn_and_free(TlScene *scene, char *warning) {
    tl_scene_warn(scene, warning);
    g_free(warning);
}

static void warn_of_compared(const TlExploration *exploration, TlScene *scene) {
    const TlComparison *comparison = exploration->comparison;
    for (TlComparedMethod which = 0; which < comparison->compared_count; which++) {
        const TlOutcome *outcome = &comparison->compared[which].outcome;
        if (outcome->stop == TL_STOP_NONE || outcome->stop == TL_STOP_EVENT)
            continue;
        g_autofree char *label = tl_compared_label(exploration->experiment, which);
        const TlNumberText time = tl_number_shown(outcome->time, 4);
        const char *format = _("The error curve “%s” ends at t = %s, where that method stops.");
        if (outcome->stop == TL_STOP_UNSTABLE)
            format = _("The error curve “%s” ends at t = %s: h is too large for that method.");
        else if (outcome->stop == TL_STOP_NEWTON)
            format = _("The error curve “%s” ends at t = %s: Newton’s method found no solution.");
        warn_and_free(scene, g_strdup_printf(format, label, time.text));
    }
}

static void warn_of_comparison(const TlExploration *exploration, double largest_error,
                               TlScene *scene) {
    const double wild_error = 10;
    const TlComparison *comparison = exploration->comparison;
    warn_and_free(scene,
                  tl_true_solution_stop_notice(&comparison->status, exploration->experiment));
    warn_of_compared(exploration, scene);
    if (comparison->is_finished && comparison->size > 0 &&
        largest_error > wild_error * comparison->size)
        warn_and_free(
            scene, g_strdup_printf(_("The error is far larger than the solution itself: h = %s "
                                     "is too large for θ = %s here."),
                                   tl_number_shown(exploration->experiment->method.step, 4).text,
                                   tl_number_shown(exploration->experiment->method.theta, 4).text));
}

char *tl_exploration_failure(const TlExploration *exploration) {
    return tl_outcome_describe_fault(&exploration->trace->outcome, exploration->experiment);
}

void tl_exploration_describe(const TlExploration *exploration, TlScene *scene) {
    const TlExperiment *experiment = exploration->experiment;
    const TlComparison *comparison = exploration->comparison;
    const double largest_error =
        tl_exploration_largest_error(exploration, tl_compared_own(experiment));
    scene->summary = summarise(exploration, largest_error);
    scene->stop = tl_exploration_failure(exploration);
    const TlOutcome *outcome = &exploration->trace->outcome;
    if (outcome->stop == TL_STOP_EVENT) {
        g_autofree char *steps = scene->summary, *end = tl_outcome_describe(outcome, experiment);
        scene->summary = g_strconcat(steps, " · ", end, NULL);
    }

    if (scene->is_complete)
        warn_and_free(scene, tl_pulse_warning(experiment));
    const bool has_reference = comparison && comparison->status.kind != TL_TRUE_EXACT;
    if (has_reference && tl_model_has_exact(experiment->model))
        warn_and_free(scene, tl_exact_warning(experiment));
    const double unstable_from = has_reference && !comparison->is_against_finer_run
                                     ? comparison->status.unstable_from
                                     : exploration->trace->unstable_from;
    warn_and_free(scene, tl_instability_notice(unstable_from, experiment->end));
    if (exploration->trace->is_stiff ||
        (comparison && comparison->status.kind == TL_TRUE_STIFF_REFERENCE))
        tl_scene_warn(scene, tl_stiff_notice());
    if (exploration->selection.spares_errors && exploration->wants_errors &&
        !exploration->has_controls)
        tl_scene_warn(
            scene, _("The reference and the other methods would take many times as long as this "
                     "run, and are left out. “All errors” (view all-errors = yes) computes them."));
    if (exploration->band && !scene->stop)
        warn_and_free(scene, tl_ensemble_describe_stop(exploration->band));
    if (exploration->trace->events && exploration->trace->events->is_full)
        tl_scene_warn(scene, _("The run has too many events to mark them all."));
    /* When the run itself stops, that others do is no news. */
    if (comparison && outcome->stop == TL_STOP_NONE && exploration->trace->is_finished)
        warn_of_comparison(exploration, largest_error, scene);
}
