/* Samples the run at its nodes, a block at a time, for the plots that show the run itself. */
#include "boards/explore/trace.h"

#include "solver/lags.h"

#include <math.h>

enum {
    DELAYED_INSTANTS = 2048,
    ORBIT_INSTANTS = 8192,
    MOST_EVENTS = 50000,
};

static bool is_embedded(const TlTrace *trace, size_t axis) {
    return axis == 2 && trace->traced.embedded_delay != TL_NOT_FOUND;
}

/* An axis that is also a wave shares its column. */
static void start_solver(TlTrace *trace) {
    const TlModel *model = trace->experiment->model;
    const TlTraced *traced = &trace->traced;
    g_autoptr(GArray) quantities = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_array_append_vals(quantities, traced->waves, (guint)traced->wave_count);
    for (size_t axis = 0; axis < traced->axis_count; axis++) {
        size_t column = is_embedded(trace, axis) ? quantities->len : 0;
        while (column < quantities->len &&
               g_array_index(quantities, size_t, column) != traced->axes[axis])
            column++;
        if (column == quantities->len)
            g_array_append_val(quantities, traced->axes[axis]);
        trace->axis_columns[axis] = column;
    }
    trace->first_row_column = quantities->len;
    g_array_append_vals(quantities, traced->space.rows, (guint)traced->space.row_count);
    trace->first_state_column = quantities->len;
    if (model->delay_count > 0 && model->delays[0].kind == TL_DELAY_STATE_DEPENDENT)
        for (size_t i = 0; i < model->state_count; i++)
            g_array_append_val(quantities, i);
    trace->solver =
        tl_solver_new(trace->experiment, (const size_t *)quantities->data, quantities->len);
    if (model->event_count > 0) {
        trace->solver_events = tl_solver_log_events(trace->solver);
        trace->events = tl_event_log_new(trace->first_row_column);
    }
    trace->block = tl_columns_make(quantities->len, tl_columns_capacity(quantities->len));
    trace->block_times = g_new(double, trace->block.capacity);
    trace->states = g_new0(double, model->state_count);
}

static void start_delays(TlTrace *trace) {
    const TlModel *model = trace->experiment->model;
    trace->delayed = (TlCurve){tl_doubles_new(DELAYED_INSTANTS), tl_doubles_new(DELAYED_INSTANTS)};
    trace->delayed_time =
        tl_formulas_of(model->graph, &model->delays[0].time, 1, trace->experiment->parameters);
    g_autofree double *lags = tl_constant_lags(trace->experiment);
    for (size_t i = 0; i < model->delay_count; i++)
        trace->longest_lag = fmax(trace->longest_lag, lags[i]);
    if (trace->traced.embedded_delay != TL_NOT_FOUND) {
        trace->lag = fmax(lags[trace->traced.embedded_delay], 0);
        trace->lagging = tl_solver_new(trace->experiment, &trace->traced.axes[2], 1);
    }
}

TlTrace *tl_trace_new(const TlExperiment *experiment, const TlTraced *traced,
                      const TlNodeRange *span) {
    TlTrace *trace = g_new(TlTrace, 1);
    *trace = (TlTrace){
        .experiment = tl_experiment_copy(experiment),
        .traced = *traced,
        .span = *span,
        .unstable_from = INFINITY,
        .next_node = span->first,
        .times = tl_node_range_times(span),
        .space_time = tl_space_time_make(&traced->space, span),
    };
    start_solver(trace);
    for (size_t i = 0; i < (trace->times ? trace->first_row_column : traced->wave_count); i++)
        trace->series[i] = tl_time_series_new(span, trace->times);
    if (!trace->times && traced->axis_count > 0)
        trace->orbit = tl_orbit_new((experiment->end - experiment->start) / ORBIT_INSTANTS);
    if (experiment->model->delay_count > 0)
        start_delays(trace);
    return trace;
}

/* Their pasts may be large. */
static void free_solvers(TlTrace *trace) {
    g_clear_pointer(&trace->solver, tl_solver_free);
    g_clear_pointer(&trace->lagging, tl_solver_free);
    tl_columns_clear(&trace->block);
}

void tl_trace_free(TlTrace *trace) {
    free_solvers(trace);
    tl_formulas_clear(&trace->delayed_time);
    g_clear_pointer(&trace->times, g_array_unref);
    for (size_t i = 0; i < G_N_ELEMENTS(trace->series); i++)
        g_clear_pointer(&trace->series[i], tl_time_series_free);
    g_clear_pointer(&trace->orbit, tl_orbit_free);
    g_clear_pointer(&trace->events, tl_event_log_free);
    g_array_unref(trace->space_time.grid);
    tl_curve_clear(&trace->delayed);
    tl_experiment_free(trace->experiment);
    g_free(trace->block_times);
    g_free(trace->states);
    g_free(trace);
}

bool tl_trace_serves(const TlTrace *trace, const TlExperiment *experiment, const TlTraced *traced,
                     const TlNodeRange *span) {
    return tl_experiment_same_run(trace->experiment, experiment) &&
           tl_node_range_equal(&trace->span, span) && tl_traced_equal(&trace->traced, traced);
}

static void gather_delayed_times(TlTrace *trace, size_t count) {
    const uint64_t spacing = (trace->span.end - trace->span.first) / DELAYED_INSTANTS + 1;
    for (uint64_t row = (spacing - trace->next_node % spacing) % spacing; row < count;
         row += spacing) {
        for (size_t i = trace->first_state_column; i < trace->block.column_count; i++)
            trace->states[i - trace->first_state_column] = trace->block.columns[i][row];
        const double time = tl_grid_time(&trace->span.grid, trace->next_node + row);
        double delayed = NAN;
        tl_evaluator_run(trace->delayed_time.evaluator, time, trace->states, NULL, &delayed);
        g_array_append_val(trace->delayed.times, time);
        g_array_append_val(trace->delayed.values, delayed);
    }
}

/* Puts y(t − 2τ) in the depth's column: from the history at first, and then as y(s − τ) at s = t −
 * τ. */
static void embed(TlTrace *trace, size_t count) {
    const TlExperiment *experiment = trace->experiment;
    double *depths = trace->block.columns[trace->axis_columns[2]], *times = trace->block_times;
    tl_grid_fill_times(&trace->span.grid, trace->next_node, count, times);
    for (size_t row = 0; row < count; row++)
        times[row] -= trace->lag;
    size_t done = 0;
    if (count > 0 && times[0] < experiment->start) {
        g_auto(TlFormulas) history =
            tl_formulas_of(experiment->model->graph, &experiment->model->states[0].history, 1,
                           experiment->parameters);
        for (; done < count && times[done] < experiment->start; done++)
            tl_evaluator_run(history.evaluator, times[done] - trace->lag, NULL, NULL,
                             &depths[done]);
    }
    if (done < count)
        done += tl_solver_sample(trace->lagging, times + done, count - done,
                                 (double *[]){depths + done}, NULL);
    while (done < count)
        depths[done++] = NAN;
}

static void gather_events(TlTrace *trace) {
    TlEventLog *fired = trace->solver_events;
    const double from = tl_grid_time(&trace->span.grid, trace->span.first);
    for (guint i = 0; i < fired->firings->len && !trace->events->is_full; i++) {
        const TlFiring firing = g_array_index(fired->firings, TlFiring, i);
        if (firing.time >= from)
            tl_event_log_add(trace->events, firing, tl_event_log_before(fired, i),
                             tl_event_log_after(fired, i));
        trace->events->is_full |= trace->events->firings->len == MOST_EVENTS;
    }
    trace->events->is_full |= fired->is_full;
    tl_event_log_empty(fired);
}

static void gather(TlTrace *trace, size_t count) {
    double *const *columns = trace->block.columns;
    if (trace->lagging)
        embed(trace, count);
    for (size_t i = 0; i < trace->first_row_column && trace->series[i]; i++)
        tl_time_series_append(trace->series[i], columns[i], count);
    if (trace->orbit) {
        const size_t *axes = trace->axis_columns;
        tl_grid_fill_times(&trace->span.grid, trace->next_node, count, trace->block_times);
        tl_orbit_append(trace->orbit, trace->block_times, columns[axes[0]], columns[axes[1]],
                        trace->traced.axis_count == 3 ? columns[axes[2]] : NULL, count);
    }
    tl_space_time_append(&trace->space_time, columns + trace->first_row_column,
                         trace->next_node - trace->span.first, count);
    if (trace->events)
        gather_events(trace);
    if (trace->delayed.times)
        gather_delayed_times(trace, count);
    trace->next_node += count;
}

void tl_trace_advance(TlTrace *trace, TlMonitor *monitor) {
    bool goes_on = !trace->is_finished;
    while (goes_on) {
        const size_t wanted =
            (size_t)MIN(trace->block.capacity, trace->span.end - trace->next_node);
        const size_t count = tl_solver_read_nodes(trace->solver, trace->next_node, wanted,
                                                  trace->block.columns, monitor);
        gather(trace, count);
        const TlOutcome outcome = tl_solver_outcome(trace->solver);
        const bool has_stopped = count == 0 && tl_outcome_is_failure(outcome);
        if (has_stopped)
            trace->outcome = outcome;
        trace->is_stiff = tl_solver_is_stiff(trace->solver);
        trace->unstable_from = tl_solver_unstable_from(trace->solver);
        trace->is_finished = has_stopped || trace->next_node == trace->span.end;
        goes_on =
            !trace->is_finished &&
            tl_monitor_continue(monitor, tl_node_range_fraction(&trace->span, trace->next_node));
    }
    if (trace->is_finished)
        free_solvers(trace);
}

static void append_point(TlCurve *curve, double time, double value) {
    g_array_append_val(curve->times, time);
    g_array_append_val(curve->values, value);
}

/* An event's two points take the place of a node at the same time, and of the last row of a run
 * that an event stopped, which lies off the grid. */
static TlCurve curve_of_column(const TlTrace *trace, size_t column) {
    TlCurve nodes = tl_time_series_curve(trace->series[column]);
    const size_t length = tl_curve_length(&nodes),
                 firings = trace->events ? trace->events->firings->len : 0;
    if (firings == 0)
        return nodes;
    TlCurve curve = {tl_doubles_new(length + 2 * firings), tl_doubles_new(length + 2 * firings)};
    const double stop = trace->outcome.stop == TL_STOP_EVENT ? trace->outcome.time : INFINITY;
    size_t next = 0;
    for (size_t i = 0; i < length; i++) {
        const double time = fmin(tl_curve_time(&nodes, i), stop);
        bool is_replaced = false;
        for (; next < firings && g_array_index(trace->events->firings, TlFiring, next).time <= time;
             next++) {
            const double fired = g_array_index(trace->events->firings, TlFiring, next).time;
            append_point(&curve, fired, tl_event_log_before(trace->events, next)[column]);
            append_point(&curve, fired, tl_event_log_after(trace->events, next)[column]);
            is_replaced = fired == time;
        }
        if (!is_replaced)
            append_point(&curve, time, tl_curve_value(&nodes, i));
    }
    tl_curve_clear(&nodes);
    return curve;
}

TlCurve tl_trace_wave(const TlTrace *trace, size_t wave) {
    return trace ? curve_of_column(trace, wave) : (TlCurve){0};
}

TlOrbitCurves tl_trace_orbit(const TlTrace *trace) {
    TlOrbitCurves curves = {0};
    if (trace->orbit)
        tl_orbit_curves(trace->orbit, curves.axes);
    for (size_t i = 0; !trace->orbit && i < trace->traced.axis_count; i++)
        curves.axes[i] = curve_of_column(trace, trace->axis_columns[i]);
    if (trace->traced.axis_count < 3)
        tl_curve_clear(&curves.axes[2]);
    return curves;
}

void tl_orbit_curves_clear(TlOrbitCurves *curves) {
    for (size_t i = 0; i < G_N_ELEMENTS(curves->axes); i++)
        tl_curve_clear(&curves->axes[i]);
}
