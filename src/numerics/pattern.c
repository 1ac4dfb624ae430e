/* Sparsity patterns, and the greedy column colouring of Curtis, Powell and Reid. */
#include "numerics/pattern.h"

/* A stable counting sort. */
static void sort_entries(const TlPatternEntry *entries, size_t count, size_t size, bool by_column,
                         TlPatternEntry *sorted) {
    g_autofree size_t *places = g_new0(size_t, size + 1);
    for (size_t k = 0; k < count; k++)
        places[(by_column ? entries[k].column : entries[k].row) + 1]++;
    for (size_t i = 1; i < size; i++)
        places[i] += places[i - 1];
    for (size_t k = 0; k < count; k++)
        sorted[places[by_column ? entries[k].column : entries[k].row]++] = entries[k];
}

TlPattern *tl_pattern_new(size_t size, const TlPatternEntry *entries, size_t count) {
    g_autofree TlPatternEntry *all = g_new0(TlPatternEntry, count + size);
    for (size_t k = 0; k < count + size; k++)
        all[k] = k < count ? entries[k] : (TlPatternEntry){(int)(k - count), (int)(k - count)};
    g_autofree TlPatternEntry *by_rows = g_new0(TlPatternEntry, count + size);
    sort_entries(all, count + size, size, false, by_rows);
    sort_entries(by_rows, count + size, size, true, all);
    TlPattern *pattern = g_new(TlPattern, 1);
    *pattern = (TlPattern){size, g_new0(int, size + 1), g_new(int, count + size)};
    int kept = 0;
    for (size_t k = 0; k < count + size; k++) {
        if (k == 0 || all[k - 1].row != all[k].row || all[k - 1].column != all[k].column)
            pattern->rows[kept++] = all[k].row;
        pattern->starts[all[k].column + 1] = kept;
    }
    return pattern;
}

void tl_pattern_free(TlPattern *pattern) {
    g_free(pattern->starts);
    g_free(pattern->rows);
    g_free(pattern);
}

size_t tl_pattern_find(const TlPattern *pattern, size_t row, size_t column) {
    size_t low = (size_t)pattern->starts[column], high = (size_t)pattern->starts[column + 1];
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *((size_t)pattern->rows[middle] <= row ? &low : &high) = middle;
    }
    return low;
}

static TlPattern *transpose(const TlPattern *pattern) {
    g_autofree TlPatternEntry *entries = g_new0(TlPatternEntry, tl_pattern_count(pattern));
    for (size_t j = 0; j < pattern->size; j++)
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++)
            entries[k] = (TlPatternEntry){(int)j, pattern->rows[k]};
    return tl_pattern_new(pattern->size, entries, tl_pattern_count(pattern));
}

size_t tl_pattern_colour(const TlPattern *pattern, size_t *colours) {
    const size_t n = pattern->size;
    g_autoptr(TlPattern) by_rows = transpose(pattern);
    for (size_t i = 0; i < n; i++) {
        /* A row needs a colour for each entry, so after one this full a search would gain little.
         */
        if (2 * (size_t)(by_rows->starts[i + 1] - by_rows->starts[i]) > n) {
            for (size_t j = 0; j < n; j++)
                colours[j] = j;
            return n;
        }
    }
    g_autofree size_t *barred_for = g_new0(size_t, n + 1); /* for each colour: a column, plus 1 */
    size_t count = 0;
    for (size_t j = 0; j < n; j++) {
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            const int row = pattern->rows[k];
            for (int m = by_rows->starts[row]; (size_t)by_rows->rows[m] < j; m++)
                barred_for[colours[by_rows->rows[m]]] = j + 1;
        }
        colours[j] = 0;
        while (barred_for[colours[j]] == j + 1)
            colours[j]++;
        count = MAX(count, colours[j] + 1);
    }
    return count;
}
