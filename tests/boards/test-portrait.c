#include "boards/compare.h"
#include "boards/explore/starts.h"
#include "boards/scenes.h"

static const char competition[] =
    "x' = x*(3 - x - 2*y)\ny' = y*(2 - x - y)\ninitial x = 0.2, y = 0.1\ntime 0 to 20\n";
static const char lagging[] = "y' = -y(t - 1)\nhistory y = 1 + t\ntime 0 to 3\n";

static const TlLayer *subject_of(const TlPlot *plot) {
    for (guint i = 0; i < plot->layers->len; i++)
        if (((TlLayer *)plot->layers->pdata[i])->is_subject)
            return plot->layers->pdata[i];
    return tl_layer_named(plot, "a subject");
}

START_TEST(a_third_axis_turns_without_computing) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = -y\ny' = x\nz' = 1\ninitial x = 1, y = 0, z = 0\nview depth = z\n");
    experiment->method.step = _i ? 2e-5 : 0.01;
    g_autoptr(TlScene) scene =
        tl_board_compute(tl_board_of(experiment), experiment, 1U << PHASE, NULL);
    const TlLayer *helix = subject_of(scene->plots[PHASE]->spatial);
    for (size_t i = 0; i < helix->count; i++)
        ck_assert(fabs(at(helix->x, i) - cos(at(helix->z, i))) < 2e-4);
    tl_view_set_camera(experiment->view, &(TlCamera){90, 0});
    g_autoptr(TlScene) turned = tl_scene_with_view(scene, experiment->view);
    ck_assert_ptr_eq(turned->plots[PHASE]->spatial, scene->plots[PHASE]->spatial);
    /* From the right, the third axis runs leftwards. */
    const TlLayer *side = subject_of(turned->plots[PHASE]);
    ck_assert_double_eq_tol(at(side->x, 0), 1, 0.11);
    ck_assert_double_eq_tol(at(side->x, side->count - 1), -1, 0.11);
}
END_TEST

/* y = 1 − t²/2 on [0, 1]. */
START_TEST(one_state_embeds_with_two_past_values) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(lagging);
    tl_view_set(experiment->view, "depth", "y(t - 2)");
    g_autoptr(TlScene) scene = tl_explore(experiment);
    ck_assert_ptr_null(scene->warning);
    const TlPlot *spatial = scene->plots[PHASE]->spatial;
    ck_assert_str_eq(spatial->z.label, "y(t − 2)");
    const double depths[] = {-0.5, 0.5, 0.875};
    for (size_t i = 0; i < G_N_ELEMENTS(depths); i++)
        ck_assert_double_eq_tol(at(subject_of(spatial)->z, 50 + 100 * i), depths[i], 1e-12);
}
END_TEST

static TlMarker marker_at(const TlPlot *plot, double x, double y) {
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->key && strstr(layer->key, "equilibria") &&
            hypot(at(layer->x, 0) - x, at(layer->y, 0) - y) < 1e-9)
            return layer->marker;
    }
    return TL_MARKER_NONE;
}

START_TEST(equilibria_are_filled_when_stable) {
    g_autoptr(TlScene) scene = tl_explore_text(competition);
    ck_assert_int_eq(marker_at(scene->plots[PHASE], 3, 0), TL_MARKER_DOT);
    ck_assert_int_eq(marker_at(scene->plots[PHASE], 0, 2), TL_MARKER_DOT);
    ck_assert_int_eq(marker_at(scene->plots[PHASE], 1, 1), TL_MARKER_RING);
    ck_assert_int_eq(marker_at(scene->plots[PHASE], 0, 0), TL_MARKER_RING);
    /* Hutchinson's equation loses its stability at rτ = π/2. */
    g_autoptr(TlExperiment) delayed =
        tl_test_experiment("y' = r*y*(1 - y(t - 1))\nr = 1\nhistory y = 0.5\n");
    for (int is_beyond = 0; is_beyond <= 1; is_beyond++) {
        tl_test_set(delayed, "r", is_beyond ? 1.6 : 1.55);
        g_autoptr(TlScene) hutchinson = tl_explore(delayed);
        ck_assert_int_eq(marker_at(hutchinson->plots[PHASE], 1, 1),
                         is_beyond ? TL_MARKER_RING : TL_MARKER_DOT);
    }
}
END_TEST

START_TEST(nullclines_follow_zeros_and_not_poles) {
    g_autoptr(TlScene) scene = tl_explore_text(
        "x' = y - x^2\ny' = (1 - y)/(x - 0.1)\ninitial x = 0.2, y = 0\nview across = y, up = x\n");
    const TlLayer *parabola = tl_layer_named(scene->plots[PHASE], "x′ = 0");
    const TlLayer *line = tl_layer_named(scene->plots[PHASE], "y′ = 0");
    ck_assert(parabola->count > 50 && line->count > 50);
    for (size_t i = 0; i < parabola->count; i++)
        ck_assert(!(fabs(at(parabola->x, i) - pow(at(parabola->y, i), 2)) > 1e-6));
    for (size_t i = 0; i < line->count; i++)
        ck_assert(!(fabs(at(line->x, i) - 1) > 1e-9));
    ck_assert_int_eq(((TlLayer *)scene->plots[PHASE]->layers->pdata[0])->kind, TL_LAYER_FIELD);

    g_autoptr(TlScene) forced = tl_explore_text("x' = y\ny' = sin(t) - x\ninitial x = 0, y = 0\n");
    ck_assert_ptr_null(tl_layer_find(forced->plots[PHASE], "x′ = 0"));
    g_autoptr(TlScene) delayed = tl_explore_text("x' = y\ny' = -x(t - 1)\nhistory x = 1, y = 0\n");
    ck_assert_ptr_null(tl_layer_find(delayed->plots[PHASE], "x′ = 0"));
}
END_TEST

START_TEST(a_click_starts_an_orbit_at_that_point) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        _i ? lagging : "x' = -x\ny' = -2*y\ninitial x = cos(1), y = 1\nview field = no\n");
    g_autoptr(TlScene) before = tl_explore(experiment);
    g_autofree char *starts = tl_starts_with(experiment->view, before->plots[PHASE], 0.25, 0.5);
    tl_view_set(experiment->view, TL_ORBITS_KEY, starts);
    g_autofree char *text = tl_experiment_to_text(experiment);
    g_autoptr(TlScene) scene = tl_explore_text(text);
    ck_assert_ptr_null(scene->warning);
    const TlLayer *orbit = scene->plots[PHASE]->layers->pdata[0];
    ck_assert(at(orbit->x, 0) == 0.25 && at(orbit->y, 0) == 0.5);
    ck_assert_double_eq_tol(at(orbit->y, 50), _i ? 0.5 - 0.25 / 2 : 0.5 * exp(-1), 1e-4);
}
END_TEST

START_TEST(pinned_runs_are_named_by_what_differs_and_stay_where_they_are) {
    g_autoptr(TlExperiment) before =
        tl_test_experiment("y' = -k*y\nparam k = 1\ninitial y = 1\nview compare = \"k = 2; k = 3, "
                           "method = reference\"\n");
    g_autoptr(TlExperiment) moved = tl_experiment_copy(before);
    tl_test_set(moved, "k", 2);
    tl_test_set(moved, "method.h", 0.02);
    tl_carry_pinned_runs(before, moved);
    g_autofree char *text = tl_experiment_to_text(moved);
    g_autoptr(TlScene) scene = tl_explore_text(text);
    for (size_t slot = WAVEFORM; slot <= PHASE; slot++) {
        const TlLayer *first = tl_layer_named(scene->plots[slot], "h = 0.01");
        const TlLayer *second = tl_layer_named(scene->plots[slot], "reference, k = 3, h = 0.01");
        const TlLayer *own = tl_layer_named(scene->plots[slot], "3-term NIM, k = 2, h = 0.02");
        ck_assert(first->ink != second->ink && first->ink != own->ink && own->is_subject);
        ck_assert_double_eq_tol(at(slot == PHASE ? second->x : second->y, 100), exp(-3), 1e-9);
    }
}
END_TEST

static const char *const slips[][3] = {
    {"compare", "q = 1", "no parameter “q”"},
    {"compare", "method.theta = 2", "between 0 and 1"},
    {"compare", "often", "NAME = VALUE"},
    {"orbits", "x = 1, w = 2", "“w = 2” is not a starting point"},
    {"wave", "[x, w]", "the choices are x, y"},
    {"depth", "w", "the choices are x, y"},
    {"turn", "left", "must be a number"},
    {"space", "u", "the choices are none"},
};

START_TEST(a_slip_in_a_key_is_a_warning) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(competition);
    tl_view_set(experiment->view, slips[_i][0], slips[_i][1]);
    g_autoptr(TlScene) scene = tl_explore(experiment);
    ck_assert_msg(scene->warning && strstr(scene->warning, slips[_i][2]), "%s", scene->warning);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_third_axis_turns_without_computing, 0, 2);
    tcase_add_test(cases, one_state_embeds_with_two_past_values);
    tcase_add_test(cases, equilibria_are_filled_when_stable);
    tcase_add_test(cases, nullclines_follow_zeros_and_not_poles);
    tcase_add_loop_test(cases, a_click_starts_an_orbit_at_that_point, 0, 2);
    tcase_add_test(cases, pinned_runs_are_named_by_what_differs_and_stay_where_they_are);
    tcase_add_loop_test(cases, a_slip_in_a_key_is_a_warning, 0, G_N_ELEMENTS(slips));
}
