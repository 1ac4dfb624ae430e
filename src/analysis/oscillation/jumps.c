/* Maxima at the jumps of events. They lie between nodes, so their times and values come from the
 * event log, not from interpolation. */
#include "analysis/oscillation/jumps.h"

#include <math.h>

enum {
    KEPT_TOPS = 2 * TL_PEAKS_ROWS,
};

void tl_jumps_clear(TlJumps *jumps) {
    g_clear_pointer(&jumps->tops, g_array_unref);
}

void tl_jumps_raise_nodes(TlJumps *jumps, double *values, size_t stride, uint64_t node,
                          size_t rows) {
    TlEventLog *log = jumps->log;
    if (!log)
        return;
    if (!jumps->tops)
        jumps->tops = g_array_new(FALSE, FALSE, sizeof(TlPeak));
    if (jumps->tops->len > KEPT_TOPS)
        g_array_remove_range(jumps->tops, 0, jumps->tops->len - KEPT_TOPS);
    guint used = 0;
    for (; used < log->firings->len; used++) {
        double backwards = 0;
        const uint64_t next = tl_grid_locate(
            &jumps->grid, g_array_index(log->firings, TlFiring, used).time, &backwards);
        if (next >= node + rows)
            break;
        const double before = *tl_event_log_before(log, used),
                     after = *tl_event_log_after(log, used);
        if (next < MAX(node, 1) || before == after)
            continue;
        const TlPeak top = {.value = fmax(before, after), .node = (double)next - backwards};
        double *value = values + (next - node) * stride - (before > after ? stride : 0);
        if (top.value >= *value) {
            *value = top.value;
            g_array_append_val(jumps->tops, top);
        }
    }
    g_array_remove_range(log->firings, 0, used);
    g_array_remove_range(log->values, 0, 2 * used);
}

void tl_jumps_refine(TlJumps *jumps, TlPeak *peak) {
    for (guint i = jumps->tops ? jumps->tops->len : 0; i-- > 0;) {
        const TlPeak *top = &g_array_index(jumps->tops, TlPeak, i);
        if (top->value == peak->value && fabs(top->node - peak->node) <= 1) {
            peak->node = top->node;
            peak->error = 0;
            return;
        }
    }
}
