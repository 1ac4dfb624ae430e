#include "plot/data/envelope.h"
#include "support/support.h"

START_TEST(a_short_run_is_kept_whole) {
    g_autoptr(TlEnvelope) envelope = tl_envelope_new(1, 100);
    for (int i = 0; i < 100; i++)
        tl_envelope_add(envelope, i, (double[]){2 * i});
    g_autoptr(GArray) column = tl_envelope_copy_column(envelope, 0);
    ck_assert_uint_eq(column->len, 100);
    for (int i = 0; i < 100; i++)
        ck_assert_double_eq(g_array_index(column, double, i), 2 * i);
}
END_TEST

/* Three rows a column in each bucket fill half of 4000 rows at 333 buckets, so a bucket is never
 * more than a 166th of the run: shorter than the 4096 rows compared here. */
START_TEST(a_long_run_keeps_every_extreme_in_bounded_room) {
    enum {
        ROWS = 600001,
        CAPACITY = 4000,
        SPAN = 4096,
        GAP = 123456
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(TlEnvelope) envelope = tl_envelope_new(2, CAPACITY);
    double wanted[2][ROWS / SPAN + 1][2] = {0}, found[2][ROWS / SPAN + 1][2] = {0};
    for (int row = 0; row < ROWS; row++) {
        const double values[] = {g_rand_double_range(random, -1, 1),
                                 row == GAP ? NAN : sin(row * 0.01)};
        tl_envelope_add(envelope, row, values);
        for (int j = 0; j < 2; j++) {
            double *ends = wanted[j][row / SPAN];
            ends[0] = fmin(ends[0], values[j]);
            ends[1] = fmax(ends[1], values[j]);
        }
    }
    g_autoptr(GArray) times = tl_envelope_copy_times(envelope);
    ck_assert_uint_le(times->len, CAPACITY);
    ck_assert_double_eq(g_array_index(times, double, 0), 0);
    ck_assert_double_eq(g_array_index(times, double, times->len - 1), ROWS - 1);
    int gap = 0;
    for (int j = 0; j < 2; j++) {
        g_autoptr(GArray) column = tl_envelope_copy_column(envelope, j);
        for (guint i = 0; i < times->len; i++) {
            const double value = g_array_index(column, double, i);
            const int row = (int)g_array_index(times, double, i);
            double *ends = found[j][row / SPAN];
            ends[0] = fmin(ends[0], value);
            ends[1] = fmax(ends[1], value);
            gap = isnan(value) ? row : gap;
        }
    }
    ck_assert_mem_eq(found, wanted, sizeof found);
    ck_assert_int_eq(gap, GAP);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_short_run_is_kept_whole);
    tcase_add_test(cases, a_long_run_keeps_every_extreme_in_bounded_room);
}
