#pragma once

#include "solver/adaptive/segment.h"

#include <stdbool.h>

/* The accepted segments, oldest first and without gaps. */
typedef struct {
    char *bytes;
    size_t segment_size, count, capacity;
    size_t budget; /* bytes that it fills before it forgets anything */
} TlPast;

void tl_past_init(TlPast *past, size_t state_count, size_t budget);
void tl_past_clear(TlPast *past);

/* Copies the segment. To make room it may forget what ends before `needed_from`. False when what is
 * needed does not fit in memory. */
bool tl_past_append(TlPast *past, const TlSegment *segment, double needed_from);

static inline const TlSegment *tl_past_segment(const TlPast *past, size_t index) {
    return (const TlSegment *)(past->bytes + index * past->segment_size);
}

/* The index of the first segment that ends at or after `time`, else of the last. */
size_t tl_past_search(const TlPast *past, double time);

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
    *hint = tl_past_search(past, time);
    return tl_past_segment(past, *hint);
}
