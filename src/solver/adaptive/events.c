/* Events. The comparisons in a condition are locked switches, so the locator ends a step wherever
 * one changes, and the condition is looked at only between steps. It fires from false to true.
 * Firings whose intervals shrink towards the resolution of t are Zeno behaviour. */
#include "solver/adaptive/events.h"

#include "solver/model-formulas.h"
#include "solver/schedule.h"

#include <string.h>

enum {
    MOST_FIRINGS_AT_ONCE = 100, /* of one event */
};

/* In units of the resolution of t. */
static const double SAME_TIME = 200, CROWDED = 1e5;
/* A rebound beside the interval between firings, and that beside the run so far. */
static const double BRIEF = 1e-4;

typedef struct {
    double test;  /* the condition; for `a == b` the guard's sign */
    double guard; /* when the test was last looked at */
    bool is_due;
    bool is_on_edge; /* it was put there, and has not been clearly false since */
    double last_time, last_interval;
    int shrinkings, firings_at_once;
    size_t firings;
    double fired_test, fired_guard; /* just before it last fired */
    double return_time; /* when the test first changed again after that; NaN until then */
    bool rebounds;      /* it has done so at once, since the intervals began to shrink */
    TlFormulas assignments;
} Event;

struct TlEvents {
    TlSystem *system;
    TlLocator *locator;
    const TlModelEvent *texts;
    Event *each;
    size_t count;
    TlSchedule *schedule;
    TlFormulas tests; /* each event's test, then its guard */
    double *values, *before;
    TlEventLog *log;
    bool has_begun;
    size_t last_fired; /* at this instant, or TL_NOT_FOUND */
    size_t bouncing;   /* the last to fire, if its next rebound may be lost in rounding */
    double longest_step;
};

TlEvents *tl_events_new(TlSystem *system, TlLocator *locator) {
    const TlExperiment *experiment = system->experiment;
    const TlModel *model = experiment->model;
    const size_t count = model->event_count;
    TlEvents *events = g_new(TlEvents, 1);
    *events = (TlEvents){.system = system,
                         .locator = locator,
                         .texts = model->events,
                         .each = g_new0(Event, count),
                         .count = count,
                         .schedule = tl_schedule_new(experiment),
                         .before = g_new(double, system->state_count),
                         .log = tl_event_log_new(system->state_count),
                         .last_fired = TL_NOT_FOUND,
                         .bouncing = TL_NOT_FOUND};

    g_autofree TlNodeId *tests = g_new(TlNodeId, 2 * count);
    size_t width = 4 * count;
    for (size_t k = 0; k < count; k++) {
        tests[k] = system->event_tests[k];
        tests[count + k] =
            model->events[k].trigger == TL_TRIGGER_TIME ? tests[k] : model->events[k].guard;
        events->each[k].last_time = experiment->start;
        width = MAX(width, model->events[k].assignment_count);
    }
    events->tests = tl_formulas_of(system->locked.graph, tests, 2 * count, experiment->parameters);
    events->values = g_new(double, width);
    return events;
}

void tl_events_free(TlEvents *events) {
    for (size_t k = 0; k < events->count; k++)
        tl_formulas_clear(&events->each[k].assignments);
    g_free(events->each);
    tl_schedule_free(events->schedule);
    tl_formulas_clear(&events->tests);
    g_free(events->values);
    g_free(events->before);
    tl_event_log_free(events->log);
    g_free(events);
}

double tl_events_next_time(const TlEvents *events) {
    return tl_schedule_next(events->schedule);
}

static void evaluate_tests(TlEvents *events, double time, double *values) {
    tl_evaluator_run(events->tests.evaluator, time, events->system->point,
                     tl_system_reader(events->system, time), values);
}

/* A bounce that is lower than the guard's rounding error is not seen, and the ball would fall
 * through the floor. */
static bool falls_through(TlEvents *events, const TlSegment *segment) {
    const Event *event = &events->each[events->bouncing];
    if (event->test != event->fired_test ||
        segment->start - event->last_time > 100 * event->last_interval)
        return false;
    tl_system_move_along(events->system, segment, segment->end);
    evaluate_tests(events, segment->end, events->values);
    const double guard = events->values[events->count + events->bouncing];
    return event->fired_test * guard > 2 * fabs(event->fired_guard);
}

/* A guard that leaves its edge towards false, and comes back within the step, does fire. */
static void watch_edges(TlEvents *events, const TlStep *step) {
    const size_t count = events->count;
    bool any_on_edge = false;
    for (size_t k = 0; k < count; k++)
        any_on_edge |= events->each[k].is_on_edge;
    if (!any_on_edge)
        return;
    const double times[] = {(step->start + step->segment->end) / 2, step->end};
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        tl_system_move_along(events->system, step->segment, times[i]);
        evaluate_tests(events, times[i], events->values + 2 * count * i);
    }
    const double tolerance = events->system->experiment->method.tolerance;
    for (size_t k = 0; k < count; k++) {
        const double middle = events->values[count + k], end = events->values[3 * count + k];
        events->each[k].is_on_edge &= middle >= -0.01 * tolerance * fabs(end) && end > 0;
    }
}

size_t tl_events_observe(TlEvents *events, const TlStep *step) {
    watch_edges(events, step);
    return events->bouncing != TL_NOT_FOUND && falls_through(events, step->segment)
               ? events->bouncing
               : TL_NOT_FOUND;
}

/* `a == b` is passed by the flow, or hit by a jump; but an event that turns the flow round does not
 * pass it a second time. */
static bool is_triggered(const TlEvents *events, size_t k, double test) {
    const Event *event = &events->each[k];
    const TlDelays *delays = &events->system->delays;
    if (events->texts[k].trigger == TL_TRIGGER_RISING)
        return event->test == 0 && test > 0 &&
               !(event->is_on_edge && events->last_fired == TL_NOT_FOUND);
    return fabs(event->test) > 0 && fabs(test - event->test) > 0 &&
           (events->last_fired == TL_NOT_FOUND || test == 0) &&
           (event->firings_at_once == 0 ||
            delays->step_start - event->last_time > SAME_TIME * delays->resolution);
}

static void find_due(TlEvents *events) {
    const TlDelays *delays = &events->system->delays;
    evaluate_tests(events, delays->step_start, events->values);
    for (size_t k = 0; k < events->count; k++) {
        Event *event = &events->each[k];
        const double test = events->values[k], guard = events->values[events->count + k];
        const bool was_put =
            !events->has_begun || (events->last_fired != TL_NOT_FOUND && guard != event->guard);
        event->is_due |= events->has_begun && is_triggered(events, k, test);
        event->is_on_edge = events->texts[k].trigger == TL_TRIGGER_RISING && guard == 0 &&
                            test == 0 && (was_put || event->is_on_edge);
        if (isnan(event->return_time) && test != event->fired_test)
            event->return_time = delays->step_start;
        event->test = test;
        event->guard = guard;
    }
    events->has_begun = true;
    for (size_t k; (k = tl_schedule_take(events->schedule,
                                         delays->step_start + delays->resolution)) != TL_NOT_FOUND;)
        events->each[k].is_due = true;
}

static bool is_zeno(TlEvents *events, size_t k) {
    Event *event = &events->each[k];
    const TlDelays *delays = &events->system->delays;
    const double interval = delays->step_start - event->last_time;
    const bool has_fired = event->firings_at_once > 0;
    event->firings++;
    if (interval == 0)
        return ++event->firings_at_once > MOST_FIRINGS_AT_ONCE;
    event->shrinkings = interval < 0.9999 * event->last_interval ? event->shrinkings + 1 : 0;
    event->rebounds = (event->rebounds && event->shrinkings > 0) ||
                      (has_fired && event->return_time - event->last_time < BRIEF * interval);
    if (event->rebounds && interval < BRIEF * (delays->step_start - delays->experiment->start))
        events->bouncing = k;
    event->fired_test = event->test;
    event->fired_guard = event->guard;
    event->return_time = NAN;
    event->firings_at_once = 1;
    event->last_time = delays->step_start;
    event->last_interval = interval;
    events->longest_step = fmin(events->longest_step, 4 * interval);
    return has_fired &&
           interval < (event->shrinkings > 1 ? CROWDED : SAME_TIME) * delays->resolution;
}

static void assign(TlEvents *events, size_t k, TlOutcome *outcome) {
    TlSystem *system = events->system;
    const TlModelEvent *text = &events->texts[k];
    TlFormulas *formulas = &events->each[k].assignments;
    const double time = system->delays.step_start;
    if (!formulas->tape)
        *formulas = tl_assignment_formulas(system->experiment, text);
    tl_evaluator_run(formulas->evaluator, time, system->point, tl_system_reader(system, time),
                     events->values);
    for (size_t i = 0; i < text->assignment_count; i++) {
        if (!isfinite(events->values[i])) {
            *outcome = (TlOutcome){TL_STOP_UNDEFINED, time, text->assignments[i].state};
            return;
        }
    }
    tl_locator_expect_jump(events->locator);
    memcpy(events->before, system->point, system->state_count * sizeof(double));
    for (size_t i = 0; i < text->assignment_count; i++)
        system->point[text->assignments[i].state] = events->values[i];
    tl_delays_add_break(&system->delays, 0);
    tl_event_log_add(events->log, (TlFiring){time, k}, events->before, system->point);
    if (text->stops)
        *outcome = (TlOutcome){TL_STOP_EVENT, time, k};
}

bool tl_events_fire(TlEvents *events, TlOutcome *outcome) {
    const double time = events->system->delays.step_start;
    if (tl_schedule_fault(events->schedule) != TL_NOT_FOUND) {
        *outcome = (TlOutcome){TL_STOP_SCHEDULE, time, tl_schedule_fault(events->schedule)};
        return false;
    }
    if (events->last_fired == TL_NOT_FOUND)
        events->longest_step = INFINITY;
    find_due(events);
    size_t k = 0;
    while (k < events->count && !events->each[k].is_due)
        k++;
    events->last_fired = k < events->count ? k : TL_NOT_FOUND;
    if (k == events->count)
        return false;
    events->each[k].is_due = false;
    events->bouncing = TL_NOT_FOUND;
    if (events->texts[k].trigger != TL_TRIGGER_TIME && is_zeno(events, k))
        *outcome = (TlOutcome){TL_STOP_ZENO, time, k};
    else
        assign(events, k, outcome);
    return true;
}

double tl_events_longest_step(const TlEvents *events) {
    return events->longest_step;
}

size_t tl_events_take_busiest(TlEvents *events, size_t count) {
    size_t busiest = TL_NOT_FOUND;
    for (size_t k = 0; k < events->count; k++) {
        if (events->each[k].firings >= count) {
            count = events->each[k].firings;
            busiest = k;
        }
        events->each[k].firings = 0;
    }
    return busiest;
}

TlEventLog *tl_events_log(TlEvents *events) {
    return events->log;
}
