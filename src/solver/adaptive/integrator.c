/* Chooses between the explicit and the implicit stepper by the stiffness h·ρ(J), and solves a step
 * that overlaps its own delayed values by fixed-point iteration on its dense output. */
#include "solver/adaptive/integrator.h"

#include "solver/adaptive/backward-euler.h"

#include <string.h>

enum {
    MOST_ITERATIONS = 24,
    FIRST_PATIENCE = 15,
    MOST_PATIENCE = 50000,
    IMPLICIT_PATIENCE = 12,
    /* Explicit steps at their limit leave ripples, which a delay would hand on again and again. */
    IMPLICIT_PATIENCE_WITH_DELAYS = 400,
};

/* The explicit method is stable up to a stiffness of 6, and loses order well before that. */
static const double STIFF = 0.5, UNSTABLE = 6;
/* The fastest mode is this many times faster than the solution, at least. */
static const double SEPARATION = 20;
/* If the whole run takes fewer explicit steps of this length, stiffness costs little. */
static const double FEW_STEPS = 3000;
static const double TOO_MANY_STEPS = 1e8;
/* Of the run. Backward Euler does not follow a small state to its own digits, so it is kept short.
 */
static const double LONGEST_EULER_STEP = 1e-6;

struct TlIntegrator {
    TlSystem *system;
    TlErrorControl *control;
    TlOneStepMethod *method, *spare; /* the other one, made when it is first needed */
    TlSegment *guess;
    bool is_too_large;         /* for the implicit method */
    double explicit_stiffness; /* of the last explicit step */
    bool has_paid; /* the implicit method has taken a step that was well worth its cost */
    int evidence;  /* recent steps that spoke for the other method */
    int patience;  /* how many of them the explicit method bears */
};

static bool is_implicit(const TlIntegrator *integrator) {
    return integrator->method->type->is_implicit;
}

/* False if the implicit method does not fit in memory. */
static bool has_spare(TlIntegrator *integrator) {
    if (!integrator->spare && !integrator->is_too_large)
        integrator->spare = tl_radau.create(integrator->system, integrator->control);
    integrator->is_too_large = !integrator->spare;
    return integrator->spare;
}

static void change_method(TlIntegrator *integrator) {
    TlOneStepMethod *next = integrator->spare;
    integrator->spare = integrator->method;
    integrator->method = next;
    integrator->evidence = 0;
    if (is_implicit(integrator))
        return;
    integrator->patience =
        integrator->has_paid ? FIRST_PATIENCE : MIN(4 * integrator->patience, MOST_PATIENCE);
    integrator->has_paid = false;
    for (size_t i = 0; i < integrator->system->state_count; i++)
        integrator->control->scales[i].damping = 0;
}

TlIntegrator *tl_integrator_new(TlSystem *system, TlErrorControl *control) {
    TlIntegrator *integrator = g_new(TlIntegrator, 1);
    *integrator = (TlIntegrator){.system = system,
                                 .control = control,
                                 .method = tl_dop853.create(system, control),
                                 .guess = g_malloc0(tl_segment_size(system->state_count)),
                                 .explicit_stiffness = 1,
                                 .patience = FIRST_PATIENCE};
    /* The slope of the explicit method's dense output magnifies errors at each pass of a neutral
     * delay. */
    if (system->delays.has_neutral && has_spare(integrator))
        change_method(integrator);
    return integrator;
}

void tl_integrator_free(TlIntegrator *integrator) {
    integrator->method->type->destroy(integrator->method);
    if (integrator->spare)
        integrator->spare->type->destroy(integrator->spare);
    g_free(integrator->guess);
    g_free(integrator);
}

void tl_integrator_guess_simply(TlIntegrator *integrator, const double *states,
                                const double *rates) {
    const size_t n = integrator->system->state_count;
    TlDelays *delays = &integrator->system->delays;
    TlSegment *guess = integrator->guess;
    memset(guess, 0, tl_segment_size(n));
    guess->start = delays->step_start;
    guess->inverse_length = delays->has_neutral;
    for (size_t i = 0; i < n; i++) {
        guess->terms[i * TL_SEGMENT_TERMS] = states[i];
        guess->terms[i * TL_SEGMENT_TERMS + 1] = delays->has_neutral ? rates[i] : 0;
    }
    delays->guess = guess;
}

static void make_first_guess(TlIntegrator *integrator, const TlStep *step, bool is_smooth) {
    TlDelays *delays = &integrator->system->delays;
    if (is_smooth && delays->past.count > 0) {
        delays->guess = tl_past_segment(&delays->past, delays->past.count - 1);
        if ((step->end - step->start) * delays->guess->inverse_length <
            (is_implicit(integrator) ? 4 : 2))
            return;
    }
    tl_integrator_guess_simply(integrator, step->states, step->rates);
}

/* As a multiple of the allowed error. */
static double distance_from_guess(const TlIntegrator *integrator, const TlStep *step) {
    const double length = step->end - step->start, fractions[] = {0.2, 0.5, 0.8, 1};
    double distance = 0;
    for (size_t i = 0; i < integrator->system->state_count; i++) {
        const double allowed = tl_error_control_allowed(integrator->control, i, step->states[i],
                                                        step->end_states[i], 8 * length);
        for (size_t j = 0; j < G_N_ELEMENTS(fractions); j++) {
            const double time = step->start + fractions[j] * length;
            const double change = tl_segment_value(step->segment, i, time) -
                                  tl_segment_value(integrator->system->delays.guess, i, time);
            distance = fmax(distance, fabs(change) / allowed);
        }
    }
    return distance;
}

static void iterate_step(TlIntegrator *integrator, TlStep *step, bool is_smooth) {
    TlSystem *system = integrator->system;
    TlDelays *delays = &system->delays;
    step->segment->start = step->start;
    step->segment->end = step->end;
    step->segment->inverse_length = 1 / (step->end - step->start);
    system->fault.stop = TL_STOP_NONE;
    step->convergence = 0;
    tl_delays_begin_step(delays, step->end - step->start, is_implicit(integrator));
    make_first_guess(integrator, step, is_smooth);

    double last_distance = 0;
    for (int round = 0; round < MOST_ITERATIONS; round++) {
        delays->used_guess = false;
        integrator->method->type->attempt(integrator->method, step);
        if (system->fault.stop != TL_STOP_NONE || !isfinite(step->error))
            break;
        if (!delays->used_guess || is_implicit(integrator))
            return;
        /* The next round would move it by about distance²/last_distance. */
        const double distance = distance_from_guess(integrator, step);
        if (distance <= 0.2 || (round > 1 && distance * distance <= 0.02 * last_distance) ||
            (round > 1 && step->error > 1 && step->error > distance))
            return;
        if (round > 2 && distance > last_distance)
            break;
        last_distance = distance;
        memcpy(integrator->guess, step->segment, tl_segment_size(system->state_count));
        delays->guess = integrator->guess;
    }
    step->error = INFINITY;
}

void tl_integrator_attempt(TlIntegrator *integrator, TlStep *step, bool is_smooth) {
    TlSystem *system = integrator->system;
    iterate_step(integrator, step, is_smooth);
    if (step->error <= 1 || !system->has_clamped || !is_implicit(integrator) ||
        system->delays.has_neutral ||
        step->end - step->start > LONGEST_EULER_STEP * integrator->control->span)
        return;
    tl_integrator_guess_simply(integrator, step->states, step->rates);
    tl_backward_euler_attempt(system, integrator->control->tolerance, step);
}

/* The greatest relative change of a state in the step. */
static double relative_change(const TlIntegrator *integrator, const TlStep *step) {
    double change = 0;
    for (size_t i = 0; i < integrator->system->state_count; i++) {
        const double before = step->segment->terms[i * TL_SEGMENT_TERMS],
                     after = step->end_states[i];
        const double own =
            fabs(after - before) / tl_error_control_allowed(integrator->control, i, before, after,
                                                            step->end - step->start);
        change = own > change ? own : change;
    }
    return change * integrator->control->tolerance;
}

/* The implicit method stays while its step is longer than explicit ones of the same cost. */
static void review_implicit(TlIntegrator *integrator, const TlStep *step) {
    const double gain =
        step->stiffness / integrator->explicit_stiffness / tl_integrator_cost(integrator);
    integrator->evidence = gain < 1 ? integrator->evidence + 1 : 0;
    integrator->has_paid |= gain > 3;
    const bool stays_long = integrator->has_paid && integrator->system->delays.count > 0;
    if (integrator->evidence >= (stays_long ? IMPLICIT_PATIENCE_WITH_DELAYS : IMPLICIT_PATIENCE))
        change_method(integrator);
}

bool tl_integrator_review(TlIntegrator *integrator, const TlStep *step, double time_left) {
    if (is_implicit(integrator)) {
        if (!integrator->system->delays.has_neutral)
            review_implicit(integrator, step);
        return true;
    }
    const double separation =
        step->stiffness > STIFF ? step->stiffness / relative_change(integrator, step) : 0;
    const int weight = separation > 10 * SEPARATION ? 3 : separation > SEPARATION ? 1 : -1;
    integrator->evidence = MAX(integrator->evidence + weight, 0);
    if (integrator->evidence < integrator->patience)
        return true;
    integrator->evidence = integrator->patience;
    const double steps_left = time_left / (step->end - step->start);
    if (integrator->control->span < FEW_STEPS * (step->end - step->start))
        return true;
    if (!has_spare(integrator))
        return steps_left < TOO_MANY_STEPS || step->error < 0.01;
    integrator->explicit_stiffness = CLAMP(step->stiffness, 1, UNSTABLE / 2);
    if (steps_left > 20 * integrator->spare->type->cost(integrator->spare))
        change_method(integrator);
    return true;
}

/* A problem may be so stiff that no explicit step both moves t and is stable. At a root that is 0,
 * the estimate of stiffness does not show that. */
bool tl_integrator_review_rejected(TlIntegrator *integrator, const TlStep *step) {
    const TlSystem *system = integrator->system;
    const bool may_be_unstable =
        system->fault.stop == TL_STOP_NONE || system->fault.stop == TL_STOP_BLOW_UP;
    const bool changes =
        !is_implicit(integrator) &&
        (system->has_clamped || (may_be_unstable && !(step->stiffness < UNSTABLE))) &&
        step->end - step->start < 100 * system->delays.resolution && has_spare(integrator);
    if (changes)
        change_method(integrator);
    return changes;
}

bool tl_integrator_is_implicit(const TlIntegrator *integrator) {
    return is_implicit(integrator);
}

double tl_integrator_cost(const TlIntegrator *integrator) {
    return is_implicit(integrator) ? integrator->method->type->cost(integrator->method) : 1;
}
