/* Roots of equations with integrals and neutral terms, against their characteristic functions. */
#include "analysis/stability/equilibrium.h"
#include "support/support.h"

static bool find_roots(const char *equations, TlRoots *roots, GError **error) {
    g_autofree char *text = g_strconcat(equations, "\nhistory x = 0.9", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlTable) equilibria =
        tl_find_equilibria(experiment, NULL, TL_EQUILIBRIA_FULL_WORK, NULL, error);
    if (!equilibria)
        return false;
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(equilibria, 0));
    return tl_find_roots(system, TL_ROOTS_FULL_WORK, roots, NULL, error);
}

/* Each is 0 at a root, and about 1 elsewhere. */
static double complex uniform(double complex z) {
    return 1 + 3 * (1 - cexp(-z)) / (z * z);
}

static double complex strong_uniform(double complex z) {
    return 1 + 5 * (1 - cexp(-z)) / (z * z);
}

static double complex gamma_kernel(double complex z) {
    return 1 + 6 / (z * (z + 2) * (z + 2));
}

static double complex strong_gamma_kernel(double complex z) {
    return 1 + 18 / (z * (z + 2) * (z + 2));
}

static double complex narrow(double complex z) {
    return 1 + 0.05 * cexp(-20 * z + 0.05 * 0.05 * z * z / 2) / z;
}

static double complex damped(double complex z) {
    return 1 + (2 + cexp(-z)) / z - 0.5 * cexp(-z);
}

static double complex amplified(double complex z) {
    return 1 + 50 / z - 1.02 * cexp(-z);
}

static double complex mixed(double complex z) {
    return 1 + 0.3 * cexp(-z) - 0.4 * cexp(-G_SQRT2 * z) + (1 - cexp(-z)) / (z * z);
}

/* The uniform kernel loses stability at π²/2, and the gamma kernel at r = 2a. */
static const struct {
    const char *text;
    double complex (*function)(double complex z);
    TlStability verdict;
    size_t least_rows;
} cases_with_roots[] = {
    {"x' = -3*integral(x(s), s, t - 1, t)", uniform, TL_STABILITY_STABLE, 10},
    {"x' = -5*integral(x(t - s), s, 0, 1)", strong_uniform, TL_STABILITY_UNSTABLE, 10},
    {"x' = 1.5*x*(1 - integral(4s*exp(-2s)*x(t - s), s, 0, inf))", gamma_kernel,
     TL_STABILITY_STABLE, 2},
    {"x' = -4.5*integral(4s*exp(-2s)*x(t - s), s, 0, inf)", strong_gamma_kernel,
     TL_STABILITY_UNSTABLE, 2},
    {"x' = -integral(exp(-((s - 20)/0.05)^2/2)*x(t - s), s, 0, inf)/sqrt(2pi)", narrow,
     TL_STABILITY_STABLE, 10},
    {"x' = -2x - x(t - 1) + 0.5*x'(t - 1)", damped, TL_STABILITY_STABLE, 10},
    /* Every root below the frequency 250 is stable. */
    {"x' = -50x + 1.02*x'(t - 1)", amplified, TL_STABILITY_UNSTABLE, 10},
    {"x' = -0.3x'(t - 1) + 0.4x'(t - sqrt(2)) - integral(x(t - s), s, 0, 1)", mixed,
     TL_STABILITY_STABLE, 10},
};

START_TEST(each_root_is_one_and_the_verdict_is_right) {
    g_auto(TlRoots) roots = {0};
    g_autoptr(GError) error = NULL;
    ck_assert_msg(find_roots(cases_with_roots[_i].text, &roots, &error), "%s", error->message);
    ck_assert_int_eq(roots.verdict, cases_with_roots[_i].verdict);
    ck_assert_uint_ge(roots.table->row_count, cases_with_roots[_i].least_rows);
    for (size_t i = 0; i < roots.table->row_count; i++) {
        const double *root = tl_table_row(roots.table, i);
        ck_assert_double_lt(cabs(cases_with_roots[_i].function(root[0] + I * root[1])), 1e-7);
    }
}
END_TEST

static const struct {
    const char *text;
    TlStability verdict;
    const char *says;
} chains[] = {
    {"x' = -x + 0.5*x'(t - 2)", TL_STABILITY_STABLE, "0.347"},
    {"x' = -50x + 1.02*x'(t - 1)", TL_STABILITY_UNSTABLE, "infinitely many"},
    /* All roots lie on the left, but close in on the axis. */
    {"x' = -x + x'(t - 1)", TL_STABILITY_UNKNOWN, "Undecided"},
    /* Stable as it stands, and not with a second delay ever so slightly different. */
    {"x' = -x + 0.75*x'(t - 1) - 0.5*x'(t - 2)", TL_STABILITY_UNKNOWN, "Undecided"},
};

START_TEST(the_verdict_heeds_the_chain_of_roots) {
    g_auto(TlRoots) roots = {0};
    ck_assert(find_roots(chains[_i].text, &roots, NULL));
    ck_assert_int_eq(roots.verdict, chains[_i].verdict);
    g_autofree char *sentence = tl_roots_describe(&roots);
    ck_assert_msg(strstr(sentence, chains[_i].says), "%s", sentence);
}
END_TEST

static const char *const refusals[][2] = {
    {"x' = -x\nevery 1: x = x + 1", "events"},
    {"x' = -x + w\nnoise w", "noise"},
    {"x' = -integral(x(t - s)/(1 + s)^5, s, 0, inf)", "exponentially"},
    {"x' = -integral(x(t - s), s, 0, 1 + x^2)", "fixed"},
    {"x' = -integral(x(s), s, 0, t)", "time"},
    {"x' = -x + integral(x'(t - s), s, 0, 1)/2", "derivative"},
    {"x' = -x + 0.5*x'(t - tau)\nparam tau = 0", "no delay"},
    /* Its one root is at −0.95, too near the kernel's rate. */
    {"x' = -21x + integral(exp(-s)*x(t - s), s, 0, inf)", "No root lies right of"},
};

START_TEST(what_has_no_roots_is_refused_in_a_sentence) {
    g_auto(TlRoots) roots = {0};
    g_autoptr(GError) error = NULL;
    ck_assert(!find_roots(refusals[_i][0], &roots, &error));
    ck_assert_msg(strstr(error->message, refusals[_i][1]), "%s", error->message);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, each_root_is_one_and_the_verdict_is_right, 0,
                        G_N_ELEMENTS(cases_with_roots));
    tcase_add_loop_test(cases, the_verdict_heeds_the_chain_of_roots, 0, G_N_ELEMENTS(chains));
    tcase_add_loop_test(cases, what_has_no_roots_is_refused_in_a_sentence, 0,
                        G_N_ELEMENTS(refusals));
}
