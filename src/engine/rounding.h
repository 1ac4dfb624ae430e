#pragma once

#include "engine/tape.h"

/* Bounds the rounding error of some expressions by carrying one through every operation. It tells
 * a value that is small from one that is only what cancellation has left, whatever the units. */
typedef struct TlRounding TlRounding;

TlRounding *tl_rounding_new(const TlGraph *graph, const TlNodeId *results, size_t result_count,
                            const double *parameters);
void tl_rounding_free(TlRounding *rounding);

/* An array in which each read of an integral leaves its error. Without one they count as exact. */
void tl_rounding_set_integral_errors(TlRounding *rounding, const double *errors);

/* `state_errors` holds the error of each state, present or past, beyond its own rounding;
 * parameters count as exact. A bound that has no finite value is 0. */
void tl_rounding_bound(TlRounding *rounding, double time, double time_error, const double *states,
                       const double *state_errors, TlPastReader *past, double *bounds);
