/* Tables of numbers that expressions read by a handle. An interval is found by a guess that suits
 * even spacing, and then by bisection. */
#include "expr/lookup.h"

#include <glib.h>
#include <math.h>
#include <stdatomic.h>

enum {
    MOST_TABLES = 1 << 16,
};

struct TlLookupTable {
    atomic_size_t references;
    size_t handle, count;
    double *values;
};

/* The lowest free handle is taken, so that a text that is read again finds its compiled code. */
static _Atomic(TlLookupTable *) tables[MOST_TABLES];

TlLookupTable *tl_lookup_table_new(double *values, size_t count) {
    TlLookupTable *table = g_new(TlLookupTable, 1);
    *table = (TlLookupTable){.references = 1, .count = count};
    table->values = values;
    for (; table->handle < MOST_TABLES; table->handle++) {
        TlLookupTable *none = NULL;
        if (!tables[table->handle] &&
            atomic_compare_exchange_strong(&tables[table->handle], &none, table))
            return table;
    }
    g_free(values);
    g_free(table);
    return NULL;
}

TlLookupTable *tl_lookup_table_ref(TlLookupTable *table) {
    table->references++;
    return table;
}

void tl_lookup_table_unref(TlLookupTable *table) {
    if (--table->references > 0)
        return;
    tables[table->handle] = NULL;
    g_free(table->values);
    g_free(table);
}

double tl_lookup_table_handle(const TlLookupTable *table) {
    return (double)table->handle;
}

static const TlLookupTable *table_of(double handle) {
    return handle >= 0 && handle < MOST_TABLES ? tables[(size_t)handle] : NULL;
}

double tl_table_lookup(double handle, double position) {
    const TlLookupTable *table = table_of(handle);
    return table && position >= 0 && position < (double)table->count
               ? table->values[(size_t)position]
               : NAN;
}

static size_t find_interval(const double *entries, size_t last, double x) {
    const double guess = (x - entries[0]) / (entries[last] - entries[0]) * (double)last;
    size_t low = guess >= (double)last ? last - 1 : guess > 0 ? (size_t)guess : 0, high = low + 1;
    for (size_t reach = 1; low > 0 && x < entries[low]; reach *= 2) {
        high = low;
        low -= MIN(low, reach);
    }
    for (size_t reach = 1; high < last && x >= entries[high]; reach *= 2) {
        low = high;
        high = MIN(last, high + reach);
    }
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(x < entries[middle] ? &high : &low) = middle;
    }
    return low;
}

double tl_table_locate(double handle, double x) {
    const TlLookupTable *table = table_of(handle);
    if (!table || table->count < 2 || isnan(x))
        return NAN;
    const double *entries = table->values;
    const size_t last = table->count - 1, i = find_interval(entries, last, x);
    const double position = (double)i + (x - entries[i]) / (entries[i + 1] - entries[i]);
    if (x < entries[i + 1] && position >= (double)(i + 1))
        return nextafter((double)(i + 1), 0);
    return CLAMP(position, -0.5, (double)last + 0.5);
}
