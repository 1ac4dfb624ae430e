/* Models whose branches are known in closed form, and the ways in which continuation can mislead.
 */
#include "analysis/continuation/extrema.h"
#include "analysis/continuation/multipliers.h"
#include "base/error.h"
#include "continuation/follow.h"

static TlContinuation *follow_text(const char *text, const char *name, double low, double high) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlParameterRange range = tl_test_range(experiment, name, low, high);
    return tl_test_follow(experiment, &range, 1, SIZE_MAX);
}

/* An orbit of radius r has r′ = r·g(r²), and turns at the rate 1. */
static TlContinuation *follow_radial(const char *growth, double low, double high) {
    g_autofree char *text = g_strdup_printf("x' = g*x - y\ny' = g*y + x\nq = x^2 + y^2\ng = %s\n"
                                            "param p = 0.1\nhistory x = 1.1, y = 0",
                                            growth);
    return follow_text(text, "p", low, high);
}

static const TlBranch *branch_at(const TlContinuation *continuation, size_t index) {
    ck_assert_uint_lt(index, tl_continuation_branches(continuation)->len);
    return tl_continuation_branches(continuation)->pdata[index];
}

/* Of one or two points. `types` are their names, with a space between them. */
static void assert_points(const TlContinuation *continuation, const char *types,
                          const double values[2]) {
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < points->len; i++)
        g_string_append_printf(names, i ? " %s" : "%s", tl_curve_point_type_name(points->pdata[i]));
    ck_assert_str_eq(names->str, types);
    for (guint i = 0; i < MIN(points->len, 2); i++)
        ck_assert_double_eq_tol(((const TlCurvePoint *)points->pdata[i])->profile->parameters[0],
                                values[i], 1e-8);
    g_autofree char *warning = tl_continuation_warning(continuation);
    ck_assert_pstr_eq(warning, NULL);
}

static double largest_of(const TlContinuation *continuation, const TlCurvePoint *point) {
    g_auto(TlObservable) observable = tl_observable_of(tl_continuation_equations(continuation), 0);
    g_autoptr(GArray) maxima = tl_observable_extrema(&observable, point->profile, 1);
    return g_array_index(maxima, double, 0);
}

START_TEST(a_subcritical_branch_is_unstable_from_its_birth_to_its_fold) {
    g_autoptr(TlContinuation) continuation = follow_radial("p + q - q^2", -1, 1);
    assert_points(continuation, "orbit-fold hopf-sub", (double[]){-0.25, 0});
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 2);
    const TlBranch *orbits = branch_at(continuation, 1);
    for (guint i = 1; i < orbits->points->len; i++) {
        const TlCurvePoint *point = tl_branch_point(orbits, i);
        const double q = pow(largest_of(continuation, point), 2), p = point->profile->parameters[0];
        ck_assert_double_eq_tol(p, q * q - q, 1e-7);
        ck_assert_double_eq_tol(exp(tl_curve_point_growth(point, 0)),
                                exp(4 * G_PI * q * (1 - 2 * q)), q < 0.8 ? 1e-6 : 1e-3);
        ck_assert(point->type != TL_POINT_REGULAR ||
                  (point->is_decided && point->unstable == (q < 0.5)));
        ck_assert_double_lt(fabs(p - tl_branch_point(orbits, i - 1)->profile->parameters[0]), 0.08);
    }
}
END_TEST

START_TEST(supercritical_orbits_may_run_backwards_and_be_unstable) {
    g_autoptr(TlContinuation) continuation =
        follow_text("x' = -(p + x^2 + y^2)*x - y\ny' = x - (p + x^2 + y^2)*y\nz' = 0.1z\n"
                    "param p = 0.5\nhistory x = 1, y = 0, z = 0",
                    "p", -1, 1);
    assert_points(continuation, "hopf-super", (double[2]){0});
    const TlCurvePoint *orbit = tl_branch_point(branch_at(continuation, 1), 3);
    ck_assert(orbit->profile->parameters[0] < 0 && orbit->is_decided && orbit->unstable == 1);
}
END_TEST

START_TEST(a_branch_between_two_hopf_points_is_followed_once) {
    g_autoptr(TlContinuation) continuation = follow_radial("p*(1 - p) - q", -1, 2);
    assert_points(continuation, "hopf-super hopf-super", (double[]){0, 1});
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 2);
    ck_assert_int_eq(branch_at(continuation, 1)->ends[1], TL_END_HOPF);
}
END_TEST

START_TEST(a_window_far_narrower_than_a_step_is_seen) {
    g_autoptr(TlContinuation) continuation = follow_radial("1e-6 - (p - 0.6137)^2 - q", -1, 2);
    assert_points(continuation, "hopf-super hopf-super", (double[]){0.6127, 0.6147});
}
END_TEST

START_TEST(an_isola_is_found_from_the_run_and_closes) {
    g_autoptr(TlContinuation) continuation = follow_radial("0.25 - p^2 - (q - 1)^2", -1, 1);
    assert_points(continuation, "orbit-fold orbit-fold", (double[]){-0.5, 0.5});
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 2);
    ck_assert_int_eq(branch_at(continuation, 1)->ends[0], TL_END_CLOSED);
}
END_TEST

START_TEST(each_end_has_its_reason) {
    g_autoptr(TlContinuation) growing = follow_radial("p - q/(1 + q)", -1, 2);
    ck_assert_int_eq(branch_at(growing, 1)->ends[1], TL_END_SIZE);
    /* The angle obeys φ′ = 1 − p·sin φ on the unit circle. */
    g_autoptr(TlContinuation) slowing =
        follow_text("x' = g*x - y*(1 - p*y)\ny' = g*y + x*(1 - p*y)\ng = 1 - x^2 - y^2\n"
                    "param p = 0.5\nhistory x = 1, y = 0",
                    "p", 0, 2);
    const GPtrArray *branches = tl_continuation_branches(slowing);
    const TlBranch *orbits = branch_at(slowing, branches->len - 1);
    ck_assert_int_eq(orbits->ends[1], TL_END_PERIOD);
    const TlProfile *orbit = tl_branch_point(orbits, 20)->profile;
    ck_assert_double_eq_tol(*orbit->period * sqrt(1 - pow(orbit->parameters[0], 2)), 2 * G_PI,
                            1e-7);

    g_autoptr(TlContinuation) advanced =
        follow_text("x' = -x(t - p)\nparam p = 0.5\nhistory x = 1", "p", -1, 1);
    g_autofree char *text =
        tl_branch_describe(branch_at(advanced, 0), 0, tl_continuation_equations(advanced));
    ck_assert_msg(strstr(text, "a delay becomes negative") && strstr(text, "leaves the range"),
                  "%s", text);
}
END_TEST

START_TEST(lorenz_switches_at_its_pitchfork) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("lorenz");
    tl_test_set(experiment, "rho", 0.5);
    const TlParameterRange range = tl_test_range(experiment, "rho", 0, 30);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, 1);
    assert_points(continuation, "branch hopf-sub", (double[]){1, 470.0 / 19});
    /* Kaplan and Yorke's homoclinic explosion. */
    const TlBranch *orbits = branch_at(continuation, 2);
    ck_assert_int_eq(orbits->ends[1], TL_END_PERIOD);
    ck_assert_double_eq_tol(
        tl_branch_point(orbits, orbits->points->len - 1)->profile->parameters[0], 13.9266, 1e-3);
}
END_TEST

START_TEST(a_transcritical_branch_is_found_by_switching) {
    g_autoptr(TlContinuation) continuation =
        follow_text("x' = (p - 0.3)*x(t - 1) - x^2\nparam p = 0\nhistory x = 0", "p", 0, 1);
    assert_points(continuation, "branch", (double[2]){0.3});
    g_autoptr(GPtrArray) points = tl_test_cut(continuation, 0, 0.8, TL_MESH_TOLERANCE);
    ck_assert_uint_eq(points->len, 2);
    for (guint i = 0; i < 2; i++) {
        const TlCurvePoint *point = points->pdata[i];
        ck_assert_double_eq_tol(point->profile->values[0], point->unstable ? 0 : 0.5, 1e-12);
    }
}
END_TEST

START_TEST(a_rate_that_vanishes_at_the_end_of_the_range_is_no_branch_point) {
    g_autoptr(TlContinuation) continuation =
        follow_text("y' = p*y*(1 - y(t - 1))\nparam p = 1\nhistory y = 0.5", "p", 0, 1.7);
    assert_points(continuation, "hopf-super", (double[2]){G_PI / 2});
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 3);
}
END_TEST

START_TEST(conserved_quantities_keep_the_runs_values) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("epidemic");
    const TlParameterRange range = tl_test_range(experiment, "tau", 20, 50);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, 1);
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    ck_assert_uint_eq(points->len, 1);
    /* λ² + aλ + aγ(1 − e^(−λτ)) = 0, with a = βI and I = 0.6/(1 + γτ). */
    const TlCurvePoint *hopf = points->pdata[0];
    const double lag = hopf->profile->parameters[0], a = 0.3 / (1 + 0.2 * lag);
    const double complex root = I * cimag(hopf->critical);
    ck_assert_double_lt(cabs(root * root + a * root + 0.2 * a * (1 - cexp(-root * lag))), 1e-12);
    ck_assert_str_eq(tl_curve_point_type_name(hopf), "hopf-super");

    /* A long run repeats itself after that period. */
    g_autoptr(GPtrArray) orbits = tl_test_cut(continuation, 0, 40, TL_MESH_TOLERANCE);
    const TlCurvePoint *orbit = orbits->pdata[orbits->len - 1];
    ck_assert(orbit->is_decided && orbit->unstable == 0);
    experiment->end = 2e4;
    g_autoptr(TlSolver) run = tl_solver_new_reference(experiment, 1e-11, TL_KEEP_NEEDED);
    double before[3], after[3];
    ck_assert(tl_solver_states(run, 8000, before, NULL));
    ck_assert(tl_solver_states(run, 8000 + *orbit->profile->period, after, NULL));
    ck_assert_double_lt(hypot(after[0] - before[0], after[1] - before[1]), 1e-7);
}
END_TEST

START_TEST(a_forced_response_folds_as_its_frequency_changes) {
    /* In a frame that turns with the forcing, q((w − 1 − q)² + 0.04) = 0.04. */
    g_autoptr(TlContinuation) continuation =
        follow_text("x' = -0.2x - (1 + q)*y + 0.2cos(w*t)\ny' = -0.2y + (1 + q)*x + 0.2sin(w*t)\n"
                    "q = x^2 + y^2\nparam w = 1\nhistory x = 0, y = 0",
                    "w", 0.5, 3);
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    ck_assert_uint_eq(points->len, 2);
    for (guint i = 0; i < 2; i++) {
        const TlCurvePoint *fold = points->pdata[i];
        const double q = pow(largest_of(continuation, fold), 2), w = fold->profile->parameters[0];
        ck_assert_int_eq(fold->type, TL_POINT_ORBIT_FOLD);
        ck_assert_double_eq_tol(*fold->profile->period, 2 * G_PI / w, 1e-12);
        ck_assert_double_eq_tol(q * (pow(w - 1 - q, 2) + 0.04), 0.04, 1e-8);
        ck_assert_double_eq_tol(pow(w - 1 - q, 2) + 0.04, 2 * q * (w - 1 - q), 1e-7);
    }
}
END_TEST

START_TEST(a_fold_curve_passes_through_its_cusp) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = a + b*x - x^3\nparam a = 0, b = 0.5\nhistory x = 1");
    const TlParameterRange ranges[] = {tl_test_range(experiment, "a", -1, 1),
                                       tl_test_range(experiment, "b", -1, 1)};
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, ranges, 2, SIZE_MAX);
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 1);
    const TlBranch *curve = branch_at(continuation, 0);
    ck_assert(curve->type == TL_POINT_FOLD && curve->ends[0] == TL_END_RANGE &&
              curve->ends[1] == TL_END_RANGE);
    for (guint i = 0; i < curve->points->len; i++) {
        const double *at = tl_branch_point(curve, i)->profile->parameters;
        ck_assert_double_eq_tol(27 * at[0] * at[0], 4 * pow(at[1], 3), 1e-10);
    }
}
END_TEST

START_TEST(a_hopf_curve_ends_where_its_frequency_vanishes) {
    /* Hopf points at a = 0 for b < 0, and folds at a = b²/4. */
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = y\ny' = a + b*x + x^2 - x*y\nparam a = 0.01, b = -0.5\nhistory x = 0, y = 0.01");
    const TlParameterRange ranges[] = {tl_test_range(experiment, "a", -0.5, 0.5),
                                       tl_test_range(experiment, "b", -1, 1)};
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, ranges, 2, 0);
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 2);
    const TlBranch *curve =
        branch_at(continuation, branch_at(continuation, 1)->type == TL_POINT_HOPF);
    ck_assert(curve->ends[0] == TL_END_FREQUENCY || curve->ends[1] == TL_END_FREQUENCY);
    for (guint i = 0; i < curve->points->len; i++)
        ck_assert_double_eq_tol(tl_branch_point(curve, i)->profile->parameters[0], 0, 1e-10);
}
END_TEST

/* At k = 0 the two are alike, and each pair of roots is double. Their sum and difference lose
 * stability where τ·√((1 ± k)² − ¼) = arccos(−½/(1 ± k)). */
START_TEST(hopf_curves_meet_quietly_where_equal_oscillators_come_uncoupled) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -x/2 - tanh(x(t - tau)) - k*tanh(y(t - tau))\n"
                           "y' = -y/2 - tanh(y(t - tau)) - k*tanh(x(t - tau))\n"
                           "param k = 0.1, tau = 2\nhistory x = 0.1, y = 0");
    const TlParameterRange ranges[] = {tl_test_range(experiment, "k", 0, 0.3),
                                       tl_test_range(experiment, "tau", 1, 4)};
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, ranges, 2, 0);
    g_autoptr(GPtrArray) cut = tl_test_cut(continuation, 0, 0.2, 1e-12);
    ck_assert_uint_eq(cut->len, 2);
    const double gains[] = {1.2, 0.8};
    for (guint i = 0; i < cut->len; i++)
        ck_assert_double_eq_tol(((const TlCurvePoint *)cut->pdata[i])->profile->parameters[1],
                                acos(-0.5 / gains[i]) / sqrt(gains[i] * gains[i] - 0.25), 1e-8);
    g_autofree char *warning = tl_continuation_warning(continuation);
    ck_assert_pstr_eq(warning, NULL);
}
END_TEST

/* The equilibria sin x = p wind on for ever, but repeat with each turn. */
START_TEST(the_branch_of_a_pendulum_closes_after_one_turn) {
    g_autoptr(TlContinuation) continuation =
        follow_text(_i ? "x' = p - sin(2*pi*x(t - 0.01))\nparam p = 0.3\nhistory x = 0.1"
                       : "x'' = p - sin(x) - x'/2\nparam p = 0.3\nhistory x = 0.1",
                    "p", -1.5, 1.5);
    assert_points(continuation, "fold fold", (double[]){-1, 1});
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 1);
    const TlBranch *branch = branch_at(continuation, 0);
    ck_assert_int_eq(branch->ends[0], TL_END_CLOSED);
    double before = -INFINITY;
    const double sense = tl_branch_point(branch, 0)->profile->values[0] < 0 ? 1 : -1;
    for (guint i = 0; i < branch->points->len; i++) {
        const TlProfile *profile = tl_branch_point(branch, i)->profile;
        const double angle = profile->values[0] * (_i ? 2 * G_PI : 1);
        ck_assert_double_eq_tol(sin(angle), profile->parameters[0], 1e-10);
        ck_assert_double_lt(fabs(angle - asin(0.3)), G_PI + 0.5);
        ck_assert_double_gt(sense * angle, before);
        before = sense * angle;
    }
}
END_TEST

/* The axes of (u, v) make half a turn along the orbit, so it doubles at p = 0. The doubled orbit is
 * ever less stable in w. */
START_TEST(a_doubled_orbit_is_left_once_it_is_very_unstable) {
    g_autoptr(TlContinuation) continuation =
        follow_text("x' = g*x - y\ny' = g*y + x\ng = 1 - x^2 - y^2\n"
                    "u' = (p - 1 + x - q)*u + (y - 0.5)*v\nv' = (y + 0.5)*u + (p - 1 - x - q)*v\n"
                    "w' = (2*q - 0.1)*w\nq = u^2 + v^2\n"
                    "param p = -0.5\nhistory x = 1, y = 0, u = 0, v = 0, w = 0",
                    "p", -1, 1);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    size_t count = 0;
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        if (branch->ends[1] != TL_END_INSTABILITY)
            continue;
        /* There q = p, and w has the multiplier exp(4π(2p − 0.1)). */
        const double p = tl_branch_point(branch, branch->points->len - 1)->profile->parameters[0];
        ck_assert_double_eq_tol(p, (log(1000) / (4 * G_PI) + 0.1) / 2 + 0.03, 0.03);
        count++;
    }
    ck_assert_uint_eq(count, 1);
}
END_TEST

/* In this jerk equation the orbits from the Hopf point wind towards a loop of the saddle-focus at
 * 0. The branch ends soon after p has come to a stand. */
START_TEST(a_branch_that_winds_in_place_is_left) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = y\ny' = z\nz' = -0.4*z - y + p*x - x^2\nparam p = 0.3\n"
                           "history x = 0.31, y = 0, z = 0");
    const TlParameterRange range = tl_test_range(experiment, "p", 0.2, 2);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, 1);
    const TlBranch *orbits = branch_at(continuation, 2);
    ck_assert_int_eq(orbits->ends[1], TL_END_PERIOD);
    const TlProfile *last = tl_branch_point(orbits, orbits->points->len - 1)->profile;
    for (guint i = 0; i < orbits->points->len; i++) {
        const TlProfile *earlier = tl_branch_point(orbits, i)->profile;
        if (fabs(*last->period / *earlier->period - 1.5) < 0.1)
            ck_assert_double_gt(fabs(earlier->parameters[0] - last->parameters[0]), 1e-4);
    }
}
END_TEST

/* The swings lose their symmetry at one branch point, and regain it at another. */
START_TEST(a_symmetric_orbit_has_its_branch_point) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x'' = -0.2*x' - sin(x) + k*sin(x(t - 2))\nparam k = -0.3\n"
                           "history x = 0.1\ntime 0 to 100");
    const TlParameterRange range = tl_test_range(experiment, "k", -0.61, 0);
    g_autoptr(TlContinuation) continuation = tl_test_follow(experiment, &range, 1, SIZE_MAX);
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    size_t count = 0;
    for (guint i = 0; i < points->len; i++) {
        const TlCurvePoint *point = points->pdata[i];
        count += point->type == TL_POINT_BRANCH && tl_curve_point_is_orbit(point);
    }
    ck_assert_uint_eq(count, 2);
    g_autofree char *warning = tl_continuation_warning(continuation);
    ck_assert_pstr_eq(warning, NULL);
}
END_TEST

typedef struct {
    TlMonitor monitor;
    int calls;
} Impatient;

static bool allow_some(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    return ((Impatient *)self)->calls-- > 0;
}

START_TEST(work_that_is_interrupted_goes_on_to_the_same_result) {
    g_autoptr(TlExperiment) experiment = tl_test_continuation_problem("fitzhugh-nagumo");
    const TlParameterRange range = tl_test_range(experiment, "beta", 1.85, 1.95);
    g_autoptr(TlContinuation) continuation = tl_continuation_new(experiment, &range, 1, NULL);
    int interruptions = 0;
    for (Impatient watch = {{allow_some}, 1};
         !tl_continuation_run(continuation, TL_CONTINUE_ALL, &watch.monitor);)
        watch.calls = 1 << ++interruptions / 2;
    ck_assert_int_gt(interruptions, 8);
    assert_points(continuation, "orbit-fold hopf-sub", (double[]){1.874627569, 1.89997237631});

    tl_test_set(experiment, "beta", 1.92);
    ck_assert(tl_continuation_take_run(continuation, experiment, &range, 1));
    ck_assert(tl_continuation_run(continuation, TL_CONTINUE_ALL, NULL));
    ck_assert_uint_eq(tl_continuation_branches(continuation)->len, 2);
    tl_test_set(experiment, "eps", 0.07);
    ck_assert(!tl_continuation_take_run(continuation, experiment, &range, 1));
}
END_TEST

START_TEST(multipliers_of_a_run_are_exact_without_a_delay) {
    static const char *const lags[] = {"0", "1e-9"};
    g_autofree char *text = g_strdup_printf(
        "x' = g*x - y(t - tau)\ny' = g*y + x\nz' = x^2 - 0.3z\ng = 0.1*(1 - x^2 - y^2)\n"
        "param tau = %s\nhistory x = 0.1, y = 0, z = 0\ntime 0 to 20",
        lags[_i]);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_auto(TlMultipliers) multipliers = {0};
    ck_assert(tl_multipliers_of_run(experiment, &multipliers, NULL, NULL));
    ck_assert_uint_eq(multipliers.table->row_count, 2);
    const double within = _i ? 1e-7 : 1e-11;
    ck_assert_double_eq_tol(multipliers.period, 2 * G_PI, within);
    ck_assert_double_eq_tol(tl_table_row(multipliers.table, 0)[1], exp(-0.4 * G_PI), within);
    ck_assert_double_eq_tol(tl_table_row(multipliers.table, 1)[1], exp(-0.6 * G_PI), within);
}
END_TEST

/* The rate is 0 at t = 0 whatever x, and yet x is not conserved. Over a period the mean of x′/x is
 * 0, so that of x sin² t is 1, and the multiplier is e^(−2π). */
START_TEST(forcing_that_vanishes_at_the_start_conserves_nothing) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = sin(t)^2*(2 + cos(t) - x)*x\ninitial x = 0.3\ntime 0 to 100");
    g_auto(TlMultipliers) multipliers = {0};
    ck_assert(tl_multipliers_of_run(experiment, &multipliers, NULL, NULL));
    ck_assert_double_eq_tol(tl_table_row(multipliers.table, 0)[1], exp(-2 * G_PI), 1e-10);
}
END_TEST

START_TEST(a_stiff_mode_gives_no_false_multiplier) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = g*x - y\ny' = g*y + x\nz' = 1e6*(x^2 - z)\ng = 0.1*(1 - x^2 - y^2)\n"
        "history x = 1, y = 0, z = 1\ntime 0 to 40");
    g_auto(TlMultipliers) multipliers = {0};
    ck_assert(tl_multipliers_of_run(experiment, &multipliers, NULL, NULL));
    ck_assert_uint_eq(multipliers.table->row_count, 1);
    ck_assert_double_eq_tol(tl_table_row(multipliers.table, 0)[1], exp(-0.4 * G_PI), 1e-9);
}
END_TEST

START_TEST(the_run_decides_between_an_orbit_and_its_double) {
    static const double cases[][2] = {{5.1, 6.5691}, {5.25, 13.1405}, {7.5, 26.381}};
    g_autoptr(TlExperiment) experiment = tl_test_continuation_problem("rossler");
    tl_test_set(experiment, "c", cases[_i][0]);
    g_auto(TlMultipliers) multipliers = {0};
    ck_assert(tl_multipliers_of_run(experiment, &multipliers, NULL, NULL));
    ck_assert_double_eq_tol(multipliers.period, cases[_i][1], 0.02);
    ck_assert(multipliers.is_decided && multipliers.unstable == 0);
}
END_TEST

START_TEST(other_kinds_are_refused) {
    static const char *const cases[][2] = {
        {"x' = -p*x(t/2)", "grows without bound"},
        {"x' = -p*sign(x(t - 1))", "switch with the state"},
        {"x' = -p*x + exp(-t)", "without a fixed period"},
        {"x' = -p*x + sin(t) + sin(sqrt(2)*t)", "without a fixed period"},
        {"x' = -x + sin(t) + sin(p*t)", "without a fixed period"},
        {"x' = -p*x + sin(t)*(t < 50)\ntime 0 to 100", "without a fixed period"},
        {"x' = -p*x*sign(150 - t) + sin(t)\ntime 0 to 100", "without a fixed period"},
        {"x' = -p*x + 0.5*x'(t - 1)", "neutral"},
        {"x' = -p*integral(x(t - s), s, 0, 1)", "distributed"},
        {"x' = -p*x\nevery 1 from 0: x = x + 1", "events"},
        {"x' = -p*x + w\nnoise w", "noise"},
    };
    g_autofree char *text = g_strconcat(cases[_i][0], "\nparam p = 1\nhistory x = 1", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlParameterRange range = tl_test_range(experiment, "p", 0.5, 2);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_continuation_new(experiment, &range, 1, &error));
    ck_assert_int_eq(error->code, TL_ERROR_OPTION);
    ck_assert_msg(strstr(error->message, cases[_i][1]), "%s", error->message);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_subcritical_branch_is_unstable_from_its_birth_to_its_fold);
    tcase_add_test(cases, supercritical_orbits_may_run_backwards_and_be_unstable);
    tcase_add_test(cases, a_branch_between_two_hopf_points_is_followed_once);
    tcase_add_test(cases, a_window_far_narrower_than_a_step_is_seen);
    tcase_add_test(cases, an_isola_is_found_from_the_run_and_closes);
    tcase_add_test(cases, each_end_has_its_reason);
    tcase_add_test(cases, lorenz_switches_at_its_pitchfork);
    tcase_add_test(cases, a_transcritical_branch_is_found_by_switching);
    tcase_add_test(cases, a_rate_that_vanishes_at_the_end_of_the_range_is_no_branch_point);
    tcase_add_test(cases, conserved_quantities_keep_the_runs_values);
    tcase_add_test(cases, a_forced_response_folds_as_its_frequency_changes);
    tcase_add_test(cases, a_fold_curve_passes_through_its_cusp);
    tcase_add_test(cases, a_hopf_curve_ends_where_its_frequency_vanishes);
    tcase_add_test(cases, work_that_is_interrupted_goes_on_to_the_same_result);
    tcase_add_loop_test(cases, multipliers_of_a_run_are_exact_without_a_delay, 0, 2);
    tcase_add_test(cases, hopf_curves_meet_quietly_where_equal_oscillators_come_uncoupled);
    tcase_add_loop_test(cases, the_branch_of_a_pendulum_closes_after_one_turn, 0, 2);
    tcase_add_test(cases, a_doubled_orbit_is_left_once_it_is_very_unstable);
    tcase_add_test(cases, a_branch_that_winds_in_place_is_left);
    tcase_add_test(cases, a_symmetric_orbit_has_its_branch_point);
    tcase_add_test(cases, forcing_that_vanishes_at_the_start_conserves_nothing);
    tcase_add_test(cases, a_stiff_mode_gives_no_false_multiplier);
    tcase_add_loop_test(cases, the_run_decides_between_an_orbit_and_its_double, 0, 3);
    tcase_add_loop_test(cases, other_kinds_are_refused, 0, 11);
}
