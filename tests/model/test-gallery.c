#include "helpers.h"

#include "model/gallery.h"
#include "solver/solver.h"

/* Of the first state over the last quarter of a run, except `lowest` and `highest`. */
typedef struct {
    bool is_finished;
    double lowest, highest;
    double swing;
    size_t peak_heights; /* distinct maxima, to a five-hundredth of the swing */
} Behaviour;

static size_t count_distinct(const GArray *peaks, double resolution) {
    size_t count = 0;
    for (guint i = 0; i < peaks->len; i++) {
        bool is_new = true;
        for (guint j = 0; j < i && is_new; j++)
            is_new = fabs(g_array_index(peaks, double, i) - g_array_index(peaks, double, j)) >
                     resolution;
        count += is_new;
    }
    return count;
}

static Behaviour observe(const TlExperiment *experiment) {
    const size_t capacity =
        (size_t)((experiment->end - experiment->start) / experiment->method.step) + 3;
    g_autofree double *times = g_new(double, capacity);
    g_autofree double *x = g_new(double, capacity);
    g_autoptr(TlSolver) run = tl_solver_new(experiment, (size_t[]){0}, 1);
    const size_t count = tl_solver_advance(run, capacity, times, &x, NULL);
    Behaviour seen = {times[count - 1] == experiment->end, INFINITY, -INFINITY, 0, 0};
    g_autoptr(GArray) peaks = g_array_new(FALSE, FALSE, sizeof(double));
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 1; i + 1 < count; i++) {
        seen.lowest = fmin(seen.lowest, x[i]);
        seen.highest = fmax(seen.highest, x[i]);
        if (i < count - count / 4)
            continue;
        low = fmin(low, x[i]);
        high = fmax(high, x[i]);
        if (x[i] > x[i - 1] && x[i] >= x[i + 1])
            g_array_append_val(peaks, x[i]);
    }
    seen.swing = high - low;
    seen.peak_heights = count_distinct(peaks, seen.swing / 500);
    return seen;
}

static void assert_sound(const char *text) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    ck_assert_msg(diagnostics->len == 0, "%s", text);
    ck_assert_ptr_nonnull(model->title);
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    ck_assert_msg(observe(experiment).is_finished, "%s stops early", model->title);
}

START_TEST(every_model_is_complete_and_runs) {
    const char *const *names = tl_gallery_names();
    ck_assert_str_eq(names[0], "rossler");
    for (size_t i = 0; names[i]; i++) {
        g_autofree char *text = tl_gallery_text(names[i]);
        assert_sound(text);
        g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
        ck_assert_ptr_nonnull(experiment->model->about);
        for (size_t j = 0; j < experiment->model->declared_parameter_count; j++)
            ck_assert(experiment->model->parameters[j].has_range);
    }
    g_autofree char *template = tl_gallery_template();
    assert_sound(template);
    ck_assert_ptr_null(tl_gallery_text("template"));
}
END_TEST

typedef enum {
    SETTLES,
    CYCLES, /* with so many heights of peak */
    WANDERS,
    GROWS,
    BLOWS_UP,
} Fate;

/* What the `about` sentences say. */
static const struct {
    const char *model;
    struct {
        const char *name;
        double value;
    } settings[3];
    Fate fate;
    size_t peak_heights;
} claims[] = {
    {"rossler", {{"method.theta", 0}, {"time.end", 1000}}, WANDERS, 0},
    {"rossler", {{"method.theta", 1}, {"time.end", 2000}}, CYCLES, 4},
    {"logistic", {{NULL, 0}}, SETTLES, 0},
    {"logistic", {{"r", 1.7}, {"time.end", 200}}, CYCLES, 1},
    {"mackey-glass", {{"tau", 4.5}, {"time.end", 5000}}, SETTLES, 0},
    {"mackey-glass", {{"tau", 4.9}, {"time.end", 3000}}, CYCLES, 1},
    {"mackey-glass", {{"tau", 13}, {"time.end", 5000}}, CYCLES, 1},
    {"mackey-glass", {{"tau", 13.4}, {"time.end", 5000}}, CYCLES, 2},
    {"mackey-glass", {{"time.end", 5000}}, WANDERS, 0},
    {"hutchinson", {{"r", 1.5}, {"time.end", 400}}, SETTLES, 0},
    {"hutchinson", {{NULL, 0}}, CYCLES, 1},
    {"ikeda", {{"mu", 2}}, SETTLES, 0},
    {"ikeda", {{"mu", 3}}, CYCLES, 1},
    {"ikeda", {{NULL, 0}}, WANDERS, 0},
    {"blowflies", {{NULL, 0}}, CYCLES, 2},
    {"blowflies", {{"P", 1.5}, {"time.end", 1500}}, SETTLES, 0},
    {"epidemic", {{NULL, 0}}, CYCLES, 1},
    {"epidemic", {{"tau", 15}}, SETTLES, 0},
    {"delayed-oscillator", {{NULL, 0}}, CYCLES, 1},
    {"delayed-oscillator", {{"tau", 4}, {"time.end", 300}}, SETTLES, 0},
    {"delayed-oscillator", {{"tau", 7}, {"time.end", 300}}, CYCLES, 1},
    {"pantograph", {{"q", 1}}, SETTLES, 0},
    {"state-dependent", {{NULL, 0}}, CYCLES, 1},
    {"state-dependent", {{"c", 0}, {"time.end", 100}}, GROWS, 0},
    {"el-nino", {{NULL, 0}}, CYCLES, 1},
    {"el-nino", {{"tau", 1}}, SETTLES, 0},
    {"two-neurons", {{"tau1", 0}, {"tau2", 0.66}, {"time.end", 400}}, CYCLES, 1},
    {"two-neurons", {{"tau1", 0.28}, {"tau2", 0.28}, {"time.end", 400}}, SETTLES, 0},
    {"gene-clock", {{"time.end", 5000}}, CYCLES, 1},
    {"gene-clock", {{"tau", 10}, {"time.end", 3000}}, SETTLES, 0},
    {"shower", {{"k", 0.75}, {"time.end", 800}}, SETTLES, 0},
    {"shower", {{"k", 0.82}, {"time.end", 800}}, GROWS, 0},
    {"doses", {{"tau", 1}}, CYCLES, 1},
    {"doses", {{"tau", 35}, {"time.end", 3000}}, WANDERS, 0},
    {"food-limited", {{"c", 0}, {"time.end", 300}}, CYCLES, 1},
    {"food-limited", {{"c", 0.25}, {"time.end", 300}}, SETTLES, 0},
    {"spread-delay", {{"w", 0.1}, {"time.end", 200}}, CYCLES, 1},
    {"spread-delay", {{"w", 1}, {"time.end", 200}}, SETTLES, 0},
    {"noisy-cycles", {{"sigma", 0}, {"time.end", 300}}, SETTLES, 0},
    {"noisy-cycles", {{"time.end", 300}}, WANDERS, 0},
    {"lorenz", {{NULL, 0}}, WANDERS, 0},
    {"lorenz", {{"rho", 15}}, SETTLES, 0},
    {"van-der-pol", {{"method.h", 0.1}}, CYCLES, 1},
    {"van-der-pol", {{"mu", 20}, {"method.h", 0.1}}, BLOWS_UP, 0},
};

static Fate fate_of(Behaviour seen) {
    if (!seen.is_finished)
        return BLOWS_UP;
    if (seen.swing > 1e4)
        return GROWS;
    if (seen.swing < 2e-3 * (seen.highest - seen.lowest))
        return SETTLES;
    return seen.peak_heights > 8 ? WANDERS : CYCLES;
}

START_TEST(a_model_does_what_it_says) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin(claims[_i].model);
    for (size_t i = 0; i < G_N_ELEMENTS(claims[_i].settings) && claims[_i].settings[i].name; i++)
        tl_test_set(experiment, claims[_i].settings[i].name, claims[_i].settings[i].value);
    const Behaviour seen = observe(experiment);
    ck_assert_msg(fate_of(seen) == claims[_i].fate &&
                      (claims[_i].fate != CYCLES || seen.peak_heights == claims[_i].peak_heights),
                  "%s: fate %d, swing %g, %zu heights", claims[_i].model, fate_of(seen), seen.swing,
                  seen.peak_heights);
}
END_TEST

START_TEST(the_shower_overshoots_above_one_over_e) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("shower");
    tl_test_set(experiment, "k", 0.95 / (2 * G_E));
    ck_assert_double_le(observe(experiment).highest, 38);
    tl_test_set(experiment, "k", 1.1 / (2 * G_E));
    ck_assert_double_gt(observe(experiment).highest, 38);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, every_model_is_complete_and_runs);
    tcase_add_loop_test(cases, a_model_does_what_it_says, 0, G_N_ELEMENTS(claims));
    tcase_add_test(cases, the_shower_overshoots_above_one_over_e);
}
