#pragma once

#include "base/monitor.h"

#include <glib.h>

/* A monitor that says to pause once its time is up, or when `outer`, if any, does. */
typedef struct {
    TlMonitor monitor;
    TlMonitor *outer;
    gint64 end;
} TlDeadline;

TlDeadline tl_deadline_after(gint64 microseconds, TlMonitor *outer);
