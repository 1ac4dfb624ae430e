#pragma once

#include "engine/cache.h"
#include "engine/machine.h"
#include "model/model.h"

/* A θ-method on one model, as programs for the engine. Pass n is the step from node n to n + 1.
 *
 * With N states, the frame's variables are yₙ, then N for an iterate v and N for a direction. Its
 * parameters are the model's, then the TlRunParameters, then for each event with a condition the
 * sign that makes its guard negative. The ring keeps the states that have delays.
 */

/* Among the quantities: the time of the node. */
#define TL_TIME_QUANTITY TL_NOT_FOUND

typedef enum {
    TL_RUN_THETA,
    TL_RUN_STEP,
    TL_RUN_START,
    TL_RUN_END,
    TL_RUN_STEP_COUNT,
    TL_RUN_LAST_STEP,
    TL_RUN_REACH, /* how many nodes back the ring can be read */
    TL_RUN_ALIVE, /* 0 in a lane that is over: it raises no alarm and its outputs are NaN */
    TL_RUN_COUNT,
} TlRunParameter;

/* A status is 0 if all delayed values could be read; 1 + the state if one lies in the future; and
 * TL_STATUS_REACH + the number of nodes if one lies further back than TL_RUN_REACH. */
#define TL_STATUS_REACH 0x1p32

/* Each kernel's results are the quantities, a status, and then what is listed here. */
typedef enum {
    /* The quantities at node 0. The start values; each constant delay, in steps. */
    TL_KERNEL_START,
    /* Any step. Whether it solved its equation; yₙ₊₁; v₁; f at node n. */
    TL_KERNEL_STEP,
    /* The same bits with less work and no further results, for a step that is not the last, once
     * no constant delay reads the history; and the same where none of them is shorter than h. */
    TL_KERNEL_LATE_STEP,
    TL_KERNEL_LATE_LONG_STEP,
    /* As TL_KERNEL_STEP, but by NIM even if the scheme is implicit. */
    TL_KERNEL_NIM_STEP,
    /* The quantities at node n + 1 if v is its value. */
    TL_KERNEL_ARRIVAL,
    /* These have no quantities, and all their results are outputs. r = v − v₁ − hθ f(tₙ₊₁, v, ν)
     * and the bounds of its rounding; the derivative of r in the direction. Then both again, with
     * every switch held as it is for v = yₙ. */
    TL_KERNEL_RESIDUAL,
    TL_KERNEL_SLOPE,
    TL_KERNEL_HELD_RESIDUAL,
    TL_KERNEL_HELD_SLOPE,
    TL_KERNEL_COUNT,
} TlKernel;

typedef struct {
    const TlModel *model;
    size_t *quantities;
    size_t quantity_count;
    bool is_implicit;
    /* The steps hold a few plain Newton iterations, which suffice for most. Otherwise they never
     * solve their equation and leave that to a TlNewton. */
    bool iterates_newton;

    const TlDelay **delays; /* those that the equations or the quantities use */
    size_t delay_count;
    bool has_varying_delay;
    const TlIntegral **integrals; /* likewise */
    size_t integral_count;
    /* For each state and then each rate, its place in the ring or TL_NOT_FOUND. There the states
     * come first, then the rates, then the guard of each event that has a condition. */
    size_t *slots;
    size_t first_rate_slot, first_guard_slot, slot_count;
    TlProgramKey key;
} TlScheme;

/* Whether the model is small or sparse enough for `iterates_newton`. */
bool tl_scheme_can_iterate_newton(const TlModel *model);

/* Whether it has events, neutral terms or integrals, which take a TlSplitter and a lone lane. */
bool tl_scheme_splits_steps(const TlModel *model);

TlScheme *tl_scheme_new(const TlModel *model, bool is_implicit, const size_t *quantities,
                        size_t quantity_count);
void tl_scheme_free(TlScheme *scheme);

/* NULL if the model is too large for the memory. */
TlMachine *tl_scheme_machine(const TlScheme *scheme, TlKernel kernel, size_t width);

/* Where the results of TL_KERNEL_STEP stand. */
typedef struct {
    size_t status, is_solved, next, v1, f;
} TlStepResults;

TlStepResults tl_step_results(const TlScheme *scheme);
