#include "analysis/stability/equilibrium.h"
#include "analysis/stability/roots.h"
#include "base/error.h"
#include "support/support.h"

static TlRoots roots_of_system(const TlLinearSystem *system) {
    TlRoots roots = {0};
    ck_assert(tl_find_roots(system, TL_ROOTS_FULL_WORK, &roots, NULL, NULL));
    ck_assert_double_infinite(roots.searched_frequency);
    return roots;
}

static TlTable *equilibria_of(const TlExperiment *experiment, const double *near) {
    g_autoptr(GError) error = NULL;
    TlTable *found = tl_find_equilibria(experiment, near, TL_EQUILIBRIA_FULL_WORK, NULL, &error);
    ck_assert_msg(found != NULL, "%s", error ? error->message : "");
    return found;
}

static TlRoots roots_of(const TlExperiment *experiment) {
    g_autoptr(TlTable) equilibria = equilibria_of(experiment, NULL);
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(equilibria, 0));
    return roots_of_system(system);
}

static TlRoots roots_of_text(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    return roots_of(experiment);
}

static double complex root_at(const TlRoots *roots, size_t row) {
    ck_assert_uint_lt(row, roots->table->row_count);
    return tl_table_row(roots->table, row)[0] + I * tl_table_row(roots->table, row)[1];
}

static void assert_root(const TlRoots *roots, size_t row, double complex expected, double within) {
    const double complex root = root_at(roots, row);
    ck_assert_msg(cabs(root - expected) < within, "root %zu is %.15g%+.15gi, not %.15g%+.15gi", row,
                  creal(root), cimag(root), creal(expected), cimag(expected));
}

START_TEST(the_logistic_roots_are_the_reference_ones) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    g_auto(TlRoots) roots = roots_of(experiment);
    g_autoptr(GPtrArray) expected = tl_test_csv("logistic-roots.csv");
    size_t row = 0;
    for (guint i = 0; i < expected->len; i++) {
        char **cells = expected->pdata[i];
        const double complex root =
            g_ascii_strtod(cells[1], NULL) + I * g_ascii_strtod(cells[2], NULL);
        assert_root(&roots, row++, root, 1e-13);
        if (cimag(root) > 0)
            assert_root(&roots, row++, conj(root), 1e-13);
    }
    ck_assert_uint_eq(row, 8);
    ck_assert_int_eq(roots.verdict, TL_STABILITY_STABLE);
}
END_TEST

START_TEST(roots_cross_the_axis_at_known_hopf_points) {
    const struct {
        const char *text;
        double lag, frequency;
    } points[] = {
        {"y' = 2y*(1 - y(t - tau))\nhistory y = 0.9", G_PI / 4, 2},
        /* Mackey–Glass at y = 1 has a = −0.1 and b = −0.4. */
        {"y' = 0.2y(t - tau)/(1 + y(t - tau)^10) - 0.1y\nhistory y = 0.9", acos(-0.25) / sqrt(0.15),
         sqrt(0.15)},
        /* λ² + λ + √2 e^(−λτ) */
        {"x' = v\nv' = -v - sqrt(2)*sin(x(t - tau))\nhistory x = 0.1, v = 0", G_PI / 4, 1},
        /* Two delays: λ + e^(−λτ) + e^(−2λτ), with ωτ = π/3. */
        {"y' = -y(t - tau) - y(t - 2tau)\nhistory y = 1", G_PI / 3 / sqrt(3), sqrt(3)},
        {"y' = -1e9*y(t - tau)\nhistory y = 1e24\ntime 0 to 2e-8\nmethod h = 1e-11",
         G_PI / 2 * 1e-9, 1e9},
    };
    g_autofree char *text = g_strconcat(points[_i].text, "\nparam tau = 1", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    static const TlStability verdicts[] = {TL_STABILITY_STABLE, TL_STABILITY_MARGINAL,
                                           TL_STABILITY_UNSTABLE};
    for (int side = -1; side <= 1; side++) {
        tl_test_set(experiment, "tau", points[_i].lag * (1 + 1e-6 * side));
        g_auto(TlRoots) roots = roots_of(experiment);
        ck_assert_int_eq(roots.verdict, verdicts[side + 1]);
        ck_assert_uint_eq(roots.unstable_count, side > 0 ? 2 : 0);
        assert_root(&roots, 0, I * points[_i].frequency,
                    (side ? 1e-5 : 1e-12) * points[_i].frequency);
    }
}
END_TEST

/* det Δ(λ) for up to three states. */
static double complex determinant(const TlLinearSystem *system, double complex lambda) {
    double complex m[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const size_t n = system->size;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            m[i][j] = (i == j ? lambda : 0) - system->present[i + n * j];
        for (size_t k = 0; k < system->delay_count; k++)
            m[i][system->states[k]] -= system->past[i + n * k] * cexp(-lambda * system->lags[k]);
    }
    return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
           m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
           m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

/* The argument principle: on its way up the line, det Δ turns by (n/2 − count)π. */
static double count_roots_right_of(const TlLinearSystem *system, double line) {
    double turn = 0, height = 0, stride = 1e-4;
    double complex before = determinant(system, line);
    while (height < 1e7) {
        const double complex value = determinant(system, line + I * (height + stride));
        if (cabs(value / before - 1) > 0.3) {
            stride /= 2;
            continue;
        }
        turn += carg(value / before);
        before = value;
        height += stride;
        stride = fmin(2 * stride, height < 600 ? 0.1 : height);
    }
    return (double)system->size / 2 - turn / G_PI;
}

START_TEST(no_root_is_spurious_and_none_is_missing) {
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    const size_t n = 1 + (size_t)_i % 3, delays = 1 + (size_t)_i % 4;
    g_autoptr(TlLinearSystem) system = tl_linear_system_new(n, delays);
    for (size_t i = 0; i < n * (n + delays); i++)
        system->present[i] = g_rand_double_range(random, -3, 3);
    for (size_t k = 0; k < delays; k++) {
        system->states[k] = (size_t)g_rand_int_range(random, 0, (gint32)n);
        system->lags[k] = g_rand_double_range(random, 0.2, 4);
    }
    g_auto(TlRoots) roots = roots_of_system(system);
    const size_t count = roots.table->row_count;
    ck_assert_uint_ge(count, 10);
    for (size_t row = 0; row < count; row++) {
        const double complex root = root_at(&roots, row);
        ck_assert_double_lt(cabs(determinant(system, root)),
                            1e-6 * cabs(determinant(system, root + 1e-5)));
    }
    const double line = creal(root_at(&roots, count - 1)) - 1e-7;
    ck_assert_double_eq_tol(count_roots_right_of(system, line), (double)count, 0.01);
}
END_TEST

START_TEST(a_fast_unstable_pair_is_found_far_up) {
    /* Near 200i, λ ≈ 200i − 0.1 + (1/2)e^(−λ), and cos 200 is about ½. */
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = -0.1x - 200y + x(t - 1)\ny' = 200x - 0.1y\nhistory x = 0, y = 0\ntime 0 to 0.1");
    g_auto(TlRoots) roots = roots_of(experiment);
    ck_assert_uint_eq(roots.unstable_count, 2);
    ck_assert_double_eq_tol(cimag(root_at(&roots, 0)), 200, 0.5);

    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, (double[]){0, 0});
    g_auto(TlRoots) preview = {0};
    ck_assert(tl_find_roots(system, 3e5, &preview, NULL, NULL));
    ck_assert_int_eq(preview.verdict, TL_STABILITY_UNKNOWN);
    ck_assert_double_lt(preview.searched_frequency, 200);
}
END_TEST

START_TEST(a_long_delay_has_all_its_unstable_roots_counted) {
    /* y′ = −y(t − τ) gains a pair at each τ = π/2 + 2πj. */
    g_auto(TlRoots) roots = roots_of_text("y' = -y(t - 200)\nhistory y = 0");
    ck_assert_uint_eq(roots.unstable_count, 64);
}
END_TEST

START_TEST(without_an_acting_delay_the_roots_are_the_eigenvalues) {
    static const char *const texts[] = {
        "x' = y\ny' = -100x - 101y",
        "x' = y(t - tau)\ny' = -100x(t - tau) - 101y\nparam tau = 0",
        "x' = y(t - 1e-20)\ny' = -100x - 101y",
        "x' = -x\ny' = -100y + x(t - 1)",
        "x' = -x + x(t - 1)^2\ny' = -100y\noutput seen = x(t/2)",
    };
    g_autofree char *text = g_strconcat(texts[_i], "\nhistory x = 0.1, y = 0.1", NULL);
    g_auto(TlRoots) roots = roots_of_text(text);
    ck_assert_uint_eq(roots.table->row_count, 2);
    assert_root(&roots, 0, -1, 1e-12);
    assert_root(&roots, 1, -100, 1e-12);
}
END_TEST

START_TEST(far_apart_time_scales_keep_the_rightmost_root) {
    const struct {
        const char *text;
        double root;
    } cases[] = {
        {"y' = -y(t - 1e-6)*exp(-1e-6)", -1},
        {"y' = -1000y + 999*exp(-1)*y(t - 1)", -1},
        {"y' = -1000y + 950*exp(-50)*y(t - 1)", -50},
        {"y' = 1000y + y(t - 1)", 1000},
    };
    g_autofree char *text = g_strconcat(cases[_i].text, "\nhistory y = 0", NULL);
    g_auto(TlRoots) roots = roots_of_text(text);
    assert_root(&roots, 0, cases[_i].root, 1e-11);
}
END_TEST

START_TEST(a_double_root_is_there_twice) {
    g_auto(TlRoots) roots = roots_of_text("y' = -y(t - 1)/e\nhistory y = 1");
    assert_root(&roots, 0, -1, 1e-6);
    assert_root(&roots, 1, -1, 1e-6);
    ck_assert_double_lt(creal(root_at(&roots, 2)), -3);
}
END_TEST

/* In a ring each mode obeys λ + 2 = 2 cos(2πj/n) e^(−λ), so λ = 0 for j = 0, and j = ±1 agree. */
START_TEST(a_ring_keeps_its_multiple_roots) {
    const size_t n = 16;
    g_autoptr(TlLinearSystem) system = tl_linear_system_new(n, n);
    for (size_t i = 0; i < n; i++) {
        system->present[i + n * i] = -2;
        system->past[(i + 1) % n + n * i] = system->past[(i + n - 1) % n + n * i] = 1;
        system->states[i] = i;
        system->lags[i] = 1;
    }
    g_auto(TlRoots) roots = roots_of_system(system);
    ck_assert_int_eq(roots.verdict, TL_STABILITY_MARGINAL);
    assert_root(&roots, 0, 0, 1e-13);
    const double complex root = root_at(&roots, 1);
    ck_assert_double_lt(cabs(root + 2 - 2 * cos(G_PI / 8) * cexp(-root)), 1e-13);
    assert_root(&roots, 2, root, 1e-13);
}
END_TEST

/* Mode j of this ring obeys λ + 1 + 4d sin²(πj/n) + 2e^(−λτ) = 0. The modes lie closer together
 * than the coarsest collocation comes to them. */
START_TEST(close_roots_stay_apart_on_a_coarse_mesh) {
    const size_t n = 20;
    const double coupling = 0.02, lag = 1.33;
    g_autoptr(TlLinearSystem) system = tl_linear_system_new(n, n);
    for (size_t i = 0; i < n; i++) {
        system->present[i + n * i] = -1 - 2 * coupling;
        system->present[(i + 1) % n + n * i] = system->present[(i + n - 1) % n + n * i] = coupling;
        system->past[i + n * i] = -2;
        system->states[i] = i;
        system->lags[i] = lag;
    }
    g_auto(TlRoots) roots = {0};
    ck_assert(tl_find_roots(system, tl_roots_least_work(system), &roots, NULL, NULL));
    for (size_t pair = 0; pair < n; pair++) {
        const double complex root = root_at(&roots, 2 * pair);
        const double mode = ceil((double)pair / 2);
        const double damping = 1 + 4 * coupling * pow(sin(G_PI * mode / (double)n), 2);
        ck_assert_double_lt(cabs(root + damping + 2 * cexp(-root * lag)), 1e-12);
    }
}
END_TEST

START_TEST(equilibria_come_from_the_run_or_from_a_given_point) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    tl_test_set(experiment, "c", 7.9);
    /* x = az and y = −z, with az² − cz + b = 0. */
    const double gap = sqrt(7.9 * 7.9 - 0.16);
    g_autoptr(TlTable) inner = equilibria_of(experiment, NULL);
    ck_assert_uint_eq(inner->row_count, 2);
    ck_assert_double_eq_tol(tl_table_row(inner, 0)[0], (7.9 - gap) / 2, 1e-13);
    g_autoptr(TlTable) outer = equilibria_of(experiment, (double[]){8, NAN, 40});
    ck_assert_double_eq_tol(tl_table_row(outer, 0)[0], (7.9 + gap) / 2, 1e-13);
}
END_TEST

START_TEST(the_step_does_not_decide_the_equilibrium) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    tl_test_set(experiment, "method.h", _i ? 1e-7 : 12);
    g_autoptr(TlTable) found = equilibria_of(experiment, NULL);
    ck_assert_double_eq_tol(tl_table_row(found, 0)[0], 1, 1e-14);
}
END_TEST

START_TEST(a_field_that_fades_away_has_no_equilibrium_there) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = v\nv' = 10*(1 - x^2)*v - x\ninitial x = 0.5, v = 0\ntime 0 to 50");
    g_autoptr(TlTable) found = equilibria_of(experiment, NULL);
    ck_assert_uint_eq(found->row_count, 1);
}
END_TEST

START_TEST(a_line_of_equilibria_is_met_near_the_run) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = y(t - 1) - x\ny' = x - y\nhistory x = 3, y = 0\ntime 0 to 60");
    g_autoptr(TlTable) found = equilibria_of(experiment, NULL);
    /* x + y + the integral of y over the delay stays 3. */
    ck_assert_double_eq_tol(tl_table_row(found, 0)[0], 1, 1e-12);
    g_auto(TlRoots) roots = roots_of(experiment);
    ck_assert_int_eq(roots.verdict, TL_STABILITY_STABLE);
}
END_TEST

START_TEST(what_has_no_roots_says_why) {
    static const char *const cases[][2] = {
        {"y' = sin(t) - y(t - 1)", "forced"},
        {"y' = -y(t/2)", "grows without bound"},
        {"y' = -y(t/2 - y^2)", "changes with time"},
        {"y' = 1 + y^2", "no equilibrium"},
        {"y' = exp(-y)", "no equilibrium"},
        {"y' = 1", "no equilibrium"},
        {"y' = -y(t - tau)\nparam tau = -1", "negative"},
    };
    g_autofree char *text = g_strconcat(cases[_i][0], "\nhistory y = 1", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_find_equilibria(experiment, NULL, TL_EQUILIBRIA_FULL_WORK, NULL, &error));
    ck_assert_int_eq(error->code, TL_ERROR_OPTION);
    ck_assert_msg(strstr(error->message, cases[_i][1]), "%s", error->message);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, the_logistic_roots_are_the_reference_ones);
    tcase_add_loop_test(cases, roots_cross_the_axis_at_known_hopf_points, 0, 5);
    tcase_add_loop_test(cases, no_root_is_spurious_and_none_is_missing, 0, 24);
    tcase_add_test(cases, a_fast_unstable_pair_is_found_far_up);
    tcase_add_test(cases, a_long_delay_has_all_its_unstable_roots_counted);
    tcase_add_loop_test(cases, without_an_acting_delay_the_roots_are_the_eigenvalues, 0, 5);
    tcase_add_loop_test(cases, far_apart_time_scales_keep_the_rightmost_root, 0, 4);
    tcase_add_test(cases, a_double_root_is_there_twice);
    tcase_add_test(cases, a_ring_keeps_its_multiple_roots);
    tcase_add_test(cases, close_roots_stay_apart_on_a_coarse_mesh);
    tcase_add_test(cases, equilibria_come_from_the_run_or_from_a_given_point);
    tcase_add_loop_test(cases, the_step_does_not_decide_the_equilibrium, 0, 2);
    tcase_add_test(cases, a_field_that_fades_away_has_no_equilibrium_there);
    tcase_add_test(cases, a_line_of_equilibria_is_met_near_the_run);
    tcase_add_loop_test(cases, what_has_no_roots_says_why, 0, 7);
}
