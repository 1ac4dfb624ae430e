/* Neutral terms and integrals, and all kinds together. Events alone are in test-events.c. */
#include "base/number.h"
#include "engine/backend.h"
#include "solver/lanes.h"
#include "solver/solver.h"
#include "theta/solution.h"

static double value_at(const TlExperiment *experiment, size_t quantity, double time) {
    double value = NAN;
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &quantity, 1);
    ck_assert_uint_eq(tl_solver_sample(run, &time, 1, (double *[]){&value}, NULL), 1);
    return value;
}

/* The largest relative miss of a file's lines "# expect NAME at TIME = VALUE". */
static double largest_miss(const TlExperiment *experiment, const char *text) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    g_autofree size_t *states = g_new(size_t, experiment->model->state_count);
    g_autofree double *values = g_new(double, experiment->model->state_count);
    g_autofree double **columns = g_new(double *, experiment->model->state_count);
    for (size_t i = 0; i < experiment->model->state_count; i++) {
        states[i] = i;
        columns[i] = &values[i];
    }
    g_autoptr(TlSolver) run = tl_solver_new(experiment, states, experiment->model->state_count);
    double miss = NAN;
    for (size_t i = 0; lines[i]; i++) {
        if (!g_str_has_prefix(lines[i], "# expect "))
            continue;
        g_auto(GStrv) words = g_strsplit(lines[i], " ", 0);
        double time = NAN, expected = NAN;
        ck_assert(tl_number_parse(words[4], &time) && tl_number_parse(words[6], &expected));
        ck_assert_uint_eq(tl_solver_sample(run, &time, 1, columns, NULL), 1);
        const double value = values[tl_model_find_quantity(experiment->model, words[2])];
        miss = fmax(miss, fabs(value - expected) / (expected == 0 ? 1 : fabs(expected)));
    }
    return miss;
}

/* Order 0: the method is exact on it, to the digits given. F2 needs steps below its last interval,
 * the epidemic has a switch, and the Abel kernel leaves x″ infinite at the start. */
static const struct {
    const char *file;
    double step, order;
} problems[] = {
    {"events/ball", 0.01, 0},
    {"events/ball-zeno", 0.01, 0},
    {"events/grazing", 0.01, 2},
    {"events/relay", 0.01, 2},
    {"events/repeated-doses", 0.1, 2},
    {"events/stop", 0.01, 0},
    {"events/suitcase", 0.01, 2},
    {"events/swap", 0.01, 2},
    {"neutral/eh-e1", 0.01, 2},
    {"neutral/eh-f1", 0.002, 2},
    {"neutral/eh-f2", 0.00005, 2},
    {"neutral/eh-f3", 0.02, 2},
    {"neutral/eh-g1", 0.01, 0},
    {"neutral/eh-g2", 0.01, 0},
    {"neutral/eh-h1", 0.01, 2},
    {"neutral/eh-h2", 0.005, 2},
    {"neutral/lasting-jump", 0.01, 2},
    {"neutral/pantograph", 0.01, 2},
    {"neutral/triangle-wave", 0.3, 0},
    {"distributed/decaying-window", 0.01, 2},
    {"distributed/gamma-logistic", 0.1, 2},
    {"distributed/narrow-kernel", 0.1, 2},
    {"distributed/sir-infectious-period", 0.04, 1},
    {"distributed/state-window", 0.005, 2},
    {"distributed/uniform-window", 0.005, 2},
    {"distributed/volterra-linz", 0.01, 2},
    {"distributed/weakly-singular", 0.01, 1.5},
};

START_TEST(a_problem_converges_to_its_values_at_its_order) {
    const size_t which = (size_t)_i / 2;
    g_autofree char *name = g_strdup_printf("tests/data/%s.dde", problems[which].file);
    g_autofree char *path = tl_test_path(name), *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    tl_test_set_method(experiment, _i % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.5,
                       problems[which].step);
    const double coarse = largest_miss(experiment, text);
    experiment->method.step /= 2;
    const double fine = largest_miss(experiment, text);
    if (problems[which].order == 0)
        ck_assert_msg(fmax(coarse, fine) < 1e-6, "%s: %g and %g", name, coarse, fine);
    else
        ck_assert_msg(log2(coarse / fine) > problems[which].order - 0.2 && fine < 3e-4,
                      "%s: from %g to %g", name, coarse, fine);
}
END_TEST

/* The epidemic loses an order only to the switch in its equation. As events, it ends steps. */
START_TEST(a_switch_written_as_events_keeps_order_two) {
    static const char text[] =
        "S' = -S*I/2\nI' = S*I/2 - (integral(S(t - s)*I(t - s)/2, s, 2, 6) + first)/4\n"
        "param first = 0\nat 2: first = 0.01\nat 6: first = 0\n"
        "history S = 0.99, I = 0\ninitial I = 0.01\ntime 0 to 20\n# expect S at 20 = 0.2195356538";
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    experiment->method.step = 0.04;
    const double coarse = largest_miss(experiment, text);
    experiment->method.step /= 2;
    ck_assert_double_eq_tol(log2(coarse / largest_miss(experiment, text)), 2, 0.1);
}
END_TEST

/* Manufactured solutions, with delays, limits and events off the grid. */
static const char *const manufactured[] = {
    /* Neutral: two delays, a delay shorter than h, and one that vanishes. */
    "x' = cos(t) + 0.4*(x'(t - 0.731) - cos(t - 0.731)) - 0.3*(x'(t - pi/3) - cos(t - pi/3))",
    "x' = cos(t) + 0.5*(x'(t - 0.0001) - cos(t - 0.0001))",
    "x' = cos(t) + 0.5*(x'(t/2) - cos(t/2))",
    /* Convolutions: shifted, reversed, with a state outside, narrow, singular and heavy-tailed. */
    "x' = cos(t) + integral(x(t + s - 0.217), s, -1.013, -0.3) - cos(t - 1.23) + cos(t - 0.517)",
    "x' = cos(t) + integral(x*x(s), s, t, t - 1.013) + sin(t)*(cos(t - 1.013) - cos(t))",
    "x' = cos(t) - integral(1e5*exp(-1e5*s)*x(t - s), s, 0, inf) + sin(t) - cos(t)/1e5",
    "x' = cos(t) - integral(x'(t - s)*exp(-s), s, 0, inf) + (cos(t) + sin(t))/2",
    "x' = cos(t) - integral((x(t - s) - sin(t - s))/s^0.7, s, 0, 1.013)",
    "x' = cos(t) - integral((x(t - s) - sin(t - s) + 1)/(1 + s)^2, s, 0, inf) + 1",
    /* A kernel that jumps just beside a node. */
    "x' = cos(t) + integral((s < 0.3004)*x(t - s), s, 0, 1) - cos(t - 0.3004) + cos(t)",
    /* No convolutions. */
    "x' = cos(t) - integral((x(s)-sin(s)+1)/sqrt((t+1)^2-(s+1)^2), s, 0, t) + acos(1/(t+1))",
    "x' = cos(t) - integral(sin(x(t - s) - sin(t - s) + x - sin(t))*exp(-4s), s, 0, inf)",
    "x' = cos(t) - t*integral(x(t*s), s, 0, 1) + 1 - cos(t)",
    "x' = cos(t) - integral(cos(s), s, 0, x) + sin(sin(t))",
    /* A window that follows the state, read by a neutral term. */
    "x' = cos(t) + integral(x'(s), s, t - 1 - x^2, t) - sin(t) + sin(t - 1 - sin(t)^2)",
};

START_TEST(a_manufactured_solution_is_met_at_order_two) {
    g_autofree char *text =
        g_strconcat(manufactured[_i / 2], "\nhistory x = sin(t)\ntime 0 to 2", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    double errors[2] = {0};
    for (size_t level = 0; level < 2; level++) {
        tl_test_set_method(experiment, _i % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.5,
                           level ? 0.0075 : 0.03);
        g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
        ck_assert_int_eq(solution->outcome.stop, TL_STOP_NONE);
        for (size_t i = 0; i < solution->count; i++)
            errors[level] =
                fmax(errors[level], fabs(solution->values[i] - sin(solution->times[i])));
    }
    ck_assert_msg(errors[0] > 11 * errors[1] && errors[1] < 10 * 0.0075 * 0.0075,
                  "%s: from %g to %g", text, errors[0], errors[1]);
}
END_TEST

/* u steps up at a = 0.4321, and x′ = 1 from a + 1 on; the others follow by hand. */
START_TEST(a_jump_passes_through_every_kind_of_delay) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = u(t - 1)\ny' = x'(t - 0.77)\nz' = integral(u(t - s), s, 0.2, 0.9)\nw' = u(t/2)\n"
        "v' = u(t - 1 - v/2)\nat 0.4321: u = 1\nu' = 0\n"
        "history x = 0, y = 0, z = 0, w = 0, v = 0, u = 0\ntime 0 to 3");
    tl_test_set_method(experiment, _i ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.5, 0.007);
    const double since = 3 - 0.4321;
    ck_assert_double_eq_tol(value_at(experiment, 0, 3), since - 1, 1e-12);
    ck_assert_double_eq_tol(value_at(experiment, 1, 3), since - 1.77, 1e-12);
    ck_assert_double_eq_tol(value_at(experiment, 2, 3), 0.7 * (since - 0.55), 0.007 * 0.007 / 4);
    ck_assert_double_eq_tol(value_at(experiment, 3, 3), 3 - 2 * 0.4321, 1e-12);
    ck_assert_double_eq_tol(value_at(experiment, 4, 3), since - 1, 1e-12);
}
END_TEST

START_TEST(the_implicit_method_takes_a_stiff_problem_of_every_kind) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = -1e6*(x - cos(t)) - 1e6*integral(x(t - s) - cos(t - s), s, 0, 1) + 0.1*x'(t - 1)\n"
        "at 1.234: x = x + 1e-3\nhistory x = cos(t)\ntime 0 to 10");
    tl_test_set_method(experiment, TL_METHOD_IMPLICIT, 1, 0.05);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), cos(10), 1e-5);
}
END_TEST

START_TEST(a_rate_is_found_where_plain_iteration_diverges) {
    ck_assert_double_eq_tol(tl_test_end_of("x' = 1 + 1.5*x'(t/2)\nhistory x = 0"), -20, 1e-9);
}
END_TEST

START_TEST(past_its_end_g2_slides_along_its_switch) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -x'(x(t) - 2)\nhistory x = 1 - t\ntime 0 to 2");
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), 2, experiment->method.step);
}
END_TEST

static const struct {
    const char *text;
    TlStop stop;
} endings[] = {
    {"x' = -integral(x(t - s), s, 0, inf)\nhistory x = 1", TL_STOP_INTEGRAL},
    {"x' = -integral(x(t - s), s, 0, inf)\nhistory x = cos(t)", TL_STOP_INTEGRAL},
    {"x' = -integral(exp(-s)*x(t - s), s, 0, inf)\nhistory x = exp(-2t)", TL_STOP_INTEGRAL},
    {"x' = -integral(x(t - s)/s, s, 0, 1)\nhistory x = 1", TL_STOP_INTEGRAL},
    {"x' = -integral(x(s)/(t - s)^1.5, s, 0, t)\nhistory x = 1", TL_STOP_INTEGRAL},
    {"x' = -integral(x(t + s), s, 0, 0.001)\nhistory x = 1", TL_STOP_FUTURE},
    {"x' = integral(log(x(t - s)), s, 0, 1)\nhistory x = -1", TL_STOP_UNDEFINED},
    {"x' = x'(t + 1)\nhistory x = t", TL_STOP_FUTURE},
    {"x' = x'(t - tau) + 1\nparam tau = 0\nhistory x = 1", TL_STOP_RATE},
};

START_TEST(a_run_that_cannot_go_on_names_the_cause) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(endings[_i].text);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, endings[_i].stop);
    ck_assert_double_lt(solution->outcome.time, 0.02);
}
END_TEST

static void add_term(GString *text, GRand *random) {
    static const char *const terms[] = {
        "sin(#(t - @))",
        "#'(t - @)/3",
        "integral(#(t - s), s, 0, @)",
        "integral(exp(-8s)*tanh(#(t - s)), s, 0, inf)",
        "integral(cos(#(s) - t), s, t - @, t - 0.05)",
        "#(t - @ - sin(t)^2/3)",
    };
    g_autoptr(GString) term = g_string_new(terms[g_rand_int_range(random, 0, G_N_ELEMENTS(terms))]);
    g_string_replace(term, "#", g_rand_boolean(random) ? "x" : "y", 0);
    g_string_replace(term, "@", tl_number_exact(g_rand_double_range(random, 0.3, 1.2)).text, 0);
    g_string_append_printf(text, " + (%s)*%s",
                           tl_number_exact(g_rand_double_range(random, -1, 1)).text, term->str);
}

static TlExperiment *random_experiment(guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text =
        g_string_new("history x = cos(t), y = 0.5\ntime 0 to 1.6\nparam a = 1");
    for (int state = 0; state < 2; state++) {
        g_string_append(text, state ? "\ny' = 4 - y" : "\nx' = -a*x + y");
        for (int i = 0; i < 2; i++)
            add_term(text, random);
    }
    g_string_append_printf(text, "\nwhen y > 2: y = x/8\nevery %s from 0.2: x = x/2 - y(t - 0.1)",
                           tl_number_exact(g_rand_double_range(random, 0.6, 1.3)).text);
    return tl_test_experiment(text->str);
}

START_TEST(the_methods_agree_on_a_random_model_of_every_kind) {
    g_autoptr(TlExperiment) experiment = random_experiment(_i);
    experiment->method.kind = TL_METHOD_REFERENCE;
    experiment->method.tolerance = 1e-7;
    const double fine = value_at(experiment, 0, experiment->end);
    /* Their error constants are below 4. A jump that is missed costs about h. */
    for (TlMethodKind kind = TL_METHOD_NIM; kind <= TL_METHOD_IMPLICIT; kind++) {
        tl_test_set_method(experiment, kind, 0.5, 0.007);
        ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), fine, 4 * 0.007 * 0.007);
    }
}
END_TEST

START_TEST(the_interpreter_native_code_and_lanes_give_the_same_bits) {
    g_autoptr(TlExperiment) experiment =
        _i ? random_experiment(_i)
           : tl_test_experiment("x' = a - x + sin(x(t - 1.234))/3\nwhen x > 1: x = 0\n"
                                "every 3.3: x = x/2\nparam a = 1\nhistory x = 0\ntime 0 to 30");
    g_autoptr(TlExperiment) other = tl_experiment_copy(experiment);
    tl_test_set(other, "a", 1.5);
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    g_autoptr(TlTestSolution) interpreted = tl_test_solve(experiment, 0);
    tl_backend_choose(TL_BACKEND_NATIVE);
    const size_t width = tl_lanes_width(), count = interpreted->count;
    g_autoptr(TlLanes) lanes = tl_lanes_new((const TlExperiment *[]){other, experiment}, 2, 0);
    g_autofree double *values = g_new(double, width *count);
    ck_assert_uint_eq(tl_lanes_advance(lanes, count, values, NULL), count);
    for (size_t i = 0; i < count; i++)
        if (values[i * width + 1] != interpreted->values[i])
            ck_abort_msg("node %zu: %a and %a", i, values[i * width + 1], interpreted->values[i]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_switch_written_as_events_keeps_order_two);
    tcase_add_loop_test(cases, a_problem_converges_to_its_values_at_its_order, 0,
                        2 * G_N_ELEMENTS(problems));
    tcase_add_loop_test(cases, a_manufactured_solution_is_met_at_order_two, 0,
                        2 * G_N_ELEMENTS(manufactured));
    tcase_add_loop_test(cases, a_jump_passes_through_every_kind_of_delay, 0, 2);
    tcase_add_test(cases, the_implicit_method_takes_a_stiff_problem_of_every_kind);
    tcase_add_test(cases, a_rate_is_found_where_plain_iteration_diverges);
    tcase_add_test(cases, past_its_end_g2_slides_along_its_switch);
    tcase_add_loop_test(cases, a_run_that_cannot_go_on_names_the_cause, 0, G_N_ELEMENTS(endings));
    tcase_add_loop_test(cases, the_methods_agree_on_a_random_model_of_every_kind, 0, 12);
    tcase_add_loop_test(cases, the_interpreter_native_code_and_lanes_give_the_same_bits, 0, 3);
}
