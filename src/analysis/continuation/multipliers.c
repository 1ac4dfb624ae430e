/* The Floquet multipliers that are shown for a periodic orbit. Those that move on a finer mesh
 * belong to the collocation, not to the equation. */
#include "analysis/continuation/multipliers.h"

#include "analysis/continuation/floquet.h"
#include "analysis/continuation/mesh.h"
#include "analysis/continuation/orbit-search.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

enum {
    LISTED_MULTIPLIERS = 20,
};

static const double FULL_WORK = 1e9;
/* What is smaller is rounding. */
static const double NEGLIGIBLE_MULTIPLIER = 1e-11;

void tl_multipliers_clear(TlMultipliers *result) {
    g_clear_pointer(&result->table, tl_table_unref);
}

/* Gauss collocation turns a mode that decays far too fast for the mesh into a multiplier that may
 * lie anywhere up to 1. It stays on its side of the unit circle, but moves on a finer mesh. */
static bool is_confirmed(double complex value, const GArray *finer) {
    const double size = cabs(value);
    const double reach = size * (0.01 * fmin(fabs(log(size)), 1) + 1e-5) + 1e-12;
    bool is_there = false;
    for (guint k = 0; k < finer->len; k++)
        is_there |= cabs(g_array_index(finer, double complex, k) - value) <= reach;
    return is_there;
}

bool tl_multipliers_of_orbit(const TlEquations *equations, const TlProfile *orbit,
                             TlMultipliers *result) {
    g_autoptr(TlCurvePoint) point = tl_curve_point_new(equations, tl_profile_copy(orbit));
    tl_curve_point_assess(equations, point, 0);
    if (!point->eigenvalues)
        return false;
    double unused = 0;
    g_autoptr(TlProfile) bisected = tl_mesh_bisect(orbit);
    g_autoptr(GArray) values = tl_floquet_multipliers(equations, orbit, LISTED_MULTIPLIERS,
                                                      NEGLIGIBLE_MULTIPLIER, &unused);
    g_autoptr(GArray) finer = tl_floquet_multipliers(equations, bisected, LISTED_MULTIPLIERS,
                                                     NEGLIGIBLE_MULTIPLIER, &unused);
    if (!values)
        values = g_array_ref(point->eigenvalues);
    *result = (TlMultipliers){*orbit->period, point->error,
                              tl_table_new((const char *[]){"period", "re", "im", NULL}),
                              point->unstable, point->is_decided};
    for (guint k = 0; k < values->len; k++) {
        const double complex value = g_array_index(values, double complex, k);
        const bool is_doubtful = finer && !is_confirmed(value, finer);
        if (is_doubtful && k < point->unstable)
            result->error = 1;
        if (!is_doubtful || k < point->unstable)
            tl_table_add_row(result->table, (double[]){result->period, creal(value), cimag(value)});
    }
    if (result->table->row_count == 0)
        tl_table_add_row(result->table, (double[]){result->period, 0, 0});
    return true;
}

bool tl_multipliers_of_run(const TlExperiment *experiment, TlMultipliers *result,
                           TlMonitor *monitor, GError **error) {
    g_autoptr(TlEquations) equations =
        tl_equations_new(experiment, NULL, 0, _("Floquet analysis"), error);
    if (!equations)
        return false;
    TlSolutionPath path = {equations, .tolerance = TL_MESH_TOLERANCE, .monitor = monitor};
    bool is_approached = false;
    g_autoptr(GPtrArray) orbits =
        tl_search_orbits(&path, (double[]){0, 0}, FULL_WORK, &is_approached);
    if (path.is_cancelled)
        return tl_set_cancelled(error);
    if (!is_approached && (!equations->forcing || orbits->len == 0))
        return TL_REFUSE(
            error, _("The run approaches no isolated periodic orbit. If it comes to rest, use the "
                     "characteristic roots; continuation finds unstable orbits."));
    const TlCurvePoint *orbit = orbits->pdata[is_approached ? orbits->len - 1 : 0];
    path.tolerance = fmax(path.tolerance * 1e-4, 1e-15);
    g_autoptr(TlCurvePoint) finer = tl_solution_path_solve_at(&path, orbit->profile);
    return tl_multipliers_of_orbit(equations, (finer ? finer : orbit)->profile, result) ||
           TL_REFUSE(error,
                     _("The multipliers cannot be computed: too many lie near the unit circle."));
}

char *tl_multipliers_describe(const TlMultipliers *result) {
    const TlNumberText error = tl_number_shown(fmax(result->error, 1e-15), 1);
    if (!(result->error <= TL_MULTIPLIER_ACCURACY))
        return g_strdup_printf(_("Undecided: the multipliers are accurate only to %s."),
                               error.text);
    if (result->unstable > 0)
        return g_strdup_printf(
            ngettext("Unstable: %s multiplier lies outside the unit circle. Accuracy: %s.",
                     "Unstable: %s multipliers lie outside the unit circle. Accuracy: %s.",
                     result->unstable),
            tl_number_count(result->unstable).text, error.text);
    return g_strdup_printf(
        result->is_decided ? _("Stable: all multipliers lie inside the unit circle. Accuracy: %s.")
                           : _("Marginal: a multiplier lies on the unit circle. Accuracy: %s."),
        error.text);
}
