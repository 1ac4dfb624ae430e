#include "adaptive/sample.h"

#define BALL "x' = v\nv' = -2\ninitial x = 1, v = 0\ntime 0 to 500\n"
#define COUNTER "\nn' = 0\ninitial n = 0"

/* The quantity n at the end of the run. */
static const struct {
    const char *text;
    double n;
} RESULTS[] = {
    /* Only from false to true, and not from the edge. */
    {"x' = 1\ninitial x = 1\nwhen x > 0: n = n + 1" COUNTER, 0},
    {"x' = 1\ninitial x = 0\nwhen x > 0: n = n + 1" COUNTER, 0},
    {"x' = t^4\ninitial x = 1\nwhen x > 1: n = n + 1" COUNTER, 0},
    {"x' = 1\ninitial x = 0\nwhen x >= 0: n = n + 1" COUNTER, 0},
    {"x' = 2t - 1e-3\ninitial x = 0\nwhen x > 0: n = t" COUNTER, 1e-3},
    {"x' = t > 2\ninitial x = 0\nwhen x > 0: n = t" COUNTER, 2},
    {"x' = cos(t)\ninitial x = 0\nwhen x == 0: n = n + 1" COUNTER, 3},
    {"x' = 1\ninitial x = 0\nwhen x == 0.9: x = 0, n = n + 1" COUNTER, 11},
    {"when sin(100t) > 0.9999: n = n + 1" COUNTER, 159},
    {"x' = 1\ninitial x = 0\nwhen x > 2 and sin(x) > 0: n = n + t" COUNTER, 2 + 2 * G_PI},
    /* Set times include both ends. */
    {"every 0.1: n = n + 1" COUNTER, 101},
    {"every 1 from 2.5 to 4.5: n = n + t" COUNTER, 10.5},
    {"at 0, 10: n = n + 1" COUNTER, 2},
    /* One instant: the text's order, and jumps that make a condition true. */
    {"at 1: n = n + 1\nat 1: n = 10n" COUNTER, 10},
    {"x' = 0\ninitial x = 0\nwhen x >= 3: n = t\nevery 1.5 from 1.5: x = x + 1" COUNTER, 4.5},
    /* Conditions and assignments that read the past, an integral or a past rate. */
    {"x' = 1\nhistory x = t\nwhen x(t - 1) > 2: n = x(t/2)" COUNTER, 1.5},
    {"x' = 0\nhistory x = 0\nat 1: x = 1\nwhen x(t - 2) > 0.5: n = t" COUNTER, 3},
    {"x' = 1\nhistory x = 0\nwhen integral(x(s), s, t - 4, t) > 2: n = t" COUNTER, 2},
    {"x' = t\nhistory x = 0\nwhen x'(t - 1) > 2: n = t" COUNTER, 3},
    /* A jump is carried through delays that are short, vary, or follow the state. */
    {"x' = 0\nn' = x(t - 1e-3)\nhistory x = 0, n = 0\nat 3: x = 1", 6.999},
    {"x' = 0\nn' = x(t - 1e-12)\nhistory x = 0, n = 0\nat 3: x = 1", 7},
    {"x' = 0\nn' = x(t/2)\nhistory x = 0, n = 0\nat 3: x = 1", 4},
    {"x' = 0\ny' = 0.5\nn' = x(y(t))\nhistory x = 0, y = 0, n = 0\nat 3: x = 1", 4},
    /* A kick off a sliding mode, doses to a stiff state, and a condition on a sliding guard. */
    {"x' = -sign(x)\nn' = x\ninitial x = 0.5, n = 0\nat 3: x = 2", 2.125},
    {"x' = -1e6(x - 1)\nn' = x - 1\ninitial x = 1, n = 0\nevery 1 from 0.5: x = x + 1e5", 1},
    /* Firings that crowd but end: the model stops the ball, and a chirp only gets faster. */
    {"x' = v\nv' = -g\nparam g = 2\ninitial x = 1, v = 0\nwhen x < 0: v = -v/2\nwhen x < 1e-20 and "
     "abs(v) < 1e-5 and t > 1 and v > 0: g = 0, v = 0, n = 1" COUNTER,
     1},
    {"when sin(10t^2) > 0: n = n + 1" COUNTER, 159},
    {BALL "when x == 0: v = -v, n = n + 1" COUNTER, 250},
};

START_TEST(events_fire_as_they_should) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RESULTS[_i].text);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    const size_t n = tl_model_find_quantity(experiment->model, "n");
    ck_assert_double_eq_tol(sample_at(reference, n, experiment->end), RESULTS[_i].n, 1e-8);
}
END_TEST

/* With the restitution k, the bounces end at (1 + k)/(1 − k). */
static const struct {
    const char *text;
    TlStop stop;
    double time;
} ENDINGS[] = {
    {BALL "when x < 0: v = -0.5v", TL_STOP_ZENO, 3},
    {BALL "when x < 0: v = -0.99v", TL_STOP_ZENO, 199},
    {BALL "when x < 0: v = -0.01v", TL_STOP_ZENO, 1.01 / 0.99},
    {BALL "when x < 0: x = 0, v = -0.5v", TL_STOP_ZENO, 3},
    {BALL "when x <= 0: x = 0, v = -0.5v", TL_STOP_ZENO, 3},
    {BALL "when x == 0: v = -0.5v", TL_STOP_ZENO, 3},
    {BALL "when x + 5 < 5: v = -0.5v", TL_STOP_ZENO, 3},
    {"x' = v\nv' = -2\ninitial x = 101, v = 0\nwhen x < 100: v = -0.5v", TL_STOP_ZENO, 3},
    {"x' = u\nu' = 0\ninitial x = 0, u = 1\nwhen x > 1: u = -1\nwhen x < 1: u = 1", TL_STOP_ZENO,
     1},
    {"x' = 1\ninitial x = 0\nwhen x > 1: x = -1\nwhen x < -0.5: x = 2", TL_STOP_ZENO, 1},
    {"x' = 1\ninitial x = 0\nevery 1e-300: x = 0", TL_STOP_SCHEDULE, 0},
    {"x' = 1\ninitial x = 0\nat 2: x = ln(-x)", TL_STOP_UNDEFINED, 2},
    {"x' = 1\ninitial x = 0\nat 0: stop", TL_STOP_EVENT, 0},
    {"x' = x^2\ninitial x = 1\nwhen x > 100: stop", TL_STOP_EVENT, 0.99},
};

START_TEST(a_run_ends_where_it_must) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(ENDINGS[_i].text);
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, ENDINGS[_i].stop);
    ck_assert_double_eq_tol(outcome.time, ENDINGS[_i].time, 1e-6 * ENDINGS[_i].time + 1e-12);
}
END_TEST

START_TEST(a_row_at_an_event_has_the_value_after_it) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = 0\nevery 0.1: x = x + 1\noutput old = x(t - 0.3)\nhistory x = 0\ntime 0 to 3");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, _i ? TL_KEEP_ALL : TL_KEEP_NEEDED);
    if (_i)
        sample_at(reference, 0, 3);
    for (int k = 0; k <= 30; k++) {
        ck_assert_double_eq(sample_at(reference, 0, k / 10.0), k + 1);
        ck_assert_double_eq(sample_at(reference, 1, k / 10.0), MAX(k - 2, 0));
    }
}
END_TEST

START_TEST(the_log_has_both_sides_of_each_jump) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        BALL "when x < 0: v = -0.5v\nat 2.25: stop\noutput energy = v^2/2 + 2x\nmethod reference");
    const size_t quantities[] = {1, 2};
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, quantities, 2);
    const TlEventLog *log = tl_solver_log_events(solver);
    double time = 5, v, energy;
    ck_assert_uint_eq(tl_solver_sample(solver, &time, 1, (double *[]){&v, &energy}, NULL), 0);
    ck_assert_uint_eq(log->firings->len, 3);
    for (size_t i = 0; i < 2; i++) {
        const double speed = i ? 1 : 2;
        ck_assert_double_eq_tol(g_array_index(log->firings, TlFiring, i).time, 1.0 + (double)i,
                                1e-12);
        ck_assert_double_eq_tol(tl_event_log_before(log, i)[0], -speed, 1e-12);
        ck_assert_double_eq_tol(tl_event_log_after(log, i)[0], speed / 2, 1e-12);
        ck_assert_double_eq_tol(tl_event_log_after(log, i)[1], speed * speed / 8, 1e-12);
    }
    time = 2.25;
    ck_assert_uint_eq(tl_solver_sample(solver, &time, 1, (double *[]){&v, &energy}, NULL), 1);
    ck_assert_int_eq(tl_solver_outcome(solver).stop, TL_STOP_EVENT);
}
END_TEST

/* Each jump of s bends v a delay later, but no delay reads v, so the breaking point ends there. */
START_TEST(a_break_is_followed_only_where_it_can_go) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("v' = s(t - 0.1*pi)\ns' = 0\nevery 1 from 1: s = s + 1\nhistory v = 0, "
                           "s = 0\ntime 0 to 100");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    ck_assert_double_eq_tol(sample_at(reference, 0, 100), 99 * (50 - 0.1 * G_PI), 1e-8);
    /* Four steps a period, of 15 evaluations, where eight orders of repeats would take nine. */
    ck_assert_uint_le(tl_solver_evaluations(reference), 7000);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_break_is_followed_only_where_it_can_go);
    tcase_add_loop_test(cases, events_fire_as_they_should, 0, G_N_ELEMENTS(RESULTS));
    tcase_add_loop_test(cases, a_run_ends_where_it_must, 0, G_N_ELEMENTS(ENDINGS));
    tcase_add_loop_test(cases, a_row_at_an_event_has_the_value_after_it, 0, 2);
    tcase_add_test(cases, the_log_has_both_sides_of_each_jump);
}
