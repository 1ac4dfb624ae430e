#pragma once

#include "expr/graph.h"

/* A recurrence, written in a graph of its own whose inputs mean:
 *
 *   TL_OP_PARAMETER   a number that stays fixed while the loop runs
 *   TL_OP_TIME        the number of the pass
 *   TL_OP_STATE       a variable: one of the frame's, or one that `carried` or `iterates` names
 *   TL_OP_PAST        what slot `index` of the ring held so many passes ago, 0 being the present;
 *                     an argument outside 0 to TL_LONGEST_REACH counts as 0
 *
 * One pass repeats the inner iteration, and then either leaves the loop at an alarm or writes the
 * outputs and moves every variable on. */

enum {
    TL_LONGEST_REACH = 1 << 30,
};

/* The variable begins as `first` and then takes the value of `next`, which is no other variable. */
typedef struct {
    TlNodeId variable, first, next;
} TlUpdate;

typedef struct {
    GArray *results;     /* of TlNodeId: what can be looked at after a pass */
    size_t output_count; /* the first so many results go to the frame's outputs */
    GArray *states;      /* of TlNodeId: the next values of the frame's first variables */
    GArray *kept;        /* of TlNodeId: what goes into each slot of the ring */
    GArray *carried;     /* of TlUpdate: from pass to pass, begun anew with each call */
    GArray *iterates;    /* of TlUpdate: from iteration to iteration, begun anew with each pass */
    TlNodeId again;      /* the iteration ends early once this is 0 in every lane; or TL_NO_NODE */
    TlNodeId alarm;      /* not 0 in any lane; or TL_NO_NODE */
} TlLoop;

/* Value `lane` of pass `row` goes to values[row * stride + lane]. */
typedef struct {
    double *values;
    size_t stride;
} TlLoopOutput;

/* The memory that a loop runs on. Lanes lie side by side: parameters[index * width + lane]. */
typedef struct {
    const double *parameters;
    double *variables;
    double *ring; /* [((pass & ring_mask) * slot_count + slot) * ring_width + lane] */
    uint64_t ring_mask;
    size_t slot_count;
    size_t ring_width; /* more than the width when one lane of a wider ring is looked at */
    TlLoopOutput *outputs;
    uint64_t pass;
    uint64_t iteration_limit; /* for each pass; at least 1 */
    uint64_t iterations;      /* the loop adds those of the passes that it completes */
} TlLoopFrame;

void tl_loop_init(TlLoop *loop);
void tl_loop_clear(TlLoop *loop);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlLoop, tl_loop_clear)
