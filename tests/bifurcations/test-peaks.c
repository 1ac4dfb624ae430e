#include "analysis/oscillation/period.h"
#include "expr/elementary.h"
#include "support/support.h"

enum {
    LENGTH = 4000,
};

static GArray *peaks_of(double (*function)(double), double step) {
    double values[LENGTH];
    for (size_t i = 0; i < LENGTH; i++)
        values[i] = function((double)i * step);
    return tl_peaks_of_series(values, LENGTH);
}

static double lopsided(double t) {
    return sin(t) + sin(2 * t) / 2;
}

/* Its maxima are 3√3/4, at π/3 + 2πk. The highest nodes miss them by up to 3e-3, and a cubic
 * by up to h⁴·max|f⁗|/24 = 9e-4/24. */
START_TEST(maxima_are_found_between_the_nodes) {
    g_autoptr(GArray) peaks = peaks_of(lopsided, 0.1);
    size_t count = 0;
    for (guint i = 0; i < peaks->len; i++) {
        const TlPeak *peak = &g_array_index(peaks, TlPeak, i);
        ck_assert_double_eq_tol(peak->value, 3 * sqrt(3) / 4, 9e-4 / 24);
        ck_assert_double_eq_tol(peak->node * 0.1, G_PI / 3 + 2 * G_PI * (double)count++, 2e-3);
    }
    ck_assert_uint_eq(count, 64);
}
END_TEST

static double ripple_about_one(double t) {
    return 1 + 4e-16 * sin(7 * t);
}

static double ripple_about_zero(double t) {
    return exp(-t) + 1e-16 * sin(7 * t);
}

static double tiny_wave(double t) {
    return 1e-30 * sin(t);
}

START_TEST(ripple_is_no_maximum_but_a_tiny_wave_is) {
    g_autoptr(GArray) about_one = peaks_of(ripple_about_one, 0.1);
    g_autoptr(GArray) about_zero = peaks_of(ripple_about_zero, 0.1);
    g_autoptr(GArray) tiny = peaks_of(tiny_wave, 0.1);
    ck_assert_uint_eq(about_one->len, 0);
    ck_assert_uint_eq(about_zero->len, 0);
    ck_assert_uint_eq(tiny->len, 64);
}
END_TEST

static double square_wave(double t) {
    return sin(t) > 0;
}

static double sawtooth(double t) {
    return t - floor(t);
}

START_TEST(jumps_do_not_overshoot) {
    g_autoptr(GArray) square = peaks_of(square_wave, 0.1);
    g_autoptr(GArray) teeth = peaks_of(sawtooth, 1.0 / 64);
    g_autoptr(GArray) stairs = peaks_of(floor, 0.1);
    ck_assert_uint_eq(square->len, 64);
    ck_assert_uint_eq(teeth->len, 62);
    ck_assert_uint_eq(stairs->len, 0);
    for (guint i = 0; i < teeth->len; i++) {
        ck_assert_double_eq(g_array_index(square, TlPeak, i).value, 1);
        ck_assert_double_eq(g_array_index(teeth, TlPeak, i).value, 63.0 / 64);
    }
}
END_TEST

typedef struct {
    TlPeakListener listener;
    size_t counts[64];
} Counter;

static void count_peak(TlPeakListener *self, size_t lane, const TlPeak *peak) {
    ck_assert_double_eq_tol(peak->value, (double)lane + 1, 1e-3);
    ((Counter *)self)->counts[lane]++;
}

/* The widths take the plain, the AVX and the AVX-512 way, where the processor has them. */
START_TEST(lanes_keep_apart) {
    const size_t width = (size_t[]){3, 8, 16, 32, 64}[_i];
    tl_limit_vector_size(width == 16 ? 4 : 8);
    Counter counter = {.listener = {count_peak}};
    g_autoptr(TlPeaks) peaks = tl_peaks_new(width, &counter.listener);
    for (size_t node = 0, rows = 1; node < LENGTH; node += rows, rows = rows % 90 + 7) {
        rows = MIN(rows, LENGTH - node);
        for (size_t i = 0; i < rows * width; i++) {
            const size_t row = node + i / width;
            const double lane = (double)(i % width);
            tl_peaks_block(peaks)[i] = lane + sin(2 * G_PI * (lane + 1) * (double)row / LENGTH);
        }
        tl_peaks_scan(peaks, rows);
    }
    for (size_t lane = 0; lane < width; lane++)
        ck_assert_uint_eq(counter.counts[lane], lane + 1);
}
END_TEST

static double period_of_logistic_map(double rate, size_t count) {
    g_autofree TlPeak *peaks = g_new(TlPeak, count);
    double x = 0.4;
    for (size_t i = 0; i < 100 + count; i++) {
        x = rate * x * (1 - x);
        if (i >= 100)
            peaks[i - 100] = (TlPeak){.value = x, .node = (double)(i - 100), .swing = 1};
    }
    return tl_period_of_peaks(peaks, count, 0, (double)count);
}

/* It doubles at 3, 1 + √6 and 3.5441, and has period 3 from 1 + √8 on. At 2.998 successive values
 * still differ by 1 % after these steps. */
START_TEST(period_sees_through_slow_convergence) {
    const double rates[] = {2.5, 2.998, 3.002, 3.448, 3.451, 3.55, 3.566, 3.835, 3.7, 3.99};
    const double periods[] = {1, 1, 2, 2, 4, 8, 16, 3, INFINITY, INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++)
        ck_assert_msg(period_of_logistic_map(rates[i], 200) == periods[i], "rate %zu", i);
    ck_assert_double_nan(period_of_logistic_map(3.99, 10));
}
END_TEST

/* r′ = μr − r³ from r = 1 has r² = μ / (1 + (μ − 1)e^{−2μt}). */
static double period_near_hopf(double mu) {
    TlPeak peaks[100];
    for (size_t i = 0; i < G_N_ELEMENTS(peaks); i++) {
        const double radius = sqrt(mu / (1 + (mu - 1) * exp(-2 * mu * (double)(100 + i))));
        peaks[i] = (TlPeak){.value = radius, .node = (double)i, .swing = 2 * radius};
    }
    return tl_period_of_peaks(peaks, G_N_ELEMENTS(peaks), 0, G_N_ELEMENTS(peaks));
}

START_TEST(a_dying_oscillation_is_rest) {
    ck_assert_double_eq(period_near_hopf(-0.1), 0);
    ck_assert_double_eq(period_near_hopf(-1e-4), 0);
    ck_assert_double_eq(period_near_hopf(1e-4), 1);
    ck_assert_double_eq(period_near_hopf(0.1), 1);
}
END_TEST

static double two_tones(double t) {
    return sin(t) + 0.3 * sin(t / 2 + 1);
}

static double clashing_tones(double t) {
    return sin(t) + 0.3 * sin(G_SQRT2 * t);
}

START_TEST(a_coarse_step_does_not_raise_the_period) {
    g_autoptr(GArray) periodic = peaks_of(two_tones, 0.61);
    g_autoptr(GArray) quasiperiodic = peaks_of(clashing_tones, 0.2);
    ck_assert_double_eq(tl_period_of_peaks((TlPeak *)periodic->data, periodic->len, 0, LENGTH), 2);
    ck_assert_double_infinite(
        tl_period_of_peaks((TlPeak *)quasiperiodic->data, quasiperiodic->len, 0, LENGTH));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, maxima_are_found_between_the_nodes);
    tcase_add_test(cases, ripple_is_no_maximum_but_a_tiny_wave_is);
    tcase_add_test(cases, jumps_do_not_overshoot);
    tcase_add_loop_test(cases, lanes_keep_apart, 0, 5);
    tcase_add_test(cases, period_sees_through_slow_convergence);
    tcase_add_test(cases, a_dying_oscillation_is_rest);
    tcase_add_test(cases, a_coarse_step_does_not_raise_the_period);
}
