/* Two families with random coefficients, whose branches are known in closed form. */
#include "analysis/continuation/extrema.h"
#include "continuation/follow.h"
#include "properties/dice.h"

/* Hayes's criterion for y′ = ay + by(t − τ). */
static bool decays(double a, double b, double tau) {
    return a + b < 0 && (fabs(b) <= -a || tau < acos(-a / b) / sqrt(b * b - a * a));
}

static double set_between(TlExperiment *experiment, const char *name, GRand *random, double low,
                          double high) {
    const double value = tl_test_between(random, low, high);
    tl_test_set(experiment, name, value);
    return value;
}

/* The equilibria lie on the parabola p = (a + b)x − x², and have the linearisation
 * y′ = (2x − a)y − by(t − τ). */
START_TEST(equilibria_have_their_stability_their_fold_and_their_hopf_points) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = p - a*x - b*x(t - tau) + x^2; param p = -1, a = 1, b = 1, tau = 1; history x = -0.3");
    const double a = set_between(experiment, "a", random, -0.5, 1);
    const double b = set_between(experiment, "b", random, -1, 2.5);
    const double tau = set_between(experiment, "tau", random, 0.1, 3);
    const TlParameterRange range = tl_test_range(experiment, "p", -6, 4);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, 0);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    ck_assert_uint_eq(branches->len, 1);
    const TlBranch *branch = branches->pdata[0];
    ck_assert(branch->ends[0] == TL_END_RANGE && branch->ends[1] == TL_END_RANGE);

    int folds = 0, hopf_points = 0;
    for (guint k = 0; k < branch->points->len; k++) {
        const TlCurvePoint *point = tl_branch_point(branch, k);
        const double x = point->profile->values[0], p = point->profile->parameters[0];
        ck_assert_double_eq_tol(p, (a + b) * x - x * x, 1e-8);
        if (point->type == TL_POINT_REGULAR) {
            ck_assert(point->is_decided && (point->unstable == 0) == decays(2 * x - a, -b, tau));
        } else if (point->type == TL_POINT_FOLD) {
            ck_assert_double_eq_tol(p, (a + b) * (a + b) / 4, 1e-8);
            folds++;
        } else {
            const double omega = 2 * G_PI / tl_curve_point_period(point);
            ck_assert_double_eq_tol(omega, b * sin(omega * tau), 1e-7);
            ck_assert_double_eq_tol(2 * x - a, b * cos(omega * tau), 1e-7);
            hopf_points++;
        }
    }
    /* Each root of ω = b sin ωτ gives one, and all lie in the range. */
    int frequencies = 0;
    for (int k = 1; k < 3000; k++)
        frequencies +=
            (k / 1e3 < b * sin(k / 1e3 * tau)) != ((k + 1) / 1e3 < b * sin((k + 1) / 1e3 * tau));
    ck_assert_int_eq(folds, 1);
    ck_assert_int_eq(hopf_points, frequencies);
}
END_TEST

/* The Stuart–Landau oscillator z′ = (p + iω − (s + iγ)|z|²)z + kz(t − τ) has the orbits
 * z = r exp(iΩt), with p = sr² − k cos Ωτ and Ω = ω − γr² − k sin Ωτ. Weak feedback leaves them
 * stable for s = 1, and unstable for s = −1. */
START_TEST(orbits_have_their_size_period_and_stability) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = (p - s*q)*x - (omega - gamma*q)*y + k*x(t - tau)\n"
                           "y' = (p - s*q)*y + (omega - gamma*q)*x + k*y(t - tau)\n"
                           "q = x^2 + y^2; history x = 0.1, y = 0; time 0 to 40\n"
                           "param p = -0.5, s = 1, omega = 2, gamma = 0, k = 0, tau = 1");
    const double s = _i % 2 ? -1 : 1;
    tl_test_set(experiment, "s", s);
    const double omega = set_between(experiment, "omega", random, 1.5, 4);
    const double gamma = set_between(experiment, "gamma", random, -0.5, 0.5);
    const double k = set_between(experiment, "k", random, -0.2, 0.2);
    const double tau = set_between(experiment, "tau", random, 0.1, 2);
    const TlParameterRange range = tl_test_range(experiment, "p", -0.6, 0.6);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, 1);
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    ck_assert_uint_eq(points->len, 1);
    ck_assert_str_eq(tl_curve_point_type_name(points->pdata[0]), s > 0 ? "hopf-super" : "hopf-sub");

    const TlBranch *orbits = tl_continuation_branches(continuation)->pdata[1];
    ck_assert_int_eq(orbits->ends[1], TL_END_RANGE);
    g_auto(TlObservable) x = tl_observable_of(tl_continuation_equations(continuation), 0);
    for (guint i = 1; i < orbits->points->len; i++) {
        const TlCurvePoint *point = tl_branch_point(orbits, i);
        g_autoptr(GArray) maxima = tl_observable_extrema(&x, point->profile, 1);
        const double square = pow(g_array_index(maxima, double, 0), 2);
        const double speed = 2 * G_PI / tl_curve_point_period(point);
        ck_assert_double_eq_tol(point->profile->parameters[0], s * square - k * cos(speed * tau),
                                1e-7);
        ck_assert_double_eq_tol(speed, omega - gamma * square - k * sin(speed * tau), 1e-7);
        ck_assert(point->is_decided && point->unstable == (s < 0));
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tl_test_add_property(cases, equilibria_have_their_stability_their_fold_and_their_hopf_points,
                         12);
    tl_test_add_property(cases, orbits_have_their_size_period_and_stability, 4);
}
