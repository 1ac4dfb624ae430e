/* Evaluates the right-hand sides with their switches locked, and names what is wrong where they are
 * undefined or read the future. */
#include "solver/adaptive/system.h"

#include "solver/adaptive/singularities.h"
#include "solver/lags.h"

#include <math.h>

/* A state beyond this is to blame for a rate that has no value. */
static const double ENORMOUS = 1e100;

void tl_system_init(TlSystem *system, const TlExperiment *experiment, size_t budget, double reach) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    *system = (TlSystem){.experiment = experiment,
                         .state_count = n,
                         .locked_rates = g_new(TlNodeId, n),
                         .peaks = g_new0(double, n),
                         .unstable_from = INFINITY};
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    for (size_t i = 0; i < n; i++)
        rates[i] = model->states[i].rate;
    TlLocked *locked = &system->locked;
    g_autofree double *lags = tl_constant_lags(experiment);
    g_autofree bool *is_present = g_new0(bool, tl_graph_size(model->graph));
    for (size_t d = 0; d < model->delay_count; d++)
        is_present[model->delays[d].value] = lags[d] == 0;
    tl_locked_init(locked, model->graph, rates, n, n, is_present);
    for (size_t i = 0; i < n; i++)
        system->locked_rates[i] = locked->node_of[rates[i]];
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

size_t tl_system_first_undefined(const TlSystem *system, const double *rates) {
    for (size_t i = 0; i < system->state_count; i++)
        if (!isfinite(rates[i]))
            return i;
    return TL_NOT_FOUND;
}

static void check_future(TlSystem *system, double time, bool on_solution, double *rates) {
    const TlModel *model = system->experiment->model;
    TlDelays *delays = &system->delays;
    bool evaluated = false;
    for (size_t d = 0; d < model->delay_count; d++) {
        const TlDelay *delay = &model->delays[d];
        TlLag *lag = &delays->lags[d];
        const bool is_ahead =
            lag->is_ahead && (delay->kind == TL_DELAY_STATE_DEPENDENT
                                  ? on_solution && lag->lag < -system->future_slack
                                  : lag->lag < -delays->resolution);
        /* While sliding, the evaluator has not seen this point. */
        if (is_ahead && !evaluated) {
            tl_evaluator_run(system->rates.evaluator, time, system->point, &delays->reader, rates);
            evaluated = true;
        }
        if (is_ahead &&
            tl_evaluator_needed(system->rates.evaluator, system->locked.node_of[delay->value]))
            tl_system_fail(system, TL_STOP_FUTURE, delay->state);
    }
    for (size_t d = 0; d < model->delay_count; d++)
        delays->lags[d].is_ahead = false;
    delays->any_ahead = false;
    if (evaluated && system->sliding)
        tl_sliding_rates(system->sliding, time, system->point, &delays->reader, rates);
}

static void handle_undefined(TlSystem *system, double time, double *rates) {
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

void tl_system_evaluate(TlSystem *system, double time, bool on_solution, double *rates) {
    TlPastReader *reader = tl_system_reader(system, time);
    system->evaluations++;
    if (!system->sliding || !tl_sliding_rates(system->sliding, time, system->point, reader, rates))
        tl_evaluator_run(system->rates.evaluator, time, system->point, reader, rates);
    if (system->delays.any_ahead)
        check_future(system, time, on_solution, rates);
    if (tl_system_first_undefined(system, rates) != TL_NOT_FOUND)
        handle_undefined(system, time, rates);
}
