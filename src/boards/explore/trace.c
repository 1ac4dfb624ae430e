/* Samples the run at its nodes, a block at a time, for the waveform and the phase portrait. */
#include "boards/explore/trace.h"

#include <math.h>

/* The columns of a block. The states follow only if the first delay depends on them. */
enum {
    COLUMN_WAVE,
    COLUMN_HORIZONTAL,
    COLUMN_VERTICAL,
    COLUMN_STATES,
};

enum {
    DELAYED_INSTANTS = 2048,
    ORBIT_INSTANTS = 8192,
};

static void start_solution(TlTrace *trace) {
    const TlModel *model = trace->experiment->model;
    const bool needs_states =
        model->delay_count > 0 && model->delays[0].kind == TL_DELAY_STATE_DEPENDENT;
    const size_t count = COLUMN_STATES + (needs_states ? model->state_count : 0);
    g_autofree size_t *quantities = g_new(size_t, count);
    quantities[COLUMN_WAVE] = trace->selection.wave;
    quantities[COLUMN_HORIZONTAL] = trace->selection.horizontal;
    quantities[COLUMN_VERTICAL] = trace->selection.vertical;
    for (size_t i = COLUMN_STATES; i < count; i++)
        quantities[i] = i - COLUMN_STATES;
    trace->solution = tl_solver_new(trace->experiment, quantities, count);
    trace->block = tl_columns_make(count, tl_columns_capacity(count));
    trace->block_times = g_new(double, trace->block.capacity);
    trace->states = g_new0(double, model->state_count);
}

TlTrace *tl_trace_new(const TlExperiment *experiment, const TlSelection *selection,
                      const TlNodeRange *span) {
    TlTrace *trace = g_new(TlTrace, 1);
    *trace = (TlTrace){
        .experiment = tl_experiment_copy(experiment),
        .selection = *selection,
        .span = *span,
        .unstable_from = INFINITY,
        .next_node = span->first,
        .times = tl_node_range_times(span),
    };
    trace->wave = tl_time_series_new(span, trace->times);
    if (trace->times) {
        trace->horizontal = tl_time_series_new(span, trace->times);
        trace->vertical = tl_time_series_new(span, trace->times);
    } else {
        trace->orbit = tl_orbit_new((experiment->end - experiment->start) / ORBIT_INSTANTS);
    }
    const TlModel *model = experiment->model;
    if (model->delay_count > 0) {
        trace->delayed =
            (TlCurve){tl_doubles_new(DELAYED_INSTANTS), tl_doubles_new(DELAYED_INSTANTS)};
        trace->delay_tape = tl_tape_new(model->graph, &model->delays[0].time, 1);
        trace->delay_evaluator = tl_evaluator_new(trace->delay_tape, trace->experiment->parameters);
    }
    start_solution(trace);
    return trace;
}

void tl_trace_free(TlTrace *trace) {
    g_clear_pointer(&trace->solution, tl_solver_free);
    g_clear_pointer(&trace->delay_evaluator, tl_evaluator_free);
    g_clear_pointer(&trace->delay_tape, tl_tape_free);
    g_clear_pointer(&trace->times, g_array_unref);
    g_clear_pointer(&trace->horizontal, tl_time_series_free);
    g_clear_pointer(&trace->vertical, tl_time_series_free);
    g_clear_pointer(&trace->orbit, tl_orbit_free);
    tl_time_series_free(trace->wave);
    tl_curve_clear(&trace->delayed);
    tl_columns_clear(&trace->block);
    tl_experiment_free(trace->experiment);
    g_free(trace->block_times);
    g_free(trace->states);
    g_free(trace);
}

bool tl_trace_serves(const TlTrace *trace, const TlExperiment *experiment,
                     const TlSelection *selection, const TlNodeRange *span) {
    return tl_experiment_same_run(trace->experiment, experiment) &&
           tl_node_range_equal(&trace->span, span) && trace->selection.wave == selection->wave &&
           trace->selection.horizontal == selection->horizontal &&
           trace->selection.vertical == selection->vertical;
}

static void gather_delayed_times(TlTrace *trace, size_t count) {
    const uint64_t spacing = (trace->span.end - trace->span.first) / DELAYED_INSTANTS + 1;
    for (uint64_t row = (spacing - trace->next_node % spacing) % spacing; row < count;
         row += spacing) {
        for (size_t i = COLUMN_STATES; i < trace->block.column_count; i++)
            trace->states[i - COLUMN_STATES] = trace->block.columns[i][row];
        const double time = tl_grid_time(&trace->span.grid, trace->next_node + row);
        double delayed = NAN;
        tl_evaluator_run(trace->delay_evaluator, time, trace->states, NULL, &delayed);
        g_array_append_val(trace->delayed.times, time);
        g_array_append_val(trace->delayed.values, delayed);
    }
}

static void gather(TlTrace *trace, size_t count) {
    double *const *columns = trace->block.columns;
    tl_time_series_append(trace->wave, columns[COLUMN_WAVE], count);
    if (trace->orbit) {
        tl_grid_fill_times(&trace->span.grid, trace->next_node, count, trace->block_times);
        tl_orbit_append(trace->orbit, trace->block_times, columns[COLUMN_HORIZONTAL],
                        columns[COLUMN_VERTICAL], count);
    } else {
        tl_time_series_append(trace->horizontal, columns[COLUMN_HORIZONTAL], count);
        tl_time_series_append(trace->vertical, columns[COLUMN_VERTICAL], count);
    }
    if (trace->delay_evaluator)
        gather_delayed_times(trace, count);
    trace->next_node += count;
}

void tl_trace_advance(TlTrace *trace, TlMonitor *monitor) {
    bool goes_on = !trace->is_finished;
    while (goes_on) {
        const size_t wanted =
            (size_t)MIN(trace->block.capacity, trace->span.end - trace->next_node);
        const size_t count = tl_solver_read_nodes(trace->solution, trace->next_node, wanted,
                                                  trace->block.columns, monitor);
        gather(trace, count);
        const TlOutcome outcome = tl_solver_outcome(trace->solution);
        const bool has_failed = count == 0 && tl_outcome_is_failure(outcome);
        if (has_failed)
            trace->outcome = outcome;
        trace->is_stiff = tl_solver_is_stiff(trace->solution);
        trace->unstable_from = tl_solver_unstable_from(trace->solution);
        trace->is_finished = has_failed || trace->next_node == trace->span.end;
        goes_on =
            !trace->is_finished &&
            tl_monitor_continue(monitor, tl_node_range_fraction(&trace->span, trace->next_node));
    }
    /* Its past may be large. */
    if (trace->is_finished)
        g_clear_pointer(&trace->solution, tl_solver_free);
}

void tl_trace_phase_curves(const TlTrace *trace, TlCurve *horizontal, TlCurve *vertical) {
    if (trace->orbit) {
        tl_orbit_curves(trace->orbit, horizontal, vertical);
    } else {
        *horizontal = tl_time_series_curve(trace->horizontal);
        *vertical = tl_time_series_curve(trace->vertical);
    }
}
