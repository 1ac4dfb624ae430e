#include "engine/jacobian.h"
#include "support/support.h"

#include <math.h>

/* Values and slopes by mpmath. */
static const struct {
    const char *formula;
    double x, value, slope;
} CASES[] = {
    {"erfc(x)", 5, 1.537459794428035e-12, -1.5670866531017336e-11},
    {"tgamma(x)", 4.5, 11.631728396567448, 16.15496939330307},
    {"tgamma(x)", -1.5, 2.363271801207355, 1.6617502606685965},
    {"lgamma(x)", 200, 857.9336698258575, 5.295815283219912},
    {"lgamma(x)", -0.25, 1.589575312551186, 2.9141391202135276},
    {"besselj(0, x)", 2, 0.22389077914123567, -0.5767248077568734},
    {"besselj(3, x)", -7, 0.16755558799533424, -0.22960768237365403},
    {"besselj(1, x)", 0, 0.0, 0.5},
    {"besselj(0.5, x)", 2, 0.5130161365618278, -0.3630397445467054},
    {"besselj(-2.5, x)", 3, 0.3690407300737979, -0.3945420324490002},
    {"bessely(1, x)", 0.5, -1.471472392670243, 2.4984260518337797},
    {"bessely(1.5, x)", 4, 0.36711203246093416, 0.1230990645043285},
    {"besselj(x, 3)", 2, 0.4860912605858911, -0.08370636653015738},
    {"bessely(x, 3)", 0.25, 0.4473801012748924, 0.15549323079826946},
};

START_TEST(has_its_value_and_its_derivative) {
    g_autofree char *text = g_strdup_printf("x' = %s\ninitial x = 0", CASES[_i].formula);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlModel *model = experiment->model;
    g_autoptr(TlTape) tape = tl_tape_new(model->graph, &model->states[0].rate, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, NULL);
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    double value, slope;
    tl_evaluator_run(evaluator, 0, &CASES[_i].x, NULL, &value);
    tl_jacobian_evaluate(jacobian, 0, &CASES[_i].x, NULL, &slope, NULL);
    ck_assert_double_le(fabs(value - CASES[_i].value), 1e-14 * fabs(value));
    const bool is_by_order = strstr(CASES[_i].formula, "(x, ");
    ck_assert_double_le(fabs(slope - CASES[_i].slope), (is_by_order ? 1e-9 : 1e-13) * fabs(slope));
}
END_TEST

/* ψ″(−½) = 16 − 14ζ(3) */
START_TEST(is_defined_where_it_should_be) {
    ck_assert_double_eq_tol(tl_op_apply(TL_OP_POLYGAMMA, 2, -0.5, 0), -0.82879664423432, 1e-12);
    ck_assert_double_nan(tl_op_apply(TL_OP_POLYGAMMA, 0, -2, 0));
    ck_assert_double_nan(tl_op_apply(TL_OP_BESSELJ, 0.5, -1, 0));
    ck_assert_double_nan(tl_op_apply(TL_OP_BESSELY, 1, -1, 0));
    ck_assert_double_nan(tl_op_apply(TL_OP_BESSELJ, 1e9, 1, 0));
    ck_assert_double_nan(tl_op_apply(TL_OP_BESSELY, NAN, 1, 0));
}
END_TEST

START_TEST(a_model_may_use_the_names_for_its_own_things) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("erfc' = tgamma + lgamma(2) + besselj\nparam tgamma = 3\n"
                           "lgamma(bessely) = 10 bessely\nbesselj = 400\ninitial erfc = 0");
    const TlModel *model = experiment->model;
    ck_assert_double_eq(
        tl_evaluate_once(model->graph, model->states[0].rate, 0, experiment->parameters), 423);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, has_its_value_and_its_derivative, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(cases, is_defined_where_it_should_be);
    tcase_add_test(cases, a_model_may_use_the_names_for_its_own_things);
}
