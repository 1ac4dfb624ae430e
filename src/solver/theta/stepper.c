/* The time loop of the θ-methods. It runs the quickest kernel that is valid for each stretch of the
 * grid, and passes a step that raises an alarm to the splitter or to recovery.c. */
#include "solver/theta/stepper.h"

#include "base/memory.h"
#include "solver/theta/recovery.h"
#include "solver/theta/split/splitter.h"

#include <math.h>
#include <string.h>

enum {
    PLAIN_NEWTON_ITERATIONS = 8,
    /* For varying delays the ring begins with room for so many numbers, and grows as they ask. */
    FIRST_RING_NUMBERS = 8192,
};

static double *parameter(const TlStepper *stepper, TlRunParameter which, size_t lane) {
    const size_t index = stepper->scheme->model->parameter_count + which;
    return &stepper->parameters[index * stepper->width + lane];
}

double *tl_stepper_guard_side(const TlStepper *stepper, size_t condition) {
    return parameter(stepper, TL_RUN_COUNT, 0) + condition;
}

void tl_stepper_end_lane(TlStepper *stepper, size_t index, TlStop stop, size_t state) {
    TlLane *lane = &stepper->lanes[index];
    if (!lane->is_alive)
        return;
    lane->is_alive = false;
    lane->outcome = (TlOutcome){stop, tl_grid_time(&lane->grid, stepper->frame.pass), state};
    *parameter(stepper, TL_RUN_ALIVE, index) = 0;
    stepper->alive_count--;
}

static void end_lanes(TlStepper *stepper, TlStop stop) {
    for (size_t i = 0; i < stepper->lane_count; i++)
        tl_stepper_end_lane(stepper, i, stop, TL_NOT_FOUND);
}

TlMachine *tl_stepper_machine(TlStepper *stepper, TlKernel kernel) {
    if (!stepper->machines[kernel])
        stepper->machines[kernel] = tl_scheme_machine(stepper->scheme, kernel, stepper->width);
    if (!stepper->machines[kernel])
        end_lanes(stepper, TL_STOP_TOO_LARGE);
    return stepper->machines[kernel];
}

static void set_parameters(TlStepper *stepper, size_t lane, const TlExperiment *experiment) {
    for (size_t i = 0; i < experiment->model->parameter_count; i++)
        stepper->parameters[i * stepper->width + lane] = experiment->parameters[i];
    const TlGrid grid = stepper->lanes[lane].grid = tl_grid_of(experiment);
    *parameter(stepper, TL_RUN_THETA, lane) = experiment->method.theta;
    *parameter(stepper, TL_RUN_STEP, lane) = grid.step;
    *parameter(stepper, TL_RUN_START, lane) = grid.start;
    *parameter(stepper, TL_RUN_END, lane) = grid.end;
    *parameter(stepper, TL_RUN_STEP_COUNT, lane) = (double)grid.step_count;
    *parameter(stepper, TL_RUN_LAST_STEP, lane) = tl_grid_last_step(&grid);
}

void tl_stepper_rewind(TlStepper *stepper) {
    for (size_t i = 0; i < stepper->lane_count; i++) {
        TlLane *lane = &stepper->lanes[i];
        lane->is_alive = true;
        g_clear_pointer(&lane->newton, tl_newton_free);
        *parameter(stepper, TL_RUN_ALIVE, i) = 1;
    }
    stepper->alive_count = stepper->lane_count;
    stepper->frame.pass = stepper->frame.iterations = 0;
    stepper->row_count = stepper->newton_evaluations = 0;
}

TlStepper *tl_stepper_new(const TlExperiment *const *experiments, size_t count, size_t width,
                          const size_t *quantities, size_t quantity_count) {
    const TlModel *model = experiments[0]->model;
    const TlMethod *method = &experiments[0]->method;
    const bool is_implicit = method->kind == TL_METHOD_IMPLICIT;
    TlStepper *stepper = g_new0(TlStepper, 1);
    stepper->scheme = tl_scheme_new(model, is_implicit, quantities, quantity_count);
    stepper->noise = tl_noise_new(experiments, count);
    stepper->width = width;
    stepper->lane_count = count;
    stepper->parameters =
        g_new0(double, (model->parameter_count + TL_RUN_COUNT) * width + model->event_count);
    stepper->next = g_new0(double, model->state_count *width);
    stepper->discard = g_new(double, width);
    stepper->frame = (TlLoopFrame){
        .parameters = stepper->parameters,
        .variables = g_aligned_alloc0(model->state_count * width, sizeof(double), TL_CACHE_LINE),
        .slot_count = stepper->scheme->slot_count + (stepper->noise ? model->noise_count : 0),
        .ring_width = width,
        .outputs = g_new(TlLoopOutput, quantity_count),
        .iteration_limit = !is_implicit                       ? (uint64_t)method->terms - 1
                           : stepper->scheme->iterates_newton ? PLAIN_NEWTON_ITERATIONS
                                                              : 1,
    };
    stepper->ring = (TlRing){.frame = &stepper->frame, .most_bytes = TL_STEPPER_BYTES};
    /* A spare lane shadows the first, so that it costs no time of its own. */
    for (size_t lane = 0; lane < width; lane++)
        set_parameters(stepper, lane, experiments[lane < count ? lane : 0]);
    tl_stepper_rewind(stepper);
    if (tl_scheme_splits_steps(model))
        stepper->splitter = tl_splitter_new(stepper, experiments[0]);
    return stepper;
}

void tl_stepper_free(TlStepper *stepper) {
    for (size_t i = 0; i < stepper->lane_count; i++)
        g_clear_pointer(&stepper->lanes[i].newton, tl_newton_free);
    for (size_t i = 0; i < TL_KERNEL_COUNT; i++)
        g_clear_pointer(&stepper->machines[i], tl_machine_free);
    g_clear_pointer(&stepper->noise, tl_noise_free);
    g_clear_pointer(&stepper->splitter, tl_splitter_free);
    tl_ring_clear(&stepper->ring);
    tl_scheme_free(stepper->scheme);
    g_free(stepper->parameters);
    g_free(stepper->next);
    g_free(stepper->discard);
    g_aligned_free(stepper->frame.variables);
    g_free(stepper->frame.outputs);
    g_free(stepper);
}

/* A varying delay is told of when it reaches half-way back, so that the ring can mostly grow before
 * anything is lost. */
static void set_reach(TlStepper *stepper) {
    const uint64_t mask = stepper->frame.ring_mask, depth = tl_ring_depth(&stepper->ring);
    const bool may_grow = mask + 1 < tl_ring_largest(&stepper->ring);
    uint64_t reach = stepper->scheme->has_varying_delay && may_grow ? mask / 2 : mask;
    if (depth < stepper->frame.pass)
        reach = MIN(reach, depth);
    for (size_t lane = 0; lane < stepper->width; lane++)
        *parameter(stepper, TL_RUN_REACH, lane) = (double)reach;
}

void tl_stepper_settle(TlStepper *stepper, uint64_t node) {
    const TlScheme *scheme = stepper->scheme;
    const size_t width = stepper->width, n = scheme->model->state_count;
    memcpy(stepper->frame.variables, stepper->next, n * width * sizeof(double));
    for (size_t i = 0; i < n; i++)
        if (scheme->slots[i] != TL_NOT_FOUND)
            memcpy(tl_ring_at(&stepper->ring, node, scheme->slots[i], 0), stepper->next + i * width,
                   width * sizeof(double));
    stepper->frame.pass = node;
}

void tl_stepper_write_quantities(const TlStepper *stepper, const TlMachine *machine, size_t lane) {
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++)
        stepper->frame.outputs[i].values[lane] =
            stepper->lanes[lane].is_alive ? tl_machine_result(machine, i, lane) : NAN;
}

/* A delay that does not fit is left for its first reading to complain of. Returns the nodes needed.
 */
static uint64_t read_lags(TlStepper *stepper, const TlMachine *start, size_t index) {
    const TlScheme *scheme = stepper->scheme;
    TlLane *lane = &stepper->lanes[index];
    lane->shortest_lag = INFINITY;
    lane->longest_lag = 0;
    size_t result = scheme->quantity_count + 1 + scheme->model->state_count;
    double needed = 0;
    for (size_t i = 0; i < scheme->delay_count; i++) {
        if (scheme->delays[i]->kind != TL_DELAY_CONSTANT)
            continue;
        const double lag = tl_machine_result(start, result++, index);
        lane->shortest_lag = fmin(lane->shortest_lag, lag);
        lane->longest_lag = fmax(lane->longest_lag, lag >= 0 ? lag : INFINITY);
        if (lag <= (double)lane->grid.step_count &&
            lag + TL_SPARE_NODES <= (double)tl_ring_largest(&stepper->ring))
            needed = fmax(needed, lag);
    }
    return (uint64_t)needed + TL_SPARE_NODES;
}

static uint64_t first_ring_size(const TlStepper *stepper) {
    const TlScheme *scheme = stepper->scheme;
    return MAX(scheme->has_varying_delay ? FIRST_RING_NUMBERS / scheme->slot_count : 0,
               stepper->noise ? MIN(tl_noise_rows(&stepper->frame),
                                    MAX(tl_ring_largest(&stepper->ring), TL_SPARE_NODES))
                              : TL_SPARE_NODES);
}

bool tl_stepper_reserve(TlStepper *stepper, uint64_t node_count) {
    return tl_ring_reserve(&stepper->ring, MAX(node_count, first_ring_size(stepper)));
}

/* Node 0: first the start values, then the quantities that they give. */
static void begin(TlStepper *stepper) {
    const size_t status = stepper->scheme->quantity_count, width = stepper->width;
    TlMachine *machine = tl_stepper_machine(stepper, TL_KERNEL_START);
    if (!machine || !tl_stepper_reserve(stepper, 0)) {
        end_lanes(stepper, TL_STOP_MEMORY);
        return;
    }
    set_reach(stepper);
    tl_machine_attempt(machine, &stepper->frame);
    uint64_t needed = 0;
    for (size_t lane = 0; lane < width; lane++) {
        const uint64_t needed_here = read_lags(stepper, machine, lane);
        needed = MAX(needed, needed_here);
        for (size_t i = 0; i < stepper->scheme->model->state_count; i++) {
            stepper->next[i * width + lane] = tl_machine_result(machine, status + 1 + i, lane);
            if (!isfinite(stepper->next[i * width + lane]))
                tl_stepper_end_lane(stepper, lane, TL_STOP_UNDEFINED, i);
        }
    }
    tl_ring_reserve(&stepper->ring, needed);
    tl_stepper_settle(stepper, 0);
    tl_machine_attempt(machine, &stepper->frame);
    for (size_t lane = 0; lane < width; lane++) {
        const double future = tl_machine_result(machine, status, lane);
        if (future != 0)
            tl_stepper_end_lane(stepper, lane, TL_STOP_FUTURE, (size_t)future - 1);
        tl_stepper_write_quantities(stepper, machine, lane);
    }
    stepper->row_count = stepper->alive_count > 0;
}

/* The quickest kernel that serves every live lane, and the pass before which it does. */
static TlKernel choose_part(const TlStepper *stepper, uint64_t *until) {
    double shortest = INFINITY, longest = 0;
    uint64_t step_count = UINT64_MAX;
    for (size_t i = 0; i < stepper->lane_count; i++) {
        const TlLane *lane = &stepper->lanes[i];
        if (lane->is_alive) {
            shortest = MIN(shortest, lane->shortest_lag);
            longest = MAX(longest, lane->longest_lag);
            step_count = MIN(step_count, lane->grid.step_count);
        }
    }
    const uint64_t pass = stepper->frame.pass;
    /* The first late step comes after one that has read as far back without status. */
    const double first_late = longest > 0 ? ceil(longest) + 1 : 0;
    if ((double)pass < first_late || pass + 1 == step_count) {
        *until =
            (double)pass < first_late ? (uint64_t)fmin(first_late, (double)step_count) : step_count;
        return TL_KERNEL_STEP;
    }
    *until = step_count - 1;
    return shortest >= 1 ? TL_KERNEL_LATE_LONG_STEP : TL_KERNEL_LATE_STEP;
}

/* Rows that were delivered before the run began again go nowhere. */
static void aim_outputs(TlStepper *stepper, const TlLoopOutput *outputs) {
    const bool is_new = stepper->row_count >= stepper->delivered_count;
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++) {
        TlLoopOutput *output = &stepper->frame.outputs[i];
        *output = (TlLoopOutput){stepper->discard, 0};
        if (is_new && outputs && outputs[i].values) {
            *output = outputs[i];
            output->values += (stepper->row_count - stepper->delivered_count) * output->stride;
        }
    }
}

static void split_step(TlStepper *stepper) {
    if (stepper->row_count == 0)
        tl_splitter_begin(stepper->splitter);
    else
        tl_splitter_step(stepper->splitter);
    const TlEventLog *log = tl_splitter_firings(stepper->splitter);
    for (guint i = 0; stepper->event_log && i < log->firings->len; i++)
        tl_event_log_add(stepper->event_log, g_array_index(log->firings, TlFiring, i),
                         tl_event_log_before(log, i), tl_event_log_after(log, i));
}

static void take_steps(TlStepper *stepper, uint64_t most) {
    if (stepper->splitter) {
        const uint64_t plain = tl_splitter_hand_over(stepper->splitter);
        if (plain == 0) {
            split_step(stepper);
            return;
        }
        most = MIN(most, plain);
    }
    uint64_t until;
    TlMachine *machine = tl_stepper_machine(stepper, choose_part(stepper, &until));
    if (!machine)
        return;
    set_reach(stepper);
    if (stepper->noise) {
        const uint64_t supplied = tl_noise_supply(stepper->noise, &stepper->ring);
        most = MIN(most, supplied);
    }
    const uint64_t wanted = MIN(most, until - stepper->frame.pass);
    const bool can_solve = !stepper->scheme->is_implicit || stepper->scheme->iterates_newton;
    const uint64_t taken = can_solve ? tl_machine_run(machine, &stepper->frame, wanted) : 0;
    stepper->row_count += taken;
    if (taken < wanted && stepper->splitter) {
        split_step(stepper);
    } else if (taken < wanted) {
        set_reach(stepper);
        tl_recover_step(stepper);
    }
}

size_t tl_stepper_advance(TlStepper *stepper, size_t capacity, const TlLoopOutput *outputs) {
    const uint64_t first = stepper->delivered_count;
    const uint64_t goal = first + MIN(capacity, UINT64_MAX - first);
    while (stepper->alive_count > 0 && stepper->row_count < goal) {
        aim_outputs(stepper, outputs);
        if (stepper->row_count == 0)
            (stepper->splitter ? split_step : begin)(stepper);
        else
            take_steps(stepper, (stepper->row_count < first ? first : goal) - stepper->row_count);
        for (size_t i = 0; i < stepper->lane_count; i++)
            if (stepper->row_count > stepper->lanes[i].grid.step_count)
                tl_stepper_end_lane(stepper, i, TL_STOP_NONE, TL_NOT_FOUND);
    }
    stepper->delivered_count = MAX(first, stepper->row_count);
    return stepper->delivered_count - first;
}

TlOutcome tl_stepper_outcome(const TlStepper *stepper, size_t index) {
    const TlLane *lane = &stepper->lanes[index];
    if (!lane->is_alive)
        return lane->outcome;
    return (TlOutcome){TL_STOP_NONE, tl_grid_time(&lane->grid, stepper->frame.pass), TL_NOT_FOUND};
}
