/* The steps that a compiled loop leaves unfinished. Each lane's cause is dealt with in turn: a
 * delay that reaches beyond the ring or into the future, an implicit equation that needs damped
 * Newton's method, or a value that is not finite. */
#include "solver/theta/recovery.h"

#include <math.h>

/* Grows the ring. If the node asked for is gone already the run begins again, and as it gives the
 * same bits nobody notices. So no delay needs a declared bound. */
static void reach_further(TlStepper *stepper, size_t lane, uint64_t reach) {
    TlRing *ring = &stepper->ring;
    const bool is_lost = reach > tl_ring_depth(ring) && tl_ring_depth(ring) < stepper->frame.pass;
    const uint64_t largest = tl_ring_largest(ring);
    if (reach >= largest || (is_lost && stepper->was_changed) ||
        !tl_ring_reserve(ring, MIN(2 * reach + 2, largest))) {
        tl_stepper_end_lane(stepper, lane, TL_STOP_MEMORY, TL_NOT_FOUND);
    } else if (is_lost) {
        tl_ring_empty(ring);
        tl_stepper_rewind(stepper);
    }
}

/* False if the step has to be attempted again. */
static bool heed(TlStepper *stepper, size_t lane, double status) {
    if (status >= TL_STATUS_REACH)
        reach_further(stepper, lane, (uint64_t)(status - TL_STATUS_REACH));
    else if (status != 0)
        tl_stepper_end_lane(stepper, lane, TL_STOP_FUTURE, (size_t)status - 1);
    return status < TL_STATUS_REACH;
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
    TlLoopFrame frame = stepper->frame;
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
    tl_stepper_end_lane(
        stepper, lane,
        tl_machine_overflowed(machine, first + state, lane) ? overflow : TL_STOP_UNDEFINED, state);
}

TlNewtonResult tl_recover_solve(TlStepper *stepper, size_t lane) {
    TlNewton **newton = &stepper->lanes[lane].newton;
    if (!*newton)
        *newton = tl_newton_new(stepper->scheme, stepper->lanes[lane].shortest_lag < 1,
                                stepper->ring.most_bytes / stepper->lane_count);
    if (!*newton)
        return (TlNewtonResult){.stop = TL_STOP_TOO_LARGE, .state = TL_NOT_FOUND};
    return tl_newton_solve(*newton, &stepper->frame, lane);
}

/* False if the step has to be attempted again. */
static bool solve_lane(TlStepper *stepper, size_t lane) {
    const TlNewtonResult solution = tl_recover_solve(stepper, lane);
    stepper->newton_evaluations += solution.evaluations;
    if (solution.status != 0)
        return heed(stepper, lane, solution.status);
    if (solution.stop != TL_STOP_NONE) {
        tl_stepper_end_lane(stepper, lane, solution.stop, solution.state);
        return true;
    }
    for (size_t i = 0; i < stepper->scheme->model->state_count; i++)
        stepper->next[i * stepper->width + lane] = solution.values[i];
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++)
        stepper->frame.outputs[i].values[lane] = solution.quantities[i];
    return true;
}

void tl_recover_step(TlStepper *stepper) {
    const TlScheme *scheme = stepper->scheme;
    const TlStepResults results = tl_step_results(scheme);
    TlMachine *machine = tl_stepper_machine(stepper, TL_KERNEL_STEP);
    if (!machine)
        return;
    const uint64_t iterations = tl_machine_attempt(machine, &stepper->frame);
    bool has_failed[TL_MOST_LANES] = {false};
    for (size_t lane = 0; lane < stepper->width; lane++) {
        for (size_t i = 0; i < scheme->model->state_count; i++)
            stepper->next[i * stepper->width + lane] =
                tl_machine_result(machine, results.next + i, lane);
        tl_stepper_write_quantities(stepper, machine, lane);
        if (!stepper->lanes[lane].is_alive)
            continue;
        const double status = tl_machine_result(machine, results.status, lane);
        const bool is_finite =
            first_not_finite(stepper, machine, results.next, lane) == TL_NOT_FOUND;
        if (!heed(stepper, lane, status))
            return;
        if (status != 0 || (is_finite && tl_machine_result(machine, results.is_solved, lane) != 0))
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
            tl_stepper_write_quantities(stepper, machine, lane);
    }
    if (stepper->alive_count > 0) {
        tl_stepper_settle(stepper, stepper->frame.pass + 1);
        stepper->frame.iterations += iterations;
        stepper->row_count++;
    }
}
