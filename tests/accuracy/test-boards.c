/* The boards of the Accuracy and Stability pages. */
#include "boards/board.h"
#include "support/support.h"

static const char *const names[] = {"convergence", "table",   "step",
                                    "theorems",    "regions", "equilibria"};

/* A job that watches what is published, and can be cancelled at a chosen report. */
typedef struct {
    TlJob job;
    int reports, patience;
    TlScene *first, *last;
} Watch;

static bool report(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    Watch *watch = (Watch *)self;
    return ++watch->reports <= watch->patience;
}

/* On a slow machine the clock brings such a scene before the first preview. */
static bool only_says_computing(const TlScene *scene) {
    for (size_t slot = 0; slot < scene->board->slot_count; slot++)
        if (scene->plots[slot] && !scene->plots[slot]->message)
            return false;
    return !scene->is_complete;
}

static void keep(TlJob *self, TlScene *scene) {
    Watch *watch = (Watch *)self;
    if (!watch->first && !only_says_computing(scene))
        watch->first = tl_scene_ref(scene);
    g_clear_pointer(&watch->last, tl_scene_unref);
    watch->last = tl_scene_ref(scene);
}

static void clear_watch(Watch *watch) {
    g_clear_pointer(&watch->first, tl_scene_unref);
    g_clear_pointer(&watch->last, tl_scene_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Watch, clear_watch)

static Watch watch_job(const char *figure, const TlExperiment *experiment, TlJobCache *cache,
                       int patience) {
    Watch watch = {{{report}, NULL, experiment, 0, cache, true, keep}, 0, patience, NULL, NULL};
    watch.job.board = tl_board_find(figure, &watch.job.slots, NULL);
    ck_assert_ptr_nonnull(watch.job.board);
    watch.job.board->compute(&watch.job);
    return watch;
}

static TlPlot *plot_of(const char *slot, const TlExperiment *experiment) {
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_auto(Watch) watch = watch_job(slot, experiment, cache, G_MAXINT);
    return tl_plot_ref(watch.last->plots[g_bit_nth_lsf(watch.job.slots, -1)]);
}

static void assert_says(const char *text, const char *words) {
    ck_assert_msg(text && strstr(text, words), "“%s” lacks “%s”", text ? text : "", words);
}

START_TEST(awkward_models_get_a_picture_or_a_reason) {
    static const char *const texts[] = {
        "y' = y^2\ny(0) = 1",
        "y' = log(y)\ny(0) = -1",
        "y' = 0\ny(0) = 0",
        "y' = -y(t + y)\nhistory y = 1",
        "y' = -y(t/2)\nhistory y = 1\nmethod reference",
        "y' = -1000y + 500y(t - 1)\nhistory y = 1\ntime 0 to 3\nmethod h = 0.5",
        "y' = -y(t - 1e-9)*1e9\nhistory y = 1e24\ntime 0 to 2e-9\nmethod h = 1",
    };
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i]);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_auto(Watch) watch = watch_job(names[i], experiment, cache, G_MAXINT);
        ck_assert_msg(watch.last && watch.last->is_complete, "%s is not complete", names[i]);
        for (size_t slot = 0; slot < watch.job.board->slot_count; slot++) {
            const TlPlot *plot = watch.last->plots[slot];
            ck_assert_msg(plot->message || plot->description, "%s says nothing", plot->title);
            ck_assert(!plot->x.is_fixed || plot->x.range.low < plot->x.range.high);
            ck_assert(!plot->y.is_fixed || plot->y.range.low < plot->y.range.high);
        }
    }
}
END_TEST

START_TEST(cancelled_jobs_do_not_spoil_the_next) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    g_autoptr(TlJobCache) fresh = tl_job_cache_new();
    g_auto(Watch) whole = watch_job(names[_i], experiment, fresh, G_MAXINT);
    g_autoptr(TlJobCache) used = tl_job_cache_new();
    for (int patience = 0; patience < whole.reports / 2; patience += 1 + patience / 2) {
        g_auto(Watch) cut = watch_job(names[_i], experiment, used, patience);
        ck_assert(cut.reports <= patience || !cut.last || !cut.last->is_complete);
    }
    g_auto(Watch) again = watch_job(names[_i], experiment, used, G_MAXINT);
    for (size_t slot = 0; slot < whole.job.board->slot_count; slot++) {
        ck_assert_ptr_null(whole.first->plots[slot]->message);
        g_autofree char *expected = tl_plot_to_csv(whole.last->plots[slot]);
        g_autofree char *found = tl_plot_to_csv(again.last->plots[slot]);
        ck_assert_msg(g_str_equal(found, expected), "%s differs", whole.last->plots[slot]->title);
    }
}
END_TEST

START_TEST(a_move_of_h_keeps_the_study) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_auto(Watch) before = watch_job("order", experiment, cache, G_MAXINT);
    ck_assert(!before.first->is_complete);
    tl_test_set(experiment, "method.h", 0.0371);
    g_auto(Watch) after = watch_job("order", experiment, cache, G_MAXINT);
    ck_assert(after.first->is_complete);
    ck_assert_int_eq(after.reports, 1);
    assert_says(after.last->summary, "order");
}
END_TEST

START_TEST(a_move_of_theta_keeps_the_roots) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_auto(Watch) before = watch_job("roots", experiment, cache, G_MAXINT);
    tl_test_set(experiment, "method.theta", 0.3);
    g_auto(Watch) after = watch_job("roots", experiment, cache, G_MAXINT);
    ck_assert(after.first->is_complete);
    ck_assert_ptr_eq(after.first->plots[0]->table, before.last->plots[0]->table);
    tl_test_set(experiment, "r", 1.6);
    g_auto(Watch) moved = watch_job("roots", experiment, cache, G_MAXINT);
    assert_says(moved.first->plots[0]->subtitle, "Unstable");
}
END_TEST

START_TEST(the_error_dips_near_one_half) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    g_autoptr(TlPlot) plot = plot_of("theta", experiment);
    const double *best = tl_table_row(plot->table, 0);
    for (size_t i = 0; i < plot->table->row_count; i++)
        if (tl_table_row(plot->table, i)[1] < best[1])
            best = tl_table_row(plot->table, i);
    ck_assert_double_eq_tol(best[0], 0.5, 0.01);
    ck_assert_double_lt(best[1], tl_table_row(plot->table, 0)[1] / 100);
}
END_TEST

static bool offers(const char *board, const char *model, const char *key) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin(model);
    g_autoptr(GPtrArray) controls = tl_controls_new();
    unsigned slots = 0;
    tl_board_find(board, &slots, NULL)->list_controls(experiment, controls);
    for (guint i = 0; i < controls->len; i++)
        if (g_str_equal(((const TlControl *)controls->pdata[i])->key, key))
            return true;
    return false;
}

START_TEST(only_the_papers_example_is_offered_as_printed) {
    ck_assert(offers("table", "forced-decay", "printed"));
    ck_assert(!offers("table", "logistic", "printed"));
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    tl_view_set(experiment->view, "printed", "yes");
    g_autoptr(TlPlot) plot = plot_of("table1", experiment);
    assert_says(plot->subtitle, "forcing");
    ck_assert_str_eq(plot->sheet.cells->pdata[2 * plot->sheet.column_count + 2], "0.990200");
    ck_assert_str_eq(plot->sheet.cells->pdata[12 * plot->sheet.column_count + 5], "1.855e−3");
}
END_TEST

START_TEST(latex_has_the_tables_as_shown) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    tl_view_set(experiment->view, "printed", "yes");
    tl_test_set(experiment, "method.theta", 0.75);
    g_autoptr(TlPlot) table = plot_of("table1", experiment);
    g_autofree char *rows = tl_plot_to_latex(table);
    assert_says(rows, "{rrrrr|rrr}\n\\hline\nt & implicit & NIM 3 & NIM 4 & exact & error");
    assert_says(rows, "$0.990196$ & $0.990200$");
    assert_says(rows, "$1.855 \\times 10^{-3}$");
    g_autoptr(TlPlot) tableau = plot_of("tableau", experiment);
    g_autofree char *stages = tl_plot_to_latex(tableau);
    assert_says(stages, "$1$ & $0.25$ &  &  & $\\Sigma = 0.25 \\neq 1$ \\\\\n");
    assert_says(stages, "\\hline\n & $0.25$ & $0$ & $0.75$ &  \\\\\n\\end{tabular}");
}
END_TEST

START_TEST(the_plots_say_what_happens) {
    /* hλ = −0.1t passes Euler's limit of −2 just after t = 20. */
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -t*y\ny(0) = 1\ntime 0 to 25\nmethod theta = 0, h = 0.1");
    g_autoptr(TlPlot) region = plot_of("region", experiment);
    assert_says(region->subtitle, "t = 20.1, hλ = −2.01");
    g_autoptr(TlPlot) bound = plot_of("bound", experiment);
    assert_says(bound->subtitle, "claims it for 3 terms");
    g_autoptr(TlPlot) roots = plot_of("roots", experiment);
    assert_says(roots->message, "forced");
    tl_test_set(experiment, "method.theta", 1);
    tl_view_set_number(experiment->view, "at", 15);
    g_autoptr(TlPlot) contraction = plot_of("contraction", experiment);
    assert_says(contraction->subtitle, "diverge");
}
END_TEST

START_TEST(an_exceeded_bound_is_explained) {
    /* 1.11⁵⁰/e⁵ = 1.2436 */
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = y\ny(0) = 1\ntime 0 to 5\nmethod theta = 1, h = 0.1");
    g_autoptr(TlPlot) plot = plot_of("perturbation", experiment);
    assert_says(plot->subtitle, "exceeded, by a factor of 1.244. The paper’s proof drops");
}
END_TEST

START_TEST(the_region_is_shown_whole) {
    /* At θ = ¼ R has a zero at z = 4 e^(2πi/3), and |R| is 0.16 at z = −2 + 3.6i, above it. */
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    tl_test_set(experiment, "method.theta", 0.25);
    g_autoptr(TlPlot) plot = plot_of("region", experiment);
    ck_assert_double_gt(plot->y.range.high, 3.6);
}
END_TEST

static const TlLayer *layer_named(const TlPlot *plot, const char *start) {
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->label && g_str_has_prefix(layer->label, start))
            return layer;
    }
    ck_abort_msg("%s has no %s", plot->title, start);
    return NULL;
}

START_TEST(a_method_looks_as_in_the_explorer) {
    static const char *const slots[] = {"order", "theta", "cost", "region"};
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    tl_test_set(experiment, "method.terms", 2 + _i);
    g_autofree char *nim = tl_method_label(&experiment->method);
    const char *const labels[] = {nim, "classical implicit"};
    g_autoptr(TlPlot) errors = plot_of("error", experiment);
    for (size_t i = 0; i < G_N_ELEMENTS(slots); i++) {
        g_autoptr(TlPlot) plot = plot_of(slots[i], experiment);
        for (size_t j = 0; j < G_N_ELEMENTS(labels); j++) {
            const TlLayer *here = layer_named(plot, labels[j]);
            const TlLayer *there = layer_named(errors, labels[j]);
            ck_assert(here->ink == there->ink && here->dash == there->dash);
        }
    }
}
END_TEST

START_TEST(a_typed_point_picks_the_equilibrium) {
    static const char *const points[] = {"x = -0,9, y=0", "y = 0; x = −1", "y=0 x=-1.1",
                                         "y=0,x=-2"};
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = x - x^3\ny' = -y\ninitial x = 2, y = 1");
    tl_view_set(experiment->view, "near", points[_i]);
    g_autoptr(TlPlot) plot = plot_of("roots", experiment);
    assert_says(plot->subtitle, "left of the axis.\nEquilibrium: x = −1, y = 0");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, awkward_models_get_a_picture_or_a_reason, 0, 7);
    tcase_add_loop_test(cases, cancelled_jobs_do_not_spoil_the_next, 0, G_N_ELEMENTS(names));
    tcase_add_test(cases, a_move_of_h_keeps_the_study);
    tcase_add_test(cases, a_move_of_theta_keeps_the_roots);
    tcase_add_test(cases, the_error_dips_near_one_half);
    tcase_add_test(cases, only_the_papers_example_is_offered_as_printed);
    tcase_add_test(cases, latex_has_the_tables_as_shown);
    tcase_add_test(cases, the_plots_say_what_happens);
    tcase_add_test(cases, an_exceeded_bound_is_explained);
    tcase_add_test(cases, the_region_is_shown_whole);
    tcase_add_loop_test(cases, a_method_looks_as_in_the_explorer, 0, 3);
    tcase_add_loop_test(cases, a_typed_point_picks_the_equilibrium, 0, 4);
}
