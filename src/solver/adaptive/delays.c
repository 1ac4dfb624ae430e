/* Delayed values for the method of steps. They come from the history, from the dense output of
 * accepted steps or, where a delay is shorter than the step, from a guess at the step itself. A
 * breaking point ξ of order k gives one of order k + 1 where a delayed time passes ξ (Bellen and
 * Zennaro). */
#include "solver/adaptive/delays.h"

#include "engine/formulas.h"
#include "solver/adaptive/breaks.h"

#include <math.h>

enum {
    METHOD_ORDER = 8,
    MOST_DESCENDANTS = 220, /* breaks that follow from one */
};

static const double SHORT_LAG = 0.05; /* of the step */

static double read_recorded(TlDelays *delays, TlLag *lag, size_t state, double time) {
    if (delays->past.count == 0)
        return delays->guess->terms[state * TL_SEGMENT_TERMS];
    const double start = delays->experiment->start;
    time = MAX(time, start);
    const TlSegment *segment =
        tl_past_find(tl_past_holding(&delays->past, &state, time), time, lag->hint);
    if (time < segment->start) {
        delays->missed = true;
        return NAN;
    }
    return tl_segment_value(segment, state, time);
}

static double read_guess(TlDelays *delays, size_t state, double time) {
    delays->used_guess = true;
    return tl_segment_value(delays->guess, state, time);
}

/* A very short delay reads the present value plus the change y(t − τ) − y(t). That has the same
 * solution, but leaves to the iteration only the part that is small, even if the problem is stiff.
 */
static double read_near(TlDelays *delays, TlLag *lag, size_t state, double time) {
    if (isnan(time))
        return NAN;
    if (lag->lag < -delays->resolution)
        lag->is_ahead = delays->any_ahead = true;
    if (lag->lag <= 0)
        return delays->states[state];
    const double value = time <= delays->step_start + delays->resolution
                             ? read_recorded(delays, lag, state, time)
                             : read_guess(delays, state, time);
    if (!lag->is_short)
        return value;
    return delays->states[state] + (value - read_guess(delays, state, delays->now));
}

/* A slope may jump at any break, so it is read from inside the piece. */
static double read_slope(TlDelays *delays, TlLag *lag, size_t state, double time) {
    if (isnan(time))
        return NAN;
    time = fmax(fmin(time, lag->high - delays->resolution), lag->low + delays->resolution);
    if (lag->in_history)
        return tl_history_read(delays->history, state, 1, time);
    if (time > delays->step_start + delays->resolution || delays->past.count == 0) {
        delays->used_guess = true;
        return tl_segment_slope(delays->guess, state, time);
    }
    const TlPast *past = tl_past_holding(&delays->past, &state, time);
    return tl_segment_slope(tl_past_find(past, time, lag->hint), state, time);
}

static double read_past(TlPastReader *reader, TlNodeId node, size_t state, double time) {
    TlDelays *delays = (TlDelays *)reader;
    TlLag *lag = &delays->lags[delays->reads[node].delay];
    if (delays->reads[node].order > 0)
        return read_slope(delays, lag, state, time);
    lag->lag = delays->now - time;
    if (lag->in_history) {
        /* The ends of a step read a jump from the side that the step is on. */
        const double last = lag->high - delays->resolution;
        time = time > last ? last : time;
        return tl_history_read(delays->history, state, 0, time < lag->low ? lag->low : time);
    }
    if (time < delays->step_start && !lag->is_short)
        return read_recorded(delays, lag, state, time);
    return read_near(delays, lag, state, time);
}

/* With m different delays a break has mᵏ descendants that are k orders higher. If the delays are
 * all constant their order does not matter, which leaves C(m + k − 1, k). */
static int affordable_order(const TlModel *model, double tolerance) {
    g_autoptr(GHashTable) times = g_hash_table_new(NULL, NULL);
    bool all_constant = true;
    for (size_t d = 0; d < model->delay_count; d++) {
        if (!model->delays[d].in_equations)
            continue;
        g_hash_table_add(times, GUINT_TO_POINTER(model->delays[d].time + 1));
        all_constant &= model->delays[d].kind == TL_DELAY_CONSTANT;
    }
    const double count = g_hash_table_size(times);
    double descendants = count, total = count;
    int order = 1;
    /* A loose tolerance does not notice a jump in a high derivative. */
    const double noticed = fmin(2 - 0.6 * log10(tolerance), METHOD_ORDER);
    for (; order + 0.5 < noticed; order++) {
        descendants *= all_constant ? (count + order) / (order + 1) : count;
        total += descendants;
        if (total > MOST_DESCENDANTS)
            break;
    }
    return count > 0 ? order : -1;
}

void tl_delays_init(TlDelays *delays, const TlExperiment *experiment, const TlLocked *locked,
                    const double *constants, size_t budget, double reach) {
    const TlModel *model = experiment->model;
    *delays = (TlDelays){.reader = {read_past},
                         .experiment = experiment,

                         .lags = g_new0(TlLag, model->delay_count),
                         .count = model->delay_count,
                         .reads = g_new0(TlPastRead, tl_graph_size(locked->graph)),
                         .hints = g_new0(size_t, tl_graph_size(model->graph)),
                         .history = tl_history_new(experiment),
                         .breaks = g_array_new(FALSE, FALSE, sizeof(TlBreak)),
                         .highest_order = affordable_order(model, experiment->method.tolerance),
                         .reach = reach,
                         .step_start = experiment->start};
    g_autofree bool *is_delayed = g_new0(bool, model->state_count);
    for (size_t d = 0; d < model->delay_count; d++)
        is_delayed[model->delays[d].state] = true;
    tl_past_init(&delays->past, model->state_count, is_delayed, budget);
    delays->searched_from =
        tl_history_has_switches(delays->history) ? experiment->start : -INFINITY;
    tl_breaks_add(delays->breaks, experiment->start, 0);

    for (uint32_t d = 0; d < model->delay_count; d++) {
        const TlDelay *delay = &model->delays[d];

        delays->lags[d] =
            (TlLag){.kind = delay->kind,
                    .state = delay->state,
                    .value = delay->in_equations ? locked->node_of[delay->value] : TL_NO_NODE,
                    .time = delay->in_equations ? locked->node_of[delay->time] : TL_NO_NODE,
                    .constant = delay->in_equations ? constants[d] : NAN,
                    .lag = constants[d],
                    .hint = &delays->hints[delay->time],
                    .position = NAN,
                    .low = NAN,
                    .high = NAN};
        if (constants[d] < experiment->end - experiment->start)
            delays->reach = fmax(delays->reach, 1.01 * constants[d]);
        delays->reads[delay->value].delay = d;
        if (delay->in_equations)
            delays->reads[locked->node_of[delay->value]].delay = d;
    }
    for (TlNodeId id = 0; id < tl_graph_size(locked->graph); id++) {
        const TlNode node = tl_graph_node(locked->graph, id);
        if (node.op == TL_OP_PAST && node.order > 0)
            delays->reads[id] = (TlPastRead){
                delays->reads[tl_graph_past(locked->graph, node.index, node.args[0])].delay,
                node.order};
    }
}

void tl_delays_clear(TlDelays *delays) {
    g_free(delays->lags);
    g_free(delays->reads);
    g_free(delays->hints);
    tl_history_free(delays->history);
    tl_past_clear(&delays->past);
    g_array_unref(delays->breaks);
}

void tl_delays_begin_step(TlDelays *delays, double length) {
    for (size_t d = 0; d < delays->count; d++)
        delays->lags[d].is_short = delays->lags[d].lag < SHORT_LAG * length;
}

bool tl_delays_record(TlDelays *delays, const TlSegment *segment) {
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        if (isnan(lag->constant) && !lag->in_history && 2 * lag->lag > delays->reach)
            delays->reach = 2 * lag->lag;
    }
    const size_t count = delays->past.count;
    if (!tl_past_append(&delays->past, segment, segment->start - delays->reach))
        return false;
    if (delays->past.count > count)
        return true;
    double oldest = tl_past_oldest(&delays->past);
    for (size_t d = 0; d < delays->count; d++)
        if (delays->lags[d].in_history)
            oldest = -INFINITY;
    tl_breaks_forget_before(delays->breaks, oldest);
    return true;
}

void tl_delays_add_break(TlDelays *delays, int order) {
    if (order > delays->highest_order)
        return;
    tl_breaks_add(delays->breaks, delays->step_start, order);
    for (size_t d = 0; d < delays->count; d++) {
        TlLag *lag = &delays->lags[d];
        if (lag->high == INFINITY && lag->position < delays->step_start)
            lag->high = delays->step_start;
    }
}

static void search_history(TlDelays *delays, double time, bool may_go_further) {
    const double start = delays->experiment->start;
    if (time >= delays->searched_from || !isfinite(time))
        return;
    const double from =
        may_go_further ? time - fmax(start - time, 1e-3 * (delays->experiment->end - start)) : time;
    tl_history_find_breaks(delays->history, from, delays->searched_from, delays->resolution,
                           delays->breaks);
    delays->searched_from = from;
}

bool tl_delays_move(TlDelays *delays, size_t delay, double delayed_time) {
    TlLag *lag = &delays->lags[delay];
    const double before = lag->position;
    if (isnan(delayed_time))
        return false;
    lag->position = delayed_time;
    if (delayed_time >= lag->low && delayed_time < lag->high)
        return false;

    search_history(delays, delayed_time, isnan(lag->constant));
    tl_breaks_around(delays->breaks, delayed_time, &lag->low, &lag->high);
    lag->low = fmax(lag->low, delays->searched_from);
    lag->in_history = delayed_time < delays->experiment->start;
    const int order = isnan(before)
                          ? INT_MAX
                          : tl_breaks_lowest_order(delays->breaks, fmin(before, delayed_time),
                                                   fmax(before, delayed_time));
    if (order < INT_MAX)
        tl_delays_add_break(delays, delays->is_neutral ? MAX(order, 1) : order + 1);
    return true;
}

bool tl_delays_move_constant(TlDelays *delays) {
    bool moved = false;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        double time = delays->step_start - lag->constant;
        /* A break that is due within rounding is met now. */
        if (lag->high + lag->constant <= delays->step_start + delays->resolution)
            time = fmax(time, lag->high);
        if (!(time < lag->high))
            moved |= tl_delays_move(delays, d, time);
    }
    return moved;
}

double tl_delays_next_break(const TlDelays *delays) {
    double next = INFINITY;
    for (size_t d = 0; d < delays->count; d++) {
        const double due = delays->lags[d].high + delays->lags[d].constant;
        next = due < next ? due : next;
    }
    return next;
}

double tl_delays_shortest_constant(const TlDelays *delays) {
    double shortest = INFINITY;
    for (size_t d = 0; d < delays->count; d++) {
        const double lag = delays->lags[d].constant;
        shortest = lag > 0 && lag < shortest ? lag : shortest;
    }
    return shortest;
}
