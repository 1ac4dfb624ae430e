#include "base/error.h"
#include "boards/board.h"
#include "model/gallery.h"
#include "support/support.h"

START_TEST(every_name_finds_its_own_board_and_slots) {
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        unsigned slots = 0;
        ck_assert_ptr_eq(tl_board_find((*board)->name, &slots, NULL), *board);
        ck_assert_uint_eq(slots, (1U << (*board)->slot_count) - 1);
        for (size_t i = 0; i < (*board)->slot_count; i++) {
            const char *name = (*board)->slots[i].name;
            ck_assert_msg(tl_board_find(name, &slots, NULL) == *board && slots == 1U << i,
                          "the name %s is taken twice", name);
        }
    }
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_board_find("nothing", &(unsigned){0}, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_OPTION));
}
END_TEST

START_TEST(a_zoom_lives_in_the_view) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    const TlBounds zoom = {{0.1, 2}, {-3e-9, 4}};
    TlBounds read;
    tl_view_set_zoom(experiment->view, "phase", &zoom);
    g_autofree char *text = tl_experiment_to_text(experiment);
    g_autoptr(TlExperiment) reopened = tl_test_experiment(text);
    ck_assert(tl_view_get_zoom(reopened->view, "phase", &read));
    ck_assert(read.x.low == 0.1 && read.x.high == 2 && read.y.low == -3e-9 && read.y.high == 4);
    tl_view_set_zoom(reopened->view, "phase", NULL);
    ck_assert(!tl_view_get_zoom(reopened->view, "phase", &read));
}
END_TEST

static const struct {
    const char *key, *value, *words;
} slips[] = {
    {"wav", "x", "no plot has such a setting"},
    {"wave", "w", "the choices are x, y, z"},
    {"error", "x'", "the choices are x, y, z, all-states"},
    {"board", "phase", "the choices are explore"},
    {"transient", "soon", "must be a number"},
    {"peaks", "maybe", "yes, no"},
    {"zoom.fase", "[0, 1, 0, 1]", "no plot is named"},
    {"zoom.phase", "[1, 0, 0, 1]", "each pair rising"},
};

START_TEST(a_slip_in_the_view_is_a_warning_of_the_scene) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    tl_view_set(experiment->view, slips[_i].key, slips[_i].value);
    g_autoptr(TlScene) scene = tl_scene_new(tl_board_of(experiment), experiment);
    ck_assert_msg(scene->warning && strstr(scene->warning, slips[_i].words), "%s", scene->warning);
}
END_TEST

START_TEST(built_in_views_and_the_controls_own_values_draw_no_warning) {
    for (const char *const *name = tl_gallery_names(); *name; name++) {
        g_autoptr(TlExperiment) experiment = tl_test_builtin(*name);
        g_autoptr(GPtrArray) controls = tl_controls_new();
        for (const TlBoard *const *board = tl_boards(); *board; board++)
            if ((*board)->list_controls)
                (*board)->list_controls(experiment, controls);
        for (guint i = 0; i < controls->len; i++) {
            const TlControl *control = controls->pdata[i];
            if (control->kind != TL_CONTROL_BUTTON && control->value && control->value[0] &&
                !tl_view_get(experiment->view, control->key))
                tl_view_set(experiment->view, control->key, control->value);
        }
        g_autofree char *complaint = tl_view_warning(experiment);
        ck_assert_msg(!complaint, "%s: %s", *name, complaint);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, every_name_finds_its_own_board_and_slots);
    tcase_add_test(cases, a_zoom_lives_in_the_view);
    tcase_add_loop_test(cases, a_slip_in_the_view_is_a_warning_of_the_scene, 0,
                        G_N_ELEMENTS(slips));
    tcase_add_test(cases, built_in_views_and_the_controls_own_values_draw_no_warning);
}
