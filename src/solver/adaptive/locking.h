#pragma once

#include "expr/graph.h"

/* What decides a switch (heav, <, abs, floor, min, …): its mode is `op` applied to the guard. */
typedef struct {
    TlOp op;             /* HEAV, LESS (than 0), SIGN or FLOOR */
    TlNodeId guard;      /* smooth while the modes are held */
    TlNodeId watched;    /* the guard, but NaN while it stands in a branch that is not taken */
    TlNodeId surface[2]; /* equal for switches that compare the same two things */
    int order;     /* of the solution's lowest derivative that it makes jump; INT_MAX if it is in no
                      rate */
    unsigned uses; /* the guard's TlUses other than through modes */
} TlSwitch;

/* Sets `mode` to what the guard says, and returns whether that changed it. */
bool tl_switch_follow(const TlSwitch *held, double guard, double *mode);

/* Expressions in which every switch is held in one mode, which makes them smooth across a step.
 * The mode of switch k comes in as the state `first_mode + k`. */
typedef struct {
    TlGraph *graph; /* began as a copy of the original */
    TlSwitch *switches;
    size_t switch_count, first_mode;
    TlNodeId *node_of; /* for each original node that the roots need, its locked form */
    TlNodeId *gate_of; /* and a node that is 0 while the roots do not depend on it */
} TlLocked;

/* The first `rate_count` roots are the rates. `is_present` marks, by node, the past values whose
 * delay is 0; NULL if the roots use no past. */
void tl_locked_init(TlLocked *locked, const TlGraph *graph, const TlNodeId *roots,
                    size_t root_count, size_t rate_count, size_t first_mode,
                    const bool *is_present);
void tl_locked_clear(TlLocked *locked);

/* `value` where the roots depend on the original node `user`, else NaN. */
TlNodeId tl_locked_gated(TlLocked *locked, TlNodeId user, TlNodeId value);
