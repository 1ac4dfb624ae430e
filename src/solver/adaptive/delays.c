/* Follows the breaking points: one of order k at ξ gives another where a delayed time passes ξ
 * (Bellen and Zennaro). That has the order k + 1 for a past value, k for a past slope, and k + 2
 * for a limit of an integral. */
#include "solver/adaptive/delays.h"

#include "solver/adaptive/breaks.h"
#include "solver/adaptive/reads.h"

#include <math.h>

enum {
    METHOD_ORDER = 8,
    MOST_DESCENDANTS = 220, /* breaks that follow from one */
};

static const double SHORT_LAG = 0.05; /* of the step */
/* Neutral delays pass breaks on for ever, so those that differ only by rounding must become one. */
static const double NEUTRAL_MERGING = 64; /* resolutions */

/* With m different delays a break has mᵏ descendants that are k orders higher. If the delays are
 * all constant their order does not matter, which leaves C(m + k − 1, k). */
static int affordable_order(const TlDelays *delays, double tolerance) {
    g_autoptr(GHashTable) times = g_hash_table_new(NULL, NULL);
    bool all_constant = true;
    for (size_t d = 0; d < delays->count; d++) {
        if (delays->lags[d].time == TL_NO_NODE)
            continue;
        g_hash_table_add(times, GUINT_TO_POINTER(delays->lags[d].time + 1));
        all_constant &= delays->lags[d].kind == TL_DELAY_CONSTANT;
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

static void lock_lag(TlDelays *delays, TlLocked *locked, uint32_t d) {
    const TlExperiment *experiment = delays->experiment;
    TlLag *lag = &delays->lags[d];
    lag->constant = lag->time == TL_NO_NODE ? NAN : lag->lag;
    lag->position = lag->low = lag->high = NAN;
    lag->hint = &delays->integral_hint;
    if (lag->lag < experiment->end - experiment->start)
        delays->reach = fmax(delays->reach, 1.01 * lag->lag);
    delays->has_jumps |= lag->order > 0;
    if (lag->time == TL_NO_NODE)
        return;
    delays->has_neutral |= lag->order > 0;
    if (lag->kind != TL_DELAY_CONSTANT)
        lag->watched = tl_locked_gated(locked, lag->order < 0 ? lag->time : lag->value,
                                       locked->node_of[lag->time]);
    if (lag->order >= 0) {
        lag->hint = &delays->hints[lag->time];
        delays->reads[lag->value] = delays->reads[locked->node_of[lag->value]] =
            (TlPastRead){d, lag->order};
        lag->value = locked->node_of[lag->value];
    }
    lag->time = locked->node_of[lag->time];
}

/* A sliding mode reads the slopes of past values, at their own delays. */
static void add_other_reads(TlDelays *delays, TlGraph *graph, size_t size) {
    const TlModel *model = delays->experiment->model;
    for (TlNodeId id = (TlNodeId)tl_graph_size(model->graph); id < size; id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (node.op != TL_OP_PAST || node.order == 0 || delays->reads[id].order > 0)
            continue;
        const TlNodeId value =
            tl_graph_past_derivative(graph, node.index, node.order - 1, node.args[0]);
        delays->reads[id] = (TlPastRead){delays->reads[value].delay, (int)node.order};
    }
    for (size_t k = 0; k < model->integral_count; k++) {
        const TlIntegral *integral = &model->integrals[k];
        delays->reads[integral->value].order = -1;
        for (size_t j = 0; j < integral->read_count; j++) {
            const bool is_slope = tl_graph_node(graph, integral->reads[j].value).order > 0;
            delays->has_jumps |= is_slope;
            delays->has_neutral |= is_slope && integral->in_equations;
        }
    }
}

void tl_delays_init(TlDelays *delays, const TlExperiment *experiment, TlLocked *locked,
                    GArray *lags, size_t budget, double reach) {
    const TlModel *model = experiment->model;
    const size_t size = tl_graph_size(locked->graph);
    *delays = (TlDelays){.experiment = experiment,
                         .count = lags->len,
                         .reads = g_new0(TlPastRead, size),
                         .hints = g_new0(size_t, tl_graph_size(model->graph)),
                         .history = tl_history_new(experiment),
                         .breaks = g_array_new(FALSE, FALSE, sizeof(TlBreak)),
                         .reach = reach,
                         .has_jumps = model->event_count > 0,
                         .step_start = experiment->start};
    delays->lags = (TlLag *)g_array_free(lags, FALSE);
    delays->highest_order = affordable_order(delays, experiment->method.tolerance);
    g_autofree bool *is_delayed = tl_delayed_states(model);
    tl_past_init(&delays->past, model->state_count, is_delayed, budget);
    delays->searched_from =
        tl_history_has_switches(delays->history) ? experiment->start : -INFINITY;
    tl_breaks_add(delays->breaks, experiment->start, 0);
    for (uint32_t d = 0; d < delays->count; d++)
        lock_lag(delays, locked, d);
    add_other_reads(delays, locked->graph, size);
    delays->reader.read =
        delays->has_jumps || model->integral_count > 0 ? tl_read_any : tl_read_retarded;
    delays->source = (TlIntegralSource){experiment, delays->history, &delays->past,
                                        tl_read_for_integral, .owner = &delays->reader};
    if (model->integral_count > 0)
        delays->integrals = tl_past_integrals_new(&delays->source, experiment->method.tolerance);
}

void tl_delays_clear(TlDelays *delays) {
    g_clear_pointer(&delays->integrals, tl_past_integrals_free);
    tl_integral_source_clear(&delays->source);
    g_free(delays->lags);
    g_free(delays->reads);
    g_free(delays->hints);
    tl_history_free(delays->history);
    tl_past_clear(&delays->past);
    g_array_unref(delays->breaks);
}

void tl_delays_begin_step(TlDelays *delays, double length, bool is_implicit) {
    delays->is_standing = length == 0;
    delays->source.step = length > 0 ? length : delays->source.step;
    length = is_implicit ? 0 : length;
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
    /* In a network every delay may pass a break on at once. */
    if (delays->pieces_end_at == delays->step_start)
        return;
    delays->pieces_end_at = delays->step_start;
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

/* A jump that each pass makes smaller is dropped once the steps on its two sides agree. */
static bool has_died_out(const TlDelays *delays, size_t state, double time) {
    const TlExperiment *experiment = delays->experiment;
    if (!(time > experiment->start) || delays->past.count == 0)
        return false;
    const TlPast *past = tl_past_holding(&delays->past, &state, time);
    const size_t index = tl_past_search(past, time);
    if (index + 1 == past->count || tl_past_segment(past, index)->end != time)
        return false;
    const TlSegment *before = tl_past_segment(past, index),
                    *after = tl_past_segment(past, index + 1);
    const double probe = time + 0.1 / fmax(before->inverse_length, after->inverse_length);
    const double slope = tl_segment_slope(after, state, probe);
    const double size = fabs(slope) + fabs(tl_segment_value(after, state, time)) /
                                          (experiment->end - experiment->start);
    return fabs(slope - tl_segment_slope(before, state, probe)) <=
           0.01 * experiment->method.tolerance * size;
}

bool tl_delays_move(TlDelays *delays, size_t delay, double delayed_time) {
    TlLag *lag = &delays->lags[delay];
    const double before = lag->position;
    if (isnan(delayed_time))
        return false;
    lag->position = delayed_time;
    if (lag->high == INFINITY && delayed_time < delays->step_start)
        delays->pieces_end_at = NAN;
    if (delayed_time >= lag->low && delayed_time < lag->high)
        return false;

    search_history(delays, delayed_time, isnan(lag->constant));
    tl_breaks_around(delays->breaks, delayed_time, &lag->low, &lag->high);
    if (lag->high == INFINITY)
        delays->pieces_end_at = NAN;
    lag->low = fmax(lag->low, delays->searched_from);
    lag->in_history = delayed_time < delays->experiment->start;
    const int order = isnan(before)
                          ? INT_MAX
                          : tl_breaks_lowest_order(delays->breaks, fmin(before, delayed_time),
                                                   fmax(before, delayed_time));
    if (order < INT_MAX && lag->passes_breaks_on &&
        !(lag->order > 0 && delayed_time > before && has_died_out(delays, lag->state, lag->low)))
        tl_delays_add_break(delays,
                            MAX(delays->slides_on_past ? order : order + 1 - lag->order, 1));
    return true;
}

bool tl_delays_move_constant(TlDelays *delays) {
    const double margin = (delays->has_neutral ? NEUTRAL_MERGING : 1) * delays->resolution;
    bool moved = false;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        double time = delays->step_start - lag->constant;
        /* A break that is due within rounding is met now. */
        if (lag->high + lag->constant <= delays->step_start + margin)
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
