#include "boards/explore/deadline.h"

static bool has_time_left(TlMonitor *self, double fraction_done) {
    const TlDeadline *deadline = (const TlDeadline *)self;
    return g_get_monotonic_time() < deadline->end &&
           tl_monitor_continue(deadline->outer, fraction_done);
}

TlDeadline tl_deadline_after(gint64 microseconds, TlMonitor *outer) {
    return (TlDeadline){{has_time_left}, outer, g_get_monotonic_time() + microseconds};
}
