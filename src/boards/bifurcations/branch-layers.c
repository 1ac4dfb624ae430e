#include "boards/bifurcations/branch-layers.h"

#include "base/i18n.h"

#include <math.h>

const char *tl_point_label(TlPointType type) {
    static const char *const labels[] = {"", "LP", "BP", "H", "PD", "LPC", "NS", "HH"};
    return labels[type];
}

static TlLayer *add_line(TlPlot *plot, TlInk ink, TlDash dash, const char *series) {
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, ink, NULL);
    line->series = series;
    line->dash = dash;
    line->is_backdrop = line->keeps_dash = true;
    return line;
}

/* Goes on from the line's last point if that is `from`, so that dashes run on too. */
static void add_segment(TlLayer *line, const double from[2], const double to[2]) {
    const bool joins = line->count > 0 &&
                       g_array_index(line->x, double, line->count - 1) == from[0] &&
                       g_array_index(line->y, double, line->count - 1) == from[1];
    if (!joins && line->count > 0)
        tl_layer_add_point(line, NAN, NAN);
    if (!joins)
        tl_layer_add_point(line, from[0], from[1]);
    tl_layer_add_point(line, to[0], to[1]);
}

/* Maxima are joined by their rank. Where one appears or vanishes, the ranks below it shift. */
static bool is_continued(const GArray *before, const GArray *after, guint rank) {
    if (rank >= MIN(before->len, after->len))
        return false;
    const GArray *more = before->len > after->len ? before : after,
                 *fewer = more == before ? after : before;
    const double value = g_array_index(fewer, double, rank);
    const double jump = fabs(g_array_index(more, double, rank) - value);
    return more->len == fewer->len || jump <= fabs(g_array_index(more, double, rank + 1) - value);
}

static void add_branch(const TlBranches *branches, const TlBranch *branch, TlLayer *const *lines) {
    for (guint rank = 0, ranks = 1; rank < ranks; rank++)
        for (guint k = 1; k < branch->points->len; k++) {
            const TlCurvePoint *from = tl_branch_point(branch, k - 1),
                               *to = tl_branch_point(branch, k);
            const GArray *before = tl_branches_maxima(branches, from);
            const GArray *after = tl_branches_maxima(branches, to);
            ranks = MAX(ranks, after->len);
            if (is_continued(before, after, rank))
                add_segment(
                    lines[tl_stretch_between(from, to)],
                    (double[]){from->profile->parameters[0], g_array_index(before, double, rank)},
                    (double[]){to->profile->parameters[0], g_array_index(after, double, rank)});
        }
}

static void add_label(TlPlot *plot, TlLayer *marks, const TlCurvePoint *point, double y) {
    const double x = point->profile->parameters[0];
    tl_layer_add_point(marks, x, y);
    TlLayer *note = tl_plot_add(plot, TL_LAYER_NOTE, marks->ink, tl_point_label(point->type));
    note->area = (TlBounds){{x, x}, {y, y}};
    note->is_backdrop = true;
}

static TlLayer *add_marks(TlPlot *plot) {
    TlLayer *marks = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_ALERT, NULL);
    marks->marker = TL_MARKER_DOT;
    marks->weight = 1.1;
    return marks;
}

/* The axis takes in the bifurcations that lie near the method's dots. */
static void add_bifurcations(TlPlot *plot, const TlBranches *branches, TlRange near) {
    TlLayer *fitted = add_marks(plot), *far = add_marks(plot);
    far->is_backdrop = true;
    const GPtrArray *all = tl_continuation_branches(branches->continuation);
    for (guint i = 0; i < all->len; i++) {
        const TlBranch *branch = all->pdata[i];
        for (guint k = 0; k < branch->points->len; k++) {
            const TlCurvePoint *point = tl_branch_point(branch, k);
            if (point->type == TL_POINT_REGULAR)
                continue;
            const double y = g_array_index(tl_branches_maxima(branches, point), double, 0);
            add_label(plot, y > near.low && y < near.high ? fitted : far, point, y);
        }
    }
}

static TlRange range_of_dots(const TlPlot *plot) {
    TlRange range = {INFINITY, -INFINITY};
    for (size_t row = 0; plot->table && row < plot->table->row_count; row++) {
        const double value = tl_table_row(plot->table, row)[1];
        range = (TlRange){MIN(range.low, value), MAX(range.high, value)};
    }
    return plot->y.is_fixed ? plot->y.range : range;
}

void tl_plot_add_branches(TlPlot *plot, const TlBranches *branches) {
    static const TlDash dashes[TL_STRETCH_COUNT] = {TL_DASH_SOLID, TL_DASH_DASHED, TL_DASH_DOTTED};
    static const char *const series[][TL_STRETCH_COUNT] = {
        {"stable equilibrium", "unstable equilibrium", "undecided equilibrium"},
        {"stable orbit", "unstable orbit", "undecided orbit"}};
    const TlRange dots = range_of_dots(plot);
    const double height = dots.high - dots.low;
    /* Dots that all lie at one level give the axis no scale. */
    const bool is_flat =
        !(height > 1e-3 * fmax(fabs(dots.high),
                               tl_continuation_equations(branches->continuation)->scales[0]));
    const GPtrArray *all = tl_continuation_branches(branches->continuation);
    for (int is_orbit = 0; is_orbit < 2; is_orbit++) {
        TlLayer *lines[TL_STRETCH_COUNT];
        for (size_t k = 0; k < TL_STRETCH_COUNT; k++) {
            lines[k] = add_line(plot, is_orbit ? TL_INK_TRUE_SOLUTION : TL_INK_FOURTH, dashes[k],
                                series[is_orbit][k]);
            lines[k]->weight = k == TL_STRETCH_STABLE ? 0.85 : 0.6;
            lines[k]->is_backdrop = !is_flat;
        }
        for (guint i = 0; i < all->len; i++)
            if (tl_curve_point_is_orbit(tl_branch_point(all->pdata[i], 0)) == is_orbit)
                add_branch(branches, all->pdata[i], lines);
        TlLayer *named =
            lines[lines[TL_STRETCH_STABLE]->count > 0 ? TL_STRETCH_STABLE : TL_STRETCH_UNSTABLE];
        if (named->count > 0)
            named->label = g_strdup(is_orbit ? _("periodic orbits") : _("equilibria"));
    }
    add_bifurcations(plot, branches, (TlRange){dots.low - height / 2, dots.high + height / 2});
    if (branches->chosen) {
        TlLayer *ring = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_SECOND, NULL);
        ring->marker = TL_MARKER_RING;
        ring->weight = 1.4;
        ring->is_backdrop = true;
        const GArray *maxima = tl_branches_maxima(branches, branches->chosen);
        for (guint k = 0; k < maxima->len; k++)
            tl_layer_add_point(ring, branches->chosen_value, g_array_index(maxima, double, k));
    }
    plot->y.setting = g_strdup("view." TL_BRANCH_NEAR_KEY);
    g_autofree char *subtitle = g_steal_pointer(&plot->subtitle);
    plot->subtitle =
        g_strdup_printf(_("%s. Lines are the equation’s own, dashed where unstable"), subtitle);
}

/* Whether nothing is unstable there but what the curve is about. */
static bool is_on_stability_boundary(const TlCurvePoint *point) {
    return tl_curve_point_growth(point, 0) < 1e-6;
}

void tl_plot_add_curves(TlPlot *plot, const TlBranches *branches) {
    static const struct {
        TlPointType type;
        TlDash dash;
        const char *label, *faint_series;
    } kinds[] = {
        {TL_POINT_HOPF, TL_DASH_SOLID, N_("Hopf"), "unstable Hopf"},
        {TL_POINT_DOUBLING, TL_DASH_DASHED, N_("period doubling"), "unstable period doubling"},
        {TL_POINT_FOLD, TL_DASH_DOTTED, N_("fold"), "unstable fold"},
        {TL_POINT_ORBIT_FOLD, TL_DASH_DASH_DOT, N_("fold of orbits"), "unstable fold of orbits"},
    };
    const GPtrArray *all = tl_continuation_branches(branches->continuation);
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++) {
        TlLayer *faint =
            add_line(plot, TL_INK_TRUE_SOLUTION, kinds[kind].dash, kinds[kind].faint_series);
        TlLayer *line = add_line(plot, TL_INK_TRUE_SOLUTION, kinds[kind].dash, kinds[kind].label);
        faint->is_faint = true;
        for (guint i = 0; i < all->len; i++) {
            const TlBranch *curve = all->pdata[i];
            for (guint k = 1; curve->type == kinds[kind].type && k < curve->points->len; k++) {
                const TlCurvePoint *from = tl_branch_point(curve, k - 1),
                                   *to = tl_branch_point(curve, k);
                add_segment(is_on_stability_boundary(from) && is_on_stability_boundary(to) ? line
                                                                                           : faint,
                            from->profile->parameters, to->profile->parameters);
            }
        }
        if (line->count + faint->count > 0)
            line->label = g_strdup(_(kinds[kind].label));
    }
    g_autoptr(GPtrArray) points = tl_continuation_points(branches->continuation);
    TlLayer *marks = add_marks(plot);
    marks->is_backdrop = true;
    for (guint i = 0; i < points->len; i++) {
        const TlCurvePoint *point = points->pdata[i];
        if (is_on_stability_boundary(point))
            add_label(plot, marks, point, point->profile->parameters[1]);
    }
}
