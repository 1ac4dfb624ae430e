/* Branches over the diagram, curves over the map, and stability charts. */
#include "boards/board.h"
#include "continuation/follow.h"
#include "plot/data/monochrome.h"

enum {
    DIAGRAM,
    EXPONENT,
    ORBIT,
    WAVEFORM,
    POINTS,
    MULTIPLIERS,
};

/* Orbits of radius √q at p = q² − q: unstable up to the fold at q = ½, and stable beyond. */
static const char RADIAL[] =
    "x' = g*x - y\ny' = g*y + x\nq = x^2 + y^2\ng = p + q - q^2\n"
    "param p = -0.16 in [-1, 1]\nhistory x = 1, y = 0\ntime 0 to 60\n"
    "method h = 0.1\nview board = diagram, branches = yes, detail = coarse";

typedef struct {
    TlJob job;
    TlScene *first, *last;
    bool is_impatient; /* as a dragged slider is */
} Client;

static void clear_client(Client *client) {
    g_clear_pointer(&client->first, tl_scene_unref);
    g_clear_pointer(&client->last, tl_scene_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Client, clear_client)

static bool waits(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    const Client *client = (const Client *)self;
    return !client->is_impatient || !client->first;
}

static void receive(TlJob *self, TlScene *scene) {
    Client *client = (Client *)self;
    g_clear_pointer(&client->last, tl_scene_unref);
    client->last = tl_scene_ref(scene);
    if (!client->first)
        client->first = tl_scene_ref(scene);
}

static Client run_job(const TlExperiment *experiment, TlJobCache *cache, bool is_impatient) {
    const TlBoard *board = tl_board_of(experiment);
    Client client = {{{waits}, board, experiment, tl_board_all_slots(board), cache, true, receive},
                     .is_impatient = is_impatient};
    tl_job_run(&client.job);
    return client;
}

static TlScene *scene_of(const TlExperiment *experiment) {
    const TlBoard *board = tl_board_of(experiment);
    return tl_board_compute(board, experiment, tl_board_all_slots(board), NULL);
}

/* The first line of that look that has points. */
static const TlLayer *line_of(const TlPlot *plot, TlInk ink, TlDash dash) {
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->kind == TL_LAYER_LINE && layer->ink == ink && layer->dash == dash &&
            layer->count > 0)
            return layer;
    }
    ck_abort_msg("%s has no such line", plot->title);
}

static bool has_note(const TlPlot *plot, const char *label, double x) {
    bool has = false;
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        has |= layer->kind == TL_LAYER_NOTE && g_str_equal(layer->label, label) &&
               fabs(layer->area.x.low - x) < 1e-8;
    }
    return has;
}

START_TEST(branches_are_solid_where_stable_and_their_points_are_listed) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RADIAL);
    g_autoptr(TlScene) scene = scene_of(experiment);
    ck_assert_pstr_eq(scene->warning, NULL);
    for (int is_stable = 0; is_stable < 2; is_stable++) {
        const TlLayer *line = line_of(scene->plots[DIAGRAM], TL_INK_TRUE_SOLUTION,
                                      is_stable ? TL_DASH_SOLID : TL_DASH_DASHED);
        for (size_t i = 0; i < line->count; i++) {
            const double q = pow(g_array_index(line->y, double, i), 2);
            ck_assert_double_eq_tol(g_array_index(line->x, double, i), q * q - q, 1e-7);
            ck_assert(is_stable ? q > 0.5 - 1e-7 : q < 0.5 + 1e-7);
        }
    }
    ck_assert(has_note(scene->plots[DIAGRAM], "LPC", -0.25) &&
              has_note(scene->plots[DIAGRAM], "H", 0));
    ck_assert_uint_eq(scene->plots[POINTS]->table->row_count, 2);
    ck_assert(strstr(scene->plots[POINTS]->sheet.cells->pdata[9], "Hopf, subcritical"));
    ck_assert(!scene->plots[EXPONENT] && !scene->plots[WAVEFORM]);
    g_autofree char *csv = tl_plot_to_csv(scene->plots[DIAGRAM]);
    ck_assert(g_str_has_prefix(csv, "p,maxima\n") && strstr(csv, "\n\nseries,x,y\n"));
    char *rest = strstr(csv, "\nunstable orbit,") + strlen("\nunstable orbit,");
    const double p = g_ascii_strtod(rest, &rest), radius = g_ascii_strtod(rest + 1, NULL);
    ck_assert_double_eq_tol(p, pow(radius, 4) - pow(radius, 2), 1e-7);

    tl_view_set(experiment->view, "branches", NULL);
    g_autoptr(TlScene) plain = scene_of(experiment);
    ck_assert(plain->plots[EXPONENT] && !plain->plots[POINTS] && !plain->plots[DIAGRAM]->y.setting);
}
END_TEST

START_TEST(black_and_white_leaves_what_is_stable_solid) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RADIAL);
    g_autoptr(TlScene) scene = scene_of(experiment);
    for (int slot = DIAGRAM; slot <= ORBIT; slot += ORBIT) {
        g_autoptr(TlPlot) plot = tl_plot_copy(scene->plots[slot], true);
        const TlLayer *stable = line_of(plot, TL_INK_TRUE_SOLUTION, TL_DASH_SOLID);
        tl_plot_vary_without_colour(plot);
        ck_assert_int_eq(stable->dash, TL_DASH_SOLID);
    }
}
END_TEST

START_TEST(a_state_that_stays_zero_is_drawn_flat) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "N' = (1 + G)/(1 + N(t - tau)^4) - 0.56*N; G' = -1.2*G; history N = 1, G = 0\n"
        "param tau = 3.4 in [2, 4]; method h = 0.1; view board = diagram, branches = yes");
    g_autoptr(TlScene) scene =
        tl_board_compute(tl_board_of(experiment), experiment, 1U << ORBIT, NULL);
    const TlLayer *orbit = line_of(scene->plots[ORBIT], TL_INK_TRUE_SOLUTION, TL_DASH_SOLID);
    for (size_t i = 0; i < orbit->count; i++)
        ck_assert_double_eq(g_array_index(orbit->y, double, i), 0);
}
END_TEST

START_TEST(a_click_picks_an_orbit_whether_stable_or_not) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RADIAL);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    for (int is_clicked = 0; is_clicked < 2; is_clicked++) {
        g_auto(Client) client = run_job(experiment, cache, false);
        const double q = is_clicked ? 0.2 : 0.8;
        const TlLayer *orbit = line_of(client.last->plots[ORBIT], TL_INK_TRUE_SOLUTION,
                                       is_clicked ? TL_DASH_DASHED : TL_DASH_SOLID);
        for (size_t i = 0; i < orbit->count; i++)
            ck_assert_double_eq_tol(
                hypot(g_array_index(orbit->x, double, i), g_array_index(orbit->y, double, i)),
                sqrt(q), 1e-7);
        ck_assert_double_eq_tol(tl_table_row(client.last->plots[MULTIPLIERS]->table, 0)[1],
                                exp(4 * G_PI * q * (1 - 2 * q)), 1e-6);
        tl_view_set_number(experiment->view,
                           client.last->plots[DIAGRAM]->y.setting + strlen("view."), 0.4);
    }
    tl_view_set_number(experiment->view, "branch-near", 0.1);
    g_auto(Client) at_rest = run_job(experiment, cache, false);
    ck_assert_double_eq_tol(tl_table_row(at_rest.last->plots[MULTIPLIERS]->table, 0)[0], -0.16,
                            1e-12);
    ck_assert_pstr_eq(at_rest.last->warning, NULL);
}
END_TEST

START_TEST(a_drag_keeps_the_branches_or_finds_the_equilibria_first) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    tl_view_set(experiment->view, "board", "diagram");
    tl_view_set(experiment->view, "over", "tau");
    tl_view_set(experiment->view, "branches", "yes");
    tl_view_set(experiment->view, "detail", "coarse");
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_auto(Client) whole = run_job(experiment, cache, false);
    tl_test_set(experiment, "tau", 7);
    g_auto(Client) along = run_job(experiment, cache, true);
    ck_assert_uint_gt(
        line_of(along.first->plots[DIAGRAM], TL_INK_TRUE_SOLUTION, TL_DASH_SOLID)->count, 10);
    tl_test_set(experiment, "r", 0.5);
    g_auto(Client) other = run_job(experiment, cache, true);
    ck_assert(has_note(other.first->plots[DIAGRAM], "H", G_PI));
}
END_TEST

START_TEST(a_refusal_leaves_the_diagram) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RADIAL);
    tl_view_set(experiment->view, "over", "method.theta");
    g_autoptr(TlScene) scene = scene_of(experiment);
    ck_assert(!scene->plots[DIAGRAM]->message && strstr(scene->warning, "does not depend"));
}
END_TEST

START_TEST(a_model_with_events_has_the_switch_and_is_told_why_not) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("doses");
    tl_view_set(experiment->view, "board", "diagram");
    tl_view_set(experiment->view, "detail", "coarse");
    g_autoptr(GPtrArray) controls = tl_controls_new();
    tl_board_of(experiment)->list_controls(experiment, controls);
    int switches = 0;
    for (guint i = 0; i < controls->len; i++) {
        const TlControl *control = controls->pdata[i];
        switches += control->place == TL_PLACE_BAR && g_str_equal(control->key, "branches");
    }
    ck_assert_int_eq(switches, 1);
    tl_view_set(experiment->view, "branches", "yes");
    g_autoptr(TlScene) scene = scene_of(experiment);
    ck_assert(strstr(scene->warning, "events") && strstr(scene->warning, "put # before"));
}
END_TEST

START_TEST(the_charts_zero_line_and_the_hopf_curve_agree_with_theory) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = r*y*(1 - y(t - tau))\nparam r = 1 in [0.5, 2], tau = 1 in [0.5, 2]\nhistory y = 0.5\n"
        "view board = map, over = tau, against = r, measure = growth, detail = coarse, branches = "
        "yes");
    g_autoptr(TlScene) scene = scene_of(experiment);
    ck_assert_pstr_eq(scene->warning, NULL);
    int lines = 0;
    for (guint k = 0; k < scene->plots[0]->layers->len; k++) {
        const TlLayer *line = scene->plots[0]->layers->pdata[k];
        if (line->kind != TL_LAYER_LINE)
            continue;
        lines += line->count > 20;
        for (size_t i = 0; i < line->count; i++) {
            const double product =
                g_array_index(line->x, double, i) * g_array_index(line->y, double, i);
            ck_assert(isnan(product) || fabs(product - G_PI / 2) < (line->label ? 1e-10 : 1e-3));
        }
    }
    ck_assert_int_eq(lines, 2);
}
END_TEST

START_TEST(the_chatter_model_has_its_lobes) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("chatter");
    tl_view_set(experiment->view, "detail", "coarse");
    unsigned slots = 0;
    const TlBoard *board = tl_board_find("plane", &slots, NULL);
    g_autoptr(TlScene) scene = tl_board_compute(board, experiment, slots, NULL);
    const TlLayer *line = line_of(scene->plots[0], TL_INK_TRUE_SOLUTION, TL_DASH_SOLID);
    double lowest = INFINITY;
    for (size_t i = 0; i < line->count; i++)
        lowest = fmin(lowest, g_array_index(line->y, double, i));
    /* Every lobe reaches down to 2ζ(1 + ζ). */
    ck_assert_double_eq_tol(lowest, 0.105, 5e-4);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, branches_are_solid_where_stable_and_their_points_are_listed);
    tcase_add_test(cases, black_and_white_leaves_what_is_stable_solid);
    tcase_add_test(cases, a_state_that_stays_zero_is_drawn_flat);
    tcase_add_test(cases, a_click_picks_an_orbit_whether_stable_or_not);
    tcase_add_test(cases, a_drag_keeps_the_branches_or_finds_the_equilibria_first);
    tcase_add_test(cases, the_chatter_model_has_its_lobes);
    tcase_add_test(cases, a_refusal_leaves_the_diagram);
    tcase_add_test(cases, a_model_with_events_has_the_switch_and_is_told_why_not);
    tcase_add_test(cases, the_charts_zero_line_and_the_hopf_curve_agree_with_theory);
}
