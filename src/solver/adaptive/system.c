/* Evaluates the right-hand sides with their switches locked, and names what is wrong where they are
 * undefined or read the future. */
#include "solver/adaptive/system.h"

#include "solver/adaptive/implicit-rates.h"
#include "solver/adaptive/lag-list.h"
#include "solver/adaptive/singularities.h"

#include <math.h>

/* A state beyond this is to blame for a rate that is undefined. */
static const double ENORMOUS = 1e100;

static TlNodeId test_of(TlGraph *graph, const TlModelEvent *event) {
    if (event->trigger == TL_TRIGGER_TIME)
        return tl_graph_constant(graph, 0);
    return event->trigger == TL_TRIGGER_CROSSING ? tl_graph_unary(graph, TL_OP_SIGN, event->guard)
                                                 : event->condition;
}

/* The roots are the rates, the events' tests, and the delays that neither of them holds. */
static void lock_model(TlSystem *system, TlGraph *graph, GArray *lags) {
    const TlModel *model = system->experiment->model;
    const size_t n = model->state_count;
    g_autofree TlNodeId *roots = g_new(TlNodeId, n + model->event_count + lags->len);
    size_t count = 0;
    for (; count < n + model->event_count; count++)
        roots[count] =
            count < n ? model->states[count].rate : test_of(graph, &model->events[count - n]);
    g_autofree bool *in_rates = tl_graph_reachable(graph, roots, n);
    g_autofree bool *is_present = g_new0(bool, tl_graph_size(graph));
    for (guint d = 0; d < lags->len; d++) {
        TlLag *lag = &g_array_index(lags, TlLag, d);
        if (lag->value != TL_NO_NODE) {
            is_present[lag->value] = lag->lag == 0 && lag->order == 0;
            lag->is_in_rates = in_rates[lag->value];
        }
        if (lag->time != TL_NO_NODE && !lag->is_in_rates)
            roots[count++] = lag->order < 0 ? lag->time : lag->value;
    }
    tl_locked_init(&system->locked, graph, roots, count, n, n, is_present);
    for (size_t i = 0; i < n + model->event_count; i++)
        system->locked_rates[i] = system->locked.node_of[roots[i]];
    system->event_tests = system->locked_rates + n;
}

void tl_system_init(TlSystem *system, const TlExperiment *experiment, size_t budget, double reach) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    *system = (TlSystem){.experiment = experiment,
                         .state_count = n,
                         .locked_rates = g_new(TlNodeId, n + model->event_count),
                         .peaks = g_new0(double, n),
                         .unstable_from = INFINITY};
    const bool needs_nodes = model->event_count > 0 || model->integral_count > 0;
    g_autoptr(TlGraph) copy = needs_nodes ? tl_graph_copy(model->graph) : NULL;
    GArray *lags = tl_lag_list(experiment, copy);
    lock_model(system, copy ? copy : model->graph, lags);
    TlLocked *locked = &system->locked;
    system->rates = tl_formulas_of(locked->graph, system->locked_rates, n, experiment->parameters);
    system->sliding = tl_sliding_new(locked, system->locked_rates, experiment->parameters);
    system->point = g_new0(double, n + locked->switch_count);
    tl_delays_init(&system->delays, experiment, locked, lags, budget, reach);
    system->delays.states = system->point;
}

void tl_system_clear(TlSystem *system) {
    tl_delays_clear(&system->delays);
    g_clear_pointer(&system->sliding, tl_sliding_free);
    g_clear_pointer(&system->singularities, tl_singularities_free);
    g_clear_pointer(&system->implicit_rates, tl_implicit_rates_free);
    g_free(system->peaks);
    tl_formulas_clear(&system->rates);
    tl_locked_clear(&system->locked);
    g_free(system->locked_rates);
    g_free(system->point);
}

void tl_system_fail(TlSystem *system, TlStop stop, size_t state) {
    if (system->fault.stop == TL_STOP_NONE)
        system->fault = (TlOutcome){.stop = stop, .state = state};
}

G_NO_INLINE static void check_future(TlSystem *system, double time, bool on_solution,
                                     double *rates) {
    TlDelays *delays = &system->delays;
    bool evaluated = false;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        const bool is_ahead =
            lag->is_ahead &&
            (lag->kind == TL_DELAY_STATE_DEPENDENT ? on_solution && lag->lag < -system->future_slack
                                                   : lag->lag < -delays->resolution);
        /* While sliding, the evaluator has not seen this point. */
        if (is_ahead && !evaluated) {
            tl_evaluator_run(system->rates.evaluator, time, system->point, &delays->reader, rates);
            evaluated = true;
        }
        if (is_ahead &&
            (!lag->is_in_rates || tl_evaluator_needed(system->rates.evaluator, lag->value)))
            tl_system_fail(system, TL_STOP_FUTURE, lag->state);
    }
    if (on_solution && delays->integral_lead > system->future_slack)
        tl_system_fail(system, TL_STOP_FUTURE, delays->source.newest_state);
    for (size_t d = 0; d < delays->count; d++)
        delays->lags[d].is_ahead = false;
    delays->any_ahead = false;
    delays->integral_lead = 0;
    if (evaluated && system->sliding)
        tl_sliding_rates(system->sliding, time, system->point, &delays->reader, rates);
}

G_NO_INLINE static void handle_undefined(TlSystem *system, double time, double *rates) {
    if (system->delays.has_diverged)
        tl_system_fail(system, TL_STOP_INTEGRAL, TL_NOT_FOUND);
    system->delays.has_diverged = false;
    if (system->fault.stop != TL_STOP_NONE)
        return;
    if (!system->singularities)
        system->singularities = tl_singularities_new(system);
    if (tl_singularities_evaluate(system->singularities, time, rates))
        return;
    for (size_t i = 0; i < system->state_count; i++)
        if (!(fabs(system->point[i]) < ENORMOUS))
            tl_system_fail(system, TL_STOP_BLOW_UP, i);
    tl_system_fail(system, TL_STOP_UNDEFINED, tl_system_first_undefined(system, rates));
}

static void solve_for_rates(TlSystem *system, double time, double *rates) {
    if (!system->implicit_rates)
        system->implicit_rates = tl_implicit_rates_new(system);
    if (!tl_implicit_rates_solve(system->implicit_rates, time, rates))
        tl_system_fail(system, TL_STOP_RATE, TL_NOT_FOUND);
}

void tl_system_evaluate(TlSystem *system, double time, bool on_solution, double *rates) {
    system->delays.needs_rates = false;
    tl_system_run(system, time, rates);
    if (system->delays.any_ahead)
        check_future(system, time, on_solution, rates);
    if (tl_system_first_undefined(system, rates) != TL_NOT_FOUND)
        handle_undefined(system, time, rates);
    else if (system->delays.needs_rates)
        solve_for_rates(system, time, rates);
}
