#include "helpers.h"

#include "model/data/data.h"
#include "model/rewrite.h"

#include <glib/gstdio.h>

/* Each beside the same system written out. */
static const char *const networks[][2] = {
    {"N = 3\nu[i]' = u[i-1] - 2*u[i] + u[i+1] + u[i](t - 1)  for i = 1..N\nu[0] = 5; u[N+1] = "
     "t\nhistory u[i] = i/N for i = 1..N",
     "a' = 5 - 2a + b + a(t - 1); b' = a - 2b + c + b(t - 1); c' = b - 2c + t + c(t - 1)\nhistory "
     "a = 1/3, b = 2/3, c = 1"},
    {"w = [1.0, 1.2]\nlag(i, j) = 1 + abs(i - j)\np[i]' = w[i] + sum(sin(p[j](t - lag(i, j)) - "
     "p[i]), j, 1, 2) for i = 1..2\nhistory p = 0",
     "a' = 1 + sin(a(t - 1) - a) + sin(b(t - 2) - a); b' = 1.2 + sin(a(t - 2) - b) + sin(b(t - 1) "
     "- b)\nhistory a = 0, b = 0"},
    {"u[i]' = u[mod(i, 3) + 1] for i in 1:3; history u = 0",
     "a' = b; b' = c; c' = a; history a = 0, b = 0, c = 0"},
    {"u[i]' = if(i > 1, u[i-1], 7)\n  for i = 1..3\nhistory u = 0",
     "a' = 7; b' = a; c' = b; history a = 0, b = 0, c = 0"},
    {"A = [[0, 2, 0],\n [0, 0, 3], [4, 0, 0]]\nu[i]' = sum(A[i, j]*u[j](t - i - j), j, 1, 3) for i "
     "= 1..3; history u = 0",
     "a' = 2b(t - 3); b' = 3c(t - 5); c' = 4a(t - 4); history a = 0, b = 0, c = 0"},
    {"u[i, j]' = 10i + j + u[j][1] for i = 1..2, j = 1..i; history u = 0",
     "a' = 11 + a; b' = 21 + a; c' = 22 + b; history a = 0, b = 0, c = 0"},
    {"u[i]' = sum(sum(k*u[j], k, 1, j), j, 1, i - 1) for i = 1..3; history u = 0",
     "a' = 0; b' = a; c' = a + 3b; history a = 0, b = 0, c = 0"},
    {"u[i]' = next(i + s) for i = 1..3; next(k) = u[mod(k, M) + 1]; s = 1; M = 3; history u = 0",
     "a' = c; b' = a; c' = b; history a = 0, b = 0, c = 0"},
    {"u[i]' = u[i-1](t - 2) for i = 1..2; u[0] = t + u[2]; history u = 0",
     "a' = t - 2 + b(t - 2); b' = a(t - 2); history a = 0, b = 0"},
    {"u[i]' = f[i](t - 1) for i = 1..2; f[i](t) = i*u[i] for i = 1..2; history u = 0",
     "a' = a(t - 1); b' = 2b(t - 1); history a = 0, b = 0"},
    {"2x[i]'' = x[i-1]' - x[i]' for i = 1..2; x[0] = 1; history x[i] = i*t for i = 1..2",
     "a' = v; v' = -v/2; b' = w; w' = (v - w)/2; history a = t, v = 1, b = 2t, w = 2"},
    {"u[i]' = 0 for i = 1..3; history u[2] = 5, u = 1; history u[i] = i for i = 2..3; u[3](0) = 9",
     "a' = 0; b' = 0; c' = 0; history a = 1, b = 5, c = 3; initial c = 9"},
    {"u[i]' = k[i] + g[i] for i = 1..2; param k[i] = i in [0, 9] for i = 1..2; param g = [10, 20] "
     "in [0, 50]; u[i](t) = t for t <= 0, i = 1..2",
     "a' = 11; b' = 22; history a = t, b = t"},
    {"\\dot{x}_i = x_{i-1} + \\frac{1}{N}\\sum_{j=1}^N K_{ij} x_j(t-1), \\quad i = 1, 2, \\ldots, "
     "N\nx_0 = 7; N = 2; K = [[1, 2], [3, 4]]; history x = 0",
     "a' = 7 + (a(t - 1) + 2b(t - 1))/2; b' = a + (3a(t - 1) + 4b(t - 1))/2; history a = 0, b = 0"},
    {"u[i]' = k_i*i for i = 1..2; k_i = 3; i = 100; history u = i",
     "a' = 3; b' = 6; history a = 100, b = 100"},
};

START_TEST(a_network_means_its_equations_written_out) {
    tl_test_assert_same_problem(networks[_i][0], networks[_i][1]);
}
END_TEST

static const char *const refusals[][2] = {
    {"u[i]' = u[i+1] for i = 1..3", "“u[4]”"},
    {"u[i]' = u[j] for i = 1..3", "index “j”"},
    {"u[i]' = 1", "index “i”"},
    {"u[i]' = 1 for i = 1..N", "N = 10"},
    {"u[i]' = 1 for i = 1..N; param N = 3", "without “param”"},
    {"u[i]' = u[t] for i = 1..3", "cannot depend on t"},
    {"u[i]' = u[i/2] for i = 1..3", "0.5"},
    {"u' = i for i = 1..3", "Write u[i]"},
    {"u[i]' = 0 for i = 1..3; u[2] = 0", "“u[2]” is already"},
    {"u[i]' = 0 for i = 1..3; y' = u; y(0) = 0", "like u[1]"},
    {"u[i]' = 0 for i = 1..3; output y = u[1, 2]", "takes 1 index"},
    {"u[i]' = 0 for i = 1..3; w = [1, 2]; output y = w[0]", "count from 1"},
    {"u[i]' = 0 for i = 1..3; A = [[1, 2], [3]]", "equally long"},
    {"u[i]' = 0 for i = 1..3; initial u[4] = 1", "“u[4]” is not a state"},
    {"u[i]' = 0 for i = 1..3; output y = sum(u[j], j)", "sum(x[j], j, 1, N)"},
    {"u[i]' = 0 for i = 1, 3, ..., 9", "for i = 1..N"},
    {"u[i]' = 0 for i = 1..3; time 0 to i for i = 1..2", "only once"},
    {"u[i]' = 0 for i = 1..50001", "50000 states"},
    {"u[i]' = 0 for i = 1..1e9", "500000 statements"},
    {"u[i, j]' = 0 for i = 1..1e5, j = 1..1e5", "500000 statements"},
    {"u[i]' = 0 for i = 1..3; output y = sum(j, j, 1, 1e9)", "two million"},
    {"u[i]' = 0 for i = 1..3; F[i] = F[3 - i] for i = 1..2", "F[1] → F[2] → F[1]"},
    {"u[i]' = 0 for i = 1..3; g[i] = u[i] for i = 1..3; output y = g[1](t - 1)", "not a function"},
};

START_TEST(a_wrong_index_is_named) {
    g_autofree char *text = g_strconcat(refusals[_i][0], "\nhistory u = 0", NULL);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text);
    tl_test_assert_says(tl_diagnostics_first_error(diagnostics), refusals[_i][1]);
    ck_assert_uint_eq(diagnostics->len, 1);
}
END_TEST

static const char chain[] = "N = 2; shift = 0; gain = 3\n"
                            "u[i]' = -gain*k[i]*u[i + shift](t - 1)  for i = 1..N\n"
                            "output e[i] = u[i]^2  for i = 1..N\n"
                            "param k[i] = 1 in [0, 4]  for i = 1..N\n"
                            "history u[i] = i  for i = 1..N\n";

START_TEST(elements_are_columns_and_sliders_but_sizes_are_not) {
    static const char *const columns[] = {"u[1]", "u[2]", "e[1]", "e[2]", "u[1](t-1)"};
    static const char *const sliders[] = {"k[1]", "k[2]", "gain", "start.u[1]", "start.u[2]"};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(chain);
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->parameter_count, G_N_ELEMENTS(sliders));
    for (size_t i = 0; i < G_N_ELEMENTS(sliders); i++) {
        ck_assert_str_eq(model->quantities[i].name, columns[i]);
        ck_assert_str_eq(model->parameters[i].name, sliders[i]);
    }
    ck_assert_str_eq(model->quantities[1].symbol, "u₂");
}
END_TEST

START_TEST(one_moved_element_is_saved_beside_its_loop) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(chain);
    tl_test_set(experiment, "k[1]", 2.5);
    tl_test_set(experiment, "start.u[2]", -1);
    g_autofree char *saved = tl_experiment_to_text(experiment);
    ck_assert_str_eq(saved + strlen(chain), "param k[1] = 2.5 in [0, 4]\nhistory u[2] = -1\n");
    g_autoptr(TlExperiment) opened = tl_test_experiment(saved);
    ck_assert_uint_eq(opened->model->parameter_count, 5);
    ck_assert_mem_eq(opened->parameters, experiment->parameters, 5 * sizeof(double));
    tl_test_set(opened, "k[1]", 3.5);
    g_autofree char *again = tl_experiment_to_text(opened);
    ck_assert_str_eq(again + strlen(chain), "param k[1] = 3.5 in [0, 4]\nhistory u[2] = -1\n");
}
END_TEST

START_TEST(events_and_noise_run_over_indices) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("v[i]'' = w[i] for i = 1..3; noise w[i] for i = 1..3; history v = 0\n"
                           "when v[i] > i: v[i]' = -i, v[1] = 0 for i = 2..3\n"
                           "at 5: v[3] = 7");
    const TlModel *model = experiment->model;
    ck_assert(model->noise_term_count == 3 && model->noise_terms[2].state == 5 &&
              model->noise_terms[2].channel == 2);
    ck_assert_uint_eq(model->event_count, 3);
    ck_assert_uint_eq(model->events[1].assignment_count, 2);
    ck_assert_uint_eq(model->events[1].assignments[0].state, 5);
    ck_assert_double_eq(tl_test_value(experiment, model->events[1].assignments[0].value, 0), -3);
    ck_assert_uint_eq(model->events[2].assignments[0].state, 4);
}
END_TEST

START_TEST(a_mean_field_of_twenty_thousand_is_summed_once) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "N = 20000; u[i]' = sum(u[j], j, 1, N) - u[i] for i = 1..N; history u = 0");
    ck_assert_uint_lt(tl_graph_size(experiment->model->graph), 200000);
    ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 1),
                        20000.0 * 20001 / 2 - 1);
}
END_TEST

START_TEST(a_matrix_is_read_from_a_file_and_travels_with_the_text) {
    static const char text[] = "A = matrix(\"A.csv\"); w = matrix(\"\"\"\n7\n8\n\"\"\")\n"
                               "u[i]' = w[i] + sum(A[i, j]*u[j](t - j), j, 1, 2) for i = 1..2\n"
                               "history u = 0\n";
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "A.csv", NULL);
    ck_assert(g_file_set_contents(path, "0,2\r\n3,0.5\r\n", -1, NULL));
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse_in(text, folder, diagnostics);
    ck_assert_ptr_nonnull(model);
    g_autofree char *outside = g_strconcat(text, "output y = A[3, 1]", NULL);
    ck_assert_ptr_null(tl_model_parse_in(outside, folder, diagnostics));
    tl_test_assert_says(tl_diagnostics_first_error(diagnostics), "“A[3,1]” is outside");
    ck_assert(g_remove(path) == 0 && g_rmdir(folder) == 0);

    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    g_autofree char *portable = tl_experiment_to_portable_text(experiment);
    tl_test_assert_same_problem(
        portable, "a' = 7 + 2b(t - 2); b' = 8 + 3a(t - 1) + 0.5b(t - 2); history a = 0, b = 0");
}
END_TEST

START_TEST(a_size_or_a_start_formula_is_set_by_reading_the_text_again) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("N = 2; u[i]' = 0 for i = 1..N; x' = 0; y' = 0; param a = 1\n"
                           "history u[i] = a*i for i = 1..N; history x = 2a, y = t");
    static const char *const names[] = {"N", "start.u[3]", "start.x", "start.y"};
    g_autoptr(TlConstModel) model = tl_model_ref(experiment->model);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        ck_assert(tl_model_can_rewrite(model, names[i]));
        g_autoptr(TlConstModel) earlier = model;
        model = tl_model_rewrite(earlier, names[i], 3.0 + (double)i, NULL);
    }
    g_autoptr(TlExperiment) changed = tl_experiment_new(model);
    g_autofree char *text = tl_experiment_to_text(changed);
    tl_test_assert_same_problem(text, "a' = 0; b' = 0; c' = 0; x' = 0; y' = 0\n"
                                      "history a = 1, b = 2, c = 4, x = 5, y = t; initial y = 6");
    ck_assert(!tl_model_can_rewrite(model, "a"));
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_model_rewrite(model, "N", 2.5, &error));
    ck_assert_msg(strstr(error->message, "whole number"), "%s", error->message);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_matrix_is_read_from_a_file_and_travels_with_the_text);
    tcase_add_test(cases, a_size_or_a_start_formula_is_set_by_reading_the_text_again);
    tcase_add_loop_test(cases, a_network_means_its_equations_written_out, 0,
                        G_N_ELEMENTS(networks));
    tcase_add_loop_test(cases, a_wrong_index_is_named, 0, G_N_ELEMENTS(refusals));
    tcase_add_test(cases, elements_are_columns_and_sliders_but_sizes_are_not);
    tcase_add_test(cases, one_moved_element_is_saved_beside_its_loop);
    tcase_add_test(cases, events_and_noise_run_over_indices);
    tcase_add_test(cases, a_mean_field_of_twenty_thousand_is_summed_once);
}
