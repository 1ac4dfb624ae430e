/* Where branches and curves start, and in which order. With two parameters the branches lie along a
 * few lines through the plane, and serve only to find the bifurcations from which curves start. */
#include "analysis/continuation/starts.h"

#include "analysis/continuation/orbit-search.h"
#include "analysis/stability/equilibrium.h"

#include <math.h>

enum {
    MOST_SWITCHES = 4,
};

static const double EQUILIBRIUM_WORK = 1e6, ORBIT_WORK = 3e7;

void tl_start_clear(TlStart *start) {
    g_clear_pointer(&start->guess, tl_profile_free);
}

void tl_starts_add(TlStarts *starts, TlStart start) {
    guint place = 0;
    while (place < starts->queue->len &&
           g_array_index(starts->queue, TlStart, place).rank <= start.rank)
        place++;
    g_array_insert_val(starts->queue, place, start);
}

static double value_in_range(const TlStarts *starts, size_t parameter, double share) {
    const TlParameterRange *range = &starts->equations->ranges[parameter];
    return isnan(share) ? CLAMP(starts->values[parameter], range->low, range->high)
           : share == 1 ? range->high
                        : range->low + share * (range->high - range->low);
}

/* A share of NaN stands for the experiment's own value. */
static void add_searches(TlStarts *starts, TlParameterLine line, double along, double across) {
    TlStart start = {TL_START_SEARCH_EQUILIBRIA, .line = line};
    start.values[line.parameter] = value_in_range(starts, line.parameter, along);
    start.values[1 - line.parameter] = value_in_range(starts, 1 - line.parameter, across);
    tl_starts_add(starts, start);
    start.rank = TL_START_SEARCH_ORBITS;
    if (line.has_orbits)
        tl_starts_add(starts, start);
}

/* Every curve that does not close on itself meets an edge. */
static void add_first_searches(TlStarts *starts) {
    static const double alongs[] = {NAN, 0.97, 0.03, 0.53}, acrosses[] = {1, 0, 0.47};
    for (size_t parameter = 0; parameter < starts->equations->range_count; parameter++)
        for (size_t i = 0; i < G_N_ELEMENTS(alongs); i++) {
            add_searches(starts, (TlParameterLine){parameter, true}, alongs[i], NAN);
            for (size_t k = 0; starts->equations->range_count > 1 && k < G_N_ELEMENTS(acrosses);
                 k++)
                add_searches(starts, (TlParameterLine){parameter, false}, alongs[i], acrosses[k]);
        }
}

TlStarts tl_starts_make(const TlEquations *equations) {
    TlStarts starts = {equations, .queue = g_array_new(FALSE, FALSE, sizeof(TlStart))};
    tl_equations_values_of(equations, equations->experiment, starts.values);
    add_first_searches(&starts);
    return starts;
}

void tl_starts_clear(TlStarts *starts) {
    for (guint i = 0; i < starts->queue->len; i++)
        tl_start_clear(&g_array_index(starts->queue, TlStart, i));
    g_array_unref(starts->queue);
}

void tl_starts_move(TlStarts *starts, double value) {
    for (guint i = starts->queue->len; i-- > 0;) {
        const TlStart *start = &g_array_index(starts->queue, TlStart, i);
        if (!start->guess && !start->bifurcation &&
            start->values[0] == value_in_range(starts, 0, NAN))
            g_array_remove_index(starts->queue, i);
    }
    starts->values[0] = value;
    add_searches(starts, (TlParameterLine){0, true}, NAN, NAN);
}

static void search_equilibria(TlStarts *starts, const TlStart *start) {
    const TlEquations *equations = starts->equations;
    TlStart found = {equations->forcing ? TL_START_ORBIT : TL_START_EQUILIBRIUM,
                     .line = start->line};
    if (equations->forcing || equations->is_linear) {
        found.guess = tl_equations_constant(equations, start->values, NULL);
        found.rank = equations->is_linear ? TL_START_EQUILIBRIUM : found.rank;
        tl_starts_add(starts, found);
        return;
    }
    g_autoptr(TlExperiment) experiment = tl_equations_experiment(equations, start->values);
    g_autoptr(TlTable) table = tl_find_equilibria(experiment, NULL, EQUILIBRIUM_WORK, NULL, NULL);
    for (size_t row = 0; table && row < table->row_count; row++) {
        found.guess = tl_equations_constant(equations, start->values, tl_table_row(table, row));
        tl_starts_add(starts, found);
    }
}

static void search_orbits(TlStarts *starts, const TlStart *start, TlSolutionPath *path) {
    bool is_approached = false;
    g_autoptr(GPtrArray) orbits = tl_search_orbits(path, start->values, ORBIT_WORK, &is_approached);
    for (guint i = 0; i < orbits->len; i++) {
        const TlCurvePoint *orbit = orbits->pdata[i];
        /* After the doubled orbits, of which it may be one. */
        tl_starts_add(starts, (TlStart){TL_START_OF_RUN, start->line,
                                        .guess = tl_profile_copy(orbit->profile)});
    }
}

void tl_starts_search(TlStarts *starts, const TlStart *search, TlSolutionPath *path) {
    const size_t varied = search->line.parameter;
    const bool is_own = search->values[varied] == value_in_range(starts, varied, NAN);
    if (search->rank != TL_START_SEARCH_ORBITS)
        search_equilibria(starts, search);
    /* Other runs mostly find windows in chaos, whose curves cost more than they show. */
    else if (is_own || !starts->has_orbit_curves)
        search_orbits(starts, search, path);
}

/* Whether an eigenvalue other than the critical one is unstable. */
static bool is_unstable_besides(const TlCurvePoint *point) {
    const size_t critical = tl_curve_point_nearest(point, point->critical);
    return critical > 0 && tl_curve_point_growth(point, 0) > tl_curve_point_growth(point, critical);
}

void tl_starts_add_bifurcation(TlStarts *starts, const TlStart *parent, const TlCurvePoint *point,
                               bool is_mirror_image) {
    const bool is_orbit = tl_curve_point_is_orbit(point), is_hopf = point->type == TL_POINT_HOPF;
    TlStart start = *parent;
    start.bifurcation = point;
    if (starts->equations->range_count > 1 && point->type != TL_POINT_TORUS &&
        point->type != TL_POINT_BRANCH) {
        start.rank = is_orbit ? TL_START_ORBIT_CURVE : TL_START_EQUILIBRIUM_CURVE;
        starts->has_orbit_curves |= is_orbit;
        tl_starts_add(starts, start);
    }
    start.doublings += point->type == TL_POINT_DOUBLING;
    start.switches += point->type == TL_POINT_BRANCH;
    start.rank = start.doublings > 0   ? TL_START_DOUBLED + start.doublings - 1
                 : is_orbit || is_hopf ? TL_START_ORBIT
                                       : TL_START_EQUILIBRIUM;
    /* Orbits that are unstable from their birth matter least, and are not searched for curves. */
    if (start.rank > TL_START_EQUILIBRIUM && is_unstable_besides(point)) {
        start.rank += TL_START_UNSTABLE;
        start.line.has_orbits &= starts->equations->range_count == 1;
    }
    if (start.rank > TL_START_EQUILIBRIUM && is_mirror_image)
        start.rank += TL_START_UNSTABLE;
    /* The last doubled orbits would only lead to a curve of one doubling more. */
    const unsigned most = TL_MOST_DOUBLINGS + 1 - (unsigned)starts->equations->range_count;
    if ((start.line.has_orbits || start.rank == TL_START_EQUILIBRIUM) && start.doublings <= most &&
        start.switches <= MOST_SWITCHES)
        tl_starts_add(starts, start);
}
