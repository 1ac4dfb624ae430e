#include "boards/explore/plots.h"
#include "boards/scenes.h"

static const char decay[] = "y' = -y\ninitial y = 1\nexact y = exp(-t)\ntime 0 to 5\n"
                            "method theta = 1, h = 0.1\n";
static const char circle[] = "x' = y\ny' = -x\ninitial x = 0, y = 1\nview wave = x\n"
                             "exact x = sin(t), y = cos(t)\ntime 0 to 200\n";

/* On y′ = −y with θ = 1 and z = −0.1, a step multiplies by 1 + z + … or by 1/(1 − z). */
START_TEST(each_error_curve_is_that_of_its_method) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(decay);
    experiment->method.terms = 2 + _i;
    g_autoptr(TlScene) scene = tl_explore(experiment);
    const char *const labels[] = {"classical implicit", "3-term NIM", "4-term NIM", "2-term NIM"};
    const double factors[] = {1 / 1.1, 0.91, 0.909, 0.9};
    const size_t count = experiment->method.terms == 2 ? 4 : 3;
    ck_assert_uint_eq(scene->plots[ERRORS]->layers->len, count);
    for (size_t i = 0; i < count; i++) {
        const TlLayer *layer = tl_layer_named(scene->plots[ERRORS], labels[i]);
        ck_assert_uint_eq(layer->first + layer->count, 51);
        ck_assert_double_eq_tol(at(layer->y, 20), fabs(pow(factors[i], 20) - exp(-2)), 1e-14);
        ck_assert_double_eq(at(layer->instants, 20), 2);
        ck_assert_int_eq(layer->is_subject, labels[i][0] == '0' + experiment->method.terms);
    }
    ck_assert_str_eq(scene->plots[ERRORS]->subtitle, "against the exact solution");
    ck_assert_ptr_null(scene->warning);
}
END_TEST

START_TEST(the_summary_gives_the_steps_and_the_largest_error) {
    g_autoptr(TlScene) scene = tl_explore_text(decay);
    /* 0.91¹⁰ − 1/e */
    ck_assert_str_eq(scene->summary, "50 steps · largest error 0.022");
    ck_assert_ptr_nonnull(strstr(scene->plots[WAVEFORM]->description, "ends at 0.008955"));
}
END_TEST

START_TEST(a_scalar_equation_is_drawn_against_its_past_or_its_rate) {
    g_autoptr(TlScene) ordinary = tl_explore_text(decay);
    ck_assert_str_eq(ordinary->plots[PHASE]->x.label, "y");
    ck_assert_str_eq(ordinary->plots[PHASE]->y.label, "y′");
    g_autoptr(TlScene) delayed = tl_explore_text("y' = -y(t - 1)\nhistory y = 1\ntime 0 to 2\n");
    ck_assert_str_eq(delayed->plots[PHASE]->y.label, "y");
    const TlLayer *orbit = tl_layer_named(delayed->plots[PHASE], NULL);
    ck_assert_double_eq_tol(at(orbit->x, 150), 0.5, 1e-12);
    ck_assert_double_eq_tol(at(orbit->y, 150), -0.375, 1e-12);
}
END_TEST

START_TEST(delayed_instants_follow_a_delay_that_depends_on_the_state) {
    g_autoptr(TlScene) scene =
        tl_explore_text("x' = 1\ny' = y(t - 1 - x/2)\nhistory x = 0, y = 1\ntime 0 to 2\n");
    ck_assert_double_eq(at(scene->instants, 150), 1.5);
    ck_assert_double_eq_tol(at(scene->delayed_instants, 150), -0.25, 1e-12);
}
END_TEST

START_TEST(the_transient_and_what_is_not_reliable_are_faint) {
    g_autoptr(TlScene) scene =
        tl_explore_text("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8*z/3\n"
                        "initial x = 1, y = 1, z = 1\ntime 0 to 80\nview transient = 5\n");
    const TlLayer *transient = tl_layer_named(scene->plots[PHASE], NULL);
    ck_assert(transient->is_faint);
    ck_assert_uint_eq(transient->count, 501);
    const TlPlot *errors = scene->plots[ERRORS];
    const double until = tl_layer_named(errors, "reference not reliable")->area.x.low;
    ck_assert(until > 10 && until < 70);
    ck_assert(!tl_layer_named(errors, "3-term NIM")->is_faint);
    ck_assert(((TlLayer *)errors->layers->pdata[errors->layers->len - 1])->is_faint);
    ck_assert_ptr_nonnull(strstr(scene->summary, "up to t ="));
}
END_TEST

/* The trapezoidal rule lags by h² t/12 in phase, which is the height of the error's peaks. */
START_TEST(a_dense_error_is_shown_by_its_envelope_until_it_is_zoomed) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(circle);
    g_autoptr(TlScene) scene = tl_explore(experiment);
    const TlLayer *envelope = tl_layer_named(scene->plots[ERRORS], "classical implicit");
    /* From the third lobe to the last, at t = 63π. */
    for (size_t i = 0; i < envelope->count; i++)
        if (at(envelope->x, i) > 3 * G_PI && at(envelope->x, i) < 63 * G_PI)
            ck_assert_double_eq_tol(at(envelope->y, i) / at(envelope->x, i), 1e-4 / 12, 2e-7);
    ck_assert_uint_gt(envelope->count, 500);
    tl_view_set_zoom(experiment->view, "error", &(TlBounds){{100, 120}, {1e-6, 1}});
    g_autoptr(TlScene) zoomed = tl_explore(experiment);
    ck_assert_uint_eq(tl_layer_named(zoomed->plots[ERRORS], "classical implicit")->y->len, 20001);
}
END_TEST

static const char *const blow_ups[] = {
    "y' = -1000*y\ninitial y = 1\ntime 0 to 50\n",
    "y' = -t*(y - cos(t))\ninitial y = 1\ntime 0 to 500\nmethod theta = 1, h = 0.05\n",
    "y' = y^2\ninitial y = 1\ntime 0 to 50\n",
};

START_TEST(a_blow_up_keeps_axes_that_show_what_came_before) {
    g_autoptr(TlScene) scene = tl_explore_text(blow_ups[_i]);
    ck_assert_ptr_nonnull(scene->stop);
    const TlBounds bounds = tl_plot_fit(scene->plots[WAVEFORM]);
    ck_assert(bounds.y.low > -100 && bounds.y.high > 0.99 && bounds.y.high < 100);
    ck_assert_double_lt(bounds.x.high, scene->experiment->end / 2);
    ck_assert_double_lt(tl_plot_fit(scene->plots[ERRORS]).y.high, 1e9);
}
END_TEST

START_TEST(a_compared_that_stops_is_only_a_warning) {
    g_autoptr(TlScene) scene =
        tl_explore_text("y' = -1000*y\ninitial y = 1\nexact y = exp(-1000*t)\n"
                        "method implicit, theta = 1, h = 0.01\n");
    ck_assert_ptr_null(scene->stop);
    ck_assert_ptr_nonnull(strstr(scene->warning, "“3-term NIM” ends at"));
    ck_assert_uint_eq(tl_layer_named(scene->plots[ERRORS], "classical implicit")->y->len, 1001);
}
END_TEST

START_TEST(a_long_run_keeps_a_spike_of_one_step_and_refines_on_zoom) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 1\ninitial x = 0\nexact x = t\ntime 0 to 400000\nmethod h = 1\n"
                           "output spike = sin(t) + 9*(t == 123457)\nview wave = spike\n");
    tl_view_set_zoom(experiment->view, "waveform", &(TlBounds){{300000, 300100}, {-1, 1}});
    g_autoptr(TlScene) scene = tl_board_compute(tl_board_of(experiment), experiment, 1, NULL);
    ck_assert(scene->plots[WAVEFORM]->refines_on_zoom);
    ck_assert_ptr_null(scene->plots[ERRORS]);
    const TlLayer *wave = tl_layer_named(scene->plots[WAVEFORM], _i == 0 ? "3-term NIM" : "exact");
    double greatest = 0;
    size_t zoomed = 0;
    for (size_t i = 0; i < wave->count; i++) {
        greatest = fmax(greatest, at(wave->y, i));
        zoomed += at(wave->x, i) >= 300000 && at(wave->x, i) <= 300100;
    }
    ck_assert_uint_lt(wave->count, 40000);
    ck_assert_double_eq_tol(greatest, 9 + sin(123457), 1e-12);
    ck_assert_uint_eq(zoomed, 101);
}
END_TEST

/* A job as the window makes it: it is cancelled after its first scene. */
typedef struct {
    TlJob job;
    TlScene *scene;
    size_t reports;
} DragJob;

static bool wants_more(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    DragJob *drag = (DragJob *)self;
    drag->reports++;
    return !drag->scene;
}

static void keep_scene(TlJob *self, TlScene *scene) {
    DragJob *drag = (DragJob *)self;
    ck_assert_ptr_null(drag->scene);
    drag->scene = tl_scene_ref(scene);
}

static DragJob drag_job(const TlExperiment *experiment, TlJobCache *cache) {
    return (DragJob){
        .job =
            {{wants_more}, tl_board_of(experiment), experiment, ALL_SLOTS, cache, true, keep_scene},
    };
}

static TlScene *first_scene(const TlExperiment *experiment, TlJobCache *cache) {
    DragJob drag = drag_job(experiment, cache);
    drag.job.board->compute(&drag.job);
    return drag.scene;
}

START_TEST(an_endless_run_gives_a_preview_on_the_whole_time_axis) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->end = 1e8;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) scene = first_scene(experiment, cache);
    ck_assert(!scene->is_complete);
    ck_assert_double_eq(tl_plot_fit(scene->plots[WAVEFORM]).x.high, 1e8);
    ck_assert_uint_gt(tl_layer_named(scene->plots[WAVEFORM], "3-term NIM")->count, 0);
}
END_TEST

START_TEST(an_endless_run_that_blows_up_is_soon_complete) {
    g_autoptr(TlScene) scene = tl_explore_text("y' = -1000*y\ninitial y = 1\ntime 0 to 1e8\n");
    ck_assert_ptr_nonnull(strstr(scene->stop, "too large"));
}
END_TEST

START_TEST(a_large_model_shows_its_waveform_before_any_comparison) {
    g_autoptr(GString) text = g_string_new("time 0 to 0.1\n");
    for (int i = 0; i < 400; i++)
        g_string_append_printf(text, "x%d' = -sin(x%d)\ninitial x%d = 1\n", i, i, i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) scene = first_scene(experiment, cache);
    ck_assert_uint_eq(tl_layer_named(scene->plots[WAVEFORM], "3-term NIM")->count, 11);
    ck_assert_uint_eq(tl_layer_named(scene->plots[WAVEFORM], "reference")->count, 0);
    ck_assert_uint_eq(scene->plots[ERRORS]->layers->len, 0);
}
END_TEST

static TlScene *complete_scene(const TlExperiment *experiment, TlJobCache *cache) {
    for (;;) {
        g_autoptr(TlScene) scene = first_scene(experiment, cache);
        if (scene->is_complete)
            return g_steal_pointer(&scene);
    }
}

static void expect_same_plots(const TlScene *scene, const TlScene *other) {
    for (size_t slot = WAVEFORM; slot <= ERRORS; slot++) {
        g_autofree char *csv = tl_plot_to_csv(scene->plots[slot]);
        g_autofree char *other_csv = tl_plot_to_csv(other->plots[slot]);
        ck_assert_msg(g_str_equal(csv, other_csv), "slot %zu differs", slot);
    }
    ck_assert_str_eq(scene->summary, other->summary);
}

START_TEST(what_the_cache_keeps_never_shows_in_the_result) {
    const char *const views[][2] = {{"wave", "z"},  {"error", "y"},    {"error", "all-states"},
                                    {"up", "z"},    {"across", "x'"},  {"wave", "[y, x]"},
                                    {"depth", "z"}, {"signed", "yes"}, {"orbits", "x = 1"}};
    const struct {
        const char *name;
        double value;
    } moves[] = {{"method.theta", 1}, {"method.h", 0.03}, {"c", 3}, {"method.terms", 5}};
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->end = 30;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    for (size_t i = 0; i < G_N_ELEMENTS(moves) + G_N_ELEMENTS(views); i++) {
        const size_t view = i - G_N_ELEMENTS(moves);
        if (i < G_N_ELEMENTS(moves))
            tl_test_set(experiment, moves[i].name, moves[i].value);
        else
            tl_view_set(experiment->view, views[view][0], views[view][1]);
        g_autoptr(TlScene) warm = complete_scene(experiment, cache);
        g_autoptr(TlScene) fresh = tl_explore(experiment);
        expect_same_plots(warm, fresh);
    }
}
END_TEST

START_TEST(a_moved_slider_shows_the_run_before_the_reference_is_computed) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->end = 2;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) before = complete_scene(experiment, cache);
    tl_test_set(experiment, _i ? "c" : "method.theta", _i ? 5 : 1);
    g_autoptr(TlScene) preview = first_scene(experiment, cache);
    ck_assert_uint_eq(preview->stale_slots, 1U << ERRORS);
    ck_assert_ptr_eq(preview->plots[ERRORS], before->plots[ERRORS]);
    ck_assert_uint_eq(tl_layer_named(preview->plots[WAVEFORM], "3-term NIM")->count, 201);
    /* θ leaves the true solution as it was. */
    ck_assert_uint_eq(tl_layer_named(preview->plots[WAVEFORM], "reference")->count, _i ? 0 : 201);
}
END_TEST

/* A job that is never cancelled, and keeps its last scene. */
static bool never_cancel(TlMonitor *self G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return true;
}

static void keep_last_scene(TlJob *self, TlScene *scene) {
    DragJob *drag = (DragJob *)self;

    g_clear_pointer(&drag->scene, tl_scene_unref);
    drag->scene = tl_scene_ref(scene);
}

/* The second model is so cheap that its compared methods get their thread even under a sanitizer.
 */
START_TEST(errors_shown_before_the_check_end_as_those_of_a_fresh_run) {
    g_autoptr(TlExperiment) experiment =
        _i == 0 ? tl_test_builtin("lorenz")
                : tl_test_experiment("x' = -k*x/100; param k = 1; initial x = 1");
    experiment->end = 45;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) before = complete_scene(experiment, cache);
    experiment->parameters[0] += 0.5;
    DragJob drag = drag_job(experiment, cache);
    drag.job.monitor.report = never_cancel;
    drag.job.publish = keep_last_scene;
    drag.job.board->compute(&drag.job);
    g_autoptr(TlScene) dragged = drag.scene;

    g_autoptr(TlJobCache) empty = tl_job_cache_new();
    g_autoptr(TlScene) fresh = complete_scene(experiment, empty);
    expect_same_plots(dragged, fresh);
    ck_assert((strstr(dragged->summary, "up to t =") != NULL) == (_i == 0));
}
END_TEST

START_TEST(a_new_transient_computes_nothing_again) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(circle);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) before = complete_scene(experiment, cache);
    tl_view_set_number(experiment->view, "transient", 20);
    DragJob drag = drag_job(experiment, cache);
    drag.job.board->compute(&drag.job);
    g_autoptr(TlScene) after = drag.scene;
    ck_assert_uint_eq(drag.reports, 0);
    g_autoptr(TlPlot) alone = tl_waveform_plot(&drag.job);
    ck_assert_uint_eq(alone->layers->len, 1);
    const GArray *values = tl_layer_named(before->plots[WAVEFORM], "3-term NIM")->y;
    ck_assert_ptr_eq(tl_layer_named(after->plots[WAVEFORM], "3-term NIM")->y, values);
    ck_assert_ptr_eq(tl_layer_named(alone, "3-term NIM")->y, values);
}
END_TEST

START_TEST(what_was_kept_for_another_model_is_dropped) {
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlExperiment) first = tl_test_experiment("x' = -x(t - 1); history x = 1");
    g_autoptr(TlExperiment) second = tl_test_experiment("x' = -x; history x = 1");
    const TlBoard *board = tl_board_of(first);
    tl_scene_unref(tl_board_compute_cached(board, first, 1, cache, NULL));
    tl_job_cache_set(cache, "other board", first, NULL);
    tl_scene_unref(tl_board_compute_cached(board, _i ? second : first, 1, cache, NULL));
    ck_assert_ptr_eq(tl_job_cache_get(cache, "other board"), _i ? NULL : first);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, what_was_kept_for_another_model_is_dropped, 0, 2);
    tcase_add_loop_test(cases, each_error_curve_is_that_of_its_method, 0, 3);
    tcase_add_test(cases, the_summary_gives_the_steps_and_the_largest_error);
    tcase_add_test(cases, a_scalar_equation_is_drawn_against_its_past_or_its_rate);
    tcase_add_test(cases, delayed_instants_follow_a_delay_that_depends_on_the_state);
    tcase_add_test(cases, the_transient_and_what_is_not_reliable_are_faint);
    tcase_add_test(cases, a_dense_error_is_shown_by_its_envelope_until_it_is_zoomed);
    tcase_add_loop_test(cases, a_blow_up_keeps_axes_that_show_what_came_before, 0,
                        G_N_ELEMENTS(blow_ups));
    tcase_add_test(cases, a_compared_that_stops_is_only_a_warning);
    tcase_add_loop_test(cases, a_long_run_keeps_a_spike_of_one_step_and_refines_on_zoom, 0, 2);
    tcase_add_test(cases, an_endless_run_gives_a_preview_on_the_whole_time_axis);
    tcase_add_test(cases, an_endless_run_that_blows_up_is_soon_complete);
    tcase_add_test(cases, a_large_model_shows_its_waveform_before_any_comparison);
    tcase_add_test(cases, what_the_cache_keeps_never_shows_in_the_result);
    tcase_add_loop_test(cases, a_moved_slider_shows_the_run_before_the_reference_is_computed, 0, 2);
    tcase_add_loop_test(cases, errors_shown_before_the_check_end_as_those_of_a_fresh_run, 0, 2);
    tcase_add_test(cases, a_new_transient_computes_nothing_again);
}
