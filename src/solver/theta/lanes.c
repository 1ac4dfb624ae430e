#include "solver/theta/lanes.h"

#include "solver/theta/stepper.h"

#include <math.h>

/* Either one stepper has all the lanes in its vectors, or each lane has a stepper. */
struct TlLanes {
    TlStepper *steppers[TL_MOST_LANES];
    size_t stepper_count;
    size_t width;
};

size_t tl_lanes_width(void) {
    return tl_interleaved_width();
}

static bool can_share_vectors(const TlExperiment *const *experiments, size_t count) {
    const TlExperiment *first = experiments[0];
    for (size_t i = 1; i < count; i++)
        if (experiments[i]->model != first->model ||
            experiments[i]->method.kind != first->method.kind ||
            experiments[i]->method.terms != first->method.terms)
            return false;
    return first->method.kind != TL_METHOD_IMPLICIT || tl_scheme_can_iterate_newton(first->model);
}

TlLanes *tl_lanes_new(const TlExperiment *const *experiments, size_t count, size_t quantity) {
    TlLanes *lanes = g_new0(TlLanes, 1);
    lanes->width = tl_lanes_width();
    lanes->stepper_count = can_share_vectors(experiments, count) ? 1 : count;
    const size_t each = count / lanes->stepper_count;
    for (size_t i = 0; i < lanes->stepper_count; i++) {
        lanes->steppers[i] =
            tl_stepper_new(&experiments[i], each, each > 1 ? lanes->width : 1, &quantity, 1);
        lanes->steppers[i]->ring.most_bytes = 2 * (size_t)TL_STEPPER_BYTES / lanes->stepper_count;
    }
    return lanes;
}

void tl_lanes_free(TlLanes *lanes) {
    for (size_t i = 0; i < lanes->stepper_count; i++)
        tl_stepper_free(lanes->steppers[i]);
    g_free(lanes);
}

size_t tl_lanes_advance(TlLanes *lanes, size_t capacity, double *values) {
    if (values && lanes->steppers[0]->width == 1)
        for (size_t i = 0; i < capacity * lanes->width; i++)
            values[i] = NAN;
    size_t most = 0;
    for (size_t i = 0; i < lanes->stepper_count; i++) {
        const TlLoopOutput output = {values ? values + i : NULL, lanes->width};
        const size_t rows = tl_stepper_advance(lanes->steppers[i], capacity, &output);
        most = MAX(most, rows);
    }
    return most;
}

/* Turns `lane` into its number within the stepper. */
static TlStepper *stepper_of(const TlLanes *lanes, size_t *lane) {
    TlStepper *stepper = lanes->steppers[lanes->stepper_count > 1 ? *lane : 0];
    if (lanes->stepper_count > 1)
        *lane = 0;
    return stepper;
}

TlOutcome tl_lanes_outcome(const TlLanes *lanes, size_t lane) {
    const TlStepper *stepper = stepper_of(lanes, &lane);
    return tl_stepper_outcome(stepper, lane);
}

size_t tl_lanes_segment_length(const TlLanes *lanes, size_t lane) {
    const TlStepper *stepper = stepper_of(lanes, &lane);
    const double lag =
        stepper->scheme->has_varying_delay ? INFINITY : ceil(stepper->lanes[lane].longest_lag);
    return 1 + (size_t)fmin(lag, (double)tl_ring_depth(&stepper->ring));
}

void tl_lanes_get_segment(const TlLanes *lanes, size_t lane, size_t state, double *segment) {
    const size_t length = tl_lanes_segment_length(lanes, lane);
    const TlStepper *stepper = stepper_of(lanes, &lane);
    const size_t slot = stepper->scheme->slots[state];
    segment[0] = stepper->frame.variables[state * stepper->width + lane];
    for (size_t back = 1; back < length; back++)
        segment[back] = slot == TL_NOT_FOUND
                            ? 0
                            : *tl_ring_at(&stepper->ring, stepper->frame.pass - back, slot, lane);
}

void tl_lanes_set_segment(TlLanes *lanes, size_t lane, size_t state, const double *segment) {
    const size_t length = tl_lanes_segment_length(lanes, lane);
    TlStepper *stepper = stepper_of(lanes, &lane);
    const size_t slot = stepper->scheme->slots[state];
    stepper->was_changed = true;
    stepper->frame.variables[state * stepper->width + lane] = segment[0];
    for (size_t back = 0; slot != TL_NOT_FOUND && stepper->row_count > 0 && back < length; back++)
        *tl_ring_at(&stepper->ring, stepper->frame.pass - back, slot, lane) = segment[back];
}
