#include "base/pace.h"

enum {
    FIRST_STEPS = 8,
    MOST_STEPS = 1 << 14,
    SHORT_MICROSECONDS = 250,
    LONG_MICROSECONDS = 2000,
};

size_t tl_pace_next(TlPace *pace) {
    const gint64 now = g_get_monotonic_time();
    if (pace->steps == 0)
        pace->steps = FIRST_STEPS;
    else if (now - pace->since < SHORT_MICROSECONDS)
        pace->steps = MIN(4 * pace->steps, MOST_STEPS);
    else if (now - pace->since > LONG_MICROSECONDS)
        pace->steps = MAX(pace->steps / 2, 1);
    pace->since = now;
    return pace->steps;
}
