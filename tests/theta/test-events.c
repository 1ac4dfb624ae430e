#include "solver/solver.h"
#include "theta/solution.h"

/* Each counts its firings in n, which is its first state. */
static const struct {
    const char *text;
    double count;
} counts[] = {
    /* From false to true only, and not from a start that holds or lies on the edge. */
    {"x' = cos(t)\nhistory x = 0\nwhen x > 0.5: n = n + 1", 2},
    {"x' = cos(t)\nhistory x = 0\nwhen x > 0: n = n + 1", 1},
    {"x' = cos(t)\nhistory x = 0\nwhen x >= 0: n = n + 1", 1},
    {"x' = t^2\nhistory x = 1\nwhen x > 1: n = n + 1", 0},
    {"x' = 1\nhistory x = 5\nwhen x > 1: n = n + 1", 0},
    {"x' = t > 5\nhistory x = 0\nwhen x > 0: n = n + 1", 1},
    {"x' = cos(t)\nhistory x = 0\nwhen x == 0.5: n = n + 1", 4},
    {"x' = 1\nhistory x = 0\nwhen x == 1.5: x = 0, n = n + 1", 6},
    {"x' = cos(t)\nhistory x = 0\nwhen x > 0.5 and t > 3: n = n + 1", 1},
    /* Inside one step, on the way in and on the way out. */
    {"when (t - 3.0047)^2 < 1e-8: n = n + 1", 1},
    {"when (t - 3.0047)^2 > 1e-8: n = n + 1", 1},
    /* Set times include both ends. */
    {"every 0.1: n = n + 1", 101},
    {"every 0.003 from -1 to 0.01: n = n + 1", 3},
    {"at -1, 0, 5, 10, 11: n = n + 1", 3},
    /* The order of the text, and jumps that fire others: directly, and through a delay. */
    {"at 1: n = n + 1\nat 1: n = 3n\nevery 5 from 1: n = n + 1", 5},
    {"when k > 0: n = n + 1\nat 0: k = 1\nparam k = 0", 1},
    {"when k >= 2: n = n + 1, k = 0\nevery 1 from 1: k = k + 1\nparam k = 0", 5},
    {"x' = 0\nhistory x = 0\nat 1.005: x = 1\nwhen x(t - 2.001) > 0.9: n = t", 3.006},
    /* With indices, and on the derivative of a second-order equation. */
    {"u[i]' = i for i = 1..3\nhistory u[i] = 0 for i = 1..3\n"
     "when u[i] > 1.9: u[i] = 0, n = n + 1 for i = 1..3",
     5 + 10 + 15},
    {"x'' = -2\nx(0) = 1\nx'(0) = 0\nwhen x < 0: x' = -x', n = n + 1", 5},
    /* A ball that an event lays to rest has no Zeno point. */
    {"x' = v\nv' = -g\nparam g = 2\nhistory x = 1, v = 0\n"
     "when x < 0: v = if(v < -1e-5, -v/2, 0), g = 2*(v < -1e-5), n = n + 1",
     19},
    /* The equation has no value beyond the event. */
    {"x' = -1 + 0*log(x)\nhistory x = 1\nwhen x < 0.001: x = 1, n = n + 1", 10},
};

START_TEST(an_event_fires_as_often_as_it_should) {
    g_autofree char *text = g_strconcat("n' = 0\nhistory n = 0\n", counts[_i / 2].text, NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    experiment->method.kind = _i % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    const double count = tl_test_last_value(experiment, 0);
    ck_assert_msg(fabs(count - counts[_i / 2].count) < 1e-12, "%s: %.15g", text, count);
}
END_TEST

static const struct {
    const char *event;
    double floor, restitution, step;
} balls[] = {
    {"when x < f: v = -k*v", 0, 0.8, 0.01},     {"when x < f: v = -k*v", 100, 0.8, 0.01},
    {"when x <= f: v = -k*v", 0, 0.001, 0.01},  {"when x < f: v = -k*v", 1, 0.99, 0.1},
    {"when x < f: v = -k*v, x = f", 0, 0.5, 3}, {"when x == f: v = -k*v", 0, 0.8, 0.01},
};

START_TEST(a_ball_stops_just_before_its_zeno_point) {
    g_autofree char *text =
        g_strconcat("x' = v\nv' = -2\nparam f = 0, k = 0\ninitial x = f + 1, v = 0\n"
                    "time 0 to 300\n",
                    balls[_i].event, NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const double k = balls[_i].restitution, point = (1 + k) / (1 - k);
    tl_test_set(experiment, "f", balls[_i].floor);
    tl_test_set(experiment, "k", k);
    experiment->method.step = balls[_i].step;
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, TL_STOP_ZENO);
    ck_assert_double_eq_tol(solution->outcome.time, point, 1e-5 * point);
    for (size_t i = 0; i < solution->count; i++)
        ck_assert_double_ge(solution->values[i], balls[_i].floor - 1e-12);
}
END_TEST

static const struct {
    const char *text;
    TlStop stop;
    double time;
} endings[] = {
    {"x' = m\nwhen x > 1: m = -1\nwhen x < 1: m = 1\nparam m = 1", TL_STOP_ZENO, 1},
    {"x' = 1\nwhen x > 1: x = -1\nwhen x < -0.5: x = 2", TL_STOP_ZENO, 1},
    {"x' = 1\nevery 1e-300: x = 0", TL_STOP_SCHEDULE, 0},
    {"x' = 1\nevery p: x = 0\nparam p = -1", TL_STOP_SCHEDULE, 0},
    {"x' = 1\nat 2: x = log(-x)", TL_STOP_UNDEFINED, 2},
    {"x' = 1\nat 2: x = x(t + 1)", TL_STOP_FUTURE, 2},
    {"x' = 1\nat 0: stop", TL_STOP_EVENT, 0},
    {"x' = 1\nat 3: stop", TL_STOP_EVENT, 3},
    {"x' = 1\nwhen x > pi: stop", TL_STOP_EVENT, G_PI},
};

START_TEST(a_run_that_events_end_names_the_cause) {
    g_autofree char *text = g_strconcat(endings[_i].text, "\nhistory x = 0", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, endings[_i].stop);
    ck_assert_double_eq_tol(solution->outcome.time, endings[_i].time, 1e-9);
    if (endings[_i].stop == TL_STOP_EVENT)
        ck_assert_double_eq(solution->times[solution->count - 1], solution->outcome.time);
}
END_TEST

START_TEST(nothing_is_interpolated_across_a_jump) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = 1\nat 0.25: x = 10\nat 0.55: x = -1, stop\nhistory x = 0\nmethod h = 0.1");
    static const double times[] = {0.24, 0.25, 0.26, 0.54, 0.55, 0.56};
    static const double expected[] = {0.24, 10, 10.01, 10.29, -1};
    double values[G_N_ELEMENTS(times)];
    g_autoptr(TlSolver) run = tl_solver_new(experiment, (size_t[]){0}, 1);
    const TlEventLog *log = tl_solver_log_events(run);
    ck_assert_uint_eq(tl_solver_sample(run, times, G_N_ELEMENTS(times), (double *[]){values}, NULL),
                      G_N_ELEMENTS(expected));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        ck_assert_double_eq_tol(values[i], expected[i], 1e-12);
    ck_assert_uint_eq(log->firings->len, 2);
    ck_assert_double_eq(g_array_index(log->firings, TlFiring, 1).time, 0.55);
    ck_assert_double_eq_tol(*tl_event_log_before(log, 1), 10.3, 1e-12);
    ck_assert_double_eq(*tl_event_log_after(log, 1), -1);
}
END_TEST

START_TEST(every_method_ends_with_a_row_at_a_stop) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 1\nwhen x > pi: stop\nhistory x = 0\nmethod h = 1");
    experiment->method.kind = _i;
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_uint_eq(solution->count, 5);
    ck_assert_double_eq_tol(solution->times[4], G_PI, 1e-9);
    ck_assert_double_eq_tol(solution->values[4], G_PI, 1e-9);
}
END_TEST

START_TEST(a_past_value_in_an_output_is_on_one_side_of_a_jump) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "m' = 0\nevery 0.777: m = 1 - m\noutput late = m(t - 1.2345)\nhistory m = 0");
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 1);
    for (size_t i = 0; i < solution->count; i++) {
        const double flips = fmax(floor((solution->times[i] - 1.2345) / 0.777) + 1, 0);
        ck_assert_double_eq(solution->values[i], fmod(flips, 2));
    }
}
END_TEST

/* A reset at the threshold only moves the path: y and its twin take the same noise. */
START_TEST(a_split_step_keeps_its_noise) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = 1 + w\ntwin' = 1 + w\nnoise w\nwhen y > 1: y = y - 1, n = n + 1\nparam n = 0\n"
        "history y = 0, twin = 0\ntime 0 to 30");
    g_autoptr(TlExperiment) plain =
        tl_test_experiment("y' = 1 + w\nnoise w\nhistory y = 0\ntime 0 to 30");
    const double resets = tl_test_last_value(experiment, 2),
                 expected = tl_test_last_value(plain, 0);
    ck_assert_double_gt(resets, 10);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 1), expected, 1e-10);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0) + resets, expected, 1e-10);
}
END_TEST

/* The first is XPPAUT's idiom for repeated doses. The times are nodes only to within rounding. */
static const char *const on_nodes[] = {
    "when t > next: x = x + 1, next = next + 0.7\nparam next = 0.7",
    "when t - next == 0: x = x + 1, next = next + 0.7\nparam next = 0.7",
    "when t >= 0.7*(x + 1) and x >= 0: x = x + 1",
    /* The delay makes the reference end its steps on the same times. */
    "when t > 0.7*(x + 1): x = x + 1\ny' = -y(t - 0.7)\nhistory y = 1",
};

START_TEST(a_row_on_a_condition_of_time_has_the_value_after_it) {
    g_autofree char *text =
        g_strconcat("x' = 0\nhistory x = 0\ntime 0 to 7.1\n", on_nodes[_i / 3], NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    tl_test_set_method(experiment, (TlMethodKind)(_i % 3), 0.5, 0.05);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_uint_eq(solution->count, 143);
    for (size_t i = 0; i < solution->count; i++)
        ck_assert_msg(solution->values[i] == floor((double)i / 14), "%s: node %zu", text, i);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_row_on_a_condition_of_time_has_the_value_after_it, 0,
                        3 * G_N_ELEMENTS(on_nodes));
    tcase_add_loop_test(cases, an_event_fires_as_often_as_it_should, 0, 2 * G_N_ELEMENTS(counts));
    tcase_add_loop_test(cases, a_ball_stops_just_before_its_zeno_point, 0, G_N_ELEMENTS(balls));
    tcase_add_loop_test(cases, a_run_that_events_end_names_the_cause, 0, G_N_ELEMENTS(endings));
    tcase_add_test(cases, nothing_is_interpolated_across_a_jump);
    tcase_add_loop_test(cases, every_method_ends_with_a_row_at_a_stop, 0, TL_METHOD_REFERENCE + 1);
    tcase_add_test(cases, a_past_value_in_an_output_is_on_one_side_of_a_jump);
    tcase_add_test(cases, a_split_step_keeps_its_noise);
}
