/* Carries out the events of one instant, and detects a Zeno point by intervals that shrink
 * steadily. */
#include "solver/theta/split/firing.h"

#include "solver/model-formulas.h"

enum {
    LEAST_SHRINKS = 3,
    MOST_REPEATS = 50,
    MOST_FIRINGS_IN_A_STEP = 20000, /* and one more for each event */
};

/* Intervals that have shrunk steadily to this share of their first are taken to end in a point. */
static const double ZENO_SHARE = 1e-7, CROWDING_SHARE = 1e-4;

void tl_firing_init(TlFiringState *firing, TlGuards *guards, const TlExperiment *experiment,
                    TlFormulas *quantities, size_t quantity_count) {
    const TlModel *model = experiment->model;
    *firing = (TlFiringState){
        .guards = guards,
        .experiment = experiment,
        .schedule = tl_schedule_new(experiment),
        .assignments = g_new0(TlFormulas, model->event_count),
        .quantities = quantities,
        .values = g_new(double, 2 * quantity_count + model->state_count),
        .due = g_new0(unsigned, model->event_count),
        .cadences = g_new(TlCadence, model->event_count),
        .log = tl_event_log_new(quantity_count),
    };
    for (size_t i = 0; i < model->event_count; i++)
        firing->cadences[i] = (TlCadence){.time = experiment->start};
}

void tl_firing_clear(TlFiringState *firing) {
    for (size_t i = 0; i < firing->experiment->model->event_count; i++)
        tl_formulas_clear(&firing->assignments[i]);
    tl_schedule_free(firing->schedule);
    tl_event_log_free(firing->log);
    g_free(firing->assignments);
    g_free(firing->values);
    g_free(firing->due);
    g_free(firing->cadences);
}

/* False at a Zeno point. */
static bool keep_cadence(TlCadence *cadence, const TlMesh *mesh) {
    const double interval = mesh->now - cadence->time;
    const bool is_repeat = interval <= 1000 * tl_mesh_rounding(mesh, mesh->now);
    const bool shrinks = interval < cadence->interval;
    cadence->time = mesh->now;
    cadence->interval = interval;
    cadence->longest = shrinks ? cadence->longest : interval;
    cadence->shrinks = shrinks ? cadence->shrinks + 1 : 0;
    cadence->repeats = is_repeat ? cadence->repeats + 1 : 0;
    if (interval >= cadence->crowded)
        cadence->crowded =
            cadence->shrinks >= LEAST_SHRINKS - 1 ? CROWDING_SHARE * cadence->longest : 0;
    return cadence->repeats < MOST_REPEATS &&
           (cadence->shrinks < LEAST_SHRINKS || interval > ZENO_SHARE * cadence->longest);
}

size_t tl_firing_find_lost(const TlFiringState *firing) {
    const TlGuards *guards = firing->guards;
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        const TlGuard *guard = &guards->guards[i];
        const TlCadence *cadence = &firing->cadences[guard->event];
        if (cadence->interval < cadence->crowded && guard->holds &&
            guards->front.values[i] > guards->newest.values[i] &&
            guards->front.time > cadence->time + 2 * cadence->interval)
            return guard->event;
    }
    return TL_NOT_FOUND;
}

static void evaluate(const TlFiringState *firing, const TlFormulas *formulas, double *results) {
    TlSubstep *step = firing->guards->step;
    tl_evaluator_run(formulas->evaluator, step->mesh->now, step->front, &step->reader->base,
                     results);
}

static TlOutcome fire(TlFiringState *firing, size_t index) {
    const TlModel *model = firing->experiment->model;
    const TlModelEvent *event = &model->events[index];
    TlSubstep *step = firing->guards->step;
    const double now = step->mesh->now;
    const bool is_timed = event->trigger == TL_TRIGGER_TIME;
    if (++firing->in_step > MOST_FIRINGS_IN_A_STEP + model->event_count ||
        (!is_timed && !keep_cadence(&firing->cadences[index], step->mesh)))
        return (TlOutcome){is_timed ? TL_STOP_SCHEDULE : TL_STOP_ZENO, now, index};

    double *before = firing->values, *after = before + firing->log->quantity_count;
    double *assigned = after + firing->log->quantity_count;
    evaluate(firing, firing->quantities, before);
    TlFormulas *assignments = &firing->assignments[index];
    if (!assignments->tape)
        *assignments = tl_assignment_formulas(firing->experiment, event);
    tl_mesh_reader_take_future(step->reader, NULL);
    evaluate(firing, assignments, assigned);
    const size_t future = tl_mesh_reader_take_future(step->reader, assignments->evaluator);
    if (future != TL_NOT_FOUND)
        return (TlOutcome){TL_STOP_FUTURE, now, future};
    for (size_t i = 0; i < event->assignment_count; i++) {
        if (!isfinite(assigned[i]))
            return (TlOutcome){isnan(assigned[i]) ? TL_STOP_UNDEFINED : TL_STOP_BLOW_UP, now,
                               event->assignments[i].state};
        step->front[event->assignments[i].state] = assigned[i];
    }
    tl_substep_set_front(step, now, step->front);
    evaluate(firing, firing->quantities, after);
    tl_event_log_add(firing->log, (TlFiring){now, index}, before, after);
    tl_guards_look(firing->guards);
    tl_guards_jump(firing->guards, index, firing->due);
    return (TlOutcome){event->stops ? TL_STOP_EVENT : TL_STOP_NONE, now, index};
}

TlOutcome tl_firing_run(TlFiringState *firing) {
    const TlMesh *mesh = firing->guards->step->mesh;
    const double latest = mesh->now + tl_mesh_rounding(mesh, mesh->now);
    while (tl_schedule_next(firing->schedule) <= latest)
        firing->due[tl_schedule_take(firing->schedule, latest)]++;
    /* What a firing makes due earlier in the text waits for the next round. */
    for (bool has_fired = true; has_fired;) {
        has_fired = false;
        for (size_t i = 0; i < firing->experiment->model->event_count; i++) {
            if (firing->due[i] == 0)
                continue;
            firing->due[i]--;
            has_fired = true;
            const TlOutcome outcome = fire(firing, i);
            if (outcome.stop != TL_STOP_NONE)
                return outcome;
        }
    }
    return (TlOutcome){TL_STOP_NONE, mesh->now, TL_NOT_FOUND};
}
