/* The stability of one point of a branch, from its characteristic roots or Floquet multipliers,
 * and a signature of its harmonics by which points are told apart. */
#include "analysis/continuation/point.h"

#include "analysis/continuation/defining-system.h"
#include "analysis/continuation/floquet.h"
#include "analysis/stability/equilibrium.h"

#include <math.h>

enum {
    LEADING_MULTIPLIERS = 2,
    /* The parameters, the logarithm of the period and the odd part come first. Then each state has
     * two numbers for its mean, as an angle's lies on a circle, and last one for its spread. */
    SIGNATURE_HEAD = 4,
};

static const double ROOTS_WORK = 2e8;

/* The first and the third harmonic of each state, on its scale. */
static double complex *odd_harmonics(const TlEquations *equations, const TlProfile *profile) {
    const size_t n = profile->state_count;
    double complex *harmonics = g_new0(double complex, 2 * n);
    for (size_t node = 0; node < profile->node_count; node++) {
        const double complex turn = cexp(2 * G_PI * I * tl_profile_node_phase(profile, node));
        const double complex first = tl_profile_node_weight(profile, node) * turn;
        for (size_t i = 0; i < n; i++) {
            const double value =
                (profile->values[i + n * node] - profile->values[i]) / equations->scales[i];
            harmonics[i] += value * first;
            harmonics[n + i] += value * first * turn * turn;
        }
    }
    return harmonics;
}

double tl_odd_part_product(const TlEquations *equations, const TlProfile *a, const TlProfile *b) {
    g_autofree double complex *first = odd_harmonics(equations, a);
    g_autofree double complex *second = b != a ? odd_harmonics(equations, b) : NULL;
    double sum = 0;
    for (size_t k = 0; k < 2 * a->state_count; k++)
        sum += creal(first[k] * conj(second ? second[k] : first[k]));
    return 2 * sum / (double)a->state_count;
}

size_t tl_signature_size(const TlCurvePoint *point) {
    return SIGNATURE_HEAD + 3 * point->profile->state_count;
}

static void write_signature(const TlEquations *equations, const TlProfile *profile,
                            double *signature) {
    const size_t n = profile->state_count;
    for (size_t i = 0; i < 2; i++)
        signature[i] =
            profile->parameters[i] / (equations->ranges[i].high - equations->ranges[i].low);
    signature[2] = profile->interval_count > 0 ? log(*profile->period) / 2 : 0;
    signature[3] = asinh(sqrt(tl_odd_part_product(equations, profile, profile)));
    for (size_t i = 0; i < n; i++) {
        double mean = 0, variance = 0;
        for (size_t node = 0; node < profile->node_count; node++)
            mean += tl_profile_node_weight(profile, node) * profile->values[i + n * node];
        for (size_t node = 0; node < profile->node_count; node++) {
            const double deviation = profile->values[i + n * node] - mean;
            variance += tl_profile_node_weight(profile, node) * deviation * deviation;
        }
        const double scale = equations->scales[i], share = 1 / sqrt((double)n);
        const double complex place = equations->turns[i] > 0
                                         ? cexp(2 * G_PI * I * mean / equations->turns[i])
                                         : asinh((mean - equations->centre[i]) / scale);
        signature[SIGNATURE_HEAD + i] = share * creal(place);
        signature[SIGNATURE_HEAD + n + i] = share * cimag(place);
        signature[SIGNATURE_HEAD + 2 * n + i] = share * asinh(sqrt(variance) / scale);
    }
}

double tl_signature_distance(const TlCurvePoint *a, const TlCurvePoint *b) {
    double sum = 0;
    for (size_t i = 0; i < tl_signature_size(a); i++)
        sum += (a->signature[i] - b->signature[i]) * (a->signature[i] - b->signature[i]);
    return sqrt(sum);
}

TlCurvePoint *tl_curve_point_new(const TlEquations *equations, TlProfile *profile) {
    TlCurvePoint *point = g_new0(TlCurvePoint, 1);
    point->profile = profile;
    point->signature = g_new0(double, tl_signature_size(point));
    write_signature(equations, profile, point->signature);
    return point;
}

void tl_curve_point_free(TlCurvePoint *point) {
    tl_profile_free(point->profile);
    g_clear_pointer(&point->tangents[0], tl_profile_free);
    g_clear_pointer(&point->tangents[1], tl_profile_free);
    g_clear_pointer(&point->eigenvalues, g_array_unref);
    g_free(point->signature);
    g_free(point);
}

static double complex eigenvalue_of(const TlCurvePoint *point, size_t index) {
    return g_array_index(point->eigenvalues, double complex, index);
}

static size_t eigenvalue_count(const TlCurvePoint *point) {
    return point->eigenvalues ? point->eigenvalues->len : 0;
}

double tl_curve_point_growth(const TlCurvePoint *point, size_t index) {
    if (index >= eigenvalue_count(point))
        return -INFINITY;
    const double complex value = eigenvalue_of(point, index);
    return tl_curve_point_is_orbit(point) ? log(cabs(value)) : creal(value);
}

double tl_curve_point_margin(const TlCurvePoint *point) {
    if (!tl_curve_point_is_orbit(point))
        return 0;
    return 1e-9 + (10 * point->error + 1e-13) * exp(fmax(tl_curve_point_growth(point, 0), 0));
}

bool tl_curve_point_is_accurate(const TlCurvePoint *point) {
    return point->eigenvalues && point->error <= TL_MULTIPLIER_ACCURACY &&
           tl_curve_point_margin(point) < 0.1;
}

size_t tl_curve_point_nearest(const TlCurvePoint *point, double complex target) {
    size_t nearest = 0;
    for (size_t k = 1; k < eigenvalue_count(point); k++)
        if (cabs(eigenvalue_of(point, k) - target) < cabs(eigenvalue_of(point, nearest) - target))
            nearest = k;
    return nearest;
}

/* Only the slower linearisation sees whether an equilibrium lies on a kink. */
static bool is_on_kink(const TlEquations *equations, const TlProfile *profile) {
    if (!equations->has_kinks)
        return false;
    g_autoptr(TlExperiment) experiment = tl_equations_experiment(equations, profile->parameters);
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, profile->values);
    return system->is_on_switch;
}

/* Once, even if it is a double root. */
static void leave_out(TlCurvePoint *point, double complex root) {
    const size_t index = tl_curve_point_nearest(point, root);
    if (index < eigenvalue_count(point) &&
        cabs(eigenvalue_of(point, index) - root) < TL_SAME_ROOT * cabs(root))
        g_array_remove_index(point->eigenvalues, (guint)index);
}

static bool find_roots(const TlEquations *equations, TlCurvePoint *point, double complex critical) {
    g_autoptr(TlLinearSystem) system = tl_defining_linear_system(equations, point->profile);
    g_auto(TlRoots) roots = {0};
    if (!system || is_on_kink(equations, point->profile) ||
        !tl_find_leading_roots(system, critical != 0 ? 2 : 1, ROOTS_WORK, &roots, NULL))
        return false;
    point->eigenvalues = g_array_new(FALSE, FALSE, sizeof(double complex));
    for (size_t row = 0; row < roots.table->row_count; row++) {
        const double *parts = tl_table_row(roots.table, row);
        const double complex root = parts[0] + I * parts[1];
        g_array_append_val(point->eigenvalues, root);
    }
    if (critical != 0) {
        leave_out(point, critical);
        leave_out(point, conj(critical));
    }
    return roots.verdict != TL_STABILITY_UNKNOWN &&
           (isinf(roots.searched_frequency) || roots.unstable_count == 0);
}

static bool find_multipliers(const TlEquations *equations, TlCurvePoint *point) {
    point->error = INFINITY;
    point->eigenvalues =
        tl_floquet_multipliers(equations, point->profile, LEADING_MULTIPLIERS, 1e-3, &point->error);
    point->error /= exp(fmax(tl_curve_point_growth(point, 0), 0));
    return tl_curve_point_is_accurate(point);
}

void tl_curve_point_assess(const TlEquations *equations, TlCurvePoint *point,
                           double complex critical) {
    g_clear_pointer(&point->eigenvalues, g_array_unref);
    point->is_decided = tl_curve_point_is_orbit(point) ? find_multipliers(equations, point)
                                                       : find_roots(equations, point, critical);
    const double margin = tl_curve_point_margin(point);
    for (point->unstable = 0; tl_curve_point_growth(point, point->unstable) > margin;)
        point->unstable++;
    point->is_decided &= tl_curve_point_growth(point, point->unstable) < -margin;
}

double tl_curve_point_period(const TlCurvePoint *point) {
    if (tl_curve_point_is_orbit(point))
        return *point->profile->period;
    const bool is_hopf = point->type == TL_POINT_HOPF || point->type == TL_POINT_DOUBLE_HOPF;
    return is_hopf ? 2 * G_PI / cimag(point->critical) : NAN;
}

const char *tl_curve_point_type_name(const TlCurvePoint *point) {
    static const char *const names[] = {"",         "fold",       "branch", "hopf",
                                        "doubling", "orbit-fold", "torus",  "double-hopf"};
    if (point->type == TL_POINT_HOPF && point->lyapunov != 0)
        return point->lyapunov < 0 ? "hopf-super" : "hopf-sub";
    return names[point->type];
}
