/* Evaluates output formulas, with their delays and integrals, on the dense output. */
#include "solver/adaptive/row-reader.h"

#include <math.h>

static double read_dense(TlRowReader *rows, size_t state, unsigned order, double time,
                         double margin, size_t *hint) {
    const double start = rows->experiment->start;
    if (rows->has_jumps ? time + margin >= tl_driver_outcome(rows->driver).time
                        : rows->past->count == 0)
        return (order == 0 ? tl_driver_states : tl_driver_rates)(rows->driver)[state];
    if (time <= start && !rows->has_jumps)
        return tl_driver_initial_states(rows->driver)[state];
    time = MAX(time, start);
    const double inside = time + margin;
    const TlSegment *segment =
        tl_past_find(tl_past_holding(rows->past, &state, inside), inside, hint);
    rows->missed |= inside <= segment->start && segment->start > start;
    return order == 0 ? tl_segment_value(segment, state, time)
                      : tl_segment_slope(segment, state, time);
}

static double read_at(TlRowReader *rows, size_t state, unsigned order, double time, size_t *hint) {
    if (time < rows->experiment->start - rows->resolution)
        return tl_history_read(rows->source.history, state, order, time);
    return read_dense(rows, state, order, time, rows->has_jumps ? rows->resolution : 0, hint);
}

static double read_for_integral(TlPastReader *reader, size_t state, unsigned order, double time) {
    TlRowReader *rows = (TlRowReader *)reader;
    return read_dense(rows, state, order, MIN(time, rows->now), 0, &rows->delayed_hint);
}

static double read_integral(TlRowReader *rows, size_t index) {
    TlIntegralSource *source = &rows->source;
    const TlPast *past = rows->past;
    source->final_until = source->oldest = source->newest = rows->now;
    source->step = past->count ? 1 / tl_past_find(past, rows->now, &rows->hint)->inverse_length : 0;
    bool has_diverged = false;
    const double value =
        tl_past_integrals_evaluate(rows->integrals, index, rows->now, rows->states, &has_diverged);
    rows->reach = fmax(rows->reach, 1.5 * (rows->now - source->oldest));
    if (has_diverged)
        rows->fault.stop = TL_STOP_INTEGRAL;
    else if (source->newest > rows->now + tl_future_slack(rows->experiment, rows->now))
        rows->fault = (TlOutcome){TL_STOP_FUTURE, rows->now, source->newest_state};
    return value;
}

static double read_past(TlPastReader *reader, TlNodeId id, size_t state, double time) {
    TlRowReader *rows = (TlRowReader *)reader;
    const TlNode node = tl_graph_node(rows->experiment->model->graph, id);
    const double now = rows->now;
    if (node.op == TL_OP_INTEGRAL)
        return read_integral(rows, state);
    if (isnan(time))
        return NAN;
    if (time > now + tl_future_slack(rows->experiment, now))
        g_array_append_val(rows->ahead, id);
    if (time >= now && node.order == 0)
        return rows->states[state];
    if (time > rows->experiment->start && now - time > rows->reach)
        rows->reach = 2 * (now - time);
    return read_at(rows, state, node.order, MIN(time, now), &rows->delayed_hint);
}

void tl_row_reader_init(TlRowReader *rows, const TlExperiment *experiment, TlDriver *driver) {
    const TlModel *model = experiment->model;
    TlDelays *delays = tl_driver_delays(driver);
    *rows = (TlRowReader){
        .reader = {read_past},
        .experiment = experiment,
        .driver = driver,
        .past = &delays->past,
        .has_jumps = delays->has_jumps,
        .source = {experiment, delays->history, &delays->past, read_for_integral,
                   .owner = &rows->reader},
        .ahead = g_array_sized_new(FALSE, FALSE, sizeof(TlNodeId), (guint)model->delay_count)};
    if (model->integral_count > 0)
        rows->integrals = tl_past_integrals_new(&rows->source, experiment->method.tolerance);
}

void tl_row_reader_clear(TlRowReader *rows) {
    g_clear_pointer(&rows->integrals, tl_past_integrals_free);
    tl_integral_source_clear(&rows->source);
    g_array_unref(rows->ahead);
}

double tl_row_reader_state(TlRowReader *rows, size_t state, double time) {
    rows->resolution = tl_time_resolution(rows->experiment, time);
    return read_at(rows, state, 0, time, &rows->hint);
}

TlOutcome tl_row_reader_run(TlRowReader *rows, const TlFormulas *formulas, double time,
                            const double *states, double *results) {
    rows->now = time;
    rows->resolution = tl_time_resolution(rows->experiment, time);
    rows->states = states;
    rows->fault = (TlOutcome){TL_STOP_NONE, time, TL_NOT_FOUND};
    g_array_set_size(rows->ahead, 0);
    tl_evaluator_run(formulas->evaluator, time, states, &rows->reader, results);
    for (guint i = 0; i < rows->ahead->len; i++) {
        const TlNodeId node = g_array_index(rows->ahead, TlNodeId, i);
        if (tl_evaluator_needed(formulas->evaluator, node))
            return (TlOutcome){TL_STOP_FUTURE, time,
                               tl_graph_node(rows->experiment->model->graph, node).index};
    }
    return rows->fault;
}
