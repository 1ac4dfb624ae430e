#include "boards/explore/orbit.h"
#include "support/support.h"

/* A unit circle, with a bulge outwards on one loop and a smaller dent on another. */
static double radius_at(double angle) {
    return 1 + 0.5 * exp(-pow(angle - 7001, 2)) - 0.3 * exp(-pow(angle - 12345, 2));
}

static void follow(double end, double step, TlCurve *x, TlCurve *y, bool *is_in_arcs) {
    g_autoptr(TlOrbit) orbit = tl_orbit_new(end);
    for (size_t n = 0; (double)n * step <= end; n++) {
        const double time = (double)n * step, radius = radius_at(time);
        tl_orbit_append(orbit, &time, (double[]){radius * cos(time)},
                        (double[]){1e9 * radius * sin(time)}, NULL, 1);
    }
    TlCurve curves[3];
    tl_orbit_curves(orbit, curves);
    *x = curves[0];
    *y = curves[1];
    tl_curve_clear(&curves[2]);
    *is_in_arcs = tl_orbit_has_dropped_arcs(orbit);
}

/* How far the middle of a line that is drawn lies from the curve, at worst. */
static double worst_offset(const TlCurve *x, const TlCurve *y) {
    double worst = 0;
    for (size_t i = 1; i < tl_curve_length(x); i++) {
        const double radius = hypot(tl_curve_value(x, i - 1) + tl_curve_value(x, i),
                                    (tl_curve_value(y, i - 1) + tl_curve_value(y, i)) / 1e9);
        const double time = (tl_curve_time(x, i - 1) + tl_curve_time(x, i)) / 2;
        worst = fmax(worst, fabs(radius / 2 - radius_at(time)));
    }
    return worst;
}

START_TEST(tiny_steps_become_few_points_on_the_curve) {
    g_auto(TlCurve) x = {0};
    g_auto(TlCurve) y = {0};
    bool is_in_arcs = true;
    follow(20, 1e-4, &x, &y, &is_in_arcs);
    ck_assert(!is_in_arcs);
    ck_assert_uint_lt(tl_curve_length(&x), 2000);
    ck_assert_double_lt(worst_offset(&x, &y), 1e-3);
    ck_assert_double_eq_tol(tl_curve_time(&x, tl_curve_length(&x) - 1), 20, 2e-4);
}
END_TEST

START_TEST(many_loops_keep_their_excursions_and_gain_no_chords) {
    g_auto(TlCurve) x = {0};
    g_auto(TlCurve) y = {0};
    bool is_in_arcs = false;
    follow(20000, 0.02, &x, &y, &is_in_arcs);
    ck_assert(is_in_arcs);
    ck_assert_uint_lt(tl_curve_length(&x), 70000);
    ck_assert_double_lt(worst_offset(&x, &y), 2e-3);
    double least = 1, greatest = 1;
    bool do_times_rise = true;
    for (size_t i = 1; i < tl_curve_length(&x); i++) {
        const double radius = hypot(tl_curve_value(&x, i), tl_curve_value(&y, i) / 1e9);
        least = fmin(least, radius);
        greatest = fmax(greatest, radius);
        do_times_rise &= tl_curve_time(&x, i) > tl_curve_time(&x, i - 1);
    }
    ck_assert_double_eq_tol(least, 0.7, 2e-3);
    ck_assert_double_eq_tol(greatest, 1.5, 2e-3);
    ck_assert(do_times_rise);
}
END_TEST

START_TEST(a_curve_that_doubles_back_or_breaks_keeps_its_ends) {
    const double times[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    const double values[] = {0, 1, 2, 1, 0.5, NAN, NAN, 3, 4};
    g_autoptr(TlOrbit) orbit = tl_orbit_new(100);
    tl_orbit_append(orbit, times, values, values, NULL, G_N_ELEMENTS(times));
    g_auto(TlCurve) x = {0};
    g_auto(TlCurve) y = {0};
    TlCurve curves[3];
    tl_orbit_curves(orbit, curves);
    x = curves[0];
    y = curves[1];
    tl_curve_clear(&curves[2]);
    const double kept_times[] = {0, 2, 4, 5, 7, 8};
    ck_assert_uint_eq(tl_curve_length(&x), G_N_ELEMENTS(kept_times));
    ck_assert_mem_eq(x.times->data, kept_times, sizeof kept_times);
    ck_assert_double_nan(tl_curve_value(&y, 3));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, tiny_steps_become_few_points_on_the_curve);
    tcase_add_test(cases, many_loops_keep_their_excursions_and_gain_no_chords);
    tcase_add_test(cases, a_curve_that_doubles_back_or_breaks_keeps_its_ends);
}
