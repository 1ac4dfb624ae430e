#pragma once

#include "solver/event-log.h"
#include "solver/grid.h"
#include "solver/outcome.h"
#include "solver/theta/newton.h"
#include "solver/theta/noise.h"

/* Drives a scheme's programs over one lane or many. They take every ordinary step by themselves; at
 * an alarm the stepper looks at each lane, and recovers or stops it. For one thread at a time. */

enum {
    /* For the past of one run, of which several may be under way at once. As much again serves
     * Newton. */
    TL_STEPPER_BYTES = 128 << 20,
};

typedef struct {
    TlGrid grid;
    TlOutcome outcome; /* as far as the failed step itself shows */
    bool is_alive;
    double shortest_lag, longest_lag; /* of the constant delays, in steps */
    TlNewton *newton;                 /* once it is needed */
} TlLane;

typedef struct TlSplitter TlSplitter;

typedef struct {
    TlScheme *scheme;
    TlMachine *machines[TL_KERNEL_COUNT]; /* once they are needed */
    size_t width, lane_count, alive_count;
    TlLane lanes[TL_MOST_LANES];
    TlLoopFrame frame; /* its pass is the newest node */
    TlRing ring;
    TlNoise *noise;        /* NULL without any */
    TlSplitter *splitter;  /* NULL unless the model splits steps */
    TlEventLog *event_log; /* the caller's, or NULL */
    double *parameters;
    double *next;       /* the states at the next node, while a step is recovered */
    double *discard;    /* a row for outputs that nobody wants */
    uint64_t row_count; /* nodes reached so far */
    uint64_t delivered_count;
    uint64_t newton_evaluations;
    bool was_changed; /* from outside, so that it cannot be run again */
} TlStepper;

/* The experiments share their model, their kind of method and its number of terms. `quantities` may
 * hold TL_TIME_QUANTITY. The width is 1 or tl_lanes_width(). */
TlStepper *tl_stepper_new(const TlExperiment *const *experiments, size_t count, size_t width,
                          const size_t *quantities, size_t quantity_count);
void tl_stepper_free(TlStepper *stepper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlStepper, tl_stepper_free)

/* Writes up to `capacity` nodes to one output for each quantity, and returns how many. `outputs`
 * may be NULL, and so may the values of each. */
size_t tl_stepper_advance(TlStepper *stepper, size_t capacity, const TlLoopOutput *outputs);

TlOutcome tl_stepper_outcome(const TlStepper *stepper, size_t index);

/* Stops every lane and returns NULL if the kernel does not fit. */
TlMachine *tl_stepper_machine(TlStepper *stepper, TlKernel kernel);

/* For recovery.c. */
void tl_stepper_end_lane(TlStepper *stepper, size_t index, TlStop stop, size_t state);
/* Back to before node 0. */
void tl_stepper_rewind(TlStepper *stepper);
/* Makes `next` the states at `node`. */
void tl_stepper_settle(TlStepper *stepper, uint64_t node);
/* From a machine's attempt to the frame's outputs; NaN for a lane that is over. */
void tl_stepper_write_quantities(const TlStepper *stepper, const TlMachine *machine, size_t lane);

/* For the splitter. Makes room in the ring for at least so many nodes; false if they do not fit. */
bool tl_stepper_reserve(TlStepper *stepper, uint64_t node_count);
/* The kernels' parameter for the event that is so many into those with a condition. */
double *tl_stepper_guard_side(const TlStepper *stepper, size_t condition);
