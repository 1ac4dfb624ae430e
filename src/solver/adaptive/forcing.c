/* Formulas are searched for pulses by interval arithmetic. In the solution's past a pulse shows as
 * many short steps, whose values the polynomial through a few Chebyshev points fails to follow. */
#include "solver/adaptive/forcing.h"

#include "solver/adaptive/pulses.h"

#include <string.h>

enum {
    LOOK_AHEAD = 8, /* steps that one search clears, where it finds nothing */
    FEW_SEGMENTS = 8,
    POINTS = 8,
};

/* Of the allowed error; the interpolant itself is less accurate than a step. */
static const double PULSE_HEIGHT = 1e4;

struct TlForcing {
    TlSystem *system;
    const TlErrorControl *control;
    TlPulseFinder *of_time, *of_states; /* or NULL */
    double clear_until, pulse_until;
    double *first, *last; /* the system's point at both ends of the step */
    TlFormulas times;     /* of all delays, if any varies */
    double *from, *to;    /* and their values there */
};

/* A pulse may also throw a switch, fire an event, or be a factor of an integrand. */
static TlPulseFinder *finder_for(const TlSystem *system, TlPulseKind kind) {
    const TlModel *model = system->experiment->model;
    const TlLocked *locked = &system->locked;
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_array_append_vals(roots, system->locked_rates, (guint)system->state_count);
    for (size_t k = 0; k < locked->switch_count; k++)
        g_array_append_val(roots, locked->switches[k].guard);
    for (size_t k = 0; k < model->integral_count; k++)
        if (model->integrals[k].in_equations)
            g_array_append_val(roots, model->integrals[k].integrand);
    return tl_pulse_finder_new(kind, locked->graph, (const TlNodeId *)roots->data, roots->len,
                               system->state_count + locked->switch_count,
                               system->experiment->parameters);
}

TlForcing *tl_forcing_new(TlSystem *system, const TlErrorControl *control) {
    const size_t width = system->state_count + system->locked.switch_count;
    const TlDelays *delays = &system->delays;
    const double *parameters = system->experiment->parameters;
    TlForcing *forcing = g_new(TlForcing, 1);
    *forcing = (TlForcing){.system = system,
                           .control = control,
                           .of_time = finder_for(system, TL_PULSE_OF_TIME),
                           .of_states = finder_for(system, TL_PULSE_OF_STATES),
                           .first = g_new(double, width),
                           .last = g_new(double, width),
                           .from = g_new(double, delays->count),
                           .to = g_new(double, delays->count)};
    g_autofree TlNodeId *times = g_new(TlNodeId, delays->count);
    bool any_varies = false;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        const bool varies = lag->value != TL_NO_NODE && lag->kind != TL_DELAY_CONSTANT;
        times[d] = varies ? lag->time : tl_graph_constant(system->locked.graph, NAN);
        any_varies |= varies;
    }
    if (any_varies)
        forcing->times = tl_formulas_of(system->locked.graph, times, delays->count, parameters);
    tl_forcing_restart(forcing);
    return forcing;
}

void tl_forcing_free(TlForcing *forcing) {
    g_clear_pointer(&forcing->of_time, tl_pulse_finder_free);
    g_clear_pointer(&forcing->of_states, tl_pulse_finder_free);
    tl_formulas_clear(&forcing->times);
    g_free(forcing->first);
    g_free(forcing->last);
    g_free(forcing->from);
    g_free(forcing->to);
    g_free(forcing);
}

void tl_forcing_restart(TlForcing *forcing) {
    forcing->clear_until = forcing->pulse_until = -INFINITY;
}

static void take_point(TlSystem *system, const TlSegment *segment, double time, double *point) {
    tl_system_move_along(system, segment, time);
    memcpy(point, system->point,
           (system->state_count + system->locked.switch_count) * sizeof(double));
}

static double pulse_of_time(TlForcing *forcing, double start, double end) {
    if (start >= forcing->pulse_until) {
        const double far = start + LOOK_AHEAD * (end - start);
        if (isnan(tl_pulse_finder_find(forcing->of_time, start, far, forcing->first,
                                       forcing->first))) {
            forcing->clear_until = far;
            return NAN;
        }
        forcing->pulse_until = far;
    }
    return tl_pulse_finder_find(forcing->of_time, start, end, forcing->first, forcing->last);
}

static double pulse_in_formulas(TlForcing *forcing, const TlStep *step, double end) {
    const bool is_clear = !forcing->of_time || end <= forcing->clear_until;
    if (is_clear && !forcing->of_states)
        return NAN;
    take_point(forcing->system, step->segment, step->start, forcing->first);
    take_point(forcing->system, step->segment, end, forcing->last);
    return fmin(is_clear ? NAN : pulse_of_time(forcing, step->start, end),
                forcing->of_states ? tl_pulse_finder_find(forcing->of_states, step->start, end,
                                                          forcing->first, forcing->last)
                                   : NAN);
}

/* Whether the steps from `from` to `to` hold more than a polynomial. */
static bool has_pulse(const TlForcing *forcing, size_t state, double from, double to) {
    size_t column = state, hint = 0;
    const TlPast *past = tl_past_holding(&forcing->system->delays.past, &column, to);
    from = fmax(from, tl_past_segment(past, 0)->start);
    const size_t first = tl_past_search(past, from), last = tl_past_search(past, to);
    if (last <= first + FEW_SEGMENTS)
        return false;
    double times[POINTS], differences[POINTS], size = 0;
    for (size_t k = 0; k < POINTS; k++) {
        times[k] = cos(G_PI * ((double)k + 0.5) / POINTS);
        const double time = from + (to - from) * (1 + times[k]) / 2;
        differences[k] = tl_segment_value(tl_past_find(past, time, &hint), column, time);
        size = fmax(size, fabs(differences[k]));
    }
    for (size_t order = 1; order < POINTS; order++)
        for (size_t k = POINTS - 1; k >= order; k--)
            differences[k] = (differences[k] - differences[k - 1]) / (times[k] - times[k - order]);
    const double height =
        PULSE_HEIGHT * tl_error_control_goal(forcing->control, state, size, size, to - from);
    for (size_t index = first + 1; index <= last; index++) {
        const TlSegment *segment = tl_past_segment(past, index);
        const double x = 2 * (segment->start - from) / (to - from) - 1;
        double value = 0;
        for (size_t k = POINTS; k-- > 0;)
            value = value * (x - times[k]) + differences[k];
        if (fabs(segment->terms[column * TL_SEGMENT_TERMS] - value) > height)
            return true;
    }
    return false;
}

/* Most windows cover few steps, which the delay's own place in the past shows at once. */
static bool covers_few_segments(const TlPast *past, size_t hint, double from, double to) {
    if (hint >= past->count)
        return false;
    const size_t first = hint > FEW_SEGMENTS / 2 ? hint - FEW_SEGMENTS / 2 : 0;
    const size_t last = MIN(hint + FEW_SEGMENTS / 2, past->count - 1);
    return tl_past_segment(past, first)->start <= from && to <= tl_past_segment(past, last)->end;
}

/* As a fraction of the way from `from` to `to`. */
static double pulse_in_past(const TlForcing *forcing, const TlLag *lag, double from, double to) {
    TlDelays *delays = &forcing->system->delays;
    if (lag->in_history)
        return (tl_history_find_pulse(delays->history, fmin(from, to), fmax(from, to)) - from) /
               (to - from);
    const double low = MIN(from, to), high = MIN(MAX(from, to), delays->step_start);
    if (!(low < high) || delays->past.count == 0 ||
        covers_few_segments(&delays->past, *lag->hint, low, high))
        return NAN;
    return has_pulse(forcing, lag->state, low, high) ? 0.5 : NAN;
}

static double pulse_in_delays(TlForcing *forcing, const TlStep *step, double end) {
    TlSystem *system = forcing->system;
    for (int side = 0; forcing->times.tape && side < 2; side++) {
        const double time = side ? end : step->start;
        tl_system_move_along(system, step->segment, time);
        tl_evaluator_run(forcing->times.evaluator, time, system->point,
                         tl_system_reader(system, time), side ? forcing->to : forcing->from);
    }
    double fraction = NAN, searched = NAN; /* the history has one search for all states */
    for (size_t d = 0; d < system->delays.count; d++) {
        const TlLag *lag = &system->delays.lags[d];
        const bool is_constant = lag->kind == TL_DELAY_CONSTANT;
        if (lag->value == TL_NO_NODE || (lag->in_history && lag->constant == searched))
            continue;
        searched = lag->in_history ? lag->constant : searched;
        const double found = pulse_in_past(
            forcing, lag, is_constant ? step->start - lag->constant : forcing->from[d],
            is_constant ? end - lag->constant : forcing->to[d]);
        fraction = found < fraction || isnan(fraction) ? found : fraction;
    }
    return step->start + fraction * (end - step->start);
}

bool tl_forcing_find_pulse(TlForcing *forcing, const TlStep *step, double *end) {
    const double margin = 100 * forcing->system->delays.resolution;
    const double in_formulas = pulse_in_formulas(forcing, step, *end);
    const double time = isnan(in_formulas) ? pulse_in_delays(forcing, step, *end) : in_formulas;
    const bool is_inside = time > step->start + margin && time < *end - margin;
    *end = is_inside ? time : *end;
    return is_inside;
}
