#include "base/error.h"
#include "bifurcations/runs.h"
#include "engine/backend.h"
#include "engine/random-model.h"

static void assert_same_run(const TlTestRun *a, const TlTestRun *b) {
    ck_assert_int_eq(a->stop, b->stop);
    ck_assert_msg(tl_test_same_bits(a->value, b->value), "%a and %a", a->value, b->value);
    ck_assert_uint_eq(a->maxima->len, b->maxima->len);
    for (guint i = 0; i < a->maxima->len; i++)
        ck_assert_double_eq(g_array_index(a->maxima, double, i),
                            g_array_index(b->maxima, double, i));
}

static const struct {
    const char *setting;
    double low, high;
} AXES[] = {{"c", 8, 12}, {"tau", 0, 2}, {"method.theta", 0, 1}, {"method.h", 0.02, 0.6}};

/* Shards put each run in another lane and among other neighbours. Large steps blow up. */
START_TEST(threads_and_shards_change_no_bit) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->method.step = 0.04;
    experiment->end = 250;
    tl_test_set(experiment, "c", 9);
    const size_t axis = (size_t)_i / 3;
    TlSweep sweep = tl_test_sweep(experiment, (TlMeasureKind)(_i % 3), AXES[axis].setting,
                                  AXES[axis].low, AXES[axis].high, 41);
    g_autoptr(GArray) whole = tl_test_run_sweep(sweep);
    ck_assert_int_eq(tl_test_run_at(whole, 0)->stop, TL_STOP_NONE);
    sweep.thread_count = 3;
    size_t joined = 0;
    for (uint32_t shard = 0; shard < 2; shard++) {
        g_autoptr(GArray) part = tl_test_run_shard(sweep, shard, 2);
        for (guint i = 0; i < part->len; i++)
            assert_same_run(tl_test_run_at(part, i), tl_test_run_at(whole, joined++));
    }
    ck_assert_uint_eq(joined, 41);
}
END_TEST

/* The interpreter on one thread, then native code on several, which share out the lanes anew. */
START_TEST(random_models_give_the_same_bits_on_any_number_of_threads) {
    static const struct {
        const char *setting;
        double low, high;
    } axes[] = {{"a", 0, 1.5}, {"tau", 0, 1}, {"method.theta", 0, 1}, {"method.h", 0.02, 0.2}};
    g_autoptr(TlExperiment) experiment = tl_test_random_experiment(101 + (guint32)_i);
    experiment->end = 8;
    experiment->method.step = 0.03;
    const size_t axis = (size_t)_i % G_N_ELEMENTS(axes);
    TlSweep sweep = tl_test_sweep(experiment, TL_MEASURE_MAXIMA, axes[axis].setting, axes[axis].low,
                                  axes[axis].high, 37);
    sweep.measure.skip = 0;
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    g_autoptr(GArray) expected = tl_test_run_sweep(sweep);
    tl_backend_choose(TL_BACKEND_NATIVE);
    for (sweep.thread_count = 2; sweep.thread_count <= 8; sweep.thread_count += 3) {
        g_autoptr(GArray) runs = tl_test_run_sweep(sweep);
        for (guint i = 0; i < runs->len; i++)
            assert_same_run(tl_test_run_at(runs, i), tl_test_run_at(expected, i));
    }
    bool has_result = false;
    for (guint i = 0; i < expected->len; i++)
        has_result |= isfinite(tl_test_run_at(expected, i)->value);
    ck_assert(has_result);
}
END_TEST

static const char WAVE[] = "x' = a*w*cos(w*t)\nparam a = 1, w = 1\ninitial x = 0\n";

START_TEST(the_last_axis_changes_fastest) {
    g_autoptr(TlExperiment) wave = tl_test_experiment(WAVE);
    wave->end = 4 * G_PI;
    TlSweep sweep = tl_test_sweep(wave, TL_MEASURE_MAXIMA, "a", 1, 3, 3);
    sweep.axes[sweep.axis_count++] = tl_test_sweep(wave, TL_MEASURE_MAXIMA, "w", 1, 2, 2).axes[0];
    g_autoptr(GArray) runs = tl_test_run_sweep(sweep);
    for (guint a = 1, i = 0; a <= 3; a++) {
        for (guint w = 1; w <= 2; w++) {
            const GArray *maxima = tl_test_run_at(runs, i++)->maxima;
            ck_assert_uint_eq(maxima->len, w);
            ck_assert_double_eq_tol(g_array_index(maxima, double, 0), a, 2e-4);
        }
    }
}
END_TEST

/* x = a·sin t + t/1000 has a maximum in each turn, and each is 2π/1000 above the one before. */
START_TEST(a_long_run_gives_all_its_maxima_in_order) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = a*cos(t) + 0.001\nparam a = 1\ninitial x = 0\ntime 0 to 6000*pi\nmethod h = 0.25");
    TlSweep sweep = tl_test_sweep(experiment, TL_MEASURE_MAXIMA, "a", 1, 3, 3);
    sweep.measure.skip = 0;
    g_autoptr(GArray) runs = tl_test_run_sweep(sweep);
    for (guint run = 0; run < runs->len; run++) {
        const GArray *maxima = tl_test_run_at(runs, run)->maxima;
        ck_assert_uint_eq(maxima->len, 3000);
        double worst = 0;
        for (guint i = 0; i < maxima->len; i++)
            worst =
                fmax(worst, fabs(g_array_index(maxima, double, i) - (run + 1) - 2e-3 * G_PI * i));
        ck_assert_double_lt(worst, 0.02);
    }
}
END_TEST

/* x = tan(√a·t)·√a for a > 0, and −√−a·tanh(√−a·t) for a < 0. */
START_TEST(a_blow_up_disturbs_no_neighbour) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = a + x^2\nparam a = 1\ninitial x = 0\ntime 0 to 40");
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_MAXIMA, "a", -4, 4, 9));
    for (guint i = 0; i < runs->len; i++) {
        const TlTestRun *run = tl_test_run_at(runs, i);
        ck_assert_uint_eq(run->maxima->len, 0);
        ck_assert_int_eq(run->stop != TL_STOP_NONE, i > 4);
        if (i > 4)
            ck_assert_double_nan(run->value);
        else
            ck_assert_double_eq_tol(run->value, -sqrt(4 - i), 1e-12);
    }
}
END_TEST

/* Hutchinson's equation starts to oscillate at rτ = π/2. */
START_TEST(the_period_changes_at_a_hopf_point) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = r*y*(1 - y(t - 1))\nparam r = 1\nhistory y = 0.5\ntime 0 to 600");
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", 0.125, 2.025, 191));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg(tl_test_run_at(runs, i)->value == (0.125 + 0.01 * i > G_PI_2), "run %u", i);
}
END_TEST

/* Beyond rτ = π/2 it never rests. At rτ = 5 a spike and a ripple are followed by a long pause, and
 * at 6.4 the next spike is too steep for the step. */
START_TEST(a_long_pause_is_not_rest) {
    g_autofree char *text =
        g_strdup_printf("y' = r*y*(1 - y(t - %s))\nparam r = 1\nhistory y = 0.1\n"
                        "time 0 to 50\nmethod nim, theta = 1, h = 0.01",
                        _i ? "7.13" : "2.5");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const double rate = _i ? 0.9 : 2;
    g_autoptr(GArray) runs = tl_test_run_sweep(
        tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", 0.95 * rate, 1.05 * rate, 21));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg(tl_test_run_at(runs, i)->value != 0, "run %u", i);
}
END_TEST

/* Beyond rτ = 6.6 Hutchinson's population falls to exp(−exp(rτ)), which no double holds. With r < 0
 * it dies out in truth. */
START_TEST(an_underflow_is_not_rest) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("hutchinson");
    tl_test_set(experiment, "tau", 10);
    tl_test_set(experiment, "K", _i ? 1000 : 100);
    g_autoptr(GArray) runs = tl_test_run_sweep(
        tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", _i ? -20 : 0.66, _i ? -1 : 0.76, 11));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg((tl_test_run_at(runs, i)->value == 0) == _i, "run %u", i);
}
END_TEST

/* The step is too large for the boom, and rings in the crash that follows. */
START_TEST(ringing_after_a_burst_is_not_rest) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("hutchinson");
    tl_test_set(experiment, "tau", _i ? 7.73937007874016 : 7.05106382978723);
    g_autoptr(GArray) runs = tl_test_run_sweep(
        tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", 0.94488188976378, 1.02553191489362, 8));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg(tl_test_run_at(runs, i)->value != 0, "run %u", i);
}
END_TEST

/* With a few maxima in the run, on either side of rτ = π/2. */
START_TEST(a_short_run_is_followed_until_its_period_shows) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("hutchinson");
    tl_test_set(experiment, "tau", 2);
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", 0.2, 1.5, 27));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg(tl_test_run_at(runs, i)->value == (2 * (0.2 + 0.05 * i) > G_PI_2), "run %u",
                      i);
}
END_TEST

/* Each run shows a stretch that looks like the verdict in the last column. */
static const struct {
    const char *text;
    double low, high, wrong;
} DECEIVERS[] = {
    /* A slow beat. */
    {"x' = -x + cos(t) + cos((1 + k)*t)\ninitial x = 1\ntime 0 to 300", 0.015, 0.022, 1},
    /* A small, slow cycle after a large decay. */
    {"x' = -x + 0.01*sin(k*t)\ninitial x = 1\ntime 0 to 100", 0.004, 0.02, 0},
    /* A cycle that is reached late, with a little overshoot. */
    {"x' = g*x - y\ny' = g*y + x\ng' = k*(1 - x^2 - y^2) - 0.2*g\n"
     "initial x = 1e-9, y = 0, g = 0\ntime 0 to 400",
     0.0115, 0.013, INFINITY},
};

START_TEST(a_stretch_of_a_slower_motion_does_not_decide) {
    g_autofree char *text =
        g_strconcat(DECEIVERS[_i].text, "\nparam k = 0.01\nmethod theta = 0.5, h = 0.05", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(GArray) runs = tl_test_run_sweep(tl_test_sweep(
        experiment, TL_MEASURE_PERIOD, "k", DECEIVERS[_i].low, DECEIVERS[_i].high, 9));
    for (guint i = 0; i < runs->len; i++)
        ck_assert_msg(tl_test_run_at(runs, i)->value != DECEIVERS[_i].wrong, "run %u", i);
}
END_TEST

START_TEST(swept_values_are_those_one_would_type) {
    const TlSweepAxis axis = {.low = -0.3, .high = 2.7, .count = 31};
    ck_assert_double_eq(tl_sweep_axis_value(&axis, 3), 0);
    ck_assert_double_eq(tl_sweep_axis_value(&axis, 26), 2.3);
    ck_assert_double_eq(tl_sweep_axis_value(&axis, 30), 2.7);
    const TlSweepAxis steps = {.low = 1e-3, .high = 1, .count = 4, .is_log = true};
    ck_assert_double_eq(tl_sweep_axis_value(&steps, 2), 0.1);
}
END_TEST

START_TEST(invalid_swept_values_are_refused) {
    g_autoptr(TlExperiment) wave = tl_test_experiment(WAVE);
    const TlSweep sweeps[] = {
        tl_test_sweep(wave, TL_MEASURE_MAXIMA, "method.theta", 0, 2, 3),
        tl_test_sweep(wave, TL_MEASURE_MAXIMA, "method.h", 0, 0.1, 3),
        tl_test_sweep(wave, TL_MEASURE_MAXIMA, "method.h", 0.1, 1e-300, 3),
        tl_test_sweep(wave, TL_MEASURE_MAXIMA, "method.terms", 2, 4, 3),
        tl_test_sweep(wave, TL_MEASURE_MAXIMA, "a", 0, 1, 0),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(sweeps); i++) {
        g_autoptr(GError) error = NULL;
        ck_assert(!tl_sweep_check(&sweeps[i], &error));
        ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_OPTION));
    }
}
END_TEST

static bool stop_once_under_way(TlMonitor *self G_GNUC_UNUSED, double fraction_done) {
    return fraction_done == 0;
}

static bool take_nothing(TlSweepSink *self G_GNUC_UNUSED, const TlSweepRun *run G_GNUC_UNUSED) {
    ck_abort_msg("an unfinished run was delivered");
    return false;
}

/* Uncancelled, it would take days. */
START_TEST(a_sweep_stops_within_its_runs) {
    g_autoptr(TlExperiment) wave = tl_test_experiment(WAVE);
    wave->end = 1e8;
    TlSweep sweep = tl_test_sweep(wave, TL_MEASURE_PERIOD, "a", 1, 2, 100000);
    sweep.thread_count = 3;
    ck_assert(!tl_sweep_run(&sweep, tl_sweep_shard(&sweep, 0, 1),
                            &(TlSweepSink){take_nothing, false},
                            &(TlMonitor){stop_once_under_way}));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, threads_and_shards_change_no_bit, 0, 3 * G_N_ELEMENTS(AXES));
    tcase_add_loop_test(cases, random_models_give_the_same_bits_on_any_number_of_threads, 0, 8);
    tcase_add_test(cases, the_last_axis_changes_fastest);
    tcase_add_test(cases, a_long_run_gives_all_its_maxima_in_order);
    tcase_add_test(cases, a_blow_up_disturbs_no_neighbour);
    tcase_add_test(cases, the_period_changes_at_a_hopf_point);
    tcase_add_loop_test(cases, an_underflow_is_not_rest, 0, 2);
    tcase_add_loop_test(cases, ringing_after_a_burst_is_not_rest, 0, 2);
    tcase_add_test(cases, a_short_run_is_followed_until_its_period_shows);
    tcase_add_loop_test(cases, a_stretch_of_a_slower_motion_does_not_decide, 0,
                        G_N_ELEMENTS(DECEIVERS));
    tcase_add_loop_test(cases, a_long_pause_is_not_rest, 0, 2);
    tcase_add_test(cases, swept_values_are_those_one_would_type);
    tcase_add_test(cases, invalid_swept_values_are_refused);
    tcase_add_test(cases, a_sweep_stops_within_its_runs);
}
