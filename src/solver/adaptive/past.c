/* The dense output of the accepted steps, in an array that forgets its oldest part. */
#include "solver/adaptive/past.h"

#include <glib.h>
#include <string.h>

enum {
    /* Untouched memory costs nothing, and growing in small steps would cost more than solving. */
    FIRST_BYTES = 4 << 20,
    MOST_BYTES = 128 << 20,
};

void tl_past_init(TlPast *past, size_t state_count, size_t budget) {
    *past = (TlPast){.segment_size = tl_segment_size(state_count), .budget = budget};
}

void tl_past_clear(TlPast *past) {
    g_free(past->bytes);
}

size_t tl_past_search(const TlPast *past, double time) {
    size_t low = 0, high = past->count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (tl_past_segment(past, middle)->end < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool grow(TlPast *past, size_t most_bytes) {
    const size_t wish = past->capacity > 0 ? 2 * past->capacity : FIRST_BYTES / past->segment_size;
    const size_t capacity = MIN(wish, most_bytes / past->segment_size);
    char *bytes = capacity > past->capacity
                      ? g_try_realloc_n(past->bytes, capacity, past->segment_size)
                      : NULL;
    if (!bytes)
        return false;
    past->bytes = bytes;
    past->capacity = capacity;
    return true;
}

/* Forgets half at most, for a delay that grows, and a quarter at least, so that it is rare. */
static bool forget(TlPast *past, double needed_from) {
    if (past->count == 0)
        return false;
    const size_t unneeded = tl_past_search(past, needed_from);
    const size_t dropped = MIN(unneeded, past->count / 2);
    if (dropped <= past->count / 4)
        return false;
    past->count -= dropped;
    memmove(past->bytes, tl_past_segment(past, dropped), past->count * past->segment_size);
    return true;
}

bool tl_past_append(TlPast *past, const TlSegment *segment, double needed_from) {
    if (past->count == past->capacity && !grow(past, past->budget) && !forget(past, needed_from) &&
        !grow(past, MOST_BYTES))
        return false;
    memcpy(past->bytes + past->count++ * past->segment_size, segment, past->segment_size);
    return true;
}
