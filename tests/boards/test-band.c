#include "boards/board.h"
#include "support/support.h"

#include <math.h>

static const char DECAY[] =
    "x' = -2x + w/2\nnoise w\ninitial x = 1\ntime 0 to 2\nview paths = 4000";

static TlPlot *waveform_of(const TlExperiment *experiment) {
    unsigned slots;
    const TlBoard *board = tl_board_find("waveform", &slots, NULL);
    g_autoptr(TlScene) scene = tl_board_compute(board, experiment, slots, NULL);
    ck_assert_msg(!scene->warning, "%s", scene->warning);
    return tl_plot_ref(scene->plots[0]);
}

static const TlLayer *band_of(const TlPlot *plot) {
    for (guint i = 0; i < plot->layers->len; i++)
        if (((const TlLayer *)plot->layers->pdata[i])->kind == TL_LAYER_POLYGON)
            return plot->layers->pdata[i];
    return NULL;
}

/* The mean is e^(−2t) and the variance (1 − e^(−4t))/16. An edge has the standard error
 * √3·σ/√paths. */
START_TEST(the_band_is_two_deviations_about_the_mean) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(DECAY);
    g_autoptr(TlPlot) plot = waveform_of(experiment);
    const TlLayer *band = band_of(plot);
    ck_assert_uint_eq(band->count, 402);
    for (size_t i = 0; i < band->count; i++) {
        const double t = tl_layer_values(band, band->x)[i], deviation = sqrt(-expm1(-4 * t)) / 4;
        ck_assert_double_eq_tol(tl_layer_values(band, band->y)[i],
                                exp(-2 * t) + (i < band->count / 2 ? 2 : -2) * deviation,
                                4 * sqrt(3.0 / 4000) / 4);
    }
    tl_view_set(experiment->view, "mean", "no");
    g_autoptr(TlPlot) plain = waveform_of(experiment);
    ck_assert_ptr_null(band_of(plain));
}
END_TEST

START_TEST(only_noise_has_a_button_for_the_next_seed) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin(_i ? "noisy-cycles" : "rossler");
    experiment->seed = 41;
    g_autoptr(GPtrArray) controls = tl_controls_new();
    tl_board_of(experiment)->list_controls(experiment, controls);
    int buttons = 0;
    for (guint i = 0; i < controls->len; i++) {
        const TlControl *control = controls->pdata[i];
        buttons += control->place == TL_PLACE_BAR && g_str_equal(control->key, "method.seed") &&
                   g_str_equal(control->value, "42");
    }
    ck_assert_int_eq(buttons, _i);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, the_band_is_two_deviations_about_the_mean);
    tcase_add_loop_test(cases, only_noise_has_a_button_for_the_next_seed, 0, 2);
}
