#include "plot/data/contour.h"
#include "support/support.h"

enum {
    SIDE = 81,
};

/* Loops keep the region on one side, so the signed areas of holes subtract. */
static void measure(const TlPath *path, double *length, double *area) {
    *length = *area = 0;
    for (size_t i = 1; i < path->count; i++) {
        const TlPoint from = path->points[i - 1], to = path->points[i];
        if (isnan(from.x) || isnan(to.x))
            continue;
        *length += hypot(to.x - from.x, to.y - from.y);
        *area += (from.x * to.y - to.x * from.y) / 2;
    }
}

static void assert_contour(const double *grid, size_t side, double area, double outline) {
    g_auto(TlContour) contour = tl_contour_find(grid, side, side);
    double found_length, found_area;
    measure(&contour.loops, &found_length, &found_area);
    ck_assert_double_eq_tol(found_area, area, 1e-3 * area);
    measure(&contour.outline, &found_length, &found_area);
    ck_assert_double_eq_tol(found_length, outline, 1e-3 * outline);
}

START_TEST(a_ring_has_its_area_and_both_edges) {
    static double grid[SIDE][SIDE];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            grid[row][column] = fabs(hypot(column - 40.2, row - 39.7) - 25) - 5;
    assert_contour(grid[0], SIDE, G_PI * (30 * 30 - 20 * 20), 2 * G_PI * (30 + 20));
}
END_TEST

START_TEST(the_edge_of_the_grid_is_filled_to_but_not_outlined) {
    static double grid[SIDE][SIDE];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            grid[row][column] = column - 30.25;
    assert_contour(grid[0], SIDE, 30.25 * (SIDE - 1), SIDE - 1);
}
END_TEST

START_TEST(a_saddle_is_decided_by_its_middle) {
    assert_contour((double[]){-1, 3, 3, -1}, 2, 1.0 / 16, sqrt(2) / 2);
    assert_contour((double[]){-3, 1, 1, -3}, 2, 15.0 / 16, sqrt(2) / 2);
}
END_TEST

/* In a stability chart, the edge of what is unknown is no boundary of stability. */
START_TEST(values_that_are_not_finite_are_outside_but_only_infinity_is_outlined) {
    assert_contour((double[]){-1, INFINITY, -1, INFINITY}, 2, 0.5, 1);
    assert_contour((double[]){-1, 1, 1, -1, 1, 1, NAN, NAN, NAN}, 3, 0.625, 1);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_ring_has_its_area_and_both_edges);
    tcase_add_test(cases, the_edge_of_the_grid_is_filled_to_but_not_outlined);
    tcase_add_test(cases, a_saddle_is_decided_by_its_middle);
    tcase_add_test(cases, values_that_are_not_finite_are_outside_but_only_infinity_is_outlined);
}
