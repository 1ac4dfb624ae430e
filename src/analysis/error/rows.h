#pragma once

#include "analysis/error/compared-methods.h"
#include "base/file.h"

/* A run as a CSV table, written as it is computed, so that memory does not grow with its length. */

typedef struct {
    /* The columns after t. */
    bool has_values; /* the states, then the outputs */
    bool has_errors; /* of each state; named error_x beside the values, else just x */
    /* If it counts any: e_nim3, e_nim4, e_implicit, … in these states. Needs `has_errors`. */
    TlMeasured compared_in;

    /* The rows: these times within the run, in this order, if there are any; else every so many
     * nodes, and the last. */
    const double *times;
    size_t time_count;
    uint64_t every;
} TlRowPlan;

typedef void TlWarn(const char *notice);

/* Tells `warn` (may be NULL) what a reader should know, stiffness as soon as it shows. A run that
 * ends early is TL_ERROR_STOPPED, with its rows written; where it is the true solution that ends,
 * the errors beside values are left empty and that is a notice. A failed write just ends the table,
 * for tl_output_finish to report. */
bool tl_rows_write(const TlExperiment *experiment, const TlRowPlan *plan, TlOutput *output,
                   TlWarn *warn, TlMonitor *monitor, GError **error);
