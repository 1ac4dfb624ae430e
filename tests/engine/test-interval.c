#include "expr/interval.h"
#include "support/support.h"

static TlInterval random_interval(GRand *random) {
    const double scale = pow(10, g_rand_int_range(random, -2, 2));
    const double low = g_rand_boolean(random) ? g_rand_int_range(random, -3, 4)
                                              : scale * g_rand_double_range(random, -1, 1);
    return (TlInterval){
        low, g_rand_int_range(random, 0, 4) == 0 ? low : low + scale * g_rand_double(random)};
}

static double random_point(GRand *random, TlInterval a) {
    return fmin(a.low + (a.high - a.low) * g_rand_int_range(random, 0, 9) / 8, a.high);
}

START_TEST(every_operation_holds_its_values) {
    const TlOp op = _i;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 3000; round++) {
        const TlInterval a = random_interval(random), b = random_interval(random),
                         c = random_interval(random), result = tl_interval_apply(op, a, b, c);
        const double value = tl_op_apply(op, random_point(random, a), random_point(random, b),
                                         random_point(random, c));
        const double slack = 1e-12 * (1 + fabs(value));
        if (isfinite(value) && !(result.low <= value + slack && value - slack <= result.high))
            ck_abort_msg("operation %d of [%g, %g] and [%g, %g] has the value %g", op, a.low,
                         a.high, b.low, b.high, value);
    }
}
END_TEST

START_TEST(an_expression_that_uses_t_once_is_enclosed_exactly) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("param w = 0.5\nx' = 3exp(-((t - 25)/w)^2)\ninitial x = 0");
    const TlNodeId rate = experiment->model->states[0].rate;
    g_autoptr(TlEnclosure) enclosure =
        tl_enclosure_new(experiment->model->graph, &rate, 1, experiment->parameters);
    const TlInterval over = tl_enclosure_run(enclosure, (TlInterval){24, 25.5}, NULL)[rate];
    ck_assert_double_eq_tol(over.low, 3 * exp(-4), 1e-15);
    ck_assert_double_eq(over.high, 3);
    const TlInterval beside = tl_enclosure_run(enclosure, (TlInterval){25.5, 26}, NULL)[rate];
    ck_assert_double_eq_tol(beside.high, 3 * exp(-1), 1e-15);
}
END_TEST

/* It is (t − 65)², which plain intervals would put anywhere within ±260. */
START_TEST(a_polynomial_in_t_is_enclosed_to_second_order) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = t^2 - 130t + 4225\ninitial x = 0");
    const TlNodeId rate = experiment->model->states[0].rate;
    g_autoptr(TlEnclosure) enclosure =
        tl_enclosure_new(experiment->model->graph, &rate, 1, experiment->parameters);
    const TlInterval range = tl_enclosure_run(enclosure, (TlInterval){64, 66}, NULL)[rate];
    ck_assert(range.low <= 0 && range.low >= -2 && range.high >= 1 && range.high <= 2);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_polynomial_in_t_is_enclosed_to_second_order);
    tcase_add_loop_test(cases, every_operation_holds_its_values, TL_OP_NEGATE, TL_OP_COUNT);
    tcase_add_test(cases, an_expression_that_uses_t_once_is_enclosed_exactly);
}
