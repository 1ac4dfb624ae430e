#pragma once

#include "analysis/error/columns.h"
#include "analysis/error/solution.h"

/* The methods whose errors are set side by side, all at one θ and h. */

typedef enum {
    TL_RIVAL_NIM3,
    TL_RIVAL_NIM4,
    TL_RIVAL_IMPLICIT,
    TL_RIVAL_OTHER_NIM, /* the experiment's own number of terms, if it is neither 3 nor 4 */
    TL_RIVAL_COUNT,
} TlRival;

/* How many of them this experiment has. */
size_t tl_rival_count(const TlExperiment *experiment);
/* The one that is its own method; TL_RIVAL_COUNT for the reference. */
TlRival tl_rival_own(const TlExperiment *experiment);
TlMethod tl_rival_method(const TlExperiment *experiment, TlRival rival);

/* The states whose error is measured; of several, the largest error counts. */
typedef struct {
    size_t first, count;
} TlMeasured;

/* The solution of one rival, with a column for each measured state. */
TlSolution *tl_rival_solution(const TlExperiment *experiment, TlRival rival, TlMeasured measured);

/* errors[row] = the largest |values[i][row] − truths[i][first_truth + row]| over the columns i */
void tl_measure_errors(double *const *values, double *const *truths, size_t column_count,
                       size_t first_truth, size_t row_count, double *errors);
