#pragma once

/* What a model may have beyond y′ = f(t, y, past values): integrals, events and noise. */

#include "expr/graph.h"

/* A past value or rate inside an integrand, whose time depends on the variable of integration. */
typedef struct {
    TlNodeId value; /* the TL_OP_PAST node */
    TlNodeId shift; /* its time is t − s − shift; TL_NO_NODE if it has no such form */
} TlIntegralRead;

/* ∫ integrand ds from `lower` to `upper`, which may be infinite constants and in either order.
 * Where the text integrates over the time that is read, s has been changed to the lag:
 * integral(x(s), s, t - 1, t) is held as ∫₀¹ x(t − s) ds. Integrals are not nested. */
typedef struct {
    TlNodeId value;    /* the TL_OP_INTEGRAL node that stands for it in other expressions */
    TlNodeId variable; /* s, the same TL_OP_VARIABLE node in all of them */
    TlNodeId integrand, lower, upper;
    TlIntegralRead *reads; /* what does not depend on s is among the model's delays instead */
    size_t read_count;
    bool in_equations; /* false when only outputs use it */
} TlIntegral;

typedef enum {
    TL_TRIGGER_RISING,   /* the condition turns from false to true */
    TL_TRIGGER_CROSSING, /* `when a == b`: the guard reaches or passes 0, from either side */
    TL_TRIGGER_TIME,     /* `at` and `every` */
} TlTrigger;

typedef struct {
    size_t state;
    TlNodeId value;
} TlAssignment;

/* All values are read before any is assigned. A parameter that an event assigns to has become a
 * state with the rate 0, after the others, which starts at the parameter's value. */
typedef struct {
    TlTrigger trigger;
    char *label; /* the statement up to its colon */
    /* These two are TL_NO_NODE for set times. The guard is as continuous as the two sides of the
     * comparison, positive where the condition holds and negative where it does not. */
    TlNodeId condition, guard;
    /* Of the parameters; TL_NO_NODE stands for the start, for only once, and for ever. */
    TlNodeId first, period, last;
    TlAssignment *assignments;
    size_t assignment_count;
    bool stops; /* after the assignments */
} TlModelEvent;

/* factor·dW in the equation of a state, in Itô's sense. The state's rate is the drift alone. */
typedef struct {
    size_t state, channel;
    TlNodeId factor;
} TlNoiseTerm;
