#include "solver/theta/stepper.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PLAIN_NEWTON_ITERATIONS = 8,
    /* Beyond a constant delay, for the node before it and for rounding. */
    SPARE_NODES = 4,
    /* For varying delays the ring begins with room for so many numbers, and grows as they ask. */
    FIRST_RING_NUMBERS = 8192,
};

static double *knob(const TlStepper *stepper, TlKnob which, size_t lane) {
    const size_t index = stepper->scheme->model->parameter_count + which;
    return &stepper->parameters[index * stepper->width + lane];
}

static void end_lane(TlStepper *stepper, size_t index, TlStop stop, size_t state) {
    TlLane *lane = &stepper->lanes[index];
    if (!lane->is_alive)
        return;
    lane->is_alive = false;
    lane->outcome = (TlOutcome){stop, tl_grid_time(&lane->grid, stepper->frame.pass), state};
    *knob(stepper, TL_KNOB_ALIVE, index) = 0;
    stepper->alive_count--;
}

static void run_out_of_memory(TlStepper *stepper) {
    for (size_t i = 0; i < stepper->lane_count; i++)
        end_lane(stepper, i, TL_STOP_MEMORY, TL_NOT_FOUND);
}

TlMachine *tl_stepper_machine(TlStepper *stepper, TlPart part) {
    if (!stepper->machines[part])
        stepper->machines[part] = tl_scheme_machine(stepper->scheme, part, stepper->width);
    if (!stepper->machines[part])
        run_out_of_memory(stepper);
    return stepper->machines[part];
}

static void set_parameters(TlStepper *stepper, size_t lane, const TlExperiment *experiment) {
    for (size_t i = 0; i < experiment->model->parameter_count; i++)
        stepper->parameters[i * stepper->width + lane] = experiment->parameters[i];
    const TlGrid grid = stepper->lanes[lane].grid = tl_grid_of(experiment);
    *knob(stepper, TL_KNOB_THETA, lane) = experiment->method.theta;
    *knob(stepper, TL_KNOB_STEP, lane) = grid.step;
    *knob(stepper, TL_KNOB_START, lane) = grid.start;
    *knob(stepper, TL_KNOB_END, lane) = grid.end;
    *knob(stepper, TL_KNOB_STEP_COUNT, lane) = (double)grid.step_count;
    *knob(stepper, TL_KNOB_LAST_STEP, lane) = tl_grid_last_step(&grid);
}

/* Before node 0. */
static void rewind_lanes(TlStepper *stepper) {
    for (size_t i = 0; i < stepper->lane_count; i++) {
        TlLane *lane = &stepper->lanes[i];
        lane->is_alive = true;
        g_clear_pointer(&lane->newton, tl_newton_free);
        *knob(stepper, TL_KNOB_ALIVE, i) = 1;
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
    stepper->width = width;
    stepper->lane_count = count;
    stepper->parameters = g_new0(double, (model->parameter_count + TL_KNOB_COUNT) * width);
    stepper->next = g_new0(double, model->state_count *width);
    stepper->discard = g_new(double, width);
    stepper->frame = (TlFrame){
        .parameters = stepper->parameters,
        .variables = g_new0(double, model->state_count *width),
        .slot_count = stepper->scheme->slot_count,
        .ring_width = width,
        .outputs = g_new(TlOutput, quantity_count),
        .iteration_limit = !is_implicit                       ? (uint64_t)method->terms - 1
                           : stepper->scheme->iterates_newton ? PLAIN_NEWTON_ITERATIONS
                                                              : 1,
    };
    stepper->ring.frame = &stepper->frame;
    /* A spare lane shadows the first, so that it costs no time of its own. */
    for (size_t lane = 0; lane < width; lane++)
        set_parameters(stepper, lane, experiments[lane < count ? lane : 0]);
    rewind_lanes(stepper);
    return stepper;
}

void tl_stepper_free(TlStepper *stepper) {
    for (size_t i = 0; i < stepper->lane_count; i++)
        g_clear_pointer(&stepper->lanes[i].newton, tl_newton_free);
    for (size_t i = 0; i < TL_PART_COUNT; i++)
        g_clear_pointer(&stepper->machines[i], tl_machine_free);
    tl_ring_clear(&stepper->ring);
    tl_scheme_free(stepper->scheme);
    g_free(stepper->parameters);
    g_free(stepper->next);
    g_free(stepper->discard);
    g_free(stepper->frame.variables);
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
        *knob(stepper, TL_KNOB_REACH, lane) = (double)reach;
}

/* Makes `next` the states at `node`. */
static void settle(TlStepper *stepper, uint64_t node) {
    const TlScheme *scheme = stepper->scheme;
    const size_t width = stepper->width, n = scheme->model->state_count;
    memcpy(stepper->frame.variables, stepper->next, n * width * sizeof(double));
    for (size_t i = 0; i < n; i++)
        if (scheme->slots[i] != TL_NOT_FOUND)
            memcpy(tl_ring_at(&stepper->ring, node, scheme->slots[i], 0), stepper->next + i * width,
                   width * sizeof(double));
    stepper->frame.pass = node;
}

static void write_quantities(const TlStepper *stepper, const TlMachine *machine, size_t lane) {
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
            lag + SPARE_NODES <= (double)tl_ring_largest(&stepper->ring))
            needed = fmax(needed, lag);
    }
    return (uint64_t)needed + SPARE_NODES;
}

static uint64_t first_ring_size(const TlStepper *stepper) {
    const TlScheme *scheme = stepper->scheme;
    return MAX(scheme->has_varying_delay ? FIRST_RING_NUMBERS / scheme->slot_count : 0,
               SPARE_NODES);
}

/* Node 0: first the start values, then the quantities that they give. */
static void begin(TlStepper *stepper) {
    const size_t concern = stepper->scheme->quantity_count, width = stepper->width;
    TlMachine *machine = tl_stepper_machine(stepper, TL_PART_START);
    if (!machine || !tl_ring_reserve(&stepper->ring, first_ring_size(stepper))) {
        run_out_of_memory(stepper);
        return;
    }
    set_reach(stepper);
    tl_machine_attempt(machine, &stepper->frame);
    uint64_t needed = 0;
    for (size_t lane = 0; lane < width; lane++) {
        const uint64_t needed_here = read_lags(stepper, machine, lane);
        needed = MAX(needed, needed_here);
        for (size_t i = 0; i < stepper->scheme->model->state_count; i++) {
            stepper->next[i * width + lane] = tl_machine_result(machine, concern + 1 + i, lane);
            if (!isfinite(stepper->next[i * width + lane]))
                end_lane(stepper, lane, TL_STOP_UNDEFINED, i);
        }
    }
    tl_ring_reserve(&stepper->ring, needed);
    settle(stepper, 0);
    tl_machine_attempt(machine, &stepper->frame);
    for (size_t lane = 0; lane < width; lane++) {
        const double future = tl_machine_result(machine, concern, lane);
        if (future != 0)
            end_lane(stepper, lane, TL_STOP_FUTURE, (size_t)future - 1);
        write_quantities(stepper, machine, lane);
    }
    stepper->row_count = stepper->alive_count > 0;
}

/* Grows the ring. If the node asked for is gone already the run begins again, and as it gives the
 * same bits nobody notices. So no delay needs a declared bound. */
static void reach_further(TlStepper *stepper, size_t lane, uint64_t reach) {
    TlRing *ring = &stepper->ring;
    const bool is_lost = reach > tl_ring_depth(ring) && tl_ring_depth(ring) < stepper->frame.pass;
    const uint64_t largest = tl_ring_largest(ring);
    if (reach >= largest || (is_lost && stepper->was_changed) ||
        !tl_ring_reserve(ring, MIN(2 * reach + 2, largest))) {
        end_lane(stepper, lane, TL_STOP_MEMORY, TL_NOT_FOUND);
    } else if (is_lost) {
        tl_ring_empty(ring);
        rewind_lanes(stepper);
    }
}

/* False if the step has to be attempted again. */
static bool heed(TlStepper *stepper, size_t lane, double concern) {
    if (concern >= TL_CONCERN_REACH)
        reach_further(stepper, lane, (uint64_t)(concern - TL_CONCERN_REACH));
    else if (concern != 0)
        end_lane(stepper, lane, TL_STOP_FUTURE, (size_t)concern - 1);
    return concern < TL_CONCERN_REACH;
}

static size_t first_not_finite(const TlStepper *stepper, const TlMachine *machine, size_t first,
                               size_t lane) {
    for (size_t i = 0; i < stepper->scheme->model->state_count; i++)
        if (!isfinite(tl_machine_result(machine, first + i, lane)))
            return i;
    return TL_NOT_FOUND;
}

/* Finds the first iterate that is not finite. Where the equation pushed that state away from 0 it
 * blows up by itself; where it pulled back, the method overshot. */
static void explain_lane(TlStepper *stepper, TlMachine *machine, size_t lane) {
    const TlStepResults results = tl_step_results(stepper->scheme);
    TlFrame frame = stepper->frame;
    size_t first = results.v1, state = TL_NOT_FOUND;
    for (frame.iteration_limit = 1; state == TL_NOT_FOUND; frame.iteration_limit++) {
        tl_machine_attempt(machine, &frame);
        first = first_not_finite(stepper, machine, results.v1, lane) != TL_NOT_FOUND ? results.v1
                                                                                     : results.next;
        state = first_not_finite(stepper, machine, first, lane);
    }
    const double push = frame.variables[state * stepper->width + lane] *
                        tl_machine_result(machine, results.f + state, lane);
    const TlStop overflow = push < 0 ? TL_STOP_UNSTABLE : TL_STOP_BLOW_UP;
    end_lane(stepper, lane,
             tl_machine_overflowed(machine, first + state, lane) ? overflow : TL_STOP_UNDEFINED,
             state);
}

TlSolution tl_stepper_solve(TlStepper *stepper, size_t index) {
    TlLane *lane = &stepper->lanes[index];
    if (!lane->newton)
        lane->newton = tl_newton_new(stepper->scheme, stepper->lane_count);
    if (!lane->newton)
        return (TlSolution){.stop = TL_STOP_MEMORY, .state = TL_NOT_FOUND};
    return tl_newton_solve(lane->newton, &stepper->frame, index);
}

/* False if the step has to be attempted again. */
static bool solve_lane(TlStepper *stepper, size_t lane) {
    const TlSolution solution = tl_stepper_solve(stepper, lane);
    stepper->newton_evaluations += solution.evaluations;
    if (solution.concern != 0)
        return heed(stepper, lane, solution.concern);
    if (solution.stop != TL_STOP_NONE) {
        end_lane(stepper, lane, solution.stop, solution.state);
        return true;
    }
    for (size_t i = 0; i < stepper->scheme->model->state_count; i++)
        stepper->next[i * stepper->width + lane] = solution.values[i];
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++)
        stepper->frame.outputs[i].values[lane] = solution.quantities[i];
    return true;
}

/* Takes one step with a look at every lane, unless the ring had to grow first. */
static void mend_step(TlStepper *stepper) {
    const TlScheme *scheme = stepper->scheme;
    const TlStepResults results = tl_step_results(scheme);
    TlMachine *machine = tl_stepper_machine(stepper, TL_PART_STEP);
    if (!machine)
        return;
    const uint64_t iterations = tl_machine_attempt(machine, &stepper->frame);
    bool has_failed[TL_MOST_LANES] = {false};
    for (size_t lane = 0; lane < stepper->width; lane++) {
        for (size_t i = 0; i < scheme->model->state_count; i++)
            stepper->next[i * stepper->width + lane] =
                tl_machine_result(machine, results.next + i, lane);
        write_quantities(stepper, machine, lane);
        if (!stepper->lanes[lane].is_alive)
            continue;
        const double concern = tl_machine_result(machine, results.concern, lane);
        const bool is_finite =
            first_not_finite(stepper, machine, results.next, lane) == TL_NOT_FOUND;
        if (!heed(stepper, lane, concern))
            return;
        if (concern != 0 || (is_finite && tl_machine_result(machine, results.is_solved, lane) != 0))
            continue;
        has_failed[lane] = !scheme->is_implicit ||
                           first_not_finite(stepper, machine, results.v1, lane) != TL_NOT_FOUND;
        if (!has_failed[lane] && !solve_lane(stepper, lane))
            return;
    }
    for (size_t lane = 0; lane < stepper->width; lane++) {
        if (has_failed[lane])
            explain_lane(stepper, machine, lane);
        if (!stepper->lanes[lane].is_alive)
            write_quantities(stepper, machine, lane);
    }
    if (stepper->alive_count > 0) {
        settle(stepper, stepper->frame.pass + 1);
        stepper->frame.iterations += iterations;
        stepper->row_count++;
    }
}

/* The quickest part that serves every live lane, and the pass before which it does. */
static TlPart choose_part(const TlStepper *stepper, uint64_t *until) {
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
    /* The first late step comes after one that has read as far back without concern. */
    const double first_late = longest > 0 ? ceil(longest) + 1 : 0;
    if ((double)pass < first_late || pass + 1 == step_count) {
        *until =
            (double)pass < first_late ? (uint64_t)fmin(first_late, (double)step_count) : step_count;
        return TL_PART_STEP;
    }
    *until = step_count - 1;
    return shortest >= 1 ? TL_PART_LATE_LONG_STEP : TL_PART_LATE_STEP;
}

/* Rows that were delivered before the run began again go nowhere. */
static void aim_outputs(TlStepper *stepper, const TlOutput *outputs) {
    const bool is_new = stepper->row_count >= stepper->delivered_count;
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++) {
        TlOutput *output = &stepper->frame.outputs[i];
        *output = (TlOutput){stepper->discard, 0};
        if (is_new && outputs && outputs[i].values) {
            *output = outputs[i];
            output->values += (stepper->row_count - stepper->delivered_count) * output->stride;
        }
    }
}

static void take_steps(TlStepper *stepper, uint64_t most) {
    uint64_t until;
    TlMachine *machine = tl_stepper_machine(stepper, choose_part(stepper, &until));
    if (!machine)
        return;
    set_reach(stepper);
    const uint64_t wanted = MIN(most, until - stepper->frame.pass);
    const bool can_solve = !stepper->scheme->is_implicit || stepper->scheme->iterates_newton;
    const uint64_t taken = can_solve ? tl_machine_run(machine, &stepper->frame, wanted) : 0;
    stepper->row_count += taken;
    if (taken < wanted) {
        set_reach(stepper);
        mend_step(stepper);
    }
}

size_t tl_stepper_advance(TlStepper *stepper, size_t capacity, const TlOutput *outputs) {
    const uint64_t first = stepper->delivered_count;
    const uint64_t goal = first + MIN(capacity, UINT64_MAX - first);
    while (stepper->alive_count > 0 && stepper->row_count < goal) {
        aim_outputs(stepper, outputs);
        if (stepper->row_count == 0)
            begin(stepper);
        else
            take_steps(stepper, (stepper->row_count < first ? first : goal) - stepper->row_count);
        for (size_t i = 0; i < stepper->lane_count; i++)
            if (stepper->row_count > stepper->lanes[i].grid.step_count)
                end_lane(stepper, i, TL_STOP_NONE, TL_NOT_FOUND);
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
