#include "adaptive/sample.h"
#include "engine/backend.h"
#include "solver/adaptive/driver.h"

/* With a switch, a constant and a state-dependent delay, and chaos to show any difference. */
static const char *const TANGLED = "x' = 2x(t - 2)/(1 + abs(x(t - 2))^9.65) - x + y/100\n"
                                   "y' = heav(x - 1) - y(t - 0.5 - x/4)\n"
                                   "history x = 0.5, y = 0\ntime 0 to 200";

typedef struct {
    TlMonitor monitor;
    int reports;
    double fraction;
} Canceller;

static bool cancel(TlMonitor *monitor, double fraction_done) {
    Canceller *canceller = (Canceller *)monitor;
    canceller->reports++;
    canceller->fraction = fraction_done;
    return false;
}

START_TEST(the_result_does_not_depend_on_what_is_sampled_or_kept) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(TANGLED);
    g_autoptr(TlSolver) direct = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_ALL);
    g_autoptr(TlSolver) stepwise = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_NEEDED);
    const size_t rate = tl_model_find_quantity(experiment->model, "y'");
    for (int i = 0; i < 500; i++)
        sample_at(stepwise, i % 2 ? rate : 0, 0.4 * i);
    ck_assert_double_eq(sample_at(stepwise, 0, 200), sample_at(direct, 0, 200));
}
END_TEST

START_TEST(a_cancelled_run_goes_on_to_the_same_result) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(TANGLED);
    g_autoptr(TlSolver) direct = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_ALL);
    g_autoptr(TlSolver) resumed = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_ALL);
    Canceller canceller = {.monitor = {cancel}};
    double states[2];
    while (!tl_solver_states(resumed, 200, states, &canceller.monitor)) {
        ck_assert_int_eq(tl_solver_outcome(resumed).stop, TL_STOP_CANCELLED);
        ck_assert(canceller.fraction >= 0 && canceller.fraction <= 1);
    }
    ck_assert_int_ge(canceller.reports, 3);
    ck_assert_int_eq(tl_solver_outcome(resumed).stop, TL_STOP_NONE);
    ck_assert_double_eq(states[0], sample_at(direct, 0, 200));
    ck_assert_uint_eq(tl_solver_evaluations(resumed), tl_solver_evaluations(direct));
}
END_TEST

START_TEST(going_back_is_free_while_kept_and_else_starts_again) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->end = 2000;
    const TlKeep keep = _i == 0 ? TL_KEEP_ALL : TL_KEEP_NEEDED;
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, keep);
    const double early = sample_at(reference, 0, 100);
    sample_at(reference, 0, 2000);
    const uint64_t evaluations = tl_solver_evaluations(reference);
    ck_assert_double_eq(sample_at(reference, 0, 100), early);
    ck_assert((tl_solver_evaluations(reference) == evaluations) == (keep == TL_KEEP_ALL));
}
END_TEST

START_TEST(bounded_delays_need_bounded_memory) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(TANGLED);
    experiment->end = 1000;
    const size_t budget = 1 << 16;
    experiment->method.tolerance = 1e-8;
    TlDriver *driver = tl_driver_new(experiment, budget, 0);
    while (tl_driver_outcome(driver).time < experiment->end) {
        tl_driver_attempt(driver);
        ck_assert(tl_driver_outcome(driver).stop == TL_STOP_NONE);
    }
    const TlDelays *delays = tl_driver_delays(driver);
    ck_assert_uint_le(delays->past.capacity * delays->past.segment_size, 2 * budget);
    ck_assert_uint_le(delays->breaks->len, delays->past.count + 1);
    tl_driver_free(driver);
}
END_TEST

/* All five states over the delay would fill ten times the budget. */
START_TEST(only_delayed_states_are_kept_for_long) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = v\nv' = -x\na' = b\nb' = -a\nz' = x(t - 200pi)\n"
                           "history x = sin(t), v = 1, a = 0, b = 1, z = 0\ntime 0 to 2000");
    const size_t budget = 1 << 16;
    TlDriver *driver = tl_driver_new(experiment, budget, 0);
    while (tl_driver_outcome(driver).time < experiment->end) {
        tl_driver_attempt(driver);
        ck_assert(tl_driver_outcome(driver).stop == TL_STOP_NONE);
    }
    const TlPast *past = &tl_driver_delays(driver)->past;
    ck_assert_uint_le(past->capacity * past->segment_size, budget);
    ck_assert_uint_eq(past->archive->segment_size, tl_segment_size(1));
    ck_assert_double_eq_tol(tl_segment_value(tl_past_segment(past, past->count - 1), 4, 2000),
                            1 - cos(2000), 1e-6);
    tl_driver_free(driver);
}
END_TEST

/* By t = 3000 the start is long forgotten, and has to be computed again. */
START_TEST(a_delay_may_suddenly_reach_far_back) {
    const char *const texts[] = {
        "x' = v\nv' = -x\nz' = x(if(t < 3000, t - 2pi, 1))\nhistory x = sin(t), v = 1, z = 0\n"
        "output far = z\ntime 0 to 3001",
        "x' = v\nv' = -x\nhistory x = 0, v = 1\ntime 0 to 3001\n"
        "output far = 1 - cos(3000) + x(if(t < 3000, t, 1))"};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i]);
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-12, TL_KEEP_NEEDED);
    const size_t far = tl_model_find_quantity(experiment->model, "far");
    sample_at(reference, far, 2999);
    const uint64_t evaluations = tl_solver_evaluations(reference);
    ck_assert_double_eq_tol(sample_at(reference, far, 3001), 1 - cos(3000) + sin(1), 1e-8);
    ck_assert_uint_ge(tl_solver_evaluations(reference), 2 * evaluations);
}
END_TEST

START_TEST(every_kind_of_quantity_is_sampled) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = y(t - 1)\noutput back = y(t - 2.5)\nhistory y = 1\ninitial y = 3\ntime 0 to 3");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const size_t rate = tl_model_find_quantity(experiment->model, "y'");
    ck_assert_double_eq(sample_at(reference, 0, -0.5), 1);
    ck_assert_double_eq(sample_at(reference, 0, 0), 3);
    ck_assert_double_eq(sample_at(reference, rate, 0.5), 1);
    ck_assert_double_eq(sample_at(reference, rate, 1), 3);
    ck_assert_double_eq(sample_at(reference, 1, 2), 1);
    ck_assert_double_eq_tol(sample_at(reference, 1, 3), 3.5, 1e-13);
    ck_assert_double_eq_tol(sample_at(reference, 1, 4), 4 + 1.5 + 0.125, 1e-13);
}
END_TEST

START_TEST(a_tiny_delay_does_not_shorten_the_steps) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = v\nv' = -x(t - 1e-6)\nhistory x = 1, v = 0\ntime 0 to 100");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    /* To first order in τ it is x″ − τx′ + x = 0. */
    const double wanted = exp(0.5e-4) * (cos(100) - 0.5e-6 * sin(100));
    ck_assert_double_eq_tol(sample_at(reference, 0, 100), wanted, 2e-8);
    ck_assert_uint_le(tl_solver_evaluations(reference), 20000);
}
END_TEST

static const char *const SMALL_MODELS[] = {
    /* Chaos, two delays of which one is near the step, forcing, and a switch of time. */
    "x' = 2x(t - 2)/(1 + x(t - 2)^9.65) - x + y/100\ny' = sin(t) + heav(t - 70) - y(t - 0.13)\n"
    "history x = 0.5, y = 0\ntime 0 to 200",
    /* It comes to rest under a root, where the rate is undefined at some stages. */
    "x' = -sqrt(x)/50\ny' = cos(9t) + x\nhistory x = 1, y = 0\ntime 0 to 200",
    /* The stepper changes, and then depends on the delay as it was last read. */
    "x' = -exp(t/15)*(x - cos(3t)) - x(t - 0.3)\nhistory x = 1\ntime 0 to 200",
};

START_TEST(a_step_in_native_code_has_the_same_bits) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(SMALL_MODELS[_i]);
    double values[2];
    uint64_t evaluations[2];
    for (size_t i = 0; i < 2; i++) {
        tl_backend_choose(i == 0 ? TL_BACKEND_INTERPRETER : TL_BACKEND_NATIVE);
        g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-9, TL_KEEP_NEEDED);
        values[i] = sample_at(reference, experiment->model->state_count - 1, 200);
        evaluations[i] = tl_solver_evaluations(reference);
    }
    ck_assert_double_eq(values[0], values[1]);
    ck_assert_uint_eq(evaluations[0], evaluations[1]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_step_in_native_code_has_the_same_bits, 0,
                        G_N_ELEMENTS(SMALL_MODELS));
    tcase_add_test(cases, the_result_does_not_depend_on_what_is_sampled_or_kept);
    tcase_add_test(cases, a_cancelled_run_goes_on_to_the_same_result);
    tcase_add_loop_test(cases, going_back_is_free_while_kept_and_else_starts_again, 0, 2);
    tcase_add_test(cases, only_delayed_states_are_kept_for_long);
    tcase_add_test(cases, bounded_delays_need_bounded_memory);
    tcase_add_loop_test(cases, a_delay_may_suddenly_reach_far_back, 0, 2);
    tcase_add_test(cases, every_kind_of_quantity_is_sampled);
    tcase_add_test(cases, a_tiny_delay_does_not_shorten_the_steps);
}
