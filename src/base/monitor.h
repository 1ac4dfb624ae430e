#pragma once

#include <stdbool.h>

/* Long work reports to a monitor every few milliseconds, always from the thread that was given it.
 * A monitor with state embeds this struct as its first member. NULL means nobody is watching. */
typedef struct TlMonitor TlMonitor;
struct TlMonitor {
    bool (*report)(TlMonitor *self, double fraction_done);
};

/* False once the work should stop. */
bool tl_monitor_continue(TlMonitor *monitor, double fraction_done);

/* Maps a subtask's 0 to 1 onto `from` to `to` of the whole. Hand the subtask `&part.monitor`. */
typedef struct {
    TlMonitor monitor;
    TlMonitor *whole;
    double from, to;
} TlMonitorPart;

TlMonitorPart tl_monitor_part(TlMonitor *whole, double from, double to);
