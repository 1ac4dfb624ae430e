/* Delayed values for the method of steps. They come from the history, from the dense output of
 * accepted steps or, where a delay is shorter than the step, from a guess at the step itself. */
#include "solver/adaptive/reads.h"

#include <math.h>

static inline double evaluate(const TlSegment *segment, size_t state, unsigned order, double time) {
    return order == 0 ? tl_segment_value(segment, state, time)
                      : tl_segment_slope(segment, state, time);
}

G_ALWAYS_INLINE static inline double read_recorded(TlDelays *delays, size_t *hint, size_t state,
                                                   unsigned order, double time) {
    if (delays->past.count == 0)
        return evaluate(delays->guess, state, order, delays->guess->start);
    const double start = delays->experiment->start;
    time = MAX(time, start);
    const TlSegment *segment =
        tl_past_find(tl_past_holding(&delays->past, &state, time), time, hint);
    if (time < segment->start) {
        delays->missed = true;
        return NAN;
    }
    return evaluate(segment, state, order, time);
}

static double read_guess(TlDelays *delays, size_t state, unsigned order, double time) {
    delays->used_guess = true;
    return evaluate(delays->guess, state, order, time);
}

static bool is_recorded(const TlDelays *delays, const TlLag *lag, double time) {
    return time <= delays->step_start + delays->resolution &&
           !(delays->has_jumps && lag->low >= delays->step_start);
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
    const double value = is_recorded(delays, lag, time)
                             ? read_recorded(delays, lag->hint, state, 0, time)
                             : read_guess(delays, state, 0, time);
    if (!lag->is_short)
        return value;
    return delays->states[state] + (value - read_guess(delays, state, 0, delays->now));
}

/* What may jump at a break is read from inside the piece. */
static double inside_piece(const TlDelays *delays, const TlLag *lag, double time) {
    const double margin = MIN(delays->resolution, (lag->high - lag->low) / 2);
    return time > lag->high - margin  ? lag->high - margin
           : time < lag->low + margin ? lag->low + margin
                                      : time;
}

/* Between steps, the present slopes are unknowns to be solved for. */
static double read_slope(TlDelays *delays, TlLag *lag, size_t state, double time) {
    if (isnan(time))
        return NAN;
    if (lag->lag < -delays->resolution)
        lag->is_ahead = delays->any_ahead = true;
    time = inside_piece(delays, lag, MIN(time, delays->now));
    if (lag->in_history)
        return tl_history_read(delays->history, state, 1, time);
    if (delays->is_standing && lag->order > 0 && lag->lag <= delays->resolution &&
        isinf(lag->high)) {
        delays->needs_rates = true;
        return delays->rates ? delays->rates[state] : read_guess(delays, state, 1, delays->now);
    }
    return is_recorded(delays, lag, time) && delays->past.count > 0
               ? read_recorded(delays, lag->hint, state, 1, time)
               : read_guess(delays, state, 1, time);
}

static inline double read_value(TlDelays *delays, TlLag *lag, size_t state, double time) {
    if (lag->in_history) {
        /* The ends of a step read a jump from the side that the step is on. */
        const double last = lag->high - delays->resolution;
        time = time > last ? last : time;
        return tl_history_read(delays->history, state, 0, time < lag->low ? lag->low : time);
    }
    if (time < delays->step_start && !lag->is_short)
        return read_recorded(delays, lag->hint, state, 0, time);
    return read_near(delays, lag, state, time);
}

double tl_read_retarded(TlPastReader *reader, TlNodeId node, size_t state, double time) {
    TlDelays *delays = (TlDelays *)reader;
    TlLag *lag = &delays->lags[delays->reads[node].delay];
    lag->lag = delays->now - time;
    return delays->reads[node].order == 0 ? read_value(delays, lag, state, time)
                                          : read_slope(delays, lag, state, time);
}

static double read_integral(TlDelays *delays, size_t index) {
    if (delays->holds_integrals)
        return tl_past_integrals_values(delays->integrals)[index];
    TlIntegralSource *source = &delays->source;
    source->final_until = delays->step_start;
    source->oldest = source->newest = delays->now;
    const double value = tl_past_integrals_evaluate(delays->integrals, index, delays->now,
                                                    delays->states, &delays->has_diverged);
    delays->reach = fmax(delays->reach, 1.5 * (delays->now - source->oldest));
    if (source->newest - delays->now > delays->integral_lead) {
        delays->integral_lead = source->newest - delays->now;
        delays->any_ahead = true;
    }
    return value;
}

double tl_read_any(TlPastReader *reader, TlNodeId node, size_t state, double time) {
    TlDelays *delays = (TlDelays *)reader;
    const TlPastRead read = delays->reads[node];
    if (read.order < 0)
        return read_integral(delays, state);
    if (read.order > TL_HIGHEST_DERIVATIVE)
        return NAN;
    TlLag *lag = &delays->lags[read.delay];
    lag->lag = delays->now - time;
    if (read.order > 0)
        return read_slope(delays, lag, state, time);
    return read_value(delays, lag, state, lag->in_history ? time : inside_piece(delays, lag, time));
}

double tl_read_for_integral(TlPastReader *reader, size_t state, unsigned order, double time) {
    TlDelays *delays = (TlDelays *)reader;
    if (time > delays->step_start)
        return read_guess(delays, state, order, MIN(time, delays->now));
    return read_recorded(delays, &delays->integral_hint, state, order, time);
}
