#pragma once

#include "analysis/error/columns.h"
#include "solver/solver.h"

/* The methods whose errors are set side by side, all at one θ and h. */

typedef enum {
    TL_COMPARED_NIM3,
    TL_COMPARED_NIM4,
    TL_COMPARED_IMPLICIT,
    TL_COMPARED_OTHER_NIM, /* the experiment's own number of terms, if it is neither 3 nor 4 */
    TL_COMPARED_COUNT,
} TlComparedMethod;

/* How many of them this experiment has. */
size_t tl_compared_count(const TlExperiment *experiment);
/* The one that is its own method; TL_COMPARED_COUNT for the reference. */
TlComparedMethod tl_compared_own(const TlExperiment *experiment);
TlMethod tl_compared_method(const TlExperiment *experiment, TlComparedMethod which);

/* The states whose error is measured; of several, the largest error counts. */
typedef struct {
    size_t first, count;
} TlMeasured;

/* The solution of one compared method, with a column for each measured state. */
TlSolver *tl_compared_solution(const TlExperiment *experiment, TlComparedMethod which,
                               TlMeasured measured);

/* errors[row] is the largest |values[i][row] − true_values[i][first_true_row + row]| over
 * the columns i. */
void tl_measure_errors(double *const *values, double *const *true_values, size_t column_count,
                       size_t first_true_row, size_t row_count, double *errors);
