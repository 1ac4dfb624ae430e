#include "analysis/continuation/multipliers.h"

#include "analysis/continuation/floquet.h"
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

bool tl_multipliers_of_orbit(const TlEquations *equations, const TlProfile *orbit,
                             TlMultipliers *result) {
    g_autoptr(TlCurvePoint) point = tl_curve_point_new(equations, tl_profile_copy(orbit));
    tl_curve_point_assess(equations, point, 0);
    double error = 0;
    g_autoptr(GArray) values =
        tl_floquet_multipliers(equations, orbit, LISTED_MULTIPLIERS, NEGLIGIBLE_MULTIPLIER, &error);
    if (!values && !point->eigenvalues)
        return false;
    if (!values)
        values = g_array_ref(point->eigenvalues);
    *result = (TlMultipliers){*orbit->period, point->error,
                              tl_table_new((const char *[]){"period", "re", "im", NULL}),
                              point->unstable, point->is_decided};
    for (guint k = 0; k < MAX(values->len, 1); k++) {
        const double complex value = k < values->len ? g_array_index(values, double complex, k) : 0;
        tl_table_add_row(result->table, (double[]){result->period, creal(value), cimag(value)});
    }
    return true;
}

static bool fail(GError **error, const char *message) {
    g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, message);
    return false;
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
        return fail(error, _("The run approaches no periodic orbit. If it comes to rest, use the "
                             "characteristic roots; continuation finds unstable orbits."));
    const TlCurvePoint *orbit = orbits->pdata[is_approached ? orbits->len - 1 : 0];
    path.tolerance = fmax(path.tolerance * 1e-4, 1e-15);
    g_autoptr(TlCurvePoint) finer = tl_solution_path_solve_at(&path, orbit->profile);
    return tl_multipliers_of_orbit(equations, (finer ? finer : orbit)->profile, result) ||
           fail(error, _("The multipliers cannot be computed: too many lie near the unit circle."));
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
