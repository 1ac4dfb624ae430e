#pragma once

#include "analysis/error/true-solution.h"
#include "base/table.h"

/* The paper's Table 1 for any model: one state by three methods, the true solution and the errors.
 */

typedef enum {
    TL_TABLE_TIME,
    TL_TABLE_IMPLICIT,
    TL_TABLE_NIM3,
    TL_TABLE_NIM4,
    TL_TABLE_TRUE_SOLUTION,
    TL_TABLE_IMPLICIT_ERROR,
    TL_TABLE_NIM3_ERROR,
    TL_TABLE_NIM4_ERROR,
    TL_TABLE_COLUMNS,
} TlMethodTableColumn;

typedef struct {
    TlTable *table; /* at the paper's nodes: 0 to 6, then 10 to 50 in tens */
    double theta, step;
    const char *true_solution_label;
    bool is_exact; /* the true solution is a formula */
    char *stop;    /* why some cells are empty, or NULL */
} TlMethodTable;

void tl_method_table_clear(TlMethodTable *comparison);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlMethodTable, tl_method_table_clear)

/* Whether the problem is y′ = 2 − e^(−4t) − 2y, y(0) = 1, however it is written. */
bool tl_is_table_example(const TlExperiment *experiment);

/* At the experiment's θ and h. `as_printed`, for the paper's example only, takes θ = 1 and h = 0.01
 * and reads the forcing a step early. False if the monitor cancelled. */
bool tl_compare_methods(const TlExperiment *experiment, size_t state, bool as_printed,
                        TlMethodTable *comparison, TlMonitor *monitor);

/* Two sentences on why the printed table differs. */
const char *tl_printed_table_explanation(void);
