/* The θ-methods as solver types: yₙ₊₁ = yₙ + h((1−θ) fₙ + θ fₙ₊₁), solved by k terms of the new
 * iterative method (NIM) or by Newton's method. */
#include "base/i18n.h"
#include "solver/lanes.h"
#include "solver/solver-private.h"
#include "solver/theta/diagnosis.h"
#include "solver/theta/recovery.h"
#include "solver/theta/split/splitter.h"

#include <math.h>

static int order(const TlMethod *method) {
    return method->theta == 0.5 && (!tl_method_has_terms(method) || method->terms > 2) ? 2 : 1;
}

static double nim_work(const TlMethod *method, double evaluation, double n G_GNUC_UNUSED) {
    return method->terms * evaluation;
}

/* Two Newton iterations, each with a Jacobian and its factors. */
static double newton_work(const TlMethod *method G_GNUC_UNUSED, double evaluation, double n) {
    return 2 * ((1 + n) * evaluation + n * n * n / 3);
}

/* (1 + (1−θ)z)(1 + θz + … + (θz)^(k−1)) */
static double complex nim_amplification(const TlMethod *method, double complex z) {
    double complex series = 1;
    for (int term = 1; term < method->terms; term++)
        series = 1 + method->theta * z * series;
    return (1 + (1 - method->theta) * z) * series;
}

static double complex implicit_amplification(const TlMethod *method, double complex z) {
    return (1 + (1 - method->theta) * z) / (1 - method->theta * z);
}

static void create(TlSolver *solver, const TlExperiment *const *lanes, size_t lane_count) {
    const size_t n = solver->quantity_count;
    g_autofree size_t *with_time = g_new(size_t, n + 1);
    for (size_t i = 0; i <= n; i++)
        with_time[i] = i < n ? solver->quantities[i] : TL_TIME_QUANTITY;
    TlStepper *stepper = solver->state = tl_stepper_new(
        lanes, lane_count, lane_count > 1 ? tl_lanes_width() : 1, with_time, n + (lane_count == 1));
    if (lane_count > 1 || solver->sharers > 1)
        stepper->ring.most_bytes = 2 * (size_t)TL_STEPPER_BYTES / solver->sharers;
}

static void destroy(TlSolver *solver) {
    tl_stepper_free(solver->state);
}

static size_t advance(TlSolver *solver, size_t count, const TlLoopOutput *outputs) {
    TlStepper *stepper = solver->state;
    stepper->event_log = solver->event_log;
    return tl_stepper_advance(stepper, count, outputs);
}

static const TlEventLog *last_firings(const TlSolver *solver) {
    const TlStepper *stepper = solver->state;
    return tl_splitter_firings(stepper->splitter);
}

static TlOutcome outcome(const TlSolver *solver, size_t lane) {
    return tl_stepper_outcome(solver->state, lane);
}

/* A network fills the vectors by itself, and 32 copies of it would not fit in memory. */
static bool nim_has_lanes(const TlModel *model) {
    const size_t most_nodes = 10000;
    return !tl_scheme_splits_steps(model) && tl_graph_size(model->graph) <= most_nodes;
}

static bool newton_has_lanes(const TlModel *model) {
    return !tl_scheme_splits_steps(model) && tl_scheme_can_iterate_newton(model);
}

/* With θ = 1 the f at a step's beginning has no weight, and with θ = 0 those at its end have none.
 */
static uint64_t evaluations(const TlSolver *solver) {
    const TlStepper *stepper = solver->state;
    const TlScheme *scheme = stepper->scheme;
    const double theta = solver->experiment->method.theta;
    const uint64_t newton_cost = scheme->iterates_newton ? 1 + scheme->model->state_count : 0;
    const uint64_t at_ends = stepper->frame.iterations * (scheme->is_implicit ? newton_cost : 1) +
                             stepper->newton_evaluations;
    return (theta < 1 ? stepper->frame.pass : 0) + (theta > 0 ? at_ends : 0) +
           (stepper->splitter ? tl_splitter_evaluations(stepper->splitter) : 0);
}

static void magnify_split(TlSolver *solver, size_t state, double *iterates, size_t count,
                          double *implicit) {
    TlStepper *stepper = solver->state;
    TlMethod method = tl_method_as(solver->experiment, TL_METHOD_NIM);
    for (method.terms = 1; (size_t)method.terms <= count; method.terms++)
        iterates[method.terms - 1] = tl_splitter_preview(stepper->splitter, &method, state);
    method.kind = TL_METHOD_IMPLICIT;
    *implicit = tl_splitter_preview(stepper->splitter, &method, state);
    tl_stepper_advance(stepper, 1, NULL);
}

static bool magnify(TlSolver *solver, size_t state, double *iterates, size_t count,
                    double *implicit) {
    TlStepper *stepper = solver->state;
    if (stepper->row_count == 0)
        tl_stepper_advance(stepper, 1, NULL);
    if (stepper->splitter && stepper->alive_count > 0) {
        magnify_split(solver, state, iterates, count, implicit);
        return true;
    }
    TlMachine *machine =
        stepper->alive_count > 0 ? tl_stepper_machine(stepper, TL_KERNEL_NIM_STEP) : NULL;
    if (!machine)
        return false;

    if (stepper->noise)
        tl_noise_supply(stepper->noise, &stepper->ring);
    const TlStepResults results = tl_step_results(stepper->scheme);
    TlLoopFrame frame = stepper->frame;
    for (size_t j = 0; j < count; j++) {
        frame.iteration_limit = MAX(j, 1);
        tl_machine_attempt(machine, &frame);
        iterates[j] = tl_machine_result(machine, (j == 0 ? results.v1 : results.next) + state, 0);
    }
    const TlNewtonResult solution = tl_recover_solve(stepper, 0);
    *implicit =
        solution.stop == TL_STOP_NONE && solution.status == 0 ? solution.values[state] : NAN;
    tl_stepper_advance(stepper, 1, NULL);
    return true;
}

static void get_states(const TlSolver *solver, size_t lane, double *states) {
    const TlStepper *stepper = solver->state;
    for (size_t i = 0; i < stepper->scheme->model->state_count; i++)
        states[i] = stepper->frame.variables[i * stepper->width + lane];
}

static size_t segment_length(const TlSolver *solver, size_t lane) {
    const TlStepper *stepper = solver->state;
    const double lag =
        stepper->scheme->has_varying_delay ? INFINITY : ceil(stepper->lanes[lane].longest_lag);
    return 1 + (size_t)fmin(lag, (double)tl_ring_depth(&stepper->ring));
}

static void get_segment(const TlSolver *solver, size_t lane, size_t state, double *segment) {
    const size_t length = segment_length(solver, lane);
    const TlStepper *stepper = solver->state;
    const size_t slot = stepper->scheme->slots[state];
    segment[0] = stepper->frame.variables[state * stepper->width + lane];
    for (size_t back = 1; back < length; back++)
        segment[back] = slot == TL_NOT_FOUND
                            ? 0
                            : *tl_ring_at(&stepper->ring, stepper->frame.pass - back, slot, lane);
}

static void set_segment(TlSolver *solver, size_t lane, size_t state, const double *segment) {
    const size_t length = segment_length(solver, lane);
    TlStepper *stepper = solver->state;
    const size_t slot = stepper->scheme->slots[state];
    stepper->was_changed = true;
    stepper->frame.variables[state * stepper->width + lane] = segment[0];
    for (size_t back = 0; slot != TL_NOT_FOUND && stepper->row_count > 0 && back < length; back++)
        *tl_ring_at(&stepper->ring, stepper->frame.pass - back, slot, lane) = segment[back];
}

#define THETA_METHOD                                                                               \
    .features = TL_FEATURES_RETARDED | TL_FEATURE_NOISE | TL_FEATURE_EVENTS | TL_FEATURE_NEUTRAL | \
                TL_FEATURE_DISTRIBUTED,                                                            \
    .order = order, .create = create, .destroy = destroy, .advance = advance,                      \
    .last_firings = last_firings, .outcome = outcome, .diagnose = tl_diagnose,                     \
    .evaluations = evaluations, .magnify = magnify, .segment_length = segment_length,              \
    .get_states = get_states, .get_segment = get_segment, .set_segment = set_segment

const TlSolverType tl_nim_solver = {
    THETA_METHOD,
    .name = N_("NIM"),
    .step_work = nim_work,
    .amplification = nim_amplification,
    .has_lanes = nim_has_lanes,
};

const TlSolverType tl_implicit_solver = {
    THETA_METHOD,
    .name = N_("The implicit θ-method"),
    .is_implicit = true,
    .step_work = newton_work,
    .amplification = implicit_amplification,
    .has_lanes = newton_has_lanes,
};
