/* Growth rates for stability charts. The equilibrium is carried from the experiment's own values to
 * each point along a straight line, by natural continuation, so that the whole chart is of one
 * equilibrium and each point depends on itself alone. Beyond a fold the run there chooses anew. */
#include "analysis/continuation/growth.h"

#include "analysis/continuation/corrector.h"
#include "analysis/continuation/floquet.h"
#include "analysis/continuation/mesh.h"
#include "analysis/continuation/orbit-search.h"
#include "analysis/stability/equilibrium.h"
#include "base/i18n.h"

#include <math.h>

enum {
    MOST_STEPS = 200,
};

static const double BASE_WORK = 2e7, SEARCH_WORK = 2e6, ROOTS_WORK = 2e8, MESH_TOLERANCE = 1e-7;

struct TlGrowthRate {
    TlEquations *equations;
    TlProfile *base; /* NULL if there is none at the experiment's own values */
};

/* With periodic coefficients a solution that stays constant comes before the run's. */
static TlProfile *find_forced(const TlEquations *equations, const double values[2],
                              const double *near) {
    g_autoptr(TlProfile) constant = tl_equations_constant(equations, values, NULL);
    for (size_t i = 0; near && i < constant->node_count * constant->state_count; i++)
        constant->values[i] =
            isnan(near[i % constant->state_count]) ? 0 : near[i % constant->state_count];
    const bool is_solved = tl_correct(equations, constant, TL_FIXED_PARAMETERS, NULL);
    if (is_solved && (near || tl_odd_part_product(equations, constant, constant) < 1e-20))
        return g_steal_pointer(&constant);
    TlSolutionPath path = {equations, .tolerance = TL_MESH_TOLERANCE};
    bool is_approached = false;
    g_autoptr(GPtrArray) orbits = tl_search_orbits(&path, values, SEARCH_WORK, &is_approached);
    for (guint i = 0; i < orbits->len; i++) {
        const TlCurvePoint *orbit = orbits->pdata[i];
        if (orbit->profile->cycles == 1)
            return tl_profile_copy(orbit->profile);
    }
    return is_solved ? g_steal_pointer(&constant) : NULL;
}

static TlProfile *find_anew(const TlEquations *equations, const double values[2],
                            const double *near, double work) {
    if (equations->forcing)
        return find_forced(equations, values, near);
    g_autoptr(TlExperiment) experiment = tl_equations_experiment(equations, values);
    g_autoptr(TlTable) found = tl_find_equilibria(experiment, near, work, NULL, NULL);
    return found ? tl_equations_constant(equations, values, tl_table_row(found, 0)) : NULL;
}

TlGrowthRate *tl_growth_rate_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                                 size_t range_count, const double *near, GError **error) {
    TlEquations *equations =
        tl_equations_new(experiment, ranges, range_count, _("The growth rate"), error);
    if (!equations)
        return NULL;
    TlGrowthRate *growth = g_new0(TlGrowthRate, 1);
    growth->equations = equations;
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    if (!equations->is_linear)
        growth->base = find_anew(equations, values, near, BASE_WORK);
    return growth;
}

void tl_growth_rate_free(TlGrowthRate *growth) {
    g_clear_pointer(&growth->base, tl_profile_free);
    tl_equations_free(growth->equations);
    g_free(growth);
}

/* The change per unit of the way to `values`. At a singular point only the parameters move. */
static TlProfile *find_velocity(const TlEquations *equations, const TlProfile *profile,
                                const double values[2]) {
    g_autoptr(TlBordered) bordered = tl_bordered_new(equations, profile, TL_FIXED_PARAMETERS);
    TlProfile *velocity = tl_profile_copy(profile);
    tl_profile_scale(velocity, 0);
    for (size_t i = 0; i < 2; i++)
        velocity->parameters[i] = values[i] - profile->parameters[i];
    if (bordered)
        tl_bordered_solve(bordered, velocity->values);
    return velocity;
}

/* A step counts only if the correction is small beside the prediction, or else it may have jumped
 * to another equilibrium. */
static TlProfile *try_step(const TlEquations *equations, const TlProfile *from,
                           const TlProfile *velocity, double share, const double values[2]) {
    g_autoptr(TlProfile) guess = tl_profile_copy(from);
    tl_profile_add(guess, share, velocity);
    if (share == 1)
        memcpy(guess->parameters, values, 2 * sizeof(double));
    g_autoptr(TlProfile) solved = tl_profile_copy(guess);
    if (!tl_correct(equations, solved, TL_FIXED_PARAMETERS, NULL))
        return NULL;
    g_autofree double *metric = tl_equations_metric(equations, from);
    metric[from->size - 3] = 0;
    tl_profile_add(guess, -1, solved);
    const double predicted = share * sqrt(tl_metric_dot(metric, velocity, velocity));
    const bool is_near =
        sqrt(tl_metric_dot(metric, guess, guess)) <= fmin(0.2 * predicted, 0.05) + 1e-9;
    return is_near ? tl_mesh_adapt(equations, solved, MESH_TOLERANCE) : NULL;
}

static TlProfile *carry(const TlEquations *equations, const TlProfile *base,
                        const double values[2]) {
    g_autoptr(TlProfile) profile = tl_profile_copy(base);
    double share = 1; /* of the way that is left */
    for (int step = 0; step < MOST_STEPS; step++) {
        g_autoptr(TlProfile) velocity = find_velocity(equations, profile, values);
        TlProfile *next = try_step(equations, profile, velocity, share, values);
        while (!next && share > 1e-4)
            next = try_step(equations, profile, velocity, share /= 3, values);
        if (!next || share == 1)
            return next;
        tl_profile_free(profile);
        profile = next;
        share = fmin(2 * share / (1 - share), 1);
    }
    return NULL;
}

static double rightmost_real_part(const TlLinearSystem *system) {
    g_auto(TlRoots) roots = {0};
    const bool is_found = system && tl_find_leading_roots(system, 0, ROOTS_WORK, &roots, NULL);
    return is_found && roots.verdict != TL_STABILITY_UNKNOWN ? tl_table_row(roots.table, 0)[0]
                                                             : NAN;
}

/* Only the slower linearisation knows of kinks, and of families, whose roots are 0. */
static double growth_of_equilibrium(const TlEquations *equations, const TlProfile *profile) {
    g_autoptr(TlLinearSystem) system = tl_defining_linear_system(equations, profile);
    const double rate = system && equations->has_kinks ? 0 : rightmost_real_part(system);
    if (rate != 0)
        return rate;
    g_autoptr(TlExperiment) experiment = tl_equations_experiment(equations, profile->parameters);
    g_autoptr(TlLinearSystem) checked = tl_linearise(experiment, profile->values);
    return rightmost_real_part(checked);
}

/* A linear equation's multipliers are the same about any profile, so none is solved for. */
static double growth_of_orbit(const TlEquations *equations, const TlProfile *profile) {
    for (int refinement = 0; refinement < 5; refinement++) {
        g_autoptr(TlProfile) adapted =
            tl_mesh_adapt(equations, profile, MESH_TOLERANCE * pow(1e-2, refinement));
        if (!equations->is_linear && !tl_correct(equations, adapted, TL_FIXED_PARAMETERS, NULL))
            break;
        double error = INFINITY;
        g_autoptr(GArray) multipliers = tl_floquet_multipliers(equations, adapted, 1, 0, &error);
        if (!multipliers || multipliers->len == 0)
            break;
        const double largest = cabs(g_array_index(multipliers, double complex, 0));
        if (error <= TL_MULTIPLIER_ACCURACY * largest)
            return fabs(log(largest)) <= 3 * error + 1e-12 ? 0 : log(largest) / *adapted->period;
    }
    return NAN;
}

double tl_growth_rate_at(const TlGrowthRate *growth, const TlExperiment *experiment) {
    const TlEquations *equations = growth->equations;
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    g_autoptr(TlProfile) profile = equations->is_linear
                                       ? tl_equations_constant(equations, values, NULL)
                                   : growth->base ? carry(equations, growth->base, values)
                                                  : NULL;
    if (!profile)
        profile = find_anew(equations, values, NULL, SEARCH_WORK);
    if (!profile || !isfinite(*profile->period))
        return NAN;
    return (equations->forcing ? growth_of_orbit : growth_of_equilibrium)(equations, profile);
}

bool tl_growth_rate_is_periodic(const TlGrowthRate *growth) {
    return growth->equations->forcing != NULL;
}

bool tl_growth_rate_serves(const TlGrowthRate *growth, const TlExperiment *experiment,
                           const TlParameterRange *ranges, size_t range_count, const double *near) {
    const TlEquations *equations = growth->equations;
    if (!tl_equations_serve(equations, experiment, ranges, range_count))
        return false;
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    g_autoptr(TlProfile) found =
        equations->is_linear ? NULL : find_anew(equations, values, near, BASE_WORK);
    if (!found || !growth->base)
        return !found;
    TlProfile *carried = carry(equations, growth->base, values);
    if (!carried)
        return false;
    g_autoptr(TlCurvePoint) old = tl_curve_point_new(equations, carried);
    g_autoptr(TlCurvePoint) new = tl_curve_point_new(equations, g_steal_pointer(&found));
    return tl_signature_distance(old, new) < 1e-5;
}
