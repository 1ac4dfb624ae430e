#include "helpers.h"

#include "base/error.h"

static const struct {
    const char *statement, *setting;
    double low, high;
} ranges[] = {
    {"param a = 0.2", "a", 0, 0.5},
    {"param a = 17", "a", 0, 50},
    {"param a = -3", "a", -10, 0},
    {"param a = 0", "a", -1, 1},
    {"param a = 1e-9", "a", 0, 2e-9},
    {"param a = 1e24", "a", 0, 2e24},
    {"param a = 1.7e308", "a", 0, G_MAXDOUBLE},
    {"param a = 5 in [0, 2] marks [-1]", "a", -1, 5},
    {"time 0 to 2e-8", "tau", 0, 2e-9},
    {"", "method.theta", 0, 1},
    {"", "method.terms", 2, 10},
    {"time 0 to 500", "method.h", 0.001, 1},
    {"time 0 to 2e-9\nmethod h = 1e-11", "method.h", 1e-12, 1e-9},
    {"time 0 to 1\nmethod h = 0.1", "method.h", 0.001, 1},
    {"time 0 to 500", "time.end", 5, 5000},
    {"time 1900 to 2000", "time.end", 1901, 2900},
};

START_TEST(a_slider_has_a_round_range) {
    g_autofree char *text =
        g_strconcat("x' = -x(t - tau)\nparam tau = 0\nhistory x = 1\n", ranges[_i].statement, NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    TlSetting setting;
    ck_assert(tl_setting_find(experiment->model, ranges[_i].setting, &setting, NULL));
    ck_assert_str_eq(tl_setting_name(experiment->model, setting), ranges[_i].setting);
    double low, high;
    tl_setting_range(experiment->model, setting, &low, &high);
    ck_assert_double_eq(low, ranges[_i].low);
    ck_assert_double_eq(high, ranges[_i].high);
}
END_TEST

static const char *const slips[][2] = {
    {"tua", "“tau”"},          {"τ", "“tau”"}, {"theta", "“method.theta”"}, {"h", "“method.h”"},
    {"speed", "c, a, b, tau"},
};

START_TEST(an_unknown_setting_names_the_nearest) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    g_autoptr(GError) error = NULL;
    TlSetting setting;
    ck_assert(!tl_setting_find(experiment->model, slips[_i][0], &setting, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_OPTION));
    ck_assert_msg(strstr(error->message, slips[_i][1]), "%s", error->message);
}
END_TEST

static const struct {
    const char *setting;
    double value;
    const char *says;
} refusals[] = {
    {"method.theta", -0.1, "between 0 and 1"},
    {"method.terms", 11, "from 2 to 10"},
    {"method.h", -1, "greater than 0"},
    {"method.h", 4e-9, "10¹¹ steps"},
    {"method.tol", 0, "tolerance"},
    {"time.end", 0, "later than the start"},
    {"c", INFINITY, "c must be a finite"},
};

START_TEST(settings_that_cannot_run_are_refused) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    ck_assert(tl_experiment_check(experiment, NULL));
    tl_test_set(experiment, refusals[_i].setting, refusals[_i].value);
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_experiment_check(experiment, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_OPTION));
    ck_assert_msg(strstr(error->message, refusals[_i].says), "%s", error->message);
}
END_TEST

START_TEST(a_step_must_move_the_time) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 1\nhistory x = 0\ntime 1e16 to 1e16 + 100");
    ck_assert(!tl_experiment_check(experiment, NULL));
    tl_test_set(experiment, "method.h", 10);
    ck_assert(tl_experiment_check(experiment, NULL));
}
END_TEST

START_TEST(the_method_changes_the_run_but_not_the_problem) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    g_autoptr(TlExperiment) copy = tl_experiment_copy(experiment);
    tl_view_set(copy->view, "transient", NULL);
    ck_assert(tl_experiment_same_run(experiment, copy));
    ck_assert(!tl_view_equal(experiment->view, copy->view));
    tl_test_set(copy, "method.theta", 1);
    ck_assert(tl_experiment_same_problem(experiment, copy));
    ck_assert(!tl_experiment_same_run(experiment, copy));
    tl_test_set(copy, "c", 2.3);
    ck_assert(!tl_experiment_same_problem(experiment, copy));
}
END_TEST

static const char numbers[] = "k = -2; half = 1/2; T = 5; n = 3\n"
                              "x' = k*x^n; y' = half; z' = a; w' = 0\n"
                              "param a = 1\n"
                              "history x = pi/2, y = 7, z = a\n"
                              "initial y = 8; w(0) = 4\n"
                              "time 0 to 2T\n";

START_TEST(plain_numbers_and_start_values_follow_the_parameters) {
    static const TlParameter expected[] = {{"a", .kind = TL_PARAMETER_DECLARED, .value = 1},
                                           {"k", .kind = TL_PARAMETER_CONSTANT, .value = -2},
                                           {"n", .kind = TL_PARAMETER_CONSTANT, .value = 3},
                                           {"start.x", .kind = TL_PARAMETER_START, .value = G_PI_2},
                                           {"start.y", .kind = TL_PARAMETER_START, .value = 8},
                                           {"start.w", .kind = TL_PARAMETER_START, .value = 4}};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(numbers);
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->declared_parameter_count, 1);
    ck_assert_uint_eq(model->parameter_count, G_N_ELEMENTS(expected));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        ck_assert_int_eq(model->parameters[i].kind, expected[i].kind);
        ck_assert_str_eq(model->parameters[i].name, expected[i].name);
        ck_assert_double_eq(model->parameters[i].value, expected[i].value);
    }
}
END_TEST

START_TEST(moved_numbers_act_and_are_saved_in_place) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(numbers);
    const TlState *states = experiment->model->states;
    tl_test_set(experiment, "k", 5);
    tl_test_set(experiment, "start.x", -1);
    tl_test_set(experiment, "start.y", 9);
    tl_test_set(experiment, "start.w", 6);
    ck_assert_double_eq(tl_test_value(experiment, states[0].rate, 2), 5 * 8);
    ck_assert_double_eq(tl_test_value(experiment, states[0].history, -1), -1);
    ck_assert_double_eq(tl_test_value(experiment, states[1].history, -1), 7);
    ck_assert_double_eq(tl_test_value(experiment, states[1].initial, 0), 9);
    ck_assert_double_eq(tl_test_value(experiment, states[3].history, -1), 6);
    g_autofree char *saved = tl_experiment_to_text(experiment);
    ck_assert_ptr_nonnull(strstr(saved, "k = 5; half"));
    ck_assert_ptr_nonnull(strstr(saved, "x = -1, y = 7, z = a\ninitial y = 9; w(0) = 6\n"));
}
END_TEST

START_TEST(what_cannot_be_varied_says_why) {
    static const char *const cases[][2] = {
        {"T", "settings depend on"}, {"half", "formula"}, {"start.z", "formula"}};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(numbers);
    g_autoptr(GError) error = NULL;
    TlSetting setting;
    ck_assert(!tl_setting_find(experiment->model, cases[_i][0], &setting, &error));
    ck_assert_msg(strstr(error->message, cases[_i][1]), "%s", error->message);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, plain_numbers_and_start_values_follow_the_parameters);
    tcase_add_test(cases, moved_numbers_act_and_are_saved_in_place);
    tcase_add_loop_test(cases, what_cannot_be_varied_says_why, 0, 3);
    tcase_add_loop_test(cases, a_slider_has_a_round_range, 0, G_N_ELEMENTS(ranges));
    tcase_add_loop_test(cases, an_unknown_setting_names_the_nearest, 0, G_N_ELEMENTS(slips));
    tcase_add_loop_test(cases, settings_that_cannot_run_are_refused, 0, G_N_ELEMENTS(refusals));
    tcase_add_test(cases, a_step_must_move_the_time);
    tcase_add_test(cases, the_method_changes_the_run_but_not_the_problem);
}
