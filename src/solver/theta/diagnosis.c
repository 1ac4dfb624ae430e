/* Tells a step that is too large from a fault of the equation, by repeating the run with a smaller
 * step: first by NIM, then by backward Euler, which stiffness does not stop. */
#include "solver/theta/diagnosis.h"

#include "solver/theta/stepper.h"

#include <math.h>

enum {
    /* A trial divides the step by at least so much, and on until it has so many steps. */
    LEAST_REFINEMENT = 4,
    TRIAL_STEPS = 4096,
    /* Steps times operations. */
    MOST_WORK = 40000000,
    MOST_ZOOMS = 3,
    /* So many steps late or early a method meets a singularity. */
    LEEWAY_STEPS = 16,
};

/* Shortens `trial` to a little beyond `time` and refines its step. Halving keeps every node, and so
 * any pole that lies on one. False if the trial would take too long. */
static bool zoom(TlExperiment *trial, double time) {
    const double leeway = fmax(LEEWAY_STEPS * trial->method.step, (time - trial->start) / 4);
    trial->end = fmin(trial->end, time + leeway);
    const double span = trial->end - trial->start;
    const double n = (double)trial->model->state_count;
    double most_steps = MOST_WORK / ((double)tl_graph_size(trial->model->graph) + n * n);
    /* Each step of an integral may look at all before it. */
    if (trial->model->integral_count > 0)
        most_steps = sqrt(most_steps);
    trial->method.step /= LEAST_REFINEMENT;
    while (span / trial->method.step < fmin(TRIAL_STEPS, most_steps / 2))
        trial->method.step /= 2;
    return span / trial->method.step <= most_steps;
}

static TlOutcome run_trial(TlExperiment *trial, TlMethodKind kind, double theta) {
    trial->method = (TlMethod){kind, theta, 3, trial->method.step, 0};
    g_autoptr(TlStepper) stepper = tl_stepper_new((const TlExperiment *[]){trial}, 1, 1, NULL, 0);
    tl_stepper_advance(stepper, SIZE_MAX, NULL);
    /* One that comes as far as an event that ends it has got through. */
    TlOutcome outcome = stepper->lanes[0].outcome;
    if (outcome.stop >= TL_STOP_EVENT)
        outcome.stop = TL_STOP_NONE;
    return outcome;
}

static bool lacks_memory(TlStop stop) {
    return stop == TL_STOP_MEMORY || stop == TL_STOP_TOO_LARGE;
}

static bool may_be_the_step(const TlModel *model, TlStop stop) {
    if (stop != TL_STOP_FUTURE)
        return stop != TL_STOP_NONE && stop < TL_STOP_MEMORY;
    for (size_t i = 0; i < model->delay_count; i++)
        if (model->delays[i].kind == TL_DELAY_STATE_DEPENDENT)
            return true;
    return false;
}

/* The step is to blame if a finer explicit run gets through, or a finer implicit one, which no
 * stiffness stops. Otherwise the run that came furthest knows best. */
static TlOutcome find_cause(const TlExperiment *experiment, TlOutcome seen) {
    const TlOutcome of_step = {seen.stop == TL_STOP_NEWTON ? seen.stop : TL_STOP_UNSTABLE, 0,
                               seen.state};
    g_autoptr(TlExperiment) trial = tl_experiment_copy(experiment);
    TlOutcome explicit = seen;
    for (int zooms = 0; zooms < MOST_ZOOMS; zooms++) {
        const double time = explicit.time;
        if (!zoom(trial, time))
            return explicit;
        explicit = run_trial(trial, TL_METHOD_NIM, 0.5);
        if (explicit.stop == TL_STOP_NONE)
            return of_step;
        if (lacks_memory(explicit.stop))
            return seen;
        if (2 * (explicit.time - trial->start) >= time - trial->start)
            break;
    }
    if (explicit.stop == seen.stop &&
        (seen.stop == TL_STOP_UNDEFINED || seen.stop == TL_STOP_FUTURE))
        return explicit;

    const TlOutcome implicit = run_trial(trial, TL_METHOD_IMPLICIT, 1);
    if (implicit.stop == TL_STOP_NONE)
        return of_step;
    if (implicit.stop != TL_STOP_NEWTON && !lacks_memory(implicit.stop))
        return implicit;
    const bool came_as_far = explicit.time >= implicit.time - LEEWAY_STEPS * trial->method.step;
    return came_as_far && explicit.stop != TL_STOP_UNSTABLE ? explicit : of_step;
}

TlOutcome tl_diagnose(const TlExperiment *experiment, TlOutcome seen) {
    if (!may_be_the_step(experiment->model, seen.stop))
        return seen;
    const TlOutcome cause = find_cause(experiment, seen);
    return (TlOutcome){cause.stop, seen.time, cause.state};
}
