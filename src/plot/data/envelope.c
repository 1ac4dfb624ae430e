#include "plot/data/envelope.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct TlEnvelope {
    size_t column_count, capacity, count;
    uint64_t added;
    unsigned bucket_bits; /* rows whose serials agree above these bits share a bucket */
    uint64_t *serials;
    double *cells; /* the times, then column after column, each `capacity` long */
    bool *is_kept;
};

TlEnvelope *tl_envelope_new(size_t column_count, size_t capacity) {
    /* One bucket, with three rows for each column and both ends, must fit in half the room. */
    capacity = MAX(capacity, 2 * (3 * column_count + 2));
    TlEnvelope *envelope = g_new(TlEnvelope, 1);
    *envelope = (TlEnvelope){
        .column_count = column_count,
        .capacity = capacity,
        .bucket_bits = 2,
        .serials = g_new(uint64_t, capacity),
        .cells = g_new(double, (column_count + 1) * capacity),
        .is_kept = g_new(bool, capacity),
    };
    return envelope;
}

void tl_envelope_free(TlEnvelope *envelope) {
    g_free(envelope->serials);
    g_free(envelope->cells);
    g_free(envelope->is_kept);
    g_free(envelope);
}

static double *column_of(const TlEnvelope *envelope, size_t column) {
    return envelope->cells + (column + 1) * envelope->capacity;
}

static void mark_extremes(const double *values, size_t begin, size_t end, bool *is_kept) {
    size_t least = end, greatest = end, gap = end;
    double low = INFINITY, high = -INFINITY;
    for (size_t i = begin; i < end; i++) {
        if (values[i] < low) {
            low = values[i];
            least = i;
        }
        if (values[i] > high) {
            high = values[i];
            greatest = i;
        }
        if (isnan(values[i]) && gap == end)
            gap = i;
    }
    const size_t found[] = {least, greatest, gap};
    for (size_t i = 0; i < G_N_ELEMENTS(found); i++)
        if (found[i] < end)
            is_kept[found[i]] = true;
}

static void thin(TlEnvelope *envelope) {
    const size_t count = envelope->count;
    bool *is_kept = envelope->is_kept;
    memset(is_kept, 0, count * sizeof *is_kept);
    is_kept[0] = is_kept[count - 1] = true;
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        const uint64_t bucket = envelope->serials[begin] >> envelope->bucket_bits;
        while (end < count && envelope->serials[end] >> envelope->bucket_bits == bucket)
            end++;
        for (size_t column = 0; column < envelope->column_count; column++)
            mark_extremes(column_of(envelope, column), begin, end, is_kept);
    }

    envelope->count = 0;
    for (size_t row = 0; row < count; row++) {
        if (!is_kept[row])
            continue;
        envelope->serials[envelope->count] = envelope->serials[row];
        for (size_t i = 0; i <= envelope->column_count; i++) {
            double *values = envelope->cells + i * envelope->capacity;
            values[envelope->count] = values[row];
        }
        envelope->count++;
    }
}

void tl_envelope_add(TlEnvelope *envelope, double time, const double *values) {
    if (envelope->count == envelope->capacity) {
        thin(envelope);
        while (envelope->count > envelope->capacity / 2) {
            envelope->bucket_bits++;
            thin(envelope);
        }
    }
    const size_t row = envelope->count++;
    envelope->serials[row] = envelope->added++;
    envelope->cells[row] = time;
    for (size_t column = 0; column < envelope->column_count; column++)
        column_of(envelope, column)[row] = values[column];
}

static GArray *copy_values(const double *values, size_t count) {
    GArray *copy = g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)count);
    return g_array_append_vals(copy, values, (guint)count);
}

GArray *tl_envelope_copy_times(const TlEnvelope *envelope) {
    return copy_values(envelope->cells, envelope->count);
}

GArray *tl_envelope_copy_column(const TlEnvelope *envelope, size_t column) {
    return copy_values(column_of(envelope, column), envelope->count);
}
