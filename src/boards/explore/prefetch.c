/* Under a slider, the compared methods run on a second thread while the first solves the reference.
 * The numbers are the same, however far either gets. */
#include "boards/explore/comparison.h"
#include "boards/explore/deadline.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    LONGEST_MICROSECONDS = 30000,
    BLOCK_ROWS = 2048,
};

typedef struct {
    TlMonitor monitor;
    TlComparison *comparison; /* whose compared runs are the helper's until it is joined */
    atomic_bool must_stop;
} Helper;

static bool goes_on(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    return !((Helper *)self)->must_stop;
}

static void *run_compared(void *data) {
    Helper *helper = data;
    const TlNodeRange *span = &helper->comparison->span;
    const size_t count = (size_t)(span->end - span->first);
    for (size_t i = helper->comparison->compared_count; i-- > 0 && !helper->must_stop;) {
        TlComparedRun *which = &helper->comparison->compared[i];
        if (!which->solution)
            continue;
        GArray *values = g_array_set_size(tl_doubles_new(count), (guint)count);
        const size_t done =
            tl_solver_read_nodes(which->solution, span->first, count,
                                 (double *[]){(double *)values->data}, &helper->monitor);
        which->known.values = g_array_set_size(values, (guint)done);
    }
    return NULL;
}

void tl_comparison_prefetch(TlComparison *comparison, TlTrueSolution *true_solution,
                            TlMonitor *monitor) {
    if (comparison->values.column_count != 1 ||
        !tl_true_solution_put_off_check(true_solution, true))
        return;
    TlDeadline deadline = tl_deadline_after(LONGEST_MICROSECONDS, monitor);
    Helper helper = {.monitor = {goes_on}, .comparison = comparison};
    const TlNodeRange *span = &comparison->span;
    pthread_t thread;
    bool is_helped = false;
    for (uint64_t node = span->first; node < span->end; node += BLOCK_ROWS) {
        const double time = tl_grid_time(&span->grid, MIN(node + BLOCK_ROWS, span->end) - 1);
        /* Until about then, the other processor is drawing the run. */
        if (!is_helped && tl_node_range_fraction(span, node) > 1.0 / 3)
            is_helped = pthread_create(&thread, NULL, run_compared, &helper) == 0;
        if (!tl_monitor_continue(&deadline.monitor, 0) ||
            tl_true_solution_sample(true_solution, &time, 1, comparison->quantities, 1,
                                    comparison->true_values.columns, &deadline.monitor) == 0)
            break;
    }
    helper.must_stop = true;
    if (is_helped)
        pthread_join(thread, NULL);
    tl_true_solution_put_off_check(true_solution, false);
}
