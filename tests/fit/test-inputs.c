#include "model/data/attach.h"
#include "model/data/data.h"
#include "model/diagnostic.h"
#include "solver/solver.h"
#include "support/support.h"

#define TRIANGLE "data \"\"\"\nt,u\n0,0\n1,2\n1.001,1000\n1.002,2\n4,-1\n\"\"\""

/* NaN if the run does not get there. */
static double value_at(const TlExperiment *experiment, double time, char **stop) {
    const size_t first = 0;
    double value = NAN, *column = &value;
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &first, 1);
    tl_solver_sample(solver, &time, 1, &column, NULL);
    const TlOutcome outcome = tl_solver_outcome(solver);
    if (stop)
        *stop = tl_outcome_describe(&outcome, experiment);
    return value;
}

/* Areas of trapezia and rectangles. */
static const struct {
    const char *text;
    double time, expected;
} integrals[] = {
    {TRIANGLE "\nx' = u; initial x = 0", 4, 1 + 1.002 + 2.998 / 2},
    {TRIANGLE " step\nx' = u(t); initial x = 0", 4, 0.002 + 1 + 2 * 2.998},
    {TRIANGLE "\nx' = if(t < 2, 0, u(t - 2)); initial x = 0", 3.002, 1 + 1.002},
    {TRIANGLE "\nf(t) = 2u; x' = f(t/2); initial x = 0", 2, 4},
    {TRIANGLE "\nx' = x(t - 3); history x = u(t + 3)", 1.002, 2 - 3 * 1.998 / 2.998 + 2.002},
};

START_TEST(the_reference_steps_onto_the_kinks) {
    g_autofree char *text =
        g_strconcat(integrals[_i].text, "\ntime 0 to 4; method reference", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    ck_assert_double_eq_tol(value_at(experiment, integrals[_i].time, NULL), integrals[_i].expected,
                            1e-9);
}
END_TEST

/* The area under the spline of sin on [0, π] falls short by about h⁴/360. */
START_TEST(a_smooth_input_is_of_fourth_order) {
    g_autoptr(GString) text = g_string_new("data \"\"\"\nt u\n");
    for (int i = 0; i <= 32; i++)
        g_string_append_printf(text, "%.17g %.17g\n", G_PI * i / 32, sin(G_PI * i / 32));
    g_string_append(text, "\"\"\" smooth\nx' = u; initial x = 0; time 0 to pi; method reference");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    ck_assert_double_eq_tol(value_at(experiment, G_PI, NULL), 2, 3e-7);
}
END_TEST

START_TEST(every_method_reads_an_input_and_stops_outside_it) {
    static const char *const methods[] = {"nim", "implicit", "reference"};
    g_autofree char *text =
        g_strdup_printf("data \"\"\"\nt,u\n0,0\n1,2\n3,0\n\"\"\"\n"
                        "x' = u; initial x = 0; time 0 to 5; method %s, h = 0.1",
                        methods[_i]);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    ck_assert_double_eq_tol(value_at(experiment, 3, NULL), 3, 1e-12);
    g_autofree char *stop = NULL;
    ck_assert_double_nan(value_at(experiment, 3.5, &stop));
    ck_assert_ptr_nonnull(strstr(stop, "“u” span only t = 0 to 3"));
}
END_TEST

START_TEST(no_word_is_reserved_and_no_heading_takes_a_name) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "data \"\"\"\nt,e,step,x\n0,9,9,9\n1,9,9,9\n\"\"\"\ndata = 2; observe = 3; step = 4\n"
        "smooth(u) = u; param error = 1\nx' = data*observe*smooth(step)*error*e\n"
        "observe x = x; initial x = 0; time 0 to 1");
    ck_assert_double_eq_tol(value_at(experiment, 1, NULL), 24 * G_E, 1e-11);
    ck_assert_uint_eq(tl_model_observation_count(experiment->model), 1);
}
END_TEST

static const char *const doubts[][2] = {
    {"x' = fod; data \"\"\"\nt,food\n1,0\n2,1\n\"\"\"", "did you mean “food”"},
    {"x' = food; data \"\"\"\nfood,stage\n1,0\n2,1\n\"\"\"", "“food” is taken as the time"},
    {"x' = 1; observe x = n; data \"\"\"\nn,stage\n1,0\n2,1\n\"\"\"", "“n” is taken as the time"},
    {"x' = 1; data \"\"\"\ndate,u\n2024-02-27,1\n\"\"\"\ndata \"\"\"\ndate,v\n2024-03-01,1\n\"\"\"",
     "3 days apart"},
};

START_TEST(a_doubt_about_a_column_is_named) {
    g_autofree char *text = g_strconcat(doubts[_i][0], "\ninitial x = 0", NULL);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    ck_assert_uint_eq(diagnostics->len, 1);
    const TlDiagnostic *found = diagnostics->pdata[0];
    ck_assert_msg(strstr(found->message, doubts[_i][1]), "%s", found->message);
}
END_TEST

START_TEST(a_column_replaces_the_history_of_its_own_state) {
    static const char content[] = "t,v\n-1,1\n0,2\n";
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x'' = -x; history x' = 7, x = 1");
    g_autoptr(TlDataTable) table =
        tl_data_table_read(content, (TlDataOrigin){0}, TL_DATA_SERIES, NULL);
    const TlColumnUse uses[] = {{0}, {TL_ROLE_HISTORY, (size_t)_i}};
    g_autofree char *text = tl_attach_data(
        experiment, NULL, &(TlAttachment){.table = table, .content = content, .uses = uses}, NULL);
    ck_assert_ptr_nonnull(strstr(text, _i == 0 ? "x' = 7, x = v\n" : "x' = v, x = 1\n"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_doubt_about_a_column_is_named, 0, G_N_ELEMENTS(doubts));
    tcase_add_loop_test(cases, a_column_replaces_the_history_of_its_own_state, 0, 2);
    tcase_add_loop_test(cases, the_reference_steps_onto_the_kinks, 0, G_N_ELEMENTS(integrals));
    tcase_add_test(cases, a_smooth_input_is_of_fourth_order);
    tcase_add_loop_test(cases, every_method_reads_an_input_and_stops_outside_it, 0, 3);
    tcase_add_test(cases, no_word_is_reserved_and_no_heading_takes_a_name);
}
