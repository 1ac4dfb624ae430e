/* The words beneath the plots: the run's steps and error, why it stopped, and warnings. */
#include "analysis/error/pulse.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/exploration.h"

#include <math.h>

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
