#include "theta/solution.h"

#include <string.h>

static const struct {
    const char *text;
    TlStop stop;
    double earliest, latest;
} CASES[] = {
    /* The step's fault. */
    {"x' = -1000x + 500x(t - 1)\nhistory x = 1\nmethod theta = 1", TL_STOP_UNSTABLE, 1, 2},
    {"y' = -1e9*y\ny(0) = 1", TL_STOP_UNSTABLE, 0, 0.2},
    {"y' = -1e9*heav(t - 5)*y\ny(0) = 1", TL_STOP_UNSTABLE, 5, 5.2},
    {"y' = -y^3\ny(0) = 10\nmethod h = 0.5", TL_STOP_UNSTABLE, 0, 2},
    {"x' = v\nv' = -1e6*x\ninitial x = 1, v = 0", TL_STOP_UNSTABLE, 0, 2},
    {"x' = v\nv' = 1000(1 - x^2)*v - x\ninitial x = 2, v = 0", TL_STOP_UNSTABLE, 0, 1},
    {"y' = 1e7*(y^2 - y^3)\ny(0) = 1e-7", TL_STOP_UNSTABLE, 0.9, 1.2},
    {"y' = -10y*log(y)\ny(0) = 9\nmethod h = 0.5", TL_STOP_UNSTABLE, 0, 0},
    {"y' = -1000y\ny(0) = 1\nmethod implicit, theta = 0.1, h = 0.01", TL_STOP_UNSTABLE, 1, 6},
    {"y' = y^2\ny(0) = 1\ntime 0 to 0.9\nmethod implicit, theta = 1, h = 0.3", TL_STOP_NEWTON, 0,
     0},
    /* The equation's. */
    {"y' = y^2\ny(0) = 1", TL_STOP_BLOW_UP, 1, 1.1},
    {"y' = y^2\ny(0) = 1\nmethod h = 0.5", TL_STOP_BLOW_UP, 1, 4},
    {"y' = y^2\ny(0) = 1\nmethod implicit", TL_STOP_BLOW_UP, 0.9, 1},
    {"y' = y^3\ny(0) = 1\nmethod implicit, theta = 1", TL_STOP_BLOW_UP, 0.4, 0.5},
    {"y' = exp(y)\ny(0) = 0", TL_STOP_BLOW_UP, 1, 1.1},
    {"y' = 100y\ny(0) = 1", TL_STOP_BLOW_UP, 6, 8},
    {"y' = 100y\ny(0) = 1\nmethod implicit", TL_STOP_BLOW_UP, 6, 8},
    {"y' = 1e6*y\ny(0) = 1", TL_STOP_BLOW_UP, 0, 1},
    {"y' = -50y(t - 0.1)\nhistory y = 1\ntime 0 to 200", TL_STOP_BLOW_UP, 70, 90},
    {"y' = sqrt(2 - t)\ny(0) = 1", TL_STOP_UNDEFINED, 2, 2},
    {"y' = sqrt(2 - t)\ny(0) = 1\nmethod implicit", TL_STOP_UNDEFINED, 2, 2},
    {"y' = -sqrt(y)\ny(0) = 1", TL_STOP_UNDEFINED, 1.9, 2.1},
    {"y' = 1/(t - 1)\ny(0) = 1", TL_STOP_UNDEFINED, 0.98, 1},
    {"y' = sin(t)/t\ny(0) = 1", TL_STOP_UNDEFINED, 0, 0},
    {"y' = y(t - 1)\nhistory y = sqrt(t)", TL_STOP_UNDEFINED, 0, 0},
    {"y' = y\nparam a = -1\ny(0) = log(a)", TL_STOP_UNDEFINED, 0, 0},
    {"y' = y(t - tau)\nparam tau = -1\nhistory y = 1", TL_STOP_FUTURE, 0, 0},
    {"y' = -y(2t - 3)\nhistory y = 1", TL_STOP_FUTURE, 3, 3},
    {"y' = -y(2t - 3)\nhistory y = 1\nmethod implicit", TL_STOP_FUTURE, 3, 3},
    {"y' = -1 + 0*y(t - y)\nhistory y = 1", TL_STOP_FUTURE, 0.99, 1.01},
    {"y' = if(t < 2, 1, y(t + 1))\nhistory y = 1", TL_STOP_FUTURE, 1.98, 2},
};

START_TEST(says_when_and_why_a_run_stopped) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(CASES[_i].text);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, CASES[_i].stop);
    ck_assert_double_ge(solution->outcome.time, CASES[_i].earliest);
    ck_assert_double_le(solution->outcome.time, CASES[_i].latest);
    for (size_t i = 0; i < solution->count; i++)
        ck_assert(isfinite(solution->values[i]));
    if (solution->count > 0)
        ck_assert_double_eq(solution->times[solution->count - 1], solution->outcome.time);
}
END_TEST

static void assert_message_has(const char *text, const char *words) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    g_autofree char *message = tl_outcome_describe(&solution->outcome, experiment);
    ck_assert_msg(message && strstr(message, words), "%s", message);
}

START_TEST(names_the_step_or_the_state) {
    assert_message_has("y' = -y^3\ny(0) = 10\nmethod theta = 1, h = 0.5",
                       "h = 0.5 is too large for θ = 1 here");
    assert_message_has("x' = -x\ny' = y^2\ninitial x = 1, y = 1", "y grows beyond every bound");
    assert_message_has("x' = -x\nz' = log(1 - t)\ninitial x = 1, z = 1", "of z is undefined");
    assert_message_has("x' = z(2t)\nz' = 1\ninitial x = 1, z = 1", "of z that lies in the future");
}
END_TEST

/* With 17 delayed states the past has room for 2¹⁹ nodes, and the long delay needs 530,000. */
START_TEST(stops_when_the_past_does_not_fit) {
    g_autoptr(GString) text =
        g_string_new("x' = -x(t - 5.3)\nhistory x = 1\nmethod h = 1e-5, terms = 2\n");
    for (int i = 0; i < 16; i++)
        g_string_append_printf(text, "y%d' = y%d(t - 1)\nhistory y%d = 1\n", i, i, i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, TL_STOP_MEMORY);
    ck_assert_double_eq_tol(solution->outcome.time, 5.3, 2e-5);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, says_when_and_why_a_run_stopped, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(cases, names_the_step_or_the_state);
    tcase_add_test(cases, stops_when_the_past_does_not_fit);
}
