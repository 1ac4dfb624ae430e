#pragma once

#include "expr/graph.h"

/* A column of data as a function in the expression graph. Private to src/model. */

typedef enum {
    TL_INTERPOLATION_LINEAR,
    TL_INTERPOLATION_STEP,
    TL_INTERPOLATION_SMOOTH,
} TlInterpolation;

enum {
    TL_MOST_COEFFICIENTS = 4,
};

typedef struct {
    double first, last; /* it is undefined outside these times */
    double clash;       /* a time with different values, of which it takes the mean; or NaN */
    /* Handles of tables. */
    TlNodeId edges, origins, coefficients[TL_MOST_COEFFICIENTS];
    size_t coefficient_count;
} TlInterpolant;

/* The times do not fall, and values that are NaN are passed over. False unless two times have a
 * value. */
bool tl_interpolant_init(TlInterpolant *interpolant, TlGraph *graph, TlInterpolation kind,
                         const double *times, const double *values, size_t count);

TlNodeId tl_interpolant_at(const TlInterpolant *interpolant, TlGraph *graph, TlNodeId time);
