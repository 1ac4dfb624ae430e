#pragma once

#include "solver/adaptive/segment.h"

#include <stdbool.h>
#include <stdint.h>

/* The accepted segments, oldest first and without gaps. */
typedef struct TlPast TlPast;
struct TlPast {
    char *bytes;
    size_t segment_size, count, capacity;
    size_t budget; /* bytes that it fills before it forgets anything */

    /* Beyond the budget only the delayed states are kept, where that saves half or more. */
    TlPast *archive;
    size_t state_count, *columns; /* of each state in the archive, or SIZE_MAX */
    double archived_until;
};

void tl_past_init(TlPast *past, size_t state_count, const bool *is_delayed, size_t budget);
void tl_past_clear(TlPast *past);

/* Copies the segment. To make room it may forget what ends before `needed_from`. False when what is
 * needed does not fit in memory. */
bool tl_past_append(TlPast *past, const TlSegment *segment, double needed_from);

static inline const TlSegment *tl_past_segment(const TlPast *past, size_t index) {
    return (const TlSegment *)(past->bytes + index * past->segment_size);
}

/* The part that has this state at this time, if any has. `state` becomes its column there. */
static inline const TlPast *tl_past_holding(const TlPast *past, size_t *state, double time) {
    if (!(time <= past->archived_until) || past->columns[*state] == SIZE_MAX)
        return past;
    *state = past->columns[*state];
    return past->archive;
}

/* From when a past that is not empty has the delayed states. */
double tl_past_oldest(const TlPast *past);

/* The index of the first segment that ends at or after `time`, else of the last. */
size_t tl_past_search(const TlPast *past, double time);
/* The same, but quicker the nearer it is to `hint`, which may be anything. */
size_t tl_past_search_near(const TlPast *past, double time, size_t hint);

/* That segment, in a past that is not empty. `hint` may hold anything; it makes the next call quick
 * when its time is near. */
static inline const TlSegment *tl_past_find(const TlPast *past, double time, size_t *hint) {
    /* Counting from before 0 wraps round to an index that is skipped. */
    const size_t near[] = {*hint, *hint + 1, *hint - 1};
    for (size_t i = 0; i < sizeof near / sizeof near[0]; i++) {
        if (near[i] >= past->count)
            continue;
        const TlSegment *segment = tl_past_segment(past, near[i]);
        if (time > segment->start && time <= segment->end) {
            *hint = near[i];
            return segment;
        }
    }
    *hint = tl_past_search_near(past, time, *hint);
    return tl_past_segment(past, *hint);
}
