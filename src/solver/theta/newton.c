/* The implicit θ-method's equation r(v) = v − v₁ − hθ f(tₙ₊₁, v, ν) = 0, by damped Newton's method,
 * solved until each residual is within its own rounding error. */
#include "solver/theta/newton.h"

#include "numerics/eigenvalues.h"
#include "numerics/newton.h"
#include "solver/theta/newton-matrix.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_ITERATIONS = 50,
    MOST_HALVINGS = 30,
};

/* Below this, relative to its terms, a residual is so near rounding that it need not fall. */
static const double NEAR_ROUNDING = 1e-10;
/* An equation whose terms are smaller is at rest or has underflowed, and gives the norm no scale.
 */
static const double LEAST_SCALE = 1e-250;

/* Tried in this order. */
typedef enum {
    DAMPED,   /* every iteration lowers the residual, so it finds the nearest root */
    UNDAMPED, /* may leap to a far root, as at the jump of a relaxation oscillation */
    HELD, /* on a switch, as in y′ = −sign(y), there may be no root unless the switch is held */
    STRATEGY_COUNT,
} Strategy;

/* An iterate, followed by the results of TL_KERNEL_RESIDUAL there. */
typedef struct {
    double *v, *status, *residual, *bound;
} Iterate;

struct TlNewton {
    TlNewtonSystem system;
    Strategy strategy;
    const TlScheme *scheme;
    size_t n;
    TlMachine *machines[TL_KERNEL_COUNT];
    TlLoopFrame frame;
    TlNewtonResult solution;
    double *numbers; /* holds all the arrays of doubles */
    double *parameters, *column, *quantities;
    TlNewtonMatrix matrix;
    bool has_factors;
    int first_sign; /* of the determinant of this attempt's first r′; 0 before it */
};

static Iterate point_at(const TlNewton *newton, double *first) {
    return (Iterate){first, first + newton->n, first + newton->n + 1, first + 2 * newton->n + 1};
}

/* Makes `v` the frame's iterate. NULL, and the solution says so, if the kernel does not fit. */
static TlMachine *prepare(TlNewton *newton, TlKernel kernel, const double *v) {
    memcpy(newton->frame.variables + newton->n, v, newton->n * sizeof(double));
    if (!newton->machines[kernel])
        newton->machines[kernel] = tl_scheme_machine(newton->scheme, kernel, 1);
    if (!newton->machines[kernel])
        newton->solution.stop = TL_STOP_TOO_LARGE;
    return newton->machines[kernel];
}

static void run_once(TlNewton *newton, TlMachine *machine, double *results, size_t count) {
    TlLoopFrame frame = newton->frame;
    for (size_t i = 0; i < count; i++)
        frame.outputs[i].values = results + i;
    tl_machine_run(machine, &frame, 1);
    newton->solution.evaluations++;
}

static bool is_interrupted(const TlNewton *newton) {
    return newton->solution.stop != TL_STOP_NONE || newton->solution.status != 0;
}

/* False unless the residual is finite. */
static bool evaluate(TlNewton *newton, Iterate point) {
    const TlKernel kernel = newton->strategy == HELD ? TL_KERNEL_HELD_RESIDUAL : TL_KERNEL_RESIDUAL;
    TlMachine *machine = is_interrupted(newton) ? NULL : prepare(newton, kernel, point.v);
    if (!machine)
        return false;
    run_once(newton, machine, point.status, 2 * newton->n + 1);
    newton->solution.status = *point.status;
    for (size_t i = 0; i < newton->n; i++)
        if (!isfinite(point.bound[i]))
            point.bound[i] = fabs(point.v[i]);
    return !is_interrupted(newton) && tl_all_finite(point.residual, newton->n);
}

/* Each equation counts by the size of its own terms at the iterate, so units do not matter. */
static double residual_norm(const TlNewton *newton, Iterate point) {
    const double *bound = point_at(newton, newton->system.point).bound;
    double sum = 0;
    for (size_t i = 0; i < newton->n; i++) {
        const double share = bound[i] > LEAST_SCALE ? point.residual[i] / bound[i] : 0;
        sum += share * share;
    }
    return sqrt(sum);
}

static bool is_root(const TlNewton *newton, Iterate point) {
    for (size_t i = 0; i < newton->n; i++)
        if (fabs(point.residual[i]) > 8 * DBL_EPSILON * point.bound[i] + DBL_MIN)
            return false;
    return true;
}

static bool is_solved(TlNewtonSystem *system) {
    const TlNewton *newton = (TlNewton *)system;
    return is_root(newton, point_at(newton, system->point));
}

static double measure(TlNewtonSystem *system) {
    TlNewton *newton = (TlNewton *)system;
    const Iterate trial = point_at(newton, system->trial);
    if (!evaluate(newton, trial))
        return NAN;
    return is_root(newton, trial) ? 0 : residual_norm(newton, trial);
}

static bool factorise(TlNewton *newton) {
    const size_t n = newton->n;
    const TlKernel kernel = newton->strategy == HELD ? TL_KERNEL_HELD_SLOPE : TL_KERNEL_SLOPE;
    TlMachine *machine = prepare(newton, kernel, newton->system.point);
    if (!machine)
        return false;
    for (size_t i = 0; i < newton->matrix.direction_count; i++) {
        tl_newton_matrix_direction(&newton->matrix, i, newton->frame.variables + 2 * n);
        run_once(newton, machine, newton->column, n + 1);
        tl_newton_matrix_enter(&newton->matrix, i, newton->column + 1);
    }
    newton->has_factors = tl_lu_factorise(newton->matrix.lu);
    if (newton->has_factors && newton->first_sign == 0)
        newton->first_sign = tl_lu_determinant_is_positive(newton->matrix.lu) ? 1 : -1;
    return newton->has_factors;
}

static void find_correction(TlNewton *newton) {
    const Iterate present = point_at(newton, newton->system.point);
    memcpy(newton->system.correction, present.residual, newton->n * sizeof(double));
    tl_lu_solve(newton->matrix.lu, newton->system.correction);
}

static double correct(TlNewtonSystem *system, bool is_fresh) {
    TlNewton *newton = (TlNewton *)system;
    if (is_interrupted(newton) ||
        !(is_fresh ? factorise(newton) : newton->strategy == DAMPED && newton->has_factors))
        return NAN;
    find_correction(newton);
    const double norm = residual_norm(newton, point_at(newton, system->point));
    return !is_fresh || (newton->strategy != UNDAMPED && norm > NEAR_ROUNDING) ? norm : INFINITY;
}

static bool iterate(TlNewton *newton) {
    TlNewtonSystem *system = &newton->system;
    memcpy(system->point, newton->frame.variables, newton->n * sizeof(double));
    newton->first_sign = 0;
    if (!evaluate(newton, point_at(newton, system->point)) ||
        tl_newton_iterate(system) != TL_NEWTON_SOLVED)
        return false;
    if (!newton->has_factors)
        return true;
    /* What is left is no more than rounding may be, but need not be rounding. */
    find_correction(newton);
    if (tl_all_finite(system->correction, newton->n))
        for (size_t i = 0; i < newton->n; i++)
            system->point[i] -= system->correction[i];
    /* A root beyond a fold of r is not the one that continues the solution. */
    return newton->first_sign <= 0 || tl_lu_determinant_is_positive(newton->matrix.lu);
}

static void explain_failure(TlNewton *newton) {
    TlNewtonResult *solution = &newton->solution;
    const double *y = newton->frame.variables;
    TlMachine *machine = prepare(newton, TL_KERNEL_RESIDUAL, y);
    tl_machine_attempt(machine, &newton->frame);
    solution->stop = TL_STOP_NEWTON;
    for (size_t i = newton->n; i-- > 0;) {
        const bool is_finite = isfinite(tl_machine_result(machine, 1 + i, 0));
        if (is_finite && fabs(y[i]) < TL_HUGE_VALUE)
            continue;
        const bool overflowed = is_finite || tl_machine_overflowed(machine, 1 + i, 0);
        solution->stop = overflowed ? TL_STOP_BLOW_UP : TL_STOP_UNDEFINED;
        solution->state = i;
    }
}

static void arrive(TlNewton *newton) {
    TlMachine *machine = prepare(newton, TL_KERNEL_ARRIVAL, newton->system.point);
    if (!machine)
        return;
    tl_machine_attempt(machine, &newton->frame);
    const size_t count = newton->scheme->quantity_count;
    for (size_t i = 0; i < count; i++)
        newton->quantities[i] = tl_machine_result(machine, i, 0);
    newton->solution.status = tl_machine_result(machine, count, 0);
    newton->solution.values = newton->system.point;
    newton->solution.quantities = newton->quantities;
}

static void look_at_lane(TlNewton *newton, const TlLoopFrame *frame, size_t lane) {
    const size_t width = frame->ring_width;
    for (size_t i = 0; i < newton->scheme->model->parameter_count + TL_RUN_COUNT; i++)
        newton->parameters[i] = frame->parameters[i * width + lane];
    for (size_t i = 0; i < newton->n; i++)
        newton->frame.variables[i] = frame->variables[i * width + lane];
    newton->frame.ring = frame->ring + lane;
    newton->frame.ring_mask = frame->ring_mask;
    newton->frame.slot_count = frame->slot_count;
    newton->frame.ring_width = width;
    newton->frame.pass = frame->pass;
}

static double *take(double **numbers, size_t count) {
    *numbers += count;
    return *numbers - count;
}

TlNewton *tl_newton_new(const TlScheme *scheme, bool has_short_delay, size_t most_bytes) {
    const size_t n = scheme->model->state_count;
    const size_t parameter_count = scheme->model->parameter_count + TL_RUN_COUNT;
    TlNewton *newton = g_new(TlNewton, 1);
    *newton = (TlNewton){
        .system = {n, MOST_ITERATIONS, MOST_HALVINGS, .is_solved = is_solved, .correct = correct,
                   .measure = measure},
        .scheme = scheme,
        .n = n,
        .frame = {.outputs = g_new0(TlLoopOutput, 2 * n + 1), .iteration_limit = 1},
        .numbers = g_new0(double, 11 * n + 3 + parameter_count + scheme->quantity_count),
    };
    double *numbers = newton->numbers;
    newton->system.point = take(&numbers, 3 * n + 1);
    newton->system.trial = take(&numbers, 3 * n + 1);
    newton->frame.variables = take(&numbers, 3 * n);
    newton->frame.parameters = newton->parameters = take(&numbers, parameter_count);
    newton->system.correction = take(&numbers, n);
    newton->column = take(&numbers, n + 1);
    newton->quantities = take(&numbers, scheme->quantity_count);
    if (!tl_newton_matrix_init(&newton->matrix, scheme, has_short_delay, most_bytes))
        g_clear_pointer(&newton, tl_newton_free);
    return newton;
}

void tl_newton_free(TlNewton *newton) {
    for (size_t i = 0; i < TL_KERNEL_COUNT; i++)
        g_clear_pointer(&newton->machines[i], tl_machine_free);
    g_free(newton->frame.outputs);
    g_free(newton->numbers);
    tl_newton_matrix_clear(&newton->matrix);
    g_free(newton);
}

TlNewtonResult tl_newton_solve(TlNewton *newton, const TlLoopFrame *frame, size_t lane) {
    look_at_lane(newton, frame, lane);
    newton->solution = (TlNewtonResult){.state = TL_NOT_FOUND};
    /* Where this is only called now and then, an old Jacobian is of no use. */
    newton->has_factors &= !newton->scheme->iterates_newton;
    for (newton->strategy = 0; newton->strategy < STRATEGY_COUNT; newton->strategy++) {
        if (iterate(newton)) {
            arrive(newton);
            return newton->solution;
        }
        newton->has_factors = false;
        if (is_interrupted(newton))
            return newton->solution;
    }
    explain_failure(newton);
    return newton->solution;
}
