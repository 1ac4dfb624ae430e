#include "plot/drawing/path.h"
#include "support/support.h"

enum {
    COUNT = 20000,
};

static const TlBox box = {0, 0, 100, 100};

static TlSeries unscaled(const double *x, const double *y, size_t count) {
    const TlScale same = tl_scale_new((TlRange){0, 1}, false, 0, 1);
    return (TlSeries){x, y, count, same, same};
}

/* `expected` has the points as "x,y", and "|" where the pen lifts. */
static void assert_path(const TlPath *path, const char *expected) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint point = path->points[i];
        g_string_append_printf(text, isnan(point.x) ? " |" : " %g,%g", point.x, point.y);
    }
    ck_assert_str_eq(g_strchug(text->str), expected);
}

START_TEST(what_is_not_finite_breaks_a_path) {
    const TlSeries series =
        unscaled((double[]){0, 1, 2, NAN, 4, 5, 6}, (double[]){1, 2, NAN, 3, 4, INFINITY, 5}, 7);
    g_auto(TlPath) path = tl_path_project(&series, box, 0.5);
    assert_path(&path, "0,1 1,2 | 4,4 | 6,5");
}
END_TEST

/* Strips are searched several points at a time, so the gap takes each place in turn. */
START_TEST(a_gap_breaks_a_crowded_strip) {
    double x[16] = {0}, y[16];
    for (size_t i = 0; i < G_N_ELEMENTS(y); i++)
        y[i] = (double)i;
    y[_i] = _i % 2 ? NAN : -INFINITY;
    const TlSeries series = unscaled(x, y, G_N_ELEMENTS(y));
    g_auto(TlPath) path = tl_path_project(&series, box, 0.5);
    g_autofree char *expected = g_strdup_printf("0,0 0,%d | 0,%d 0,15", _i - 1, _i + 1);
    assert_path(&path, expected);
    const TlRange range = tl_values_range(y + 1, 14);
    ck_assert(range.low == 1 && range.high == 14);
}
END_TEST

START_TEST(clipping_keeps_the_direction_of_far_points) {
    TlPoint points[] = {{50, 50}, {2e299, 1e299}, {20, 30}, {20, -1e300}, {-50, 10}, {150, 30}};
    g_auto(TlPath) path = tl_path_clip(&(TlPath){points, G_N_ELEMENTS(points), 0}, box);
    assert_path(&path, "50,50 100,75 | 100,70 20,30 20,0 | 0,15 100,25 |");
}
END_TEST

START_TEST(a_polygon_around_the_box_becomes_the_box) {
    TlPoint points[] = {{-1e9, -1e9}, {1e9, -1e9}, {0, 1e9}};
    g_auto(TlPath) path = tl_path_clip_polygon(&(TlPath){points, 3, 0}, box);
    double area = 0;
    for (size_t i = 0; i < path.count; i++) {
        const TlPoint from = path.points[i], to = path.points[(i + 1) % path.count];
        area += (from.x * to.y - to.x * from.y) / 2;
    }
    ck_assert_double_eq_tol(area, 100 * 100, 1e-6);
}
END_TEST

START_TEST(thinning_keeps_the_extremes_of_every_column) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    static double x[COUNT], y[COUNT];
    TlRange wanted[100] = {0}, found[100] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        x[i] = ((double)i + 0.5) * 100 / COUNT;
        y[i] = sin(x[i] * 7 * _i) + g_rand_double_range(random, -1, 1) * (i % 97 ? 0.1 : 40);
        TlRange *column = &wanted[(int)x[i]];
        *column = (TlRange){fmin(column->low, y[i]), fmax(column->high, y[i])};
    }
    const TlSeries series = unscaled(x, y, COUNT);
    g_auto(TlPath) path = tl_path_project(&series, box, 0.5);
    ck_assert_uint_le(path.count, 800);
    for (size_t i = 0; i < path.count; i++) {
        TlRange *column = &found[(int)path.points[i].x];
        *column =
            (TlRange){fmin(column->low, path.points[i].y), fmax(column->high, path.points[i].y)};
    }
    ck_assert_mem_eq(found, wanted, sizeof found);
}
END_TEST

static double distance_to_segment(TlPoint point, TlPoint from, TlPoint to) {
    const double run = to.x - from.x, rise = to.y - from.y;
    const double along =
        ((point.x - from.x) * run + (point.y - from.y) * rise) / (run * run + rise * rise);
    const double share = CLAMP(along, 0, 1);
    return hypot(point.x - from.x - share * run, point.y - from.y - share * rise);
}

START_TEST(thinning_stays_close_and_keeps_every_turn) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_auto(TlPath) path = {0};
    TlPoint at = {0, 0};
    double heading = 0;
    for (size_t i = 0; i < COUNT; i++) {
        heading += g_rand_double_range(random, -1, 1) * (i % 200 ? 0.05 : 3);
        at = (TlPoint){at.x + 0.3 * cos(heading), at.y + 0.3 * sin(heading)};
        tl_path_add(&path, at);
    }
    const double tolerance = 0.25;
    g_auto(TlPath) thinned = tl_path_thin(&path, tolerance);
    ck_assert_uint_lt(thinned.count, COUNT / 5);
    size_t next = 1;
    for (size_t i = 1; i + 1 < COUNT; i++) {
        const TlPoint before = path.points[i - 1], point = path.points[i],
                      after = path.points[i + 1];
        if (point.x == thinned.points[next].x && point.y == thinned.points[next].y) {
            next++;
            continue;
        }
        ck_assert((point.x - before.x) * (after.x - point.x) > 0 &&
                  (point.y - before.y) * (after.y - point.y) > 0);
        ck_assert(distance_to_segment(point, thinned.points[next - 1], thinned.points[next]) <
                  2 * tolerance);
    }
    ck_assert_uint_eq(next, thinned.count - 1);
}
END_TEST

START_TEST(dashes_go_round_corners) {
    TlPoint points[] = {{0, 0}, {7, 0}, {7, 6}};
    g_auto(TlPath) path = tl_path_dash(&(TlPath){points, 3, 0}, (double[]){4, 2, 2, 3});
    assert_path(&path, "0,0 4,0 | 6,0 7,0 7,1 | 7,4 7,6");
}
END_TEST

START_TEST(crests_follow_the_top_and_keep_gaps) {
    TlPoint points[] = {{0, 5}, {1, 2}, {2, 9}, {4, 7}, {5, 3}, {NAN, NAN}, {20, 4}, {21, 1}};
    g_auto(TlPath) crests = tl_path_crests(&(TlPath){points, 8, 0}, 4, false);
    assert_path(&crests, "1,2 5,3 | 21,1");
    g_auto(TlPath) troughs = tl_path_crests(&(TlPath){points, 8, 0}, 4, true);
    assert_path(&troughs, "2,9 4,7 | 20,4");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, what_is_not_finite_breaks_a_path);
    tcase_add_loop_test(cases, a_gap_breaks_a_crowded_strip, 2, 11);
    tcase_add_test(cases, clipping_keeps_the_direction_of_far_points);
    tcase_add_test(cases, a_polygon_around_the_box_becomes_the_box);
    tcase_add_loop_test(cases, thinning_keeps_the_extremes_of_every_column, 0, 10);
    tcase_add_loop_test(cases, thinning_stays_close_and_keeps_every_turn, 0, 3);
    tcase_add_test(cases, dashes_go_round_corners);
    tcase_add_test(cases, crests_follow_the_top_and_keep_gaps);
}
