/* The dense output of the accepted steps, in an array that forgets its oldest part. */
#include "solver/adaptive/past.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum {
    /* Untouched memory costs nothing, and growing in small steps would cost more than solving. */
    FIRST_BYTES = 4 << 20,
    MOST_BYTES = 128 << 20,
    FEWEST_SEGMENTS = 8,
};

void tl_past_init(TlPast *past, size_t state_count, const bool *is_delayed, size_t budget) {
    const size_t segment_size = tl_segment_size(state_count);
    *past = (TlPast){.segment_size = segment_size,
                     .budget = MAX(budget, FEWEST_SEGMENTS * segment_size),
                     .state_count = state_count,
                     .columns = g_new(size_t, state_count),
                     .archived_until = NAN};
    size_t count = 0;
    for (size_t i = 0; i < state_count; i++)
        past->columns[i] = is_delayed[i] ? count++ : SIZE_MAX;
    const TlPast archive = {.segment_size = tl_segment_size(count), .budget = budget};
    if (count > 0 && 2 * count <= state_count)
        past->archive = g_memdup2(&archive, sizeof archive);
}

void tl_past_clear(TlPast *past) {
    if (past->archive)
        g_free(past->archive->bytes);
    g_free(past->archive);
    g_free(past->columns);
    g_free(past->bytes);
}

double tl_past_oldest(const TlPast *past) {
    return tl_past_segment(isnan(past->archived_until) ? past : past->archive, 0)->start;
}

static size_t bisect(const TlPast *past, double time, size_t low, size_t high) {
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (tl_past_segment(past, middle)->end < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t tl_past_search(const TlPast *past, double time) {
    return bisect(past, time, 0, past->count - 1);
}

size_t tl_past_search_near(const TlPast *past, double time, size_t hint) {
    size_t low = MIN(hint, past->count - 1), high = low;
    for (size_t width = 2; low > 0 && tl_past_segment(past, low - 1)->end >= time; width *= 4)
        low -= MIN(width, low);
    for (size_t width = 2; high + 1 < past->count && tl_past_segment(past, high)->end < time;
         width *= 4)
        high = MIN(high + width, past->count - 1);
    return bisect(past, time, low, high);
}

static bool grow(TlPast *past, size_t most_bytes) {
    const size_t wish =
        past->capacity > 0 ? 2 * past->capacity : FIRST_BYTES / past->segment_size + 1;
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

static void drop(TlPast *past, size_t dropped) {
    past->count -= dropped;
    memmove(past->bytes, tl_past_segment(past, dropped), past->count * past->segment_size);
}

/* Forgets half at most, for a delay that grows, and a quarter at least, so that it is rare. */
static bool forget(TlPast *past, double needed_from) {
    if (past->count == 0)
        return false;
    const size_t dropped = MIN(tl_past_search(past, needed_from), past->count / 2);
    if (dropped <= past->count / 4)
        return false;
    drop(past, dropped);
    past->archived_until = NAN;
    return true;
}

static TlSegment *add_segment(TlPast *past) {
    return (TlSegment *)(past->bytes + past->count++ * past->segment_size);
}

static bool make_room(TlPast *past, double needed_from);

static bool archive_older_half(TlPast *past, double needed_from) {
    if (isnan(past->archived_until))
        past->archive->count = 0;
    for (size_t index = 0; index < past->count / 2; index++) {
        if (!make_room(past->archive, needed_from))
            return false;
        const TlSegment *whole = tl_past_segment(past, index);
        TlSegment *part = add_segment(past->archive);
        *part = *whole;
        for (size_t i = 0; i < past->state_count; i++)
            if (past->columns[i] != SIZE_MAX)
                memcpy(part->terms + past->columns[i] * TL_SEGMENT_TERMS,
                       whole->terms + i * TL_SEGMENT_TERMS, TL_SEGMENT_TERMS * sizeof(double));
        past->archived_until = whole->end;
    }
    drop(past, past->count / 2);
    return true;
}

static bool make_room(TlPast *past, double needed_from) {
    return past->count < past->capacity || grow(past, past->budget) || forget(past, needed_from) ||
           (past->archive ? past->count > 1 && archive_older_half(past, needed_from)
                          : grow(past, MOST_BYTES));
}

bool tl_past_append(TlPast *past, const TlSegment *segment, double needed_from) {
    if (!make_room(past, needed_from))
        return false;
    memcpy(add_segment(past), segment, past->segment_size);
    return true;
}
