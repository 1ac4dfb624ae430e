#include "support/support.h"

#include "model/gallery.h"

static void assert_saved_as(const TlExperiment *experiment, const char *expected) {
    g_autofree char *saved = tl_experiment_to_text(experiment);
    ck_assert_str_eq(saved, expected);
}

START_TEST(only_changed_values_are_rewritten) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = a*b  # rate\r\nparam  a = pi/2 in [0, 3],b=1/3;\r\n"
                           "x(0) = 1\r\nMETHOD nim , h = 1E-2   # small\r\n");
    tl_test_set(experiment, "b", -0.25);
    tl_test_set(experiment, "method.theta", 1);
    tl_test_set(experiment, "time.end", 20);
    experiment->method.kind = TL_METHOD_IMPLICIT;
    tl_view_set(experiment->view, "up", "x'");
    assert_saved_as(experiment, "x' = a*b  # rate\r\nparam  a = pi/2 in [0, 3],b=-0.25;\r\n"
                                "x(0) = 1\r\nMETHOD implicit , h = 1E-2, theta = 1   # small\r\n"
                                "time 0 to 20\r\nview up = x'\r\n");
}
END_TEST

START_TEST(missing_statements_are_added) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = 1\nx(0) = 1 # last");
    experiment->method.kind = TL_METHOD_REFERENCE;
    experiment->start = 2;
    tl_test_set(experiment, "method.tol", 1e-6);
    tl_view_set(experiment->view, "note", "two words");
    tl_view_set_numbers(experiment->view, "zoom.wave", (double[]){-1, 2.5}, 2);
    assert_saved_as(experiment,
                    "x' = 1\nx(2) = 1 # last\ntime 2 to 10\nmethod reference, tol = 1e-6\n"
                    "view note = \"two words\", zoom.wave = [-1, 2.5]\n");
}
END_TEST

static const struct {
    const char *before, *dropped, *after;
} removals[] = {
    {"view a = 1, b = 2, c = 3\n", "a", "view b = 2, c = 3\n"},
    {"view a = 1, b = 2, c = 3\n", "b", "view a = 1, c = 3\n"},
    {"view a = 1, b = 2, c = 3 # why\n", "bc", "view a = 1 # why\n"},
    {"  view a = 1;\r\nview b = 2\r\n", "a", "view b = 2\r\n"},
    {"view a = 1 # why\n", "a", "# why\n"},
    {"view a = 1, # why\n  b = 2\n", "b", "view a = 1\n# why\n"},
    {"view a = 1; view b = 2", "ab", ""},
};

START_TEST(keys_that_are_gone_leave_the_text_and_comments_stay) {
    static const char model[] = "x' = 1\nx(0) = 1\n";
    g_autofree char *before = g_strconcat(model, removals[_i].before, NULL);
    g_autofree char *after = g_strconcat(model, removals[_i].after, NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(before);
    for (const char *key = removals[_i].dropped; *key; key++)
        tl_view_set(experiment->view, (char[]){*key, '\0'}, NULL);
    assert_saved_as(experiment, after);
}
END_TEST

static char *random_value(GRand *random) {
    static const char *const pieces[] = {"x",  "1.5", "-", " ",   ",",     "(",  ")",
                                         "[",  "]",   "'", "#",   ";",     "\"", "=",
                                         "\\", "\n",  "τ", "and", "title", "."};
    GString *value = g_string_new(NULL);
    for (int count = g_rand_int_range(random, 0, 5); count > 0; count--)
        g_string_append(value, pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))]);
    return g_string_free(value, FALSE);
}

static void change_at_random(TlExperiment *experiment, GRand *random) {
    static const char *const keys[] = {"transient", "up", "across", "wave", "zoom.return-map", "h"};
    for (size_t i = 0; i < experiment->model->parameter_count; i++)
        if (g_rand_boolean(random))
            experiment->parameters[i] =
                ldexp(g_rand_double_range(random, -1, 1), g_rand_int_range(random, -1074, 1023));
    if (g_rand_boolean(random))
        experiment->end = experiment->start + g_rand_double_range(random, 1, 1000);
    if (g_rand_boolean(random))
        experiment->method.kind = (TlMethodKind)g_rand_int_range(random, 0, 3);
    if (g_rand_boolean(random))
        experiment->method.terms = g_rand_int_range(random, TL_MIN_TERMS, TL_MAX_TERMS + 1);
    double *fractions[] = {&experiment->method.theta, &experiment->method.step,
                           &experiment->method.tolerance};
    *fractions[g_rand_int_range(random, 0, 3)] = g_rand_double_range(random, 1e-9, 0.9);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        g_autofree char *value = g_rand_boolean(random) ? random_value(random) : NULL;
        if (g_rand_boolean(random))
            tl_view_set(experiment->view, keys[i], value);
    }
}

static void save_and_open_repeatedly(const char *original, GRand *random) {
    g_autofree char *text = g_strdup(original);
    for (int round = 0; round < 30; round++) {
        g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
        assert_saved_as(experiment, text);
        change_at_random(experiment, random);
        g_free(text);
        text = tl_experiment_to_text(experiment);
        g_autoptr(TlExperiment) opened = tl_test_experiment(text);
        g_autoptr(TlExperiment) expected = tl_experiment_copy_for(experiment, opened->model);
        ck_assert_msg(tl_experiment_same_run(opened, expected), "%s", text);
        ck_assert_msg(tl_view_equal(opened->view, expected->view), "%s", text);
        ck_assert_mem_eq(opened->parameters, experiment->parameters,
                         opened->model->parameter_count * sizeof(double));
    }
}

START_TEST(saving_then_opening_gives_the_same_experiment) {
    g_autoptr(GRand) random = g_rand_new_with_seed(20);
    for (const char *const *name = tl_gallery_names(); *name; name++) {
        g_autofree char *text = tl_gallery_text(*name);
        save_and_open_repeatedly(text, random);
    }
    for (int i = 0; i < 10; i++)
        save_and_open_repeatedly("view up=x;x'=a;param a=(1+ # one\r2)in[0,9];time(0)to(5);method\r"
                                 "view wave=\"x\",\r across=[1, # two\r2];x(0)=1",
                                 random);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, only_changed_values_are_rewritten);
    tcase_add_test(cases, missing_statements_are_added);
    tcase_add_loop_test(cases, keys_that_are_gone_leave_the_text_and_comments_stay, 0,
                        G_N_ELEMENTS(removals));
    tcase_add_test(cases, saving_then_opening_gives_the_same_experiment);
}
