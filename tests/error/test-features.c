#include "analysis/error/true-solution.h"
#include "base/error.h"
#include "solver/problem.h"
#include "support/support.h"

static const struct {
    const char *rate;
    TlFeatures features;
} CASES[] = {
    {"-x + abs(x)", 0},
    {"-x(t - 1)", TL_FEATURE_CONSTANT_DELAY},
    {"-x(t - 2 - sin(t))", TL_FEATURE_TIME_DEPENDENT_DELAY},
    {"-x(t/2)", TL_FEATURE_TIME_DEPENDENT_DELAY | TL_FEATURE_UNBOUNDED_DELAY},
    {"-x(t - x^2)", TL_FEATURE_STATE_DEPENDENT_DELAY},
    {"sin(t) - x(t - 1)", TL_FEATURE_FORCING | TL_FEATURE_CONSTANT_DELAY},
    {"if(t < 1, x, -x)", TL_FEATURE_FORCING | TL_FEATURE_TIME_SWITCH},
    {"mod(x, 2)", TL_FEATURE_STATE_SWITCH},
};

START_TEST(each_feature_is_listed_and_can_be_refused) {
    g_autofree char *text = g_strdup_printf("x' = %s\nhistory x = 1", CASES[_i].rate);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlFeatures features = CASES[_i].features;
    ck_assert_uint_eq(tl_problem_features(experiment, ~0U), features);
    ck_assert(tl_problem_check(experiment, features, "Shooting", NULL));
    for (TlFeatures one = 1; one <= features; one *= 2) {
        g_autoptr(GError) error = NULL;
        ck_assert_int_eq(tl_problem_check(experiment, ~one, "Shooting", &error), !(features & one));
        ck_assert(!error || (error->code == TL_ERROR_OPTION &&
                             g_str_has_prefix(error->message, "Shooting cannot handle")));
    }
}
END_TEST

START_TEST(noise_beside_a_neutral_term_is_refused_in_words) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 0.3*x'(t - 1) - x\nz' = w - z\nnoise w\nhistory x = 1, z = 0");
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_solver_check(experiment, &error));
    ck_assert(g_str_has_prefix(error->message, "NIM cannot handle noise together with neutral"));
}
END_TEST

/* Also where the reference runs only to measure the error of a method that has a step. */
START_TEST(advice_for_the_reference_names_no_step) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = -x(t - 1)\nhistory x = 1");
    const TlStop stops[] = {TL_STOP_MEMORY, TL_STOP_BLOW_UP, TL_STOP_STEP_TOO_SMALL};
    for (size_t i = 0; i < G_N_ELEMENTS(stops); i++) {
        const TlOutcome outcome = {stops[i], 1, 0};
        g_autofree char *advice = tl_true_solution_describe_stop(&outcome, experiment);
        ck_assert_msg(!strstr(advice, "larger step") && !strstr(advice, "smaller step"), "%s",
                      advice);
    }
    g_autofree char *own = tl_outcome_describe(&(TlOutcome){TL_STOP_MEMORY, 1, 0}, experiment);
    ck_assert_ptr_nonnull(strstr(own, "larger step"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, noise_beside_a_neutral_term_is_refused_in_words);
    tcase_add_test(cases, advice_for_the_reference_names_no_step);
    tcase_add_loop_test(cases, each_feature_is_listed_and_can_be_refused, 0, G_N_ELEMENTS(CASES));
}
