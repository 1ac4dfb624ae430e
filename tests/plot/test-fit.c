#include "plot/samples.h"
#include "support/support.h"

#include <float.h>

static TlBounds fit_swing(double low, double high, bool is_log, const TlBounds *previous) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->y.is_log = is_log;
    tl_sample_add_line(plot, (double[]){0, low, 1, NAN, 2, INFINITY, 3, 0, 4, high}, 5);
    return tl_plot_fit_steadily(plot, previous);
}

START_TEST(time_fills_the_frame_and_values_get_a_margin) {
    const TlBounds bounds = fit_swing(-10, 10, false, NULL);
    ck_assert(bounds.x.low == 0 && bounds.x.high == 4);
    ck_assert(bounds.y.low < -10 && bounds.y.low > -12 && bounds.y.high > 10 && bounds.y.high < 12);
}
END_TEST

START_TEST(an_orbit_from_left_to_right_gets_a_margin) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlLayer *orbit = tl_sample_add_line(plot, (double[]){0, 0, 1, 1}, 2);
    orbit->instants =
        g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), (double[]){0, 50}, 2);
    const TlRange across = tl_plot_fit(plot).x;
    ck_assert(across.low < 0 && across.high > 1);
}
END_TEST

START_TEST(backdrops_and_points_outside_a_fixed_axis_do_not_count) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->x = (TlAxis){.is_fixed = true, .range = {0, 1}};
    tl_sample_add_line(plot, (double[]){0, 3, 1, 4, 2, 100}, 3);
    tl_sample_add_line(plot, (double[]){0, -100, 1, 100}, 2)->is_backdrop = true;
    const TlBounds bounds = tl_plot_fit(plot);
    ck_assert(bounds.x.high == 1 && bounds.y.low > 2.5 && bounds.y.high < 4.5);
}
END_TEST

START_TEST(a_constant_and_the_largest_doubles_have_bounds) {
    const TlRange flat = fit_swing(0, 0, false, NULL).y;
    ck_assert(flat.low < 0 && flat.high > 0);
    const TlRange vast = fit_swing(-DBL_MAX, DBL_MAX, false, NULL).y;
    ck_assert(vast.low == -DBL_MAX && vast.high == DBL_MAX);
}
END_TEST

START_TEST(a_log_axis_skips_zero_and_rounding) {
    const TlRange plain = fit_swing(1e-6, 1e-2, true, NULL).y;
    ck_assert(plain.low < 1e-6 && plain.low > 1e-7);
    const TlRange deep = fit_swing(1e-200, 1e-2, true, NULL).y;
    ck_assert(deep.low > 1e-19 && deep.high > 1e-2);
}
END_TEST

START_TEST(a_blow_up_does_not_push_the_other_curves_off_a_log_axis) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->y.is_log = true;
    tl_sample_add_line(plot, (double[]){0, 1e-4, 1, 1e-3, 2, 1e-3}, 3);
    tl_sample_add_line(plot, (double[]){0, 1e-3, 1, 1e100, 2, 1e300}, 3);
    const TlRange range = tl_plot_fit(plot).y;
    ck_assert(range.low < 1e-4 && range.high < 1e14);
}
END_TEST

START_TEST(axes_stay_steady_and_always_show_the_data) {
    const bool is_log = _i;
    TlBounds bounds = fit_swing(is_log ? 1e-3 : -1, 1, is_log, NULL);
    int moves = 0;
    for (int i = 0; i < 400; i++) {
        const double size = 1 + 4 * sin(G_PI * i / 400) + 0.01 * sin(i * 2.0);
        const double low = is_log ? pow(1e-3, size) : -size;
        const TlBounds next = fit_swing(low, size, is_log, &bounds);
        ck_assert(next.y.low <= low && next.y.high >= size);
        moves += next.y.low != bounds.y.low || next.y.high != bounds.y.high;
        bounds = next;
    }
    ck_assert_int_le(moves, 20);
    ck_assert(bounds.y.low > (is_log ? 1e-8 : -2.5));
}
END_TEST

START_TEST(zooming_never_leaves_what_can_be_drawn) {
    const bool is_log = _i % 2;
    const double margin = _i < 2 ? 45 : -500;
    TlFrame frame = {0, 0, 100, 100, {{1, 2}, {3, 4}}, is_log, is_log};
    for (int i = 0; i < 400; i++) {
        frame.bounds = tl_frame_bounds_under(&frame, margin, margin, 100 - margin, 100 - margin);
        double x, y;
        tl_frame_to_data(&frame, 25, 75, &x, &y);
        tl_frame_to_pixel(&frame, x, y, &x, &y);
        ck_assert(fabs(x - 25) < 0.5 && fabs(y - 75) < 0.5);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, time_fills_the_frame_and_values_get_a_margin);
    tcase_add_test(cases, an_orbit_from_left_to_right_gets_a_margin);
    tcase_add_test(cases, backdrops_and_points_outside_a_fixed_axis_do_not_count);
    tcase_add_test(cases, a_constant_and_the_largest_doubles_have_bounds);
    tcase_add_test(cases, a_log_axis_skips_zero_and_rounding);
    tcase_add_test(cases, a_blow_up_does_not_push_the_other_curves_off_a_log_axis);
    tcase_add_loop_test(cases, axes_stay_steady_and_always_show_the_data, 0, 2);
    tcase_add_loop_test(cases, zooming_never_leaves_what_can_be_drawn, 0, 4);
}
