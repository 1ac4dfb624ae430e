#include "solver/event-log.h"

enum {
    MOST_NUMBERS = 1 << 21,
};

TlEventLog *tl_event_log_new(size_t quantity_count) {
    TlEventLog *log = g_new(TlEventLog, 1);
    *log = (TlEventLog){.quantity_count = quantity_count,
                        .firings = g_array_new(FALSE, FALSE, sizeof(TlFiring)),
                        .values = g_array_new(FALSE, FALSE, sizeof(double))};
    return log;
}

void tl_event_log_free(TlEventLog *log) {
    g_array_unref(log->firings);
    g_array_unref(log->values);
    g_free(log);
}

void tl_event_log_empty(TlEventLog *log) {
    if (log->firings->len == 0)
        return;
    g_array_set_size(log->firings, 0);
    g_array_set_size(log->values, 0);
    log->is_full = false;
}

void tl_event_log_add(TlEventLog *log, TlFiring firing, const double *before, const double *after) {
    log->is_full = log->values->len + 2 * log->firings->len >= MOST_NUMBERS;
    if (log->is_full)
        return;
    g_array_append_val(log->firings, firing);
    g_array_append_vals(log->values, before, (guint)log->quantity_count);
    g_array_append_vals(log->values, after, (guint)log->quantity_count);
}
