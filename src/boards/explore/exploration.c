#include "boards/explore/exploration.h"

#include "base/i18n.h"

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
