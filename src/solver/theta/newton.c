#include "solver/theta/newton.h"

#include "numerics/lu.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_ITERATIONS = 50,
    MOST_HALVINGS = 30,
};

/* An old Jacobian serves while each iteration leaves less than this of the residual. */
static const double GOOD_CONTRACTION = 0.03;
/* Below this, relative to its terms, a residual is so near rounding that it need not fall. */
static const double NEAR_ROUNDING = 1e-10;
/* Where values pass this, their products overflow. */
static const double HUGE_VALUE = 1e150;

/* Tried in this order. */
typedef enum {
    DAMPED,   /* every iteration lowers the residual, so it finds the nearest root */
    UNDAMPED, /* may leap to a far root, as at the jump of a relaxation oscillation */
    HELD, /* on a switch, as in y′ = −sign(y), there may be no root unless the switch is held */
    STRATEGY_COUNT,
} Strategy;

/* An iterate, with the results of TL_KERNEL_RESIDUAL there. */
typedef struct {
    double *v;
    double *status, *residual, *bound;
} Point;

struct TlNewton {
    const TlScheme *scheme;
    size_t n;
    TlMachine *machines[TL_KERNEL_COUNT];
    TlLoopFrame frame;
    TlNewtonResult solution;
    Point present, trial;
    double *numbers; /* holds all the arrays of doubles */
    double *parameters, *correction, *column, *quantities;
    TlLu *lu; /* of r′ */
    bool has_factors;
};

static double *take(double **numbers, size_t count) {
    *numbers += count;
    return *numbers - count;
}

static Point take_point(double **numbers, size_t n) {
    double *first = take(numbers, 3 * n + 1);
    return (Point){first, first + n, first + n + 1, first + 2 * n + 1};
}

TlNewton *tl_newton_new(const TlScheme *scheme, size_t most_bytes) {
    const size_t n = scheme->model->state_count;
    const size_t parameter_count = scheme->model->parameter_count + TL_RUN_COUNT;
    TlLu *lu = tl_lu_new(n, most_bytes);
    if (!lu)
        return NULL;
    TlNewton *newton = g_new(TlNewton, 1);
    *newton = (TlNewton){
        .scheme = scheme,
        .n = n,
        .frame = {.outputs = g_new0(TlLoopOutput, 2 * n + 1), .iteration_limit = 1},
        .numbers = g_new0(double, 11 * n + 3 + parameter_count + scheme->quantity_count),
        .lu = lu,
    };
    double *numbers = newton->numbers;
    newton->present = take_point(&numbers, n);
    newton->trial = take_point(&numbers, n);
    newton->frame.variables = take(&numbers, 3 * n);
    newton->frame.parameters = newton->parameters = take(&numbers, parameter_count);
    newton->correction = take(&numbers, n);
    newton->column = take(&numbers, n + 1);
    newton->quantities = take(&numbers, scheme->quantity_count);
    return newton;
}

void tl_newton_free(TlNewton *newton) {
    for (size_t i = 0; i < TL_KERNEL_COUNT; i++)
        g_clear_pointer(&newton->machines[i], tl_machine_free);
    g_free(newton->frame.outputs);
    g_free(newton->numbers);
    tl_lu_free(newton->lu);
    g_free(newton);
}

/* Makes `v` the frame's iterate. NULL, and the solution says so, if the kernel does not fit. */
static TlMachine *prepare(TlNewton *newton, TlKernel kernel, const double *v) {
    memcpy(newton->frame.variables + newton->n, v, newton->n * sizeof(double));
    if (!newton->machines[kernel])
        newton->machines[kernel] = tl_scheme_machine(newton->scheme, kernel, 1);
    if (!newton->machines[kernel])
        newton->solution.stop = TL_STOP_MEMORY;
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

static size_t first_not_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return i;
    return TL_NOT_FOUND;
}

/* False unless the residual is finite. */
static bool evaluate(TlNewton *newton, Strategy strategy, const Point *point) {
    TlMachine *machine =
        prepare(newton, strategy == HELD ? TL_KERNEL_HELD_RESIDUAL : TL_KERNEL_RESIDUAL, point->v);
    if (!machine)
        return false;
    run_once(newton, machine, point->status, 2 * newton->n + 1);
    newton->solution.status = *point->status;
    for (size_t i = 0; i < newton->n; i++)
        if (!isfinite(point->bound[i]))
            point->bound[i] = fabs(point->v[i]);
    return !is_interrupted(newton) && first_not_finite(point->residual, newton->n) == TL_NOT_FOUND;
}

/* Each equation counts by the size of its own terms at `scale`, so units do not matter. */
static double residual_size(const TlNewton *newton, const Point *point, const Point *scale) {
    double sum = 0;
    for (size_t i = 0; i < newton->n; i++) {
        const double kernel = scale->bound[i] > 0 ? point->residual[i] / scale->bound[i] : 0;
        sum += kernel * kernel;
    }
    return sqrt(sum);
}

static bool is_solved(const TlNewton *newton, const Point *point) {
    for (size_t i = 0; i < newton->n; i++)
        if (fabs(point->residual[i]) > 8 * DBL_EPSILON * point->bound[i] + DBL_MIN)
            return false;
    return true;
}

/* Where a derivative is infinite, as that of √y at 0, the iteration does without it. */
static bool factorise(TlNewton *newton, Strategy strategy) {
    const size_t n = newton->n;
    TlMachine *machine = prepare(newton, strategy == HELD ? TL_KERNEL_HELD_SLOPE : TL_KERNEL_SLOPE,
                                 newton->present.v);
    if (!machine)
        return false;
    double *direction = newton->frame.variables + 2 * n;
    for (size_t j = 0; j < n; j++) {
        direction[j] = 1;
        run_once(newton, machine, newton->column, n + 1);
        direction[j] = 0;
        for (size_t i = 0; i < n; i++)
            tl_lu_matrix(newton->lu)[i + n * j] =
                isfinite(newton->column[1 + i]) ? newton->column[1 + i] : i == j;
    }
    newton->has_factors = tl_lu_factorise(newton->lu);
    return newton->has_factors;
}

static void find_correction(TlNewton *newton) {
    memcpy(newton->correction, newton->present.residual, newton->n * sizeof(double));
    tl_lu_solve(newton->lu, newton->correction);
}

/* Moves by the correction, halved up to `halvings` times until the residual is finite and at most
 * `contraction` of what it was. */
static bool move(TlNewton *newton, Strategy strategy, int halvings, double contraction) {
    find_correction(newton);
    const Point present = newton->present, trial = newton->trial;
    const double size = residual_size(newton, &present, &present);
    for (int halved = 0; halved <= halvings && !is_interrupted(newton); halved++) {
        for (size_t i = 0; i < newton->n; i++)
            trial.v[i] = present.v[i] - ldexp(newton->correction[i], -halved);
        if (evaluate(newton, strategy, &trial) &&
            (is_solved(newton, &trial) ||
             !(residual_size(newton, &trial, &present) >= contraction * size))) {
            newton->present = trial;
            newton->trial = present;
            return true;
        }
    }
    return false;
}

/* What is left is no more than rounding may be, but need not be rounding. */
static void polish(TlNewton *newton) {
    if (!newton->has_factors)
        return;
    find_correction(newton);
    if (first_not_finite(newton->correction, newton->n) == TL_NOT_FOUND)
        for (size_t i = 0; i < newton->n; i++)
            newton->present.v[i] -= newton->correction[i];
}

static bool iterate(TlNewton *newton, Strategy strategy) {
    memcpy(newton->present.v, newton->frame.variables, newton->n * sizeof(double));
    if (!evaluate(newton, strategy, &newton->present))
        return false;
    size_t fresh_count = 0;
    bool began_positive = false;
    for (int i = 0; i < MOST_ITERATIONS && !is_interrupted(newton); i++) {
        if (is_solved(newton, &newton->present)) {
            polish(newton);
            /* A root beyond a fold of r is not the one that continues the solution. */
            return !began_positive || tl_lu_determinant_is_positive(newton->lu);
        }
        if (strategy == DAMPED && newton->has_factors &&
            move(newton, strategy, 0, GOOD_CONTRACTION))
            continue;
        if (is_interrupted(newton) || !factorise(newton, strategy))
            return false;
        if (fresh_count++ == 0)
            began_positive = tl_lu_determinant_is_positive(newton->lu);
        const bool must_fall =
            strategy != UNDAMPED &&
            residual_size(newton, &newton->present, &newton->present) > NEAR_ROUNDING;
        if (!move(newton, strategy, MOST_HALVINGS, must_fall ? 1 : INFINITY))
            return false;
    }
    return false;
}

static void explain_failure(TlNewton *newton) {
    TlNewtonResult *solution = &newton->solution;
    const double *y = newton->frame.variables;
    TlMachine *machine = prepare(newton, TL_KERNEL_RESIDUAL, y);
    tl_machine_attempt(machine, &newton->frame);
    solution->stop = TL_STOP_NEWTON;
    for (size_t i = newton->n; i-- > 0;) {
        const bool is_finite = isfinite(tl_machine_result(machine, 1 + i, 0));
        if (is_finite && fabs(y[i]) < HUGE_VALUE)
            continue;
        const bool overflowed = is_finite || tl_machine_overflowed(machine, 1 + i, 0);
        solution->stop = overflowed ? TL_STOP_BLOW_UP : TL_STOP_UNDEFINED;
        solution->state = i;
    }
}

static void arrive(TlNewton *newton) {
    TlMachine *machine = prepare(newton, TL_KERNEL_ARRIVAL, newton->present.v);
    if (!machine)
        return;
    tl_machine_attempt(machine, &newton->frame);
    const size_t count = newton->scheme->quantity_count;
    for (size_t i = 0; i < count; i++)
        newton->quantities[i] = tl_machine_result(machine, i, 0);
    newton->solution.status = tl_machine_result(machine, count, 0);
    newton->solution.values = newton->present.v;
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

TlNewtonResult tl_newton_solve(TlNewton *newton, const TlLoopFrame *frame, size_t lane) {
    look_at_lane(newton, frame, lane);
    newton->solution = (TlNewtonResult){.state = TL_NOT_FOUND};
    /* Where this is only called now and then, an old Jacobian is of no use. */
    newton->has_factors &= !newton->scheme->iterates_newton;
    for (Strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        if (iterate(newton, strategy)) {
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
