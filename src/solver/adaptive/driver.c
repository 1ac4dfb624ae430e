/* The loop of the adaptive solver: plan a step up to the next known discontinuity, attempt it,
 * search it for others, and accept, shorten or reject it. It also names the cause when no step
 * succeeds. */
#include "solver/adaptive/driver.h"

#include "solver/adaptive/breakdown.h"
#include "solver/adaptive/events.h"
#include "solver/adaptive/forcing.h"
#include "solver/adaptive/integrator.h"
#include "solver/adaptive/locator.h"
#include "solver/adaptive/step-size.h"
#include "solver/model-formulas.h"

#include <string.h>

enum {
    ATTEMPTS_PER_ROUNDING = 16,
    MOST_RETRIES = 6,
};

/* A step that ends this part of its length after a delayed break has hit it. */
static const double NEAR_ENOUGH = 1e-7;
/* A past slope is an order less accurate than a past value, and nothing damps its error. */
static const double SLIDING_CAUTION = 10;

struct TlDriver {
    const TlExperiment *experiment;
    TlSystem system;
    TlErrorControl control;
    TlLocator *locator;
    TlEvents *events; /* or NULL */
    TlForcing *forcing;
    TlIntegrator *integrator;
    TlStep step;
    double *initial_states, *states, *rates;
    TlOutcome outcome; /* its time is that of `states` */
    bool was_stiff;

    TlStepSize step_size;
    double horizon; /* the end of the run, or a later time once that has been passed */
    bool is_smooth; /* no event lies at the present time */
    double target;  /* where a state-dependent delay is thought to meet a break, or infinite */
    int retries;    /* since the last accepted step */
    TlProgress progress;
};

static void stop(TlDriver *driver, TlStop reason, size_t state) {
    driver->outcome.stop = reason;
    driver->outcome.state = state;
}

static void move_to(TlDriver *driver, double time) {
    TlSystem *system = &driver->system;
    driver->outcome.time = system->delays.step_start = time;
    system->delays.resolution = tl_time_resolution(driver->experiment, time);
    system->future_slack = tl_future_slack(driver->experiment, time);
    tl_error_control_observe(&driver->control, time, driver->states);
}

/* For evaluations at the present time, outside any step. */
static void stand_still(TlDriver *driver) {
    memcpy(driver->system.point, driver->states, driver->system.state_count * sizeof(double));
    tl_integrator_guess_simply(driver->integrator, driver->states, driver->rates);
}

static void fire_events(TlDriver *driver) {
    TlSystem *system = &driver->system;
    while (tl_events_fire(driver->events, &driver->outcome)) {
        memcpy(driver->states, system->point, system->state_count * sizeof(double));
        if (driver->outcome.stop != TL_STOP_NONE)
            return;
        move_to(driver, driver->outcome.time);
        stand_still(driver);
        tl_locator_settle(driver->locator);
    }
    driver->step_size.length =
        fmin(driver->step_size.length, tl_events_longest_step(driver->events));
}

static void begin_piece(TlDriver *driver) {
    TlSystem *system = &driver->system;
    stand_still(driver);
    tl_delays_begin_step(&system->delays, 0, false);
    tl_locator_settle(driver->locator);
    if (driver->events)
        fire_events(driver);
    if (driver->outcome.stop != TL_STOP_NONE)
        return;
    system->fault.stop = TL_STOP_NONE;
    tl_system_evaluate(system, driver->outcome.time, true, driver->rates);
    if (system->fault.stop != TL_STOP_NONE)
        stop(driver, system->fault.stop, system->fault.state);
    tl_forcing_restart(driver->forcing);
    driver->progress.discontinuities++;
    driver->is_smooth = false;
    driver->step_size.last_error = 0;
}

static void begin(TlDriver *driver) {
    const TlExperiment *experiment = driver->experiment;
    const size_t n = driver->system.state_count;
    tl_initial_states(experiment, driver->states);
    driver->initial_states = g_memdup2(driver->states, n * sizeof(double));
    move_to(driver, experiment->start);
    for (size_t i = 0; i < n; i++) {
        if (!isfinite(driver->states[i])) {
            stop(driver, TL_STOP_UNDEFINED, i);
            return;
        }
        /* Where the rates are implicit, the history's slope picks among their solutions. */
        const double slope =
            driver->system.delays.has_neutral
                ? tl_history_read(driver->system.delays.history, i, 1,
                                  experiment->start - driver->system.delays.resolution)
                : 0;
        driver->rates[i] = isfinite(slope) ? slope : 0;
    }
    begin_piece(driver);
    driver->step_size.length =
        tl_error_control_first_length(&driver->control, driver->states, driver->rates);
}

TlDriver *tl_driver_new(const TlExperiment *experiment, size_t budget, double reach) {
    const size_t n = experiment->model->state_count;
    TlDriver *driver = g_new0(TlDriver, 1);
    driver->experiment = experiment;
    tl_system_init(&driver->system, experiment, budget, reach);
    tl_error_control_init(&driver->control, &driver->system);
    driver->integrator = tl_integrator_new(&driver->system, &driver->control);
    driver->locator = tl_locator_new(&driver->system);
    if (experiment->model->event_count > 0)
        driver->events = tl_events_new(&driver->system, driver->locator);
    driver->forcing = tl_forcing_new(&driver->system, &driver->control);
    driver->states = g_new0(double, n);
    driver->rates = g_new0(double, n);
    driver->step = (TlStep){.states = driver->states,
                            .rates = driver->rates,
                            .wants_segment = tl_locator_watch_delays(driver->locator),
                            .segment = g_malloc0(tl_segment_size(n)),
                            .end_states = g_new0(double, n),
                            .end_rates = g_new0(double, n)};
    driver->outcome.state = TL_NOT_FOUND;
    driver->horizon = experiment->end;
    driver->target = INFINITY;
    driver->progress.checked_time = experiment->start;
    begin(driver);
    return driver;
}

void tl_driver_free(TlDriver *driver) {
    tl_integrator_free(driver->integrator);
    tl_locator_free(driver->locator);
    g_clear_pointer(&driver->events, tl_events_free);
    tl_forcing_free(driver->forcing);
    tl_error_control_clear(&driver->control);
    tl_system_clear(&driver->system);
    g_free(driver->step.segment);
    g_free(driver->step.end_states);
    g_free(driver->step.end_rates);
    g_free(driver->initial_states);
    g_free(driver->states);
    g_free(driver->rates);
    g_free(driver);
}

static void give_up(TlDriver *driver) {
    driver->outcome =
        tl_breakdown_cause(&driver->system, &driver->control, driver->states, driver->rates);
}

static void measure_rounding(TlDriver *driver) {
    const double time_error = driver->system.delays.resolution / TL_ULPS_PER_RESOLUTION;
    stand_still(driver);
    tl_error_control_measure_rounding(&driver->control, &driver->system, driver->rates, time_error,
                                      driver->step_size.length);
    tl_locator_measure_rounding(driver->locator, time_error, driver->control.state_errors);
}

/* Returns whether the step ends on an event. */
static bool plan_step(TlDriver *driver) {
    const TlDelays *delays = &driver->system.delays;
    const double time = driver->outcome.time;
    if (time >= driver->horizon)
        driver->horizon += fmax(driver->horizon - driver->experiment->start, delays->resolution);
    /* Iterating costs three steps or so; up to there, a step as long as the delay is cheaper. */
    const double lag = tl_delays_shortest_constant(delays);
    const double wish = driver->step_size.length > lag && driver->step_size.length < 3 * lag
                            ? lag
                            : driver->step_size.length;
    const double length = MAX(wish, delays->resolution);
    double next_break = tl_delays_next_break(delays);
    if (driver->events)
        next_break = fmin(next_break, tl_events_next_time(driver->events));
    const double limit = MIN(MIN(next_break, driver->horizon), driver->target);
    driver->step.start = time;
    driver->step.end = time + 1.02 * length < limit ? time + length : limit;
    const bool is_switch = tl_locator_find_ahead(driver->locator, &driver->step.end);
    driver->control.is_last_resort = driver->step_size.length <= delays->resolution;
    driver->control.left_zero_since = time - 1e4 * delays->resolution;
    return is_switch || next_break <= driver->step.end + delays->resolution;
}

static void reject(TlDriver *driver) {
    const TlStep *step = &driver->step;
    if (!tl_integrator_review_rejected(driver->integrator, step) &&
        driver->control.is_last_resort) {
        give_up(driver);
        return;
    }
    tl_step_size_reject(&driver->step_size, step);
    driver->target = INFINITY;
}

static void accept(TlDriver *driver, double end, bool is_event) {
    TlSystem *system = &driver->system;
    TlStep *step = &driver->step;
    const bool is_whole = end == step->end;
    step->segment->end = end;
    const size_t zeno = driver->events ? tl_events_observe(driver->events, step) : TL_NOT_FOUND;
    if (zeno != TL_NOT_FOUND) {
        stop(driver, TL_STOP_ZENO, zeno);
        return;
    }
    if (!tl_delays_record(&system->delays, step->segment)) {
        stop(driver, TL_STOP_MEMORY, TL_NOT_FOUND);
        return;
    }
    for (size_t i = 0; i < system->state_count; i++) {
        driver->states[i] =
            is_whole ? step->end_states[i] : tl_segment_value(step->segment, i, end);
        driver->rates[i] = step->end_rates[i];
    }
    is_event |= system->has_clamped && tl_come_to_rest(system, step, driver->states);
    tl_step_size_accept(&driver->step_size, step);
    move_to(driver, end);
    /* Implicit steps at a singular point, or for neutral terms, do not make a problem stiff. */
    driver->was_stiff |= step->stiffness > (system->delays.has_neutral ? 100 : 10) &&
                         end - step->start > 1e3 * system->delays.resolution &&
                         tl_integrator_is_implicit(driver->integrator);
    driver->retries = 0;
    driver->target = INFINITY;
    driver->is_smooth = true;
    if (!tl_integrator_review(driver->integrator, step, driver->horizon - end))
        stop(driver, TL_STOP_STIFF, TL_NOT_FOUND);
    else if (is_event || !is_whole)
        begin_piece(driver);
}

/* A switch is held, so the step is good up to its event and can be cut there. A delayed break
 * spoils the whole step, which is therefore taken again, aimed just beyond the break. */
static void judge_step(TlDriver *driver, bool ends_on_event) {
    const TlStep *step = &driver->step;
    const double resolution = driver->system.delays.resolution;
    double end = step->end;
    bool is_event =
        step->error <= 1 && tl_locator_find_switch(driver->locator, step->segment, &end);
    if (isfinite(step->error) &&
        tl_locator_find_delayed_break(driver->locator, step->segment, &end)) {
        const double margin = NEAR_ENOUGH * (end - step->start) + 2 * resolution;
        if (step->end - end > margin && driver->retries++ < MOST_RETRIES) {
            driver->target = end + margin / 2;
            driver->step_size.length *= step->error > 1 ? 0.7 : 1;
            return;
        }
        is_event = true;
    }
    if (!(step->error <= 1))
        reject(driver);
    else if (tl_forcing_find_pulse(driver->forcing, step, &end))
        driver->target = end;
    else
        accept(driver, end, is_event || ends_on_event);
}

static void check_progress(TlDriver *driver) {
    const size_t attempts = tl_progress_due(&driver->progress, &driver->system);
    if (attempts == 0)
        return;
    const size_t busiest =
        driver->events ? tl_events_take_busiest(driver->events, attempts / 20) : TL_NOT_FOUND;
    if (tl_progress_check(&driver->progress, &driver->system, driver->horizon))
        return;
    if (busiest != TL_NOT_FOUND)
        stop(driver, TL_STOP_ZENO, busiest);
    else
        give_up(driver);
}

static void attempt_step(TlDriver *driver) {
    const TlDelays *delays = &driver->system.delays;
    if (driver->progress.attempts++ % ATTEMPTS_PER_ROUNDING == 0 ||
        driver->step_size.rejections > 1 || driver->step_size.length < 1e8 * delays->resolution ||
        tl_error_control_is_near_rounding(&driver->control, driver->step_size.length))
        measure_rounding(driver);
    const bool ends_on_event = plan_step(driver);
    tl_integrator_attempt(driver->integrator, &driver->step, driver->is_smooth);
    if (delays->slides_on_past)
        driver->step.error *= SLIDING_CAUTION;
    if (!delays->missed)
        judge_step(driver, ends_on_event);
    if (delays->missed)
        stop(driver, TL_STOP_MEMORY, TL_NOT_FOUND);
    if (driver->outcome.stop == TL_STOP_NONE)
        check_progress(driver);
}

static uint64_t work_of(const TlSystem *system) {
    const TlPastIntegrals *integrals = system->delays.integrals;
    return system->evaluations + system->measurements +
           (integrals ? tl_past_integrals_samples(integrals) : 0);
}

size_t tl_driver_attempt(TlDriver *driver) {
    const TlSystem *system = &driver->system;
    const uint64_t before = work_of(system);
    const double cost = tl_integrator_cost(driver->integrator);
    attempt_step(driver);
    return (size_t)(work_of(system) - before + 1) *
           (size_t)(cost * (double)tl_graph_size(system->locked.graph));
}

TlOutcome tl_driver_outcome(const TlDriver *driver) {
    return driver->outcome;
}

TlDelays *tl_driver_delays(TlDriver *driver) {
    return &driver->system.delays;
}

TlEventLog *tl_driver_event_log(TlDriver *driver) {
    return driver->events ? tl_events_log(driver->events) : NULL;
}

const double *tl_driver_states(const TlDriver *driver) {
    return driver->states;
}

const double *tl_driver_rates(const TlDriver *driver) {
    return driver->rates;
}

const double *tl_driver_initial_states(const TlDriver *driver) {
    return driver->initial_states;
}

bool tl_driver_was_stiff(const TlDriver *driver) {
    return driver->was_stiff;
}

double tl_driver_unstable_from(const TlDriver *driver) {
    return driver->system.unstable_from;
}

uint64_t tl_driver_evaluations(const TlDriver *driver) {
    return driver->system.evaluations;
}
