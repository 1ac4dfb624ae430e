#include "boards/bifurcations/branch-plots.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "boards/bifurcations/branch-layers.h"
#include "boards/explore/selection.h"
#include "boards/passes.h"
#include "plot/data/scale.h"

#include <float.h>
#include <math.h>

enum {
    COLUMNS = 4,
    CIRCLE_POINTS = 128,
};

static const char *type_in_words(const TlCurvePoint *point) {
    static const char *const words[] = {
        [TL_POINT_FOLD] = N_("fold"),
        [TL_POINT_BRANCH] = N_("branch point"),
        [TL_POINT_HOPF] = N_("Hopf"),
        [TL_POINT_DOUBLING] = N_("period doubling"),
        [TL_POINT_ORBIT_FOLD] = N_("fold of orbits"),
        [TL_POINT_TORUS] = N_("torus"),
    };
    if (point->type == TL_POINT_HOPF && point->lyapunov != 0)
        return point->lyapunov < 0 ? _("Hopf, supercritical") : _("Hopf, subcritical");
    return _(words[point->type]);
}

static void add_row(TlPlot *plot, const char *label, const char *words, const TlCurvePoint *point) {
    const double row[] = {point->profile->parameters[0], tl_curve_point_period(point)};
    g_ptr_array_add(plot->sheet.cells, g_strdup(label));
    g_ptr_array_add(plot->sheet.cells, g_strdup(words));
    for (size_t i = 0; i < G_N_ELEMENTS(row); i++)
        g_ptr_array_add(plot->sheet.cells,
                        g_strdup(isnan(row[i]) ? "" : tl_number_shown(row[i], 7).text));
    tl_table_add_row(plot->table, row);
}

/* Those that the picture does not explain. Mirror images end alike, and are listed once. */
static void add_ends(TlPlot *plot, const GPtrArray *all) {
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < 2 * all->len; i++) {
        const TlBranch *branch = all->pdata[i / 2];
        const TlBranchEnd end = branch->ends[i % 2];
        const TlCurvePoint *point = tl_branch_point(branch, i % 2 ? branch->points->len - 1 : 0);
        if (end >= TL_END_SIZE &&
            g_hash_table_add(
                listed, g_strdup_printf("%d %s", (int)end,
                                        tl_number_shown(point->profile->parameters[0], 4).text)))
            add_row(plot, _("end"), tl_branch_end_describe(end), point);
    }
}

TlPlot *tl_points_plot(const TlBranches *branches, const TlExperiment *experiment) {
    const TlSetting over = tl_view_over(experiment);
    TlPlot *plot = tl_plot_new(_("Bifurcation points"));
    plot->table =
        tl_table_new((const char *[]){tl_setting_name(experiment->model, over), "period", NULL});
    GPtrArray *cells = tl_plot_start_sheet(plot, COLUMNS);
    plot->sheet.rule_below_row = 1;
    plot->sheet.is_whole = true;
    const char *heads[COLUMNS] = {"", _("type"), tl_setting_symbol(experiment->model, over),
                                  _("period")};
    for (size_t i = 0; i < COLUMNS; i++)
        g_ptr_array_add(cells, g_strdup(heads[i]));
    g_autoptr(GPtrArray) points = tl_continuation_points(branches->continuation);
    for (guint i = 0; i < points->len; i++) {
        const TlCurvePoint *point = points->pdata[i];
        add_row(plot, tl_point_label(point->type), type_in_words(point), point);
    }
    add_ends(plot, tl_continuation_branches(branches->continuation));
    plot->description =
        g_strdup_printf(_("Bifurcations found: %s."), tl_number_count(points->len).text);
    if (plot->table->row_count == 0)
        plot->message =
            g_strdup(branches->is_complete ? _("None in this range.") : _("Computing…"));
    return plot;
}

/* As dots where stable and squares where not. Returns the largest modulus. */
static double add_eigenvalues(TlPlot *plot, size_t unstable) {
    TlLayer *decaying = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_FIRST, NULL);
    TlLayer *growing = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_ALERT, NULL);
    decaying->marker = TL_MARKER_DOT;
    growing->marker = TL_MARKER_SQUARE;
    decaying->weight = growing->weight = 1.3;
    double largest = 0;
    for (size_t row = 0; row < plot->table->row_count; row++) {
        const double *parts = tl_table_row(plot->table, row) + plot->table->column_count - 2;
        tl_layer_add_point(row < unstable ? growing : decaying, parts[0], parts[1]);
        largest = fmax(largest, hypot(parts[0], parts[1]));
    }
    return largest;
}

static TlPlot *roots_plot(const TlCurvePoint *equilibrium) {
    TlPlot *plot = tl_plot_new(_("Leading characteristic roots"));
    plot->x.label = g_strdup("Re λ");
    plot->y.label = g_strdup("Im λ");
    plot->table = tl_table_new((const char *[]){"re", "im", NULL});
    for (guint k = 0; equilibrium->eigenvalues && k < equilibrium->eigenvalues->len; k++)
        tl_table_add_row(plot->table, (const double *)&g_array_index(equilibrium->eigenvalues,
                                                                     double complex, k));
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, NULL);
    const double reach = 1.3 * add_eigenvalues(plot, equilibrium->unstable);
    tl_axis_fix(&plot->x, reach > 0 ? -reach : -1, reach > 0 ? reach : 1);
    tl_axis_fix(&plot->y, plot->x.range.low, plot->x.range.high);
    plot->subtitle =
        g_strdup(!equilibrium->is_decided    ? _("The equilibrium’s stability is undecided")
                 : equilibrium->unstable > 0 ? _("The equilibrium is unstable")
                                             : _("The equilibrium is stable"));
    plot->description = g_strdup(plot->subtitle);
    return plot;
}

TlPlot *tl_multipliers_plot(const TlBranches *branches) {
    if (branches->chosen && !tl_curve_point_is_orbit(branches->chosen))
        return roots_plot(branches->chosen);
    if (!branches->multipliers.table)
        return tl_plot_of_reason(_("Floquet multipliers"),
                                 branches->is_complete ? _("Click on a branch to see its orbit.")
                                                       : _("Computing…"));
    TlPlot *plot = tl_plot_new(_("Floquet multipliers"));
    plot->x.label = g_strdup("Re μ");
    plot->y.label = g_strdup("Im μ");
    plot->has_equal_scales = true;
    plot->table = tl_table_ref(branches->multipliers.table);
    TlLayer *circle = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_GUIDE, NULL);
    circle->is_backdrop = true;
    for (int k = 0; k <= CIRCLE_POINTS; k++)
        tl_layer_add_point(circle, cos(2 * G_PI * k / CIRCLE_POINTS),
                           sin(2 * G_PI * k / CIRCLE_POINTS));
    /* The frame grows in steps, and never so far that the circle is lost. */
    const double largest = add_eigenvalues(plot, branches->multipliers.unstable);
    const double reach = 1.25 * exp2(CLAMP(ceil(log2(largest / 1.2)), 0, 3));
    tl_axis_fix(&plot->x, -reach, reach);
    tl_axis_fix(&plot->y, -reach, reach);
    plot->description = tl_multipliers_describe(&branches->multipliers);
    plot->subtitle = largest < reach
                         ? g_strdup(plot->description)
                         : g_strdup_printf(_("%s The largest has the modulus %s."),
                                           plot->description, tl_number_shown(largest, 3).text);
    return plot;
}

/* Where a quantity is 0 all along an orbit, Newton's method leaves specks such as 1e−55, which an
 * axis would blow up into a shape. No choice of units puts a quantity so far below the other. */
static void drop_specks(GArray *values, const GArray *other) {
    const TlRange own = tl_values_range((const double *)values->data, values->len);
    const TlRange beside = tl_values_range((const double *)other->data, other->len);
    if (fmax(-own.low, own.high) < DBL_EPSILON * DBL_EPSILON * (beside.high - beside.low))
        memset(values->data, 0, values->len * sizeof(double));
}

TlPlot *tl_chosen_orbit_plot(const TlBranches *branches, const TlExperiment *experiment,
                             TlPlot *run) {
    const TlCurvePoint *chosen = branches->chosen;
    if (!chosen)
        return tl_plot_ref(run);
    TlPlot *plot = tl_plot_copy(run->spatial ? run->spatial : run, true);
    g_clear_pointer(&plot->z.label, g_free);
    g_clear_pointer(&plot->message, g_free);
    for (guint i = 0; i < plot->layers->len; i++) {
        TlLayer *layer = plot->layers->pdata[i];
        g_clear_pointer(&layer->z, g_array_unref);
        layer->is_faint = true;
    }
    const TlSelection selection = tl_selection_of(experiment);
    GArray *values[2];
    for (size_t axis = 0; axis < 2; axis++) {
        g_auto(TlObservable) observable = tl_observable_of(
            tl_continuation_equations(branches->continuation), selection.traced.axes[axis]);
        values[axis] = tl_observable_sample(&observable, chosen->profile, 2);
    }
    drop_specks(values[0], values[1]);
    drop_specks(values[1], values[0]);
    const bool is_moving = chosen->signature[3] > 0,
               is_stable = chosen->is_decided && chosen->unstable == 0;
    TlLayer *layer =
        tl_plot_add(plot, is_moving ? TL_LAYER_LINE : TL_LAYER_POINTS, TL_INK_TRUE_SOLUTION, NULL);
    layer->dash = is_stable ? TL_DASH_SOLID : TL_DASH_DASHED;
    layer->keeps_dash = true;
    layer->marker = is_moving ? TL_MARKER_NONE : is_stable ? TL_MARKER_DOT : TL_MARKER_RING;
    tl_layer_set_points(layer, values[0], values[1], NULL);
    g_array_unref(values[0]);
    g_array_unref(values[1]);
    g_free(plot->subtitle);
    plot->subtitle = tl_curve_point_is_orbit(chosen)
                         ? g_strdup_printf(_("The orbit of period %s, over the run"),
                                           tl_number_shown(*chosen->profile->period, 7).text)
                         : g_strdup(_("The equilibrium, over the run"));
    return plot;
}
