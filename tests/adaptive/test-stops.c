#include "adaptive/sample.h"

typedef struct {
    const char *text;
    TlStop stop;
    double time;
    size_t state;
} Ending;

static const Ending ENDINGS[] = {
    {"y' = y^2\ninitial y = 1", TL_STOP_BLOW_UP, 1, 0},
    {"x' = -x\ny' = 1 + y^2\ninitial x = 1, y = 0", TL_STOP_BLOW_UP, G_PI_2, 1},
    {"y' = exp(y)\ninitial y = 0", TL_STOP_BLOW_UP, 1, 0},
    {"y' = -y^2*y(t - 5)\nhistory y = 1e-24\ninitial y = -1e24", TL_STOP_BLOW_UP, 1, 0},
    {"y' = 1/(2 - t)\ninitial y = 0", TL_STOP_BLOW_UP, 2, 0},
    {"y' = 1/(2 - t)^2\ninitial y = 0", TL_STOP_BLOW_UP, 2, 0},
    {"y' = tan(t)\ninitial y = 0", TL_STOP_BLOW_UP, G_PI_2, 0},
    {"y' = y(t + 1)\nhistory y = 1", TL_STOP_FUTURE, 0, 0},
    {"param tau = -1e-6\nx' = 1\ny' = y(t - tau)\nhistory x = 0, y = 1", TL_STOP_FUTURE, 0, 1},
    {"y' = -y(2t - 3)\nhistory y = 1", TL_STOP_FUTURE, 3, 0},
    {"x' = 2\ny' = y(x(t) - 4)\nhistory x = 0, y = 1", TL_STOP_FUTURE, 4, 1},
    {"y' = if(t < 2, 1, y(t + 1))\nhistory y = 1", TL_STOP_FUTURE, 2, 0},
    {"y' = sqrt(3 - t)\ninitial y = 0", TL_STOP_UNDEFINED, 3, 0},
    {"x' = -1\ny' = ln(x)\ninitial x = 2, y = 0", TL_STOP_UNDEFINED, 2, 1},
    {"y' = 1/y\ninitial y = 0", TL_STOP_UNDEFINED, 0, 0},
    {"param a = -1\ny' = 1\ninitial y = ln(a)", TL_STOP_UNDEFINED, 0, 0},
    {"y' = y(t - 2)\nhistory y = sqrt(-1 - t)\ninitial y = 0", TL_STOP_UNDEFINED, 1, 0},
    {"param a = -1\ny' = y(t - sqrt(a))\nhistory y = 1", TL_STOP_UNDEFINED, 0, 0},
    /* The slope becomes infinite while the state stays small. */
    {"y' = -1/y\ninitial y = 2", TL_STOP_STEP_TOO_SMALL, 2, TL_NOT_FOUND},
    /* Chatter on a switch that looks into the past. */
    {"y' = -sign(y(t - 1e-10))\nhistory y = 1", TL_STOP_STEP_TOO_SMALL, 1, TL_NOT_FOUND},
};

START_TEST(a_run_stops_at_the_right_time_for_the_right_reason) {
    const Ending *ending = &ENDINGS[_i];
    g_autoptr(TlExperiment) experiment = tl_test_experiment(ending->text);
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, ending->stop);
    ck_assert_double_eq_tol(outcome.time, ending->time, 1e-5);
    ck_assert_uint_eq(outcome.state, ending->state);
}
END_TEST

START_TEST(switches_that_come_ever_faster_are_followed_for_a_while) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = mod(floor(1/(1 - t)), 2)\ninitial y = 0");
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, TL_STOP_STEP_TOO_SMALL);
    const double switch_count = 1 / (1 - outcome.time);
    ck_assert(switch_count > 1e3 && switch_count < 1e6);
}
END_TEST

START_TEST(growth_beyond_the_doubles_is_a_blow_up) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = y\ninitial y = 1\ntime 0 to 1000");
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, TL_STOP_BLOW_UP);
    ck_assert_double_eq_tol(outcome.time, log(G_MAXDOUBLE), 10);
}
END_TEST

START_TEST(the_times_before_a_stop_are_delivered) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = y^2\ninitial y = 1");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double times[] = {0, 0.5, 0.99, 1.5, 2};
    const size_t state = 0;
    double values[G_N_ELEMENTS(times)], *column = values;
    tl_solver_select(reference, &state, 1);
    ck_assert_uint_eq(tl_solver_sample(reference, times, 5, &column, NULL), 3);
    ck_assert_double_eq_tol(values[2], 100, 1e-5);
    ck_assert_double_eq_tol(sample_at(reference, 0, 0.5), 2, 1e-9);
    ck_assert_int_eq(tl_solver_outcome(reference).stop, TL_STOP_NONE);
}
END_TEST

START_TEST(an_output_that_looks_ahead_stops_only_those_who_ask_for_it) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = 1\ninitial y = 0\noutput ahead = if(t < 2, 0, y(t + 1))");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double times[] = {1, 3};
    const size_t output = 1;
    double values[2], *column = values;
    tl_solver_select(reference, &output, 1);
    ck_assert_uint_eq(tl_solver_sample(reference, times, 2, &column, NULL), 1);
    ck_assert_int_eq(tl_solver_outcome(reference).stop, TL_STOP_FUTURE);
    ck_assert_double_eq_tol(sample_at(reference, 0, 10), 10, 1e-12);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_run_stops_at_the_right_time_for_the_right_reason, 0,
                        G_N_ELEMENTS(ENDINGS));
    tcase_add_test(cases, switches_that_come_ever_faster_are_followed_for_a_while);
    tcase_add_test(cases, growth_beyond_the_doubles_is_a_blow_up);
    tcase_add_test(cases, the_times_before_a_stop_are_delivered);
    tcase_add_test(cases, an_output_that_looks_ahead_stops_only_those_who_ask_for_it);
}
