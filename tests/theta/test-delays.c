#include "solver/theta/stepper.h"
#include "theta/solution.h"

static const TlMethodKind KINDS[] = {TL_METHOD_NIM, TL_METHOD_IMPLICIT};

static double error_with(TlExperiment *experiment, double step_count, size_t quantity,
                         double true_solution) {
    experiment->method.step = (experiment->end - experiment->start) / step_count;
    return fabs(tl_test_last_value(experiment, quantity) - true_solution) /
           fmax(1, fabs(true_solution));
}

/* A jump between nodes costs an order, so this asks for little more than first order. */
static void assert_converges(const char *path, const char *text, const GMatchInfo *expectation,
                             TlMethodKind kind) {
    g_auto(GStrv) words = g_match_info_fetch_all(expectation);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const size_t quantity = tl_model_find_quantity(experiment->model, words[1]);
    experiment->end = g_ascii_strtod(words[2], NULL);
    experiment->method.kind = kind;
    experiment->method.theta = 0.5;
    const double true_solution = g_ascii_strtod(words[3], NULL);
    const double coarse = error_with(experiment, 2011, quantity, true_solution);
    const double fine = error_with(experiment, 64007, quantity, true_solution);
    ck_assert_msg(fine < 1e-4 && (fine < coarse / 4 || fine < 1e-9), "%s, %s: errors %g and %g",
                  path, words[0], coarse, fine);
}

START_TEST(converges_to_every_known_answer) {
    g_autofree char *folder = tl_test_path("tests/data/problems");
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    g_autoptr(GRegex) pattern = g_regex_new("# expect (\\w+) at (\\S+) = (\\S+)", 0, 0, NULL);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autofree char *text = NULL;
        ck_assert(g_file_get_contents(path, &text, NULL, NULL));
        g_autoptr(GMatchInfo) match = NULL;
        for (g_regex_match(pattern, text, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL), count++)
            assert_converges(name, text, match, KINDS[_i]);
    }
    ck_assert_uint_ge(count, 20);
}
END_TEST

/* Each is made so that y = sin t. */
static const char *const DELAYED_TIMES[] = {
    "t - 1",                               /* on the grid */
    "t - pi/3",                            /* off it */
    "t - 0.00001",                         /* inside the step */
    "t - 1 - sin(2t)/2",                   /* varying */
    "t - sin(t)^2",                        /* vanishing again and again */
    "t/2",                                 /* unbounded */
    "t - 1 - Y/2",                         /* by the state */
    "t - Y^2",                             /* by the state, and vanishing */
    "t - 1.5 - y(t - 0.5) + sin(t - 0.5)", /* by a past value */
};

static TlExperiment *manufacture(const char *delayed_time) {
    g_autoptr(GString) by_state = g_string_new(delayed_time);
    g_autoptr(GString) by_solution = g_string_new(delayed_time);
    g_string_replace(by_state, "Y", "y", 0);
    g_string_replace(by_solution, "Y", "sin(t)", 0);
    g_string_replace(by_solution, "y(", "sin(", 0);
    g_autofree char *text =
        g_strdup_printf("y' = cos(t) - (y - sin(t)) - (y(%s) - sin(%s))/2\nhistory y = sin(t)\n"
                        "time 0 to 4.003",
                        by_state->str, by_solution->str);
    return tl_test_experiment(text);
}

static double largest_error(TlExperiment *experiment, double step) {
    experiment->method.step = step;
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, TL_STOP_NONE);
    double largest = 0;
    for (size_t i = 0; i < solution->count; i++)
        largest = fmax(largest, fabs(solution->values[i] - sin(solution->times[i])));
    return largest;
}

START_TEST(keeps_its_order_with_every_kind_of_delay) {
    g_autoptr(TlExperiment) experiment = manufacture(DELAYED_TIMES[_i / 2]);
    experiment->method.kind = KINDS[_i % 2];
    for (int order = 1; order <= 2; order++) {
        experiment->method.theta = 1.0 / order;
        const double ratio = largest_error(experiment, 0.04) / largest_error(experiment, 0.0025);
        ck_assert_double_eq_tol(log2(ratio) / 4, order, 0.2);
    }
}
END_TEST

START_TEST(a_delay_of_zero_gives_the_bits_of_the_ode) {
    g_autoptr(TlExperiment) delayed = tl_test_experiment(
        "y' = y*(1 - y(t - tau)) + sin(t)/9\nparam tau = 0\nhistory y = 3\ny(0) = 0.5");
    g_autoptr(TlExperiment) plain = tl_test_experiment("y' = y*(1 - y) + sin(t)/9\ny(0) = 0.5");
    tl_test_set_method(delayed, KINDS[_i], 0.75, 0.07);
    plain->method = delayed->method;
    ck_assert_double_eq(tl_test_last_value(delayed, 0), tl_test_last_value(plain, 0));
}
END_TEST

/* ν is ¼ y₀ + ¾ v: v₁ = 1, v₂ = 1 − 0.4, v₃ = 1 − 0.4·0.7; and v = 1 − 0.4(¼ + ¾v). */
START_TEST(a_delay_inside_the_step_reads_the_line_to_the_iterate) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -y(t - 0.1)\nhistory y = 1\ntime 0 to 0.4");
    tl_test_set_method(experiment, KINDS[_i], 1, 0.4);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), _i ? 0.9 / 1.3 : 0.72, 1e-15);
}
END_TEST

/* y is 1 up to t = 0.3 and then rises by 1. Reading the wrong side of the jump is off by h/2. */
START_TEST(a_jump_at_the_start_is_read_from_within_the_step) {
    static const char *const lags[] = {"0.3", "(0.3 + 0*t)", "(0.3 + 0*y)"};
    g_autofree char *text =
        g_strdup_printf("y' = y(t - %s)\nhistory y = 0\ny(0) = 1", lags[_i / 2]);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    tl_test_set_method(experiment, KINDS[_i % 2], 0.5, 0.1);
    experiment->end = 0.55;
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), 1.25, 1e-15);
    /* A short last step that ends on the jump. */
    experiment->method.step = 0.07;
    experiment->end = 0.3;
    ck_assert_double_eq(tl_test_last_value(experiment, 0), 1);
}
END_TEST

START_TEST(outputs_look_back_by_delays_of_their_own) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = 1\nhistory y = t\noutput o = y(t - 0.02) + y(t - 2.25) + "
                           "y(t/3)\ntime 0 to 5.03\nmethod h = 0.1");
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 1);
    ck_assert_uint_eq(solution->count, 52);
    for (size_t i = 0; i < solution->count; i++)
        ck_assert_double_eq_tol(solution->values[i], solution->times[i] * 7 / 3 - 2.27, 1e-13);
}
END_TEST

/* Powers of two change no digit, so the bits must be the same. */
START_TEST(units_do_not_matter) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = -(y(t - T) + y(t - T*(y/Y)^2)*y/Y)/T\nparam T = 1, Y = 1\nhistory y = Y");
    tl_test_set_method(experiment, KINDS[_i], 0.5, 0.013);
    const double plain = tl_test_last_value(experiment, 0);
    tl_test_set(experiment, "T", 0x1p-30);
    tl_test_set(experiment, "Y", 0x1p80);
    experiment->end *= 0x1p-30;
    experiment->method.step *= 0x1p-30;
    ck_assert_double_eq(tl_test_last_value(experiment, 0), plain * 0x1p80);
}
END_TEST

START_TEST(a_future_time_in_a_branch_not_taken_does_no_harm) {
    ck_assert_double_eq(
        tl_test_end_of(
            "y' = if(t < 20, -y(t - 1), y(t + 1) + y(2t) + sqrt(-1 - y^2))\nhistory y = 1"),
        tl_test_end_of("y' = -y(t - 1)\nhistory y = 1"));
}
END_TEST

static uint64_t nodes_kept(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlStepper) stepper =
        tl_stepper_new((const TlExperiment *[]){experiment}, 1, 1, NULL, 0);
    ck_assert_uint_eq(tl_stepper_advance(stepper, SIZE_MAX, NULL), 100001);
    return stepper->frame.ring_mask + 1;
}

START_TEST(a_bounded_delay_keeps_a_bounded_past) {
    ck_assert_uint_le(nodes_kept("y' = -y(t - 1)\nhistory y = 1\ntime 0 to 1000"), 128);
    ck_assert_uint_le(nodes_kept("y' = -y(t - 1 - sin(y)/2)\nhistory y = 1\ntime 0 to 1000"), 8192);
    ck_assert_uint_le(nodes_kept("y' = -y(t - 1e9)\nhistory y = 1\ntime 0 to 1000"), 8);
}
END_TEST

/* x = t, so y(300) = 200 + 100·1.005. */
START_TEST(a_delay_may_leap_back_to_what_was_dropped) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = x(if(x < 200, t, 1.005)) + if(x < 200, 1 - t, 0)\nx' = 1\nhistory "
                           "x = 0, y = 0\ntime 0 to 300");
    experiment->method.kind = KINDS[_i];
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_uint_eq(solution->count, 30001);
    for (size_t i = 0; i < solution->count; i++) {
        const double t = solution->times[i];
        if (fabs(solution->values[i] - (t + 0.005 * fmax(t - 200, 0))) > 1e-4)
            ck_abort_msg("%g at t = %g", solution->values[i], t);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, converges_to_every_known_answer, 0, 2);
    tcase_add_loop_test(cases, keeps_its_order_with_every_kind_of_delay, 0,
                        2 * G_N_ELEMENTS(DELAYED_TIMES));
    tcase_add_loop_test(cases, a_delay_of_zero_gives_the_bits_of_the_ode, 0, 2);
    tcase_add_loop_test(cases, a_delay_inside_the_step_reads_the_line_to_the_iterate, 0, 2);
    tcase_add_loop_test(cases, a_jump_at_the_start_is_read_from_within_the_step, 0, 6);
    tcase_add_test(cases, outputs_look_back_by_delays_of_their_own);
    tcase_add_loop_test(cases, units_do_not_matter, 0, 2);
    tcase_add_test(cases, a_future_time_in_a_branch_not_taken_does_no_harm);
    tcase_add_test(cases, a_bounded_delay_keeps_a_bounded_past);
    tcase_add_loop_test(cases, a_delay_may_leap_back_to_what_was_dropped, 0, 2);
}
