#include "boards/scenes.h"
#include "plot/data/probe.h"

static const char decays[] =
    "a' = -a\nb' = -2*b\nc' = -c\ninitial a = 1, b = 3, c = 1e4\ntime 0 to 1\n";

START_TEST(states_of_like_size_are_shown_together) {
    g_autoptr(TlScene) scene = tl_explore_text(decays);
    const TlPlot *plot = scene->plots[WAVEFORM];
    ck_assert_double_eq_tol(at(tl_layer_named(plot, "b")->y, 100), 3 * exp(-2), 1e-4);
    ck_assert_int_ne(tl_layer_named(plot, "a")->ink, tl_layer_named(plot, "b")->ink);
    ck_assert(tl_layer_named(plot, "c")->is_hidden);
    ck_assert_str_eq(plot->y.label, "a, b");
    ck_assert_double_lt(tl_plot_fit(plot).y.high, 4);

    g_autoptr(TlExperiment) rossler = tl_test_builtin("rossler");
    rossler->end = 1;
    g_autoptr(TlScene) opening = tl_explore(rossler);
    ck_assert_str_eq(opening->plots[WAVEFORM]->y.label, "x");
    ck_assert_ptr_null(opening->plots[SPACE_TIME]);
}
END_TEST

START_TEST(a_click_on_the_legend_changes_just_that_curve) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(decays);
    const char *const clicks[][2] = {{"a", "b"}, {"c", "b, c"}, {"a", "a, b, c"}};
    g_autoptr(TlScene) scene = tl_explore(experiment);
    for (size_t i = 0; i < G_N_ELEMENTS(clicks); i++) {
        g_autofree char *hidden = tl_scene_toggle_hidden(scene, clicks[i][0]);
        tl_view_set(experiment->view, "hide", hidden);
        tl_scene_unref(scene);
        scene = tl_explore(experiment);
        ck_assert_str_eq(scene->plots[WAVEFORM]->y.label, clicks[i][1]);
        ck_assert_ptr_null(scene->warning);
    }
}
END_TEST

START_TEST(a_list_takes_any_quantities_on_a_logarithmic_axis) {
    g_autoptr(TlScene) scene =
        tl_explore_text("y' = -y(t - 1)\nhistory y = 1\noutput e = y^2\ntime 0 to 0.5\nview wave = "
                        "[e, y(t - 1)], log = yes\n");
    const TlPlot *plot = scene->plots[WAVEFORM];
    ck_assert(plot->y.is_log);
    ck_assert_double_eq_tol(at(tl_layer_named(plot, "e")->y, 50), 0.25, 1e-12);
    ck_assert_double_eq(at(tl_layer_named(plot, "y(t − 1)")->y, 50), 1);
    ck_assert_ptr_null(scene->warning);
    g_autoptr(TlScene) negative = tl_explore_text("y' = -y\ninitial y = -1\nview log = yes\n");
    ck_assert_ptr_nonnull(strstr(negative->plots[WAVEFORM]->message, "never positive"));
}
END_TEST

static const TlLayer *layer_marked(const TlPlot *plot, TlMarker marker) {
    for (guint i = 0; i < plot->layers->len; i++)
        if (((TlLayer *)plot->layers->pdata[i])->marker == marker)
            return plot->layers->pdata[i];
    return NULL;
}

START_TEST(the_history_and_its_jump_come_before_the_start) {
    g_autoptr(TlScene) scene =
        tl_explore_text("y' = -0.2*y(t - 3)\nhistory y = sin(t)\ninitial y = 6\ntime 0 to 20\n");
    const TlPlot *plot = scene->plots[WAVEFORM];
    ck_assert_double_eq(tl_plot_fit(plot).x.low, -3);
    TlReading reading;
    ck_assert(tl_layer_at_instant(tl_layer_named(plot, NULL), -2, &reading));
    ck_assert_double_eq(reading.y, sin(reading.x));
    ck_assert_double_eq(at(layer_marked(plot, TL_MARKER_RING)->y, 0), 0);
    ck_assert_double_eq(at(layer_marked(plot, TL_MARKER_DOT)->y, 0), 6);
    g_autoptr(TlScene) smooth = tl_explore_text("y' = -y(t - 1)\nhistory y = 1\n");
    ck_assert_ptr_null(layer_marked(smooth->plots[WAVEFORM], TL_MARKER_RING));
    g_autoptr(TlScene) ordinary = tl_explore_text(decays);
    ck_assert_double_eq(tl_plot_fit(ordinary->plots[WAVEFORM]).x.low, 0);
}
END_TEST

/* u_i = i·t, for i from 3. */
static TlExperiment *ramps(int count, const char *rest) {
    g_autoptr(GString) text = g_string_new(rest);
    for (int i = 3; i < 3 + count; i++)
        g_string_append_printf(text, "u%d' = %d + 0*u%d\ninitial u%d = 0\n", i, i, i, i);
    return tl_test_experiment(text->str);
}

START_TEST(many_states_get_a_space_time_picture) {
    g_autoptr(TlExperiment) experiment = ramps(10, "time 0 to 1\n");
    g_autoptr(TlScene) scene = tl_explore(experiment);
    const TlLayer *picture = tl_layer_named(scene->plots[SPACE_TIME], "u");
    ck_assert(picture->grid_width == 101 && picture->grid_height == 10 && picture->is_sequential);
    ck_assert(picture->area.y.low == 2.5 && picture->area.y.high == 12.5);
    ck_assert_double_eq_tol(at(picture->grid, 4 * 101 + 50), 7 * 0.5, 1e-12);
    tl_view_set(experiment->view, "space", "none");
    ck_assert_int_eq(tl_board_cell(scene->board, experiment, SPACE_TIME).width, 0);
}
END_TEST

START_TEST(a_network_has_few_controls_and_spares_its_errors_until_asked) {
    g_autoptr(GString) text = g_string_new("time 0 to 4\nmethod theta = 1\n");
    for (int i = 0; i < 400; i++)
        g_string_append_printf(text, "x%d' = -sin(x%d)\ninitial x%d = 1e-4\n", i, i, i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(GPtrArray) controls = tl_controls_new();
    tl_board_of(experiment)->list_controls(experiment, controls);
    for (guint i = 0; i < controls->len; i++)
        ck_assert_uint_lt(((TlControl *)controls->pdata[i])->choice_values->len, 10);

    g_autoptr(TlScene) scene = tl_explore(experiment);
    ck_assert_ptr_nonnull(strstr(scene->warning, "all-errors"));
    ck_assert_ptr_null(tl_layer_find(scene->plots[ERRORS], "4-term NIM"));
    /* With z = −h a step multiplies by 1 + z + z². */
    const double estimate = 1e-4 * (pow(0.9901, 100) - pow(0.99750625, 400));
    ck_assert_double_eq_tol(at(tl_layer_named(scene->plots[ERRORS], "3-term NIM")->y, 100),
                            estimate, 1e-6 * estimate);
    tl_view_set(experiment->view, "all-errors", "yes");
    g_autoptr(TlScene) whole = tl_explore(experiment);
    ck_assert_ptr_null(whole->warning);
    ck_assert_ptr_nonnull(tl_layer_find(whole->plots[ERRORS], "4-term NIM"));
}
END_TEST

START_TEST(an_event_is_marked_and_jumps_at_its_own_time) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 1\ninitial x = 0\nat 0.25: x = -1\nwhen x > 0.52: stop\ntime 0 to "
                           "5\nmethod h = 0.1\n");
    experiment->method.kind = _i ? TL_METHOD_REFERENCE : TL_METHOD_NIM;
    g_autoptr(TlScene) scene = tl_explore(experiment);
    ck_assert_ptr_null(scene->stop);
    const TlLayer *wave = scene->plots[WAVEFORM]->layers->pdata[1];
    ck_assert(wave->is_subject && at(wave->x, 3) == 0.25 && at(wave->x, 4) == 0.25);
    ck_assert_double_eq_tol(at(wave->y, 3), 0.25, 1e-12);
    ck_assert_double_eq(at(wave->y, 4), -1);
    ck_assert_double_eq_tol(at(wave->x, wave->count - 1), 1.77, 1e-9);
    ck_assert_uint_eq(tl_layer_named(scene->plots[WAVEFORM], "events")->count, 2);
}
END_TEST

START_TEST(the_signed_error_changes_sign_with_theta) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = -y\ninitial y = 1\nexact y = exp(-t)\nmethod h = 0.1\nview signed = yes\n");
    experiment->method.theta = _i;
    g_autoptr(TlScene) scene = tl_explore(experiment);
    ck_assert(!scene->plots[ERRORS]->y.is_log);
    ck_assert_double_eq_tol(at(tl_layer_named(scene->plots[ERRORS], "classical implicit")->y, 10),
                            pow(_i ? 1 / 1.1 : 0.9, 10) - exp(-1), 1e-14);
    ck_assert_ptr_nonnull(strstr(scene->summary, _i ? "0.022" : "0.019"));
}
END_TEST

START_TEST(an_envelope_lies_over_its_curve_and_does_not_zigzag) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin(_i ? "epidemic" : "blowflies");
    g_autoptr(TlScene) scene = tl_explore(experiment);
    tl_view_set(experiment->view, "peaks", "no");
    g_autoptr(TlScene) whole = tl_explore(experiment);
    const char *const labels[] = {"3-term NIM", "4-term NIM", "classical implicit"};
    for (size_t method = 0; method < G_N_ELEMENTS(labels); method++) {
        const TlLayer *envelope = tl_layer_named(scene->plots[ERRORS], labels[method]);
        const TlLayer *curve = tl_layer_named(whole->plots[ERRORS], labels[method]);
        size_t valleys = 0, touches = 0, node = 0;
        for (size_t i = 1; i + 1 < envelope->count; i++) {
            const double from = at(envelope->y, i - 1), to = at(envelope->y, i);
            valleys += to < from && to < at(envelope->y, i + 1);
            for (; at(curve->x, node) < at(envelope->x, i); node++) {
                if (at(curve->x, node) < at(envelope->x, i - 1))
                    continue;
                ck_assert(at(curve->y, node) <= fmin(from, to) * (1 + 1e-12));
                touches += at(curve->y, node) > 0.999 * to;
            }
        }
        ck_assert_uint_le(valleys, 1);
        ck_assert_uint_ge(touches, 4);
    }
}
END_TEST

START_TEST(the_true_solution_is_smooth_between_the_nodes_of_a_coarse_run) {
    g_autofree char *text = g_strconcat("y' = -y\ninitial y = 1\ntime 0 to 5\nmethod h = 0.7\n",
                                        _i ? "exact y = exp(-t)\n" : "", NULL);
    g_autoptr(TlScene) scene = tl_explore_text(text);
    const TlLayer *curve = tl_layer_named(scene->plots[WAVEFORM], _i ? "exact" : "reference");
    ck_assert_uint_eq(tl_layer_named(scene->plots[WAVEFORM], "3-term NIM")->count, 9);
    ck_assert_double_eq(at(curve->x, curve->count - 1), 5);
    for (size_t i = 1; i < curve->count; i++) {
        ck_assert_double_lt(at(curve->x, i) - at(curve->x, i - 1), 0.02);
        ck_assert_double_eq_tol(at(curve->y, i), exp(-at(curve->x, i)), _i ? 1e-15 : 1e-8);
    }
}
END_TEST

START_TEST(the_true_solution_lies_beneath_a_dense_wave) {
    g_autofree char *text = g_strdup_printf(
        "y' = cos(t)\ninitial y = 0\nexact y = sin(t)\ntime 0 to %d\nmethod h = 0.1\n",
        _i ? 400 : 20);
    g_autoptr(TlScene) scene = tl_explore_text(text);
    const TlPlot *plot = scene->plots[WAVEFORM];
    ck_assert_ptr_eq(plot->layers->pdata[0], tl_layer_named(plot, _i ? "exact" : "3-term NIM"));
}
END_TEST

START_TEST(an_event_is_marked_on_the_curve_that_jumps) {
    g_autoptr(TlScene) scene =
        tl_explore_text("x' = 0\ny' = 1\ninitial x = 5, y = 0\nwhen y > 1: y = 0\ntime 0 to 1.5\n");
    const TlLayer *marks = tl_layer_named(scene->plots[WAVEFORM], "events");
    ck_assert_uint_eq(marks->count, 1);
    ck_assert_double_eq_tol(at(marks->y, 0), 1, 1e-9);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, an_event_is_marked_on_the_curve_that_jumps);
    tcase_add_loop_test(cases, the_true_solution_is_smooth_between_the_nodes_of_a_coarse_run, 0, 2);
    tcase_add_loop_test(cases, the_true_solution_lies_beneath_a_dense_wave, 0, 2);
    tcase_add_test(cases, states_of_like_size_are_shown_together);
    tcase_add_test(cases, a_click_on_the_legend_changes_just_that_curve);
    tcase_add_test(cases, a_list_takes_any_quantities_on_a_logarithmic_axis);
    tcase_add_test(cases, the_history_and_its_jump_come_before_the_start);
    tcase_add_test(cases, many_states_get_a_space_time_picture);
    tcase_add_test(cases, a_network_has_few_controls_and_spares_its_errors_until_asked);
    tcase_add_loop_test(cases, an_event_is_marked_and_jumps_at_its_own_time, 0, 2);
    tcase_add_loop_test(cases, the_signed_error_changes_sign_with_theta, 0, 2);
    tcase_add_loop_test(cases, an_envelope_lies_over_its_curve_and_does_not_zigzag, 0, 2);
}
