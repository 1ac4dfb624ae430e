#include "analysis/oscillation/section.h"
#include "analysis/oscillation/spectrum.h"
#include "support/support.h"

START_TEST(spectrum_finds_the_tone_and_keeps_the_variance) {
    double values[5000];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        const double t = 0.1 * (double)i;
        values[i] = 7 + 3 * sin(2 * G_PI * 0.437 * t) + cos(2 * G_PI * 1.9 * t);
    }
    g_auto(TlSpectrum) spectrum = tl_spectrum_of(values, G_N_ELEMENTS(values), 0.1, 1500);
    ck_assert_double_eq_tol(tl_spectrum_strongest(&spectrum), 0.437, 1e-5);
    ck_assert(tl_spectrum_has_line(&spectrum));
    double sum = 0;
    for (guint i = 0; i < spectrum.densities->len; i++)
        sum += g_array_index(spectrum.densities, double, i);
    ck_assert_double_eq_tol(sum * g_array_index(spectrum.frequencies, double, 0), 4.5 + 0.5, 1e-4);
}
END_TEST

START_TEST(noise_has_no_line) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double values[8192];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = g_rand_double(random);
    g_auto(TlSpectrum) spectrum = tl_spectrum_of(values, G_N_ELEMENTS(values), 1, 512);
    ck_assert(!tl_spectrum_has_line(&spectrum));
}
END_TEST

START_TEST(spectrum_of_too_little_has_no_peak) {
    const double values[100] = {0};
    g_auto(TlSpectrum) few = tl_spectrum_of(values, 3, 1, SIZE_MAX);
    g_auto(TlSpectrum) flat = tl_spectrum_of(values, G_N_ELEMENTS(values), 1, SIZE_MAX);
    ck_assert_double_nan(tl_spectrum_strongest(&few));
    ck_assert_double_nan(tl_spectrum_strongest(&flat));
}
END_TEST

/* x = sin t rises through ½ at π/6 + 2πk, where y = cos t = √3/2. */
START_TEST(section_of_a_circle_is_one_point) {
    g_autoptr(TlExperiment) circle =
        tl_test_experiment("x' = y\ny' = -x\ninitial x = 0, y = 1\ntime 0 to 50\nmethod h = 0.001");
    const TlRecordingPlan plan = {{0, 1}, 2, .skip = 5, .stride = 50, .most_count = 800};
    g_autoptr(TlTrajectory) recording = tl_trajectory_record(circle, &plan, NULL);
    ck_assert_uint_eq(recording->count, 800);
    g_autoptr(GArray) crossings = tl_section_crossings(recording, 0, 0.5);
    ck_assert_uint_eq(crossings->len, 7);
    for (guint i = 0; i < crossings->len; i++) {
        const double position = g_array_index(crossings, double, i);
        ck_assert_double_eq_tol(recording->times[0] + position * recording->spacing,
                                G_PI / 6 + 2 * G_PI * (i + 1), 1e-5);
        ck_assert_double_eq_tol(tl_section_value(recording, 1, position), sqrt(3) / 2, 1e-6);
    }
}
END_TEST

START_TEST(recording_ends_with_a_run_that_blows_up) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = x^2\ninitial x = 1\ntime 0 to 5");
    const TlRecordingPlan plan = {{0}, 1, .stride = 1, .most_count = 1000};
    g_autoptr(TlTrajectory) recording = tl_trajectory_record(experiment, &plan, NULL);
    ck_assert_int_ne(recording->outcome.stop, TL_STOP_NONE);
    ck_assert_double_eq_tol((double)recording->count * recording->spacing, 1, 0.1);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, spectrum_finds_the_tone_and_keeps_the_variance);
    tcase_add_test(cases, noise_has_no_line);
    tcase_add_test(cases, spectrum_of_too_little_has_no_peak);
    tcase_add_test(cases, section_of_a_circle_is_one_point);
    tcase_add_test(cases, recording_ends_with_a_run_that_blows_up);
}
