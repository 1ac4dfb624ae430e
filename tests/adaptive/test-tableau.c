#include "solver/adaptive/dop853-tableau.h"
#include "solver/adaptive/radau-tableau.h"
#include "solver/adaptive/segment.h"
#include "support/support.h"

#include <complex.h>

enum {
    TREES_TO_ORDER_9 = 486
};

/* A method has order p when Σ bᵢΦᵢ = 1/γ for every rooted tree of up to p vertices. */
typedef struct {
    int order;
    double density;               /* γ */
    double weights[TL_RK_STAGES]; /* Φ */
    size_t last_child;
} Tree;

static Tree trees[TREES_TO_ORDER_9];

static Tree graft(const Tree *trunk, size_t child) {
    const Tree *branch = &trees[child];
    Tree tree = {.order = trunk->order + branch->order, .last_child = child};
    tree.density = trunk->density / trunk->order * branch->density * tree.order;
    for (size_t i = 0; i < TL_RK_STAGES; i++)
        for (size_t j = 0; j < i; j++)
            tree.weights[i] += trunk->weights[i] * tl_rk_weights[i][j] * branch->weights[j];
    return tree;
}

/* Children are grafted in the order of their index, so each tree arises once. */
static void grow_trees(void) {
    trees[0] = (Tree){.order = 1, .density = 1};
    for (size_t i = 0; i < TL_RK_STAGES; i++)
        trees[0].weights[i] = 1;
    size_t count = 1;
    for (int order = 2; order <= 9; order++) {
        const size_t smaller = count;
        for (size_t trunk = 0; trunk < smaller; trunk++)
            for (size_t child = trees[trunk].last_child; child < smaller; child++)
                if (trees[trunk].order + trees[child].order == order)
                    trees[count++] = graft(&trees[trunk], child);
    }
    ck_assert_uint_eq(count, TREES_TO_ORDER_9);
}

/* Of the weights that lead to the fraction `s` of a step. */
static int order_of(const double *weights, double s) {
    grow_trees();
    for (size_t t = 0; t < TREES_TO_ORDER_9; t++) {
        double sum = 0;
        for (size_t i = 0; i < TL_RK_STAGES; i++)
            sum += weights[i] * trees[t].weights[i];
        if (fabs(sum - pow(s, trees[t].order) / trees[t].density) > 1e-13)
            return trees[t].order - 1;
    }
    return 9;
}

START_TEST(stage_times_are_the_row_sums) {
    for (size_t i = 0; i < TL_RK_STAGES; i++) {
        double sum = 0;
        for (size_t j = 0; j < TL_RK_STAGES; j++)
            sum += tl_rk_weights[i][j];
        ck_assert_double_eq_tol(sum, tl_rk_times[i], 2e-14);
    }
}
END_TEST

START_TEST(the_methods_have_orders_8_5_and_3) {
    double fifth[TL_RK_STAGES];
    for (size_t i = 0; i < TL_RK_STAGES; i++)
        fifth[i] = tl_rk_weights[TL_RK_END_STAGE][i] - tl_rk_fifth_order_error[i];
    ck_assert_int_eq(order_of(tl_rk_weights[TL_RK_END_STAGE], 1), 8);
    ck_assert_int_eq(order_of(fifth, 1), 5);
    ck_assert_int_eq(order_of(tl_rk_third_order_weights, 1), 3);
}
END_TEST

START_TEST(the_dense_output_has_order_7) {
    const double s = 0.15 + 0.2 * _i;
    g_autofree TlSegment *segment = g_malloc0(tl_segment_size(1));
    segment->inverse_length = 1;
    double weights[TL_RK_STAGES], *c = segment->terms;
    for (size_t i = 0; i < TL_RK_STAGES; i++) {
        c[1] = tl_rk_weights[TL_RK_END_STAGE][i];
        c[2] = (i == 0) - c[1];
        c[3] = c[1] - (i == TL_RK_END_STAGE) - c[2];
        for (size_t row = 0; row < TL_RK_DENSE_ROWS; row++)
            c[4 + row] = tl_rk_dense_weights[row][i];
        weights[i] = tl_segment_value(segment, 0, s);
    }
    ck_assert_int_eq(order_of(weights, s), 7);
}
END_TEST

static void multiply(const TlRadauMatrix matrix, const double *vector, double *product) {
    for (size_t i = 0; i < TL_RADAU_STAGES; i++) {
        product[i] = 0;
        for (size_t j = 0; j < TL_RADAU_STAGES; j++)
            product[i] += matrix[i][j] * vector[j];
    }
}

START_TEST(radau_differentiates_and_interpolates_each_power) {
    double values[TL_RADAU_STAGES], slopes[TL_RADAU_STAGES];
    g_autofree TlSegment *segment = g_malloc0(tl_segment_size(1));
    segment->inverse_length = 1;
    for (size_t k = 0; k < TL_RADAU_STAGES; k++)
        values[k] = pow(tl_radau_times[k], _i);
    multiply(tl_radau_slopes, values, slopes);
    multiply(tl_radau_terms, values, segment->terms + 1);
    for (size_t k = 0; k < TL_RADAU_STAGES; k++)
        ck_assert_double_eq_tol(slopes[k], _i * pow(tl_radau_times[k], _i - 1), 1e-13);
    ck_assert_double_eq_tol(tl_segment_value(segment, 0, 0.45), pow(0.45, _i), 1e-13);
}
END_TEST

/* A step of y′ = zy through the eigenvalues is the (6, 7) Padé approximant, whose error at z = 2
 * is 6!·7!/(13!·14!)·2¹⁴ = 1.1·10⁻¹⁰ times about e^(1.08z). */
START_TEST(radau_has_order_13) {
    const double z = 2, rates[TL_RADAU_STAGES] = {z, z, z, z, z, z, z};
    double parts[TL_RADAU_STAGES], increments[TL_RADAU_STAGES];
    multiply(tl_radau_inverse_basis, rates, parts);
    parts[0] /= tl_radau_eigenvalues[0][0] - z;
    for (size_t b = 1; b < TL_RADAU_BLOCKS; b++) {
        const double complex part =
            (parts[2 * b - 1] + I * parts[2 * b]) /
            (tl_radau_eigenvalues[b][0] + I * tl_radau_eigenvalues[b][1] - z);
        parts[2 * b - 1] = creal(part);
        parts[2 * b] = cimag(part);
    }
    multiply(tl_radau_basis, parts, increments);
    ck_assert_double_eq_tol(1 + increments[TL_RADAU_STAGES - 1] - exp(z), 1e-9, 2e-10);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, radau_differentiates_and_interpolates_each_power, 1,
                        TL_RADAU_STAGES + 1);
    tcase_add_test(cases, radau_has_order_13);
    tcase_add_test(cases, stage_times_are_the_row_sums);
    tcase_add_test(cases, the_methods_have_orders_8_5_and_3);
    tcase_add_loop_test(cases, the_dense_output_has_order_7, 0, 5);
}
