/* Equilibria at which the roots alone would mislead. */
#include "analysis/stability/equilibrium.h"
#include "support/support.h"

typedef struct {
    TlTable *equilibria;
    TlRoots roots;
} Result;

static void clear_result(Result *result) {
    tl_table_unref(result->equilibria);
    tl_roots_clear(&result->roots);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Result, clear_result)

static Result analyse(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(GError) error = NULL;
    Result result = {
        .equilibria = tl_find_equilibria(experiment, NULL, TL_EQUILIBRIA_FULL_WORK, NULL, &error)};
    ck_assert_msg(result.equilibria, "%s: %s", text, error ? error->message : "");
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(result.equilibria, 0));
    ck_assert(tl_find_roots(system, TL_ROOTS_FULL_WORK, &result.roots, NULL, NULL));
    return result;
}

static double state_of(const Result *result, size_t state) {
    return tl_table_row(result->equilibria, 0)[state];
}

static double complex rightmost(const Result *result) {
    const double *row = tl_table_row(result->roots.table, 0);
    return row[0] + I * row[1];
}

static void assert_verdict(const Result *result, TlStability verdict, size_t set_aside) {
    ck_assert_int_eq(result->roots.verdict, verdict);
    ck_assert_uint_eq(result->roots.set_aside, set_aside);
}

START_TEST(a_kink_is_undecided_however_it_is_spelled) {
    static const char *const kinks[] = {
        "max(r(t - 2), 0)",
        "max(0, r(t - 2))",
        "-min(-r(t - 2), 0)",
        "abs(r(t - 2))",
        "sqrt(r(t - 2)^2 + 0*r)*heav(r(t - 2))^2",
        "r(t - 2)*(r(t - 2) > 0)",
        "r(t - 2)*(mod(r(t - 2), 100) < 50 and r(t - 2) != 0)",
    };
    g_autofree char *text =
        g_strdup_printf("r' = -r + 3*%s\nhistory r = 0.001\ntime 0 to 10", kinks[_i]);
    g_auto(Result) result = analyse(text);
    ck_assert(result.roots.is_on_switch);
    assert_verdict(&result, TL_STABILITY_UNKNOWN, 0);
    /* λ + 1 = 3e^(−2λ), by Lambert's W. */
    ck_assert_double_eq_tol(creal(rightmost(&result)), 0.38606996, 1e-8);
}
END_TEST

START_TEST(other_switches_are_undecided_too) {
    static const char *const texts[] = {
        "x' = -x + 0.5*sign(x)\ny' = -y\nhistory x = 0, y = 1",
        "x' = 1/3 - x + 2*max(x - 1/3, 0)\ny' = -y\nhistory x = 0, y = 1",
        "x' = -x + 4*min(max(x, 0), max(-y, 0))\ny' = -y\nhistory x = 1, y = 1",
        "x' = y\ny' = -x - y + 3*abs(x - x(t - 1))\nhistory x = 0, y = 0",
        "x' = -x + if(x == 0, 0, 5)\nhistory x = 0",
    };
    g_auto(Result) result = analyse(texts[_i]);
    assert_verdict(&result, TL_STABILITY_UNKNOWN, 0);
}
END_TEST

START_TEST(a_switch_elsewhere_or_a_smooth_one_leaves_the_verdict) {
    static const char *const rates[] = {"-x - x*abs(x)", "-x + 3*max(x(t - 1) - 1e-4, 0)",
                                        "-x + max(x, 0)^2", "-x + abs(x)^1.5"};
    g_autofree char *text = g_strdup_printf("x' = %s\nhistory x = 1e-5", rates[_i]);
    g_auto(Result) result = analyse(text);
    assert_verdict(&result, TL_STABILITY_STABLE, 0);
}
END_TEST

START_TEST(a_double_zero_root_is_marginal_for_every_lag) {
    for (int tenths = 1; tenths <= 30; tenths += 2) {
        g_autofree char *text = g_strdup_printf(
            "z' = (z - z(t - lag))/lag\nparam lag = %de-1\nhistory z = 0.1", tenths + _i);
        g_auto(Result) result = analyse(text);
        assert_verdict(&result, TL_STABILITY_MARGINAL, 1);
        ck_assert(rightmost(&result) == 0);
    }
}
END_TEST

START_TEST(rounding_decides_nothing_else) {
    static const char *const texts[] = {
        "x' = x^2 - 2.2x + 1.21\ny' = -y",
        "x' = -(x - 0.7)^3\ny' = -y",
        "x' = sin(x + 3)^2\ny' = -y",
        "x' = (0.1 + 0.2)*x - 0.3x - x^3\ny' = -y",
        "x' = 0.3x - 0.9y\ny' = 0.1x - 0.3y - y^3",
        /* λ² = a(e^(−λτ) − 1 + λτ) with a = 2/τ² has a triple zero. */
        "x' = y\ny' = 2/0.49*(x(t - 0.7) - x + 0.7y)",
        /* (λ² + 1.69)², in a Jordan block. */
        "x' = y\ny' = u\nu' = v\nv' = -3.38u - 2.8561x\nhistory u = 0, v = 0",
    };
    g_autofree char *text = g_strconcat(texts[_i], "\nhistory x = 0.01, y = 0\ntime 0 to 5", NULL);
    g_auto(Result) result = analyse(text);
    ck_assert_int_eq(result.roots.verdict, TL_STABILITY_MARGINAL);
}
END_TEST

START_TEST(a_slow_root_still_decides) {
    g_auto(Result) growing = analyse("x' = 1e-10*x\ny' = x - y(t - 1)\nhistory x = 1, y = 0");
    assert_verdict(&growing, TL_STABILITY_UNSTABLE, 0);
    g_auto(Result) decaying = analyse("x' = 1e-9*(1 - x)\ny' = x - y(t - 1)\nhistory x = 0, y = 0");
    assert_verdict(&decaying, TL_STABILITY_STABLE, 0);
}
END_TEST

START_TEST(a_ring_road_keeps_its_length) {
    g_auto(Result) result =
        analyse("gap1' = s2 - s1\ngap2' = s3 - s2\ngap3' = s1 - s3\n"
                "s1' = want(gap1(t - 1)) - s1\ns2' = want(gap2(t - 1)) - s2\n"
                "s3' = want(gap3(t - 1)) - s3\nwant(d) = 1 + tanh(d - 2)\n"
                "history gap1 = 3.25, gap2 = 5.5, gap3 = 1, s1 = 1, s2 = 1, s3 = 1\ntime 0 to 200");
    ck_assert_uint_eq(result.equilibria->row_count, 1);
    ck_assert_double_eq_tol(state_of(&result, 0), 3.25, 1e-12);
    assert_verdict(&result, TL_STABILITY_STABLE, 1);
    ck_assert_double_lt(cabs(rightmost(&result) - (-0.04985 + 0.47749 * I)), 1e-5);
}
END_TEST

START_TEST(an_epidemic_ends_at_its_final_size) {
    g_auto(Result) result = analyse("S' = -0.5*S*I/1000\nI' = 0.5*S*I/1000 - 0.2I\nR' = 0.2I\n"
                                    "history S = 990, I = 10, R = 0\ntime 0 to 40");
    const double left = state_of(&result, 0);
    ck_assert_double_eq_tol(log(left / 990), -2.5 * (1 - left / 1000), 1e-7);
    ck_assert_double_eq_tol(left + state_of(&result, 2), 1000, 1e-9);
    assert_verdict(&result, TL_STABILITY_STABLE, 2);
    ck_assert_double_eq_tol(creal(rightmost(&result)), 0.5 * left / 1000 - 0.2, 1e-12);
}
END_TEST

START_TEST(endemic_equilibria_have_the_runs_conserved_quantities) {
    static const struct {
        const char *text;
        double infected;
        size_t set_aside;
        TlStability verdict;
    } cases[] = {
        /* S = 0.4, and R = γτI. */
        {"I' = 0.5*S*I - 0.2I\nS' = 0.2*I(t - 15) - 0.5*S*I\nR' = 0.2I - 0.2*I(t - 15)\n"
         "history S = 1, I = 0, R = 0\ninitial S = 0.99, I = 0.01",
         0.6 / 4, 2, TL_STABILITY_STABLE},
        {"I' = 0.5*S*I - 0.2I\nS' = 0.2*I(t - 40) - 0.5*S*I\nR' = 0.2I - 0.2*I(t - 40)\n"
         "history S = 1, I = 0, R = 0\ninitial S = 0.99, I = 0.01",
         0.6 / 9, 2, TL_STABILITY_UNSTABLE},
        /* Without R, and with a history: S + I + γ∫I = 1 + 0.2·0.1·(1 − e⁻¹⁵). */
        {"I' = 0.5*S*I - 0.2I\nS' = 0.2*I(t - 15) - 0.5*S*I\nhistory S = 0.9, I = 0.1*exp(t)",
         (0.62 - 0.02 * 3.059023205018258e-7) / 4, 1, TL_STABILITY_STABLE},
        /* Births and deaths: S = 0.42 and I = μ(1 − S)/(γ + μ). */
        {"I' = 0.5*S*I(t - 2)/N - 0.21I\nS' = 0.01N - 0.5*S*I(t - 2)/N - 0.01S\n"
         "R' = 0.2I - 0.01R\nN = S + I + R\nhistory S = 0.99, I = 0.01, R = 0",
         0.58 / 21, 1, TL_STABILITY_STABLE},
        /* SEIRS with a fixed latency: E = 3·0.2·I, and R = 4I. */
        {"I' = 0.5*S(t - 3)*I(t - 3) - 0.2I\nS' = 0.05R - 0.5*S*I\n"
         "E' = 0.5*S*I - 0.5*S(t - 3)*I(t - 3)\nR' = 0.2I - 0.05R\n"
         "history S = 1, E = 0, I = 0, R = 0\ninitial S = 0.99, I = 0.01",
         0.6 / 5.6, 2, TL_STABILITY_STABLE},
        /* The same with a vector's delay as well, so that no term has a single lag. */
        {"I' = 0.5*S(t - 3)*I(t - 4) - 0.2I\nS' = 0.05R - 0.5*S*I(t - 1)\n"
         "E' = 0.5*S*I(t - 1) - 0.5*S(t - 3)*I(t - 4)\nR' = 0.2I - 0.05R\n"
         "history S = 1, E = 0, I = 0, R = 0\ninitial S = 0.99, I = 0.01",
         0.6 / 5.6, 2, TL_STABILITY_STABLE},
    };
    g_autofree char *text = g_strconcat(cases[_i].text, "\ntime 0 to 300", NULL);
    g_auto(Result) result = analyse(text);
    ck_assert_double_eq_tol(state_of(&result, 0), cases[_i].infected, 1e-10);
    assert_verdict(&result, cases[_i].verdict, cases[_i].set_aside);
}
END_TEST

START_TEST(a_phase_that_nothing_fixes_is_set_aside) {
    g_auto(Result) result = analyse("a' = 0.2 + sin(b - a)\nb' = -0.2 + sin(a - b)\n"
                                    "history a = 1, b = 0\ntime 0 to 20");
    assert_verdict(&result, TL_STABILITY_STABLE, 1);
    ck_assert_double_eq_tol(state_of(&result, 0) + state_of(&result, 1), 1, 1e-12);
    ck_assert_double_eq_tol(creal(rightmost(&result)), -2 * sqrt(0.96), 1e-12);
}
END_TEST

START_TEST(a_state_dependent_delay_is_frozen_at_the_equilibrium) {
    /* At y = 2 the delay is π/2, where y′ = −y(t − τ) has the roots ±i. */
    g_auto(Result) result = analyse("y' = 2 - y(t - pi*y(t - 1)/4)\nhistory y = 1.9");
    assert_verdict(&result, TL_STABILITY_MARGINAL, 0);
    ck_assert_double_lt(cabs(rightmost(&result) - I), 1e-12);
}
END_TEST

/* At rest the integral is x²/2, of which the start sees only the part up to s = 0.3. */
START_TEST(a_kernel_that_depends_on_the_state_is_taken_at_the_equilibrium) {
    g_auto(Result) result = analyse(
        "x' = 1 - x + integral(max(x(t - s) - s, 0), s, 0, 2)/4\nhistory x = 0.3\ntime 0 to 2");
    const double x = 4 - 2 * sqrt(2), root = creal(rightmost(&result));
    ck_assert_double_eq_tol(state_of(&result, 0), x, 1e-8);
    ck_assert_double_eq_tol(root + 1, (1 - exp(-root * x)) / root / 4, 1e-4);
}
END_TEST

START_TEST(the_quick_search_gives_each_equilibrium_its_verdict) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = x - x(t - 0.1)^3\nhistory x = 0.5");
    TlStability verdicts[TL_MOST_EQUILIBRIA];
    g_autoptr(TlTable) found = tl_classify_equilibria(experiment, verdicts, NULL);
    ck_assert_uint_eq(found->row_count, 3);
    for (size_t row = 0; row < 3; row++)
        ck_assert_int_eq(verdicts[row], tl_table_row(found, row)[0] == 0 ? TL_STABILITY_UNSTABLE
                                                                         : TL_STABILITY_STABLE);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_kink_is_undecided_however_it_is_spelled, 0, 7);
    tcase_add_loop_test(cases, other_switches_are_undecided_too, 0, 5);
    tcase_add_loop_test(cases, a_switch_elsewhere_or_a_smooth_one_leaves_the_verdict, 0, 4);
    tcase_add_loop_test(cases, a_double_zero_root_is_marginal_for_every_lag, 0, 2);
    tcase_add_loop_test(cases, rounding_decides_nothing_else, 0, 7);
    tcase_add_test(cases, a_slow_root_still_decides);
    tcase_add_test(cases, a_ring_road_keeps_its_length);
    tcase_add_test(cases, an_epidemic_ends_at_its_final_size);
    tcase_add_loop_test(cases, endemic_equilibria_have_the_runs_conserved_quantities, 0, 6);
    tcase_add_test(cases, a_phase_that_nothing_fixes_is_set_aside);
    tcase_add_test(cases, a_state_dependent_delay_is_frozen_at_the_equilibrium);
    tcase_add_test(cases, a_kernel_that_depends_on_the_state_is_taken_at_the_equilibrium);
    tcase_add_test(cases, the_quick_search_gives_each_equilibrium_its_verdict);
}
