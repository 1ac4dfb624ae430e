#pragma once

#include <glib.h>

/* Chooses how many steps to take at a time, so that a monitor hears from a slow model as often as
 * from a quick one. The numbers computed do not depend on it. Starts as all zeros. */
typedef struct {
    size_t steps;
    gint64 since; /* monotonic microseconds */
} TlPace;

size_t tl_pace_next(TlPace *pace);
