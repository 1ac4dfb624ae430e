#include "boards/board.h"
#include "support/support.h"

/* The normal form of a Hopf bifurcation: rest for m < 0, else a circle of radius √m. */
static const char HOPF[] = "x' = m*x - w*y - x*(x^2 + y^2)\ny' = w*x + m*y - y*(x^2 + y^2)\n"
                           "param m = 0.5 in [-1, 1]\nparam w = 6 in [5, 7]\n"
                           "initial x = 0.5, y = 0\ntime 0 to 60\nmethod h = 0.04\n";

static TlScene *scene_of(const TlExperiment *experiment, const char *figure) {
    unsigned slots;
    const TlBoard *board = tl_board_find(figure, &slots, NULL);
    ck_assert_ptr_nonnull(board);
    TlScene *scene = tl_board_compute(board, experiment, slots, NULL);
    ck_assert(scene && scene->is_complete);
    for (size_t slot = 0; slot < board->slot_count; slot++) {
        ck_assert_int_eq(scene->plots[slot] != NULL,
                         slots >> slot & 1 && tl_board_cell(board, experiment, slot).width > 0);
        ck_assert(!scene->plots[slot] || scene->plots[slot]->description);
    }
    return scene;
}

static const TlLayer *layer_of(const TlPlot *plot, TlLayerKind kind) {
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->kind == kind)
            return layer;
    }
    ck_abort_msg("“%s” has no layer of the kind %d", plot->title, kind);
    return NULL;
}

static void zoom(TlExperiment *experiment, const char *slot, double low, double high) {
    tl_view_set_zoom(experiment->view, slot, &(TlBounds){{low, high}, {5.5, 6.5}});
}

START_TEST(runs_that_all_come_to_rest_are_a_flat_line) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    tl_view_set(hopf->view, "detail", "coarse");
    zoom(hopf, "bifurcation", -1, -0.7);
    g_autoptr(TlScene) scene = scene_of(hopf, "bifurcation");
    ck_assert(scene->plots[0]->y.is_fixed);
    ck_assert_double_eq_tol(scene->plots[0]->y.range.high, 0.5, 1e-6);
}
END_TEST

static bool has_pinned_layer(const TlPlot *plot) {
    bool has = false;
    for (guint i = 0; i < plot->layers->len; i++)
        has |= ((const TlLayer *)plot->layers->pdata[i])->is_pinned;
    return has;
}

/* The second job finds the pinned run in the cache, but without the diagram that it now needs. */
START_TEST(a_pinned_run_has_its_own_diagram_only_if_that_differs) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    tl_view_set(hopf->view, "detail", "coarse");
    tl_view_set(hopf->view, "compare", "m = 0.2, w = 6");
    unsigned slots = 0;
    const TlBoard *board = tl_board_find_several("bifurcation, orbit", &slots, NULL);
    for (int differs = 0; differs < 2; differs++) {
        hopf->parameters[1] = 6 + differs;
        g_autoptr(TlScene) scene = tl_board_compute_cached(board, hopf, slots, cache, NULL);
        ck_assert_int_eq(has_pinned_layer(scene->plots[0]), differs);
        ck_assert(has_pinned_layer(scene->plots[2]));
    }
}
END_TEST

/* The method damps the turning by about h³w⁴/8, which takes that much off m. */
START_TEST(the_diagram_shows_the_branch_and_its_exponent) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    zoom(hopf, "bifurcation", 0.3, 0.9);
    g_autoptr(TlScene) scene = scene_of(hopf, "diagram");
    const TlTable *maxima = scene->plots[0]->table;
    double worst = 0;
    for (size_t i = 0; i < maxima->row_count; i++) {
        const double *row = tl_table_row(maxima, i);
        worst = fmax(worst, fabs(row[1] * row[1] - row[0]));
    }
    ck_assert_double_lt(worst, 0.015);
    ck_assert_uint_ge(maxima->row_count, (size_t)1000 * 100);
    const TlTable *exponents = scene->plots[1]->table;
    ck_assert_double_eq(tl_table_row(exponents, 0)[0], 0.3);
    ck_assert_double_eq(tl_table_row(exponents, exponents->row_count - 1)[0], 0.9);
    ck_assert_double_eq_tol(tl_table_row(exponents, 0)[1], 0, 1e-3);
    ck_assert(scene->plots[1]->y.is_fixed && scene->plots[1]->y.range.high > 1e-3);
    for (size_t slot = 0; slot < 2; slot++) {
        ck_assert_str_eq(scene->plots[slot]->x.setting, "m");
        ck_assert_double_eq(scene->plots[slot]->x.range.high, 0.9);
        ck_assert_double_eq(layer_of(scene->plots[slot], TL_LAYER_RULE_X)->area.x.low, 0.5);
    }
}
END_TEST

/* x′ = a + x² rests at −√−a, and blows up for a > 0. */
START_TEST(equilibria_and_blow_ups_are_shown) {
    g_autoptr(TlExperiment) fold = tl_test_experiment(
        "x' = a + x^2\nparam a = -1 in [-4, 4]\ninitial x = 0\ntime 0 to 10\nmethod h = 0.1");
    g_autoptr(TlScene) scene = scene_of(fold, "bifurcation");
    const double *first = tl_table_row(scene->plots[0]->table, 0);
    ck_assert_double_eq(first[0], -4);
    ck_assert_double_eq_tol(first[1], -2, 1e-9);
    const TlLayer *band = layer_of(scene->plots[0], TL_LAYER_BAND_X);
    ck_assert_double_eq_tol(band->area.x.low, 0, 0.01);
    ck_assert_double_eq(band->area.x.high, 4);
    ck_assert_ptr_nonnull(strstr(scene->warning, "stopped early"));
}
END_TEST

/* Stands for the window: it cancels once it has a picture, as under a dragged slider. */
typedef struct {
    TlJob job;
    bool is_dragging;
    size_t reports;
    TlScene *scene;
} Window;

static bool report(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    Window *window = (Window *)self;
    window->reports++;
    return !(window->is_dragging && window->scene);
}

static void keep_scene(TlJob *self, TlScene *scene) {
    Window *window = (Window *)self;
    g_clear_pointer(&window->scene, tl_scene_unref);
    window->scene = tl_scene_ref(scene);
}

static TlScene *run_job(const TlExperiment *experiment, const char *figure, TlJobCache *cache,
                        bool is_dragging, size_t *reports) {
    Window window = {
        .job = {{report},
                .experiment = experiment,
                .cache = cache,
                .wants_previews = true,
                .publish = keep_scene},
        .is_dragging = is_dragging,
    };
    window.job.board = tl_board_find(figure, &window.job.slots, NULL);
    window.job.board->compute(&window.job);
    if (reports)
        *reports = window.reports;
    ck_assert_ptr_nonnull(window.scene);
    return window.scene;
}

START_TEST(the_swept_slider_moves_only_the_mark) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    hopf->method.step = 0.1;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) rough = run_job(hopf, "bifurcation", cache, true, NULL);
    ck_assert(!rough->is_complete);

    tl_test_set(hopf, "m", 0.6);
    g_autoptr(TlScene) resumed = run_job(hopf, "bifurcation", cache, false, NULL);
    g_autoptr(TlScene) fresh = scene_of(hopf, "bifurcation");
    const GArray *cells = fresh->plots[0]->table->cells;
    ck_assert_uint_eq(resumed->plots[0]->table->cells->len, cells->len);
    ck_assert(memcmp(resumed->plots[0]->table->cells->data, cells->data,
                     cells->len * sizeof(double)) == 0);

    size_t reports;
    tl_test_set(hopf, "m", 0.7);
    g_autoptr(TlScene) moved = run_job(hopf, "bifurcation", cache, true, &reports);
    ck_assert(moved->is_complete);
    ck_assert_uint_eq(reports, 0);
    ck_assert_double_eq(layer_of(moved->plots[0], TL_LAYER_RULE_X)->area.x.low, 0.7);

    tl_test_set(hopf, "method.theta", 0.4);
    g_autoptr(TlScene) changed = run_job(hopf, "bifurcation", cache, true, NULL);
    ck_assert(!changed->is_complete);
}
END_TEST

/* Without a preview each would take minutes. */
START_TEST(slow_runs_still_give_a_preview) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    hopf->method.step = 1e-6;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(TlScene) scene =
        run_job(hopf, (const char *[]){"diagram", "map", "chaos"}[_i], cache, true, NULL);
    ck_assert(!scene->is_complete);
}
END_TEST

START_TEST(the_map_parts_rest_from_oscillation) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = r*y*(1 - y(t - tau))\nparam r = 1 in [1, 2]\nparam k = 0\n"
        "param tau = 1 in [1, 1.2]\nhistory y = 0.5\ntime 0 to 150\nmethod h = 0.2");
    tl_view_set(experiment->view, "detail", "coarse");
    g_autoptr(TlScene) scene = scene_of(experiment, "plane");
    const TlPlot *plot = scene->plots[0];
    ck_assert_str_eq(plot->x.setting, "r");
    ck_assert_str_eq(plot->y.setting, "tau");
    const TlLayer *cells = layer_of(plot, TL_LAYER_CLASSES);
    size_t wrong = 0;
    for (size_t i = 0; i < cells->grid->len; i++) {
        const size_t row = i / cells->grid_width;
        const double r = 1 + (double)(i % cells->grid_width) / (double)(cells->grid_width - 1);
        const double tau = 1 + 0.2 * (double)row / (double)(cells->grid_height - 1);
        if (fabs(r * tau - G_PI_2) > 0.03)
            wrong += g_array_index(cells->grid, double, i) != (r * tau > G_PI_2);
    }
    ck_assert_uint_eq(cells->grid_width, 32);
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

/* The circle's exponents are 0 and −2m, and its frequency is w/2π. */
START_TEST(the_present_run_is_analysed) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    hopf->method.step = 0.005;
    tl_view_set(hopf->view, "level", "0.5");
    g_autoptr(TlScene) scene = scene_of(hopf, "chaos");
    const TlTable *estimates = scene->plots[0]->table;
    ck_assert_double_eq_tol(tl_table_row(estimates, estimates->row_count - 1)[1], 0, 1e-4);
    ck_assert_double_eq_tol(tl_table_row(estimates, estimates->row_count - 1)[2], -1, 1e-3);
    ck_assert_double_eq_tol(tl_table_row(scene->plots[1]->table, 0)[0], -0.5, 1e-3);
    ck_assert_double_eq_tol(tl_table_row(scene->plots[2]->table, 0)[1], sqrt(0.5), 1e-3);
    ck_assert_ptr_nonnull(strstr(scene->plots[3]->subtitle, "0.955"));
}
END_TEST

static const struct {
    const char *model, *figure, *reason;
} REASONS[] = {
    {"x' = -x\ninitial x = 1\nmethod reference", "exponent", "reference"},
    {"x' = -x\ninitial x = 1\nmethod h = 1e-9", "spectrum", "too long"},
    {"x' = -sign(x(t - 1))\nhistory x = 1", "exponent", "switch"},
    {"x' = -sign(x(t - 1))\nhistory x = 1", "lyapunov", "switch"},
    {"x' = -x(q*t)\nparam q = 1 in [0, 1]\ninitial x = 1", "exponent", "without bound"},
    {"x' = -x(t/2)\ninitial x = 1\nview measure = lyapunov", "plane", "without bound"},
    {"x' = -x(t/2)\ninitial x = 1", "lyapunov", "without bound"},
    {"x' = -x\ninitial x = 1", "return-map", "does not oscillate"},
    {"x' = x^2\ninitial x = 1", "section", "stopped early"},
};

START_TEST(a_plot_says_why_it_is_empty) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(REASONS[_i].model);
    g_autoptr(TlScene) scene = scene_of(experiment, REASONS[_i].figure);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        const TlPlot *plot = scene->plots[slot];
        ck_assert(!plot || (plot->message && strstr(plot->message, REASONS[_i].reason)));
    }
}
END_TEST

START_TEST(a_model_without_parameters_sweeps_theta_within_its_limits) {
    g_autoptr(TlExperiment) decay =
        tl_test_experiment("x' = 1 - x\ninitial x = 0\ntime 0 to 5\nmethod h = 0.1");
    zoom(decay, "bifurcation", -3, 0.5);
    g_autoptr(TlScene) scene = scene_of(decay, "bifurcation");
    ck_assert_str_eq(scene->plots[0]->x.setting, "method.theta");
    ck_assert_double_eq(tl_table_row(scene->plots[0]->table, 0)[0], 0);
}
END_TEST

/* The line x + y = 0 divides the basins of (1, 1) and (−1, −1). */
START_TEST(a_map_over_start_values_shows_the_basins) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = (x + y)/2 - ((x + y)/2)^3 + y - x\ny' = (x + y)/2 - ((x + y)/2)^3 + x - y\ninitial x "
        "= 1, y = 1\n"
        "time 0 to 60\nmethod h = 0.05\nview over = start.x, against = start.y, detail = coarse");
    tl_view_set_zoom(experiment->view, "plane", &(TlBounds){{-1, 1}, {-0.99, 1.01}});
    g_autoptr(TlScene) scene = scene_of(experiment, "plane");
    const TlTable *table = scene->plots[0]->table;
    ck_assert_uint_eq(table->row_count, 1024);
    for (size_t i = 0; i < table->row_count; i++) {
        const double *row = tl_table_row(table, i);
        ck_assert_double_eq_tol(row[2], copysign(1, row[0] + row[1]), 1e-6);
    }
}
END_TEST

START_TEST(a_runaway_has_the_colour_of_a_blow_up) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = g*x(t - tau)\nparam g = 0.5 in [0.1, 0.5], tau = 1 in [0.5, 1]\nhistory x = 1\ntime "
        "0 to 200\nmethod h = 0.1\nview detail = coarse");
    g_autoptr(TlScene) scene = scene_of(experiment, "plane");
    const GArray *cells = layer_of(scene->plots[0], TL_LAYER_CLASSES)->grid;
    for (guint i = 0; i < cells->len; i++)
        ck_assert(isinf(g_array_index(cells, double, i)));
    ck_assert_ptr_nonnull(strstr(scene->warning, "1024 of 1024"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_map_over_start_values_shows_the_basins);
    tcase_add_test(cases, a_runaway_has_the_colour_of_a_blow_up);
    tcase_add_test(cases, runs_that_all_come_to_rest_are_a_flat_line);
    tcase_add_test(cases, a_pinned_run_has_its_own_diagram_only_if_that_differs);
    tcase_add_test(cases, the_diagram_shows_the_branch_and_its_exponent);
    tcase_add_test(cases, equilibria_and_blow_ups_are_shown);
    tcase_add_test(cases, the_swept_slider_moves_only_the_mark);
    tcase_add_loop_test(cases, slow_runs_still_give_a_preview, 0, 3);
    tcase_add_test(cases, the_map_parts_rest_from_oscillation);
    tcase_add_test(cases, the_present_run_is_analysed);
    tcase_add_loop_test(cases, a_plot_says_why_it_is_empty, 0, G_N_ELEMENTS(REASONS));
    tcase_add_test(cases, a_model_without_parameters_sweeps_theta_within_its_limits);
}
