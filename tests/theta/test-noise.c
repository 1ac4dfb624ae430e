#include "engine/backend.h"
#include "engine/random-model.h"
#include "numerics/random.h"
#include "solver/brownian.h"
#include "solver/lanes.h"
#include "theta/solution.h"

#include <gsl/gsl_cdf.h>

/* χ² over bins of equal probability, and the tail that the ziggurat treats apart. */
START_TEST(normal_numbers_have_the_normal_law) {
    enum {
        BINS = 200,
        DRAWS = 2000000
    };
    double counts[BINS] = {0}, beyond = 0, chi_square = 0;
    for (uint64_t i = 0; i < DRAWS; i++) {
        const double x = tl_random_normal(tl_ziggurat(), tl_random_bits(7, i));
        counts[(size_t)(BINS * erfc(-x / G_SQRT2) / 2)]++;
        beyond += fabs(x) > 4.1;
    }
    for (size_t i = 0; i < BINS; i++)
        chi_square += pow(counts[i] - (double)DRAWS / BINS, 2) * BINS / DRAWS;
    ck_assert_double_lt(chi_square, gsl_cdf_chisq_Qinv(1e-4, BINS - 1));
    const double expected = DRAWS * erfc(4.1 / G_SQRT2);
    ck_assert_double_eq_tol(beyond, expected, 4 * sqrt(expected));
}
END_TEST

static const double STEPS[] = {0.01, 0.02, 0.003, 0.005, 0.013, 0.00125, G_PI / 300, 40, 2e-9};

/* Every place in the pattern of tenths must have the variance h, and none be correlated with the
 * next. */
START_TEST(increments_are_independent_with_variance_h) {
    enum {
        PLACES = 10,
        ROUNDS = 4000,
        COUNT = PLACES * ROUNDS
    };
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = w\nnoise w\ninitial x = 0");
    const double h = experiment->method.step = STEPS[_i];
    experiment->end = (COUNT + 1) * h;
    g_autoptr(TlBrownian) path = tl_brownian_new(experiment, 0);
    g_autofree double *rates = g_new(double, COUNT + 1);
    tl_brownian_rates(path, 0, COUNT + 1, rates, 1);
    for (size_t place = 0; place < PLACES; place++) {
        double square = 0, product = 0;
        for (size_t i = place; i < COUNT; i += PLACES) {
            square += h * rates[i] * rates[i] / ROUNDS;
            product += h * rates[i] * rates[i + 1] / ROUNDS;
        }
        ck_assert_double_eq_tol(square, 1, 4 * sqrt(2.0 / ROUNDS));
        ck_assert_double_eq_tol(product, 0, 4 * sqrt(1.0 / ROUNDS));
    }
    for (size_t first = COUNT - 1; first > 0; first = first * 9 / 10) {
        double again[2];
        tl_brownian_rates(path, first, 2, again, 1);
        ck_assert_mem_eq(again, rates + first, sizeof again);
    }
}
END_TEST

START_TEST(every_step_and_end_sees_one_path) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("B' = w\nnoise w\ninitial B = 0");
    experiment->end = 1.3;
    const double expected = tl_test_last_value(experiment, 0);
    experiment->end = 2.0007;
    const double steps[] = {0.65, 0.1, 0.013, 0.005, 0.002, 0.00015625};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        tl_test_set_method(experiment, i % 2 ? TL_METHOD_NIM : TL_METHOD_IMPLICIT, 0.7, steps[i]);
        g_autoptr(TlTestSolution) run = tl_test_solve(experiment, 0);
        ck_assert_double_eq_tol(run->values[lround(1.3 / steps[i])], expected, 1e-12);
    }
    experiment->end = 1.3;
    experiment->seed++;
    ck_assert_double_gt(fabs(tl_test_last_value(experiment, 0) - expected), 1e-3);
}
END_TEST

/* Σ Bₙ ΔBₙ = (B² − Σ ΔB²)/2 only if the factor is read at the beginning of each step. */
START_TEST(theta_weights_only_the_drift) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("J' = B*w\nB' = w\nnoise w\ninitial B = 0, J = 0\ntime 0 to 2");
    tl_test_set_method(experiment, _i ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 1, 0.03);
    g_autoptr(TlTestSolution) path = tl_test_solve(experiment, 1);
    double twice = pow(path->values[path->count - 1], 2);
    for (size_t i = 1; i < path->count; i++)
        twice -= pow(path->values[i] - path->values[i - 1], 2);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), twice / 2, 1e-13);
}
END_TEST

/* State 0 is to equal state 1's function `exact`, where state 1 is Brownian motion. */
static const struct {
    const char *rate, *start, *exact;
    double order;
} SOLVED[] = {
    {"-x + 0.8*x*w", "1", "exp(-1.32*t + 0.8*B)", 0.5},
    {"-sin(x) + sin(B + t) + 1 + w", "0", "B + t", INFINITY},
    {"B + t*w", "0", "t*B", 1},
};

START_TEST(the_strong_order_is_that_of_euler_maruyama) {
    enum {
        PATHS = 400
    };
    const size_t which = (size_t)_i / 2;
    g_autofree char *text = g_strdup_printf(
        "x' = %s\nB' = w\nnoise w\ninitial x = %s, B = 0\noutput e = x - (%s)\ntime 0 to 1",
        SOLVED[which].rate, SOLVED[which].start, SOLVED[which].exact);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    double errors[2] = {0};
    for (size_t i = 0; i < 2 * (size_t)PATHS; i++) {
        experiment->path = (uint32_t)(i / 2);
        tl_test_set_method(experiment, _i % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM,
                           _i % 2 ? 0.5 : 0, i % 2 ? 0.0005 : 0.05);
        errors[i % 2] += fabs(tl_test_last_value(experiment, 2)) / PATHS;
    }
    if (isinf(SOLVED[which].order))
        ck_assert_double_lt(errors[0] + errors[1], 1e-12);
    else
        ck_assert_double_eq_tol(log10(errors[0] / errors[1]) / 2, SOLVED[which].order, 0.06);
}
END_TEST

/* The second delay outgrows the ring, so that the run begins again. */
static const char *const REPLAYED[] = {
    "x' = 2*x(t - 1)/(1 + x(t - 1)^9.6) - x + 0.1*x(t - 0.3)*w + 0.01*u",
    "x' = -x + 0.5*x(if(t < 19, t - 1, 0.5)) + 0.3*w - 0.2*u",
};

START_TEST(lanes_and_native_code_give_the_same_bits) {
    enum {
        LANES = 5
    };
    g_autofree char *text =
        g_strconcat(REPLAYED[_i / 2], "\nnoise w\nnoise u\nhistory x = 0.8\ntime 0 to 20", NULL);
    TlExperiment *runs[LANES];
    TlTestSolution *expected[LANES];
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    for (size_t i = 0; i < LANES; i++) {
        runs[i] = i ? tl_experiment_copy(runs[0]) : tl_test_experiment(text);
        runs[i]->path = i == 2;
        tl_test_set_method(runs[i], _i % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, i == 1 ? 1 : 0.5,
                           i == 3 ? 0.007 : 0.002);
        expected[i] = tl_test_solve(runs[i], 0);
        ck_assert_int_eq(expected[i]->outcome.stop, TL_STOP_NONE);
    }
    tl_backend_choose(TL_BACKEND_NATIVE);
    g_autoptr(TlTestSolution) native = tl_test_solve(runs[0], 0);
    ck_assert_mem_eq(native->values, expected[0]->values, expected[0]->count * sizeof(double));
    g_autoptr(TlLanes) lanes = tl_lanes_new((const TlExperiment *const *)runs, LANES, 0);
    g_autofree double *values = g_new(double, native->count *tl_lanes_width());
    ck_assert_uint_eq(tl_lanes_advance(lanes, native->count, values, NULL), native->count);
    for (size_t i = 0; i < LANES; i++) {
        for (size_t node = 0; node < expected[i]->count; node++)
            if (!tl_test_same_bits(values[node * tl_lanes_width() + i], expected[i]->values[node]))
                ck_abort_msg("lane %zu, node %zu", i, node);
        tl_test_solution_free(expected[i]);
        tl_experiment_free(runs[i]);
    }
}
END_TEST

/* A step of up to three digits is drawn in blocks, and one of 1,001 times as much point by point.
 */
START_TEST(blocks_hold_the_same_path_as_single_points) {
    enum {
        RATIO = 1001,
        LONG_STEPS = 12
    };
    static const double steps[] = {0.001, 0.002, 0.003, 0.005, 0.009, 0.013, 0.025, 0.125, 0.299};
    g_autoptr(TlExperiment) experiment = tl_test_experiment("B' = w\nnoise w\ninitial B = 0");
    experiment->method.step = steps[_i];
    experiment->end = steps[_i] * RATIO * LONG_STEPS;
    g_autoptr(TlBrownian) fine = tl_brownian_new(experiment, 0);
    experiment->method.step *= RATIO;
    g_autoptr(TlBrownian) coarse = tl_brownian_new(experiment, 0);
    for (size_t k = 0; k < LONG_STEPS; k++) {
        double rates[RATIO], mean = 0, expected = NAN;
        tl_brownian_rates(fine, k * RATIO, RATIO, rates, 1);
        tl_brownian_rates(coarse, k, 1, &expected, 1);
        for (size_t i = 0; i < RATIO; i++)
            mean += rates[i] / RATIO;
        ck_assert_double_eq_tol(mean, expected, 1e-12);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, blocks_hold_the_same_path_as_single_points, 0, 9);
    tcase_add_test(cases, normal_numbers_have_the_normal_law);
    tcase_add_loop_test(cases, increments_are_independent_with_variance_h, 0, G_N_ELEMENTS(STEPS));
    tcase_add_test(cases, every_step_and_end_sees_one_path);
    tcase_add_loop_test(cases, theta_weights_only_the_drift, 0, 2);
    tcase_add_loop_test(cases, the_strong_order_is_that_of_euler_maruyama, 0,
                        2 * G_N_ELEMENTS(SOLVED));
    tcase_add_loop_test(cases, lanes_and_native_code_give_the_same_bits, 0,
                        2 * G_N_ELEMENTS(REPLAYED));
}
