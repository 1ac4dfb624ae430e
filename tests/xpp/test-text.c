#include "imported.h"
#include "model/xpp/import.h"

START_TEST(comments_order_and_spelling_are_kept) {
    g_autoptr(TlImported) imported = tl_imported_new("# Mackey–Glass\n"
                                                     "Feedback(p)=P/(1+p^n)\n"
                                                     "dP/dt=-g*p+b*feedback(delay(p,TAU)) # cells\n"
                                                     "\n\n"
                                                     "% per day\n"
                                                     "par g=.1,b=.2\n"
                                                     "par n=10 Tau=17\n"
                                                     "init p=.5\n"
                                                     "@ delay=20,total=500,meth=euler\n"
                                                     "done\n"
                                                     "Try tau=6.\n");
    ck_assert_str_eq(imported->text, "title Sample\n"
                                     "\n"
                                     "# Mackey–Glass\n"
                                     "Feedback(p) = p/(1 + p^n)\n"
                                     "P' = -g*P + b*Feedback(P(t - Tau))  # cells\n"
                                     "\n"
                                     "# per day\n"
                                     "param g = 0.1, b = 0.2\n"
                                     "param n = 10, Tau = 17\n"
                                     "initial P = 0.5\n"
                                     "# @ delay=20,total=500,meth=euler\n"
                                     "\n"
                                     "# Try tau=6.\n"
                                     "\n"
                                     "# In XPPAUT, what the file does not give is 0.\n"
                                     "history P = 0\n"
                                     "\n"
                                     "time 0 to 500\n"
                                     "# Euler's method, as in XPPAUT.\n"
                                     "method nim, theta = 0, h = 0.05\n");
}
END_TEST

START_TEST(new_names_clash_with_nothing) {
    g_autoptr(TlImported) imported =
        tl_imported_new("x'=view+view_+nonzero*(0/x)\npar view=1,view_=2,nonzero=1\n"
                        "aux P.E.=1\naux P_E=2\naux 2x=3\naux x=4\naux x=5\naux T=6");
    const TlModel *model = imported->experiment->model;
    ck_assert_uint_eq(model->output_count, 6);
    for (size_t i = 1; i <= model->output_count; i++)
        ck_assert_double_eq(tl_imported_value(imported, model->quantities[i].name, 0), (double)i);
    ck_assert_double_eq(tl_imported_value(imported, "P_E", 0), 2);
    ck_assert_double_eq_tol(tl_imported_value(imported, "x", 1), 3, 1e-9);
}
END_TEST

START_TEST(a_title_cannot_add_a_statement) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_xpp_import("x'=1", "a\ny' = 1 \xff", NULL, diagnostics);
    ck_assert_ptr_nonnull(text);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    ck_assert_uint_eq(experiment->model->state_count, 1);
}
END_TEST

/* From XPPAUT 6.11b, by its Runge–Kutta method with 400,000 steps or more. */
static const struct {
    const char *file, *quantity;
    double time, value;
} SAMPLES[] = {
    {"expressions.ode", "mods", 2, -73.134399},
    {"ring.ode", "u3", 1.5, 0.11325984},
    {"table.ode", "y", 2, 2.0505373},
};

START_TEST(the_samples_agree_with_xppaut) {
    g_autofree char *relative = g_build_filename("tests/xpp/models", SAMPLES[_i].file, NULL);
    g_autofree char *path = tl_test_path(relative);
    g_autofree char *ode = NULL;
    ck_assert(g_file_get_contents(path, &ode, NULL, NULL));
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    double value = tl_imported_value(imported, SAMPLES[_i].quantity, SAMPLES[_i].time);
    ck_assert_double_eq_tol(value / SAMPLES[_i].value, 1, 1e-5);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, comments_order_and_spelling_are_kept);
    tcase_add_test(cases, new_names_clash_with_nothing);
    tcase_add_test(cases, a_title_cannot_add_a_statement);
    tcase_add_loop_test(cases, the_samples_agree_with_xppaut, 0, G_N_ELEMENTS(SAMPLES));
}
