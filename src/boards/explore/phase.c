/* The phase portrait, in the plane or in space. */
#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "boards/explore/exploration.h"
#include "boards/explore/field.h"
#include "plot/data/projection.h"
#include "plot/data/scale.h"

#include <math.h>

static char *describe(TlPlot *plot, const TlOrbitCurves *orbit, size_t first) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < 3 && tl_plot_axis(plot, i)->label; i++) {
        const TlCurve *curve = &orbit->axes[i];
        const TlRange range = tl_curve_range(curve, first, tl_curve_length(curve));
        if (range.low > range.high)
            return NULL;
        if (i == 0)
            g_string_printf(text, _("The orbit from t = %s on."),
                            tl_number_shown(tl_curve_time(curve, first), 4).text);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("%s stays between %s and %s."), tl_plot_axis(plot, i)->label,
                               tl_number_shown(range.low, 4).text,
                               tl_number_shown(range.high, 4).text);
    }
    return g_strdup(text->str);
}

static char *subtitle_of(const TlExploration *exploration, const TlPlot *plot, bool has_transient) {
    const TlOrbit *orbit = exploration->trace->orbit;
    g_autofree char *what = plot->z.label
                                ? g_strdup_printf(_("%s against %s and %s"), plot->y.label,
                                                  plot->x.label, plot->z.label)
                                : g_strdup_printf(_("%s against %s"), plot->y.label, plot->x.label);
    if (orbit && tl_orbit_has_dropped_arcs(orbit))
        return g_strdup_printf(_("%s, in arcs from all over a long run"), what);
    if (has_transient)
        return g_strdup_printf(_("%s, faint up to t = %s"), what,
                               tl_number_shown(exploration->selection.transient, 4).text);
    return g_steal_pointer(&what);
}

static bool rests_from(const TlCurve *curve, size_t first) {
    const double invisible_share = 3e-3;
    const size_t length = tl_curve_length(curve);
    const TlRange whole = tl_curve_range(curve, 0, length),
                  late = tl_curve_range(curve, first, length);
    return first < length && late.high - late.low <= invisible_share * (whole.high - whole.low);
}

static TlLayer *add_dot(TlPlot *plot, TlInk ink, const TlOrbitCurves *orbit, size_t index) {
    TlLayer *dot = tl_plot_add(plot, TL_LAYER_POINTS, ink, NULL);
    dot->marker = TL_MARKER_DOT;
    dot->is_backdrop = true;
    tl_layer_set_points(dot, orbit->axes[0].values, orbit->axes[1].values, NULL);
    dot->z = orbit->axes[2].values ? g_array_ref(orbit->axes[2].values) : NULL;
    dot->first = index;
    dot->count = 1;
    return dot;
}

/* An orbit that rests after its transient draws no line, so it gets a dot. */
static void mark_rest(TlPlot *plot, TlInk ink, const TlOrbitCurves *orbit, size_t first) {
    for (size_t i = 0; i < 3 && orbit->axes[i].values; i++)
        if (!rests_from(&orbit->axes[i], first))
            return;
    add_dot(plot, ink, orbit, first);
}

/* The axes take in their starts, but do not move from under the pointer to follow them. */
static void add_further_orbits(const TlExploration *exploration, TlPlot *plot) {
    for (size_t i = 0; i < TL_MAX_ORBITS; i++) {
        if (!exploration->orbits[i])
            continue;
        g_auto(TlOrbitCurves) orbit = tl_trace_orbit(exploration->orbits[i]);
        if (tl_curve_length(&orbit.axes[0]) == 0)
            continue;
        const TlLayer look = {
            .ink = TL_INK_NINTH, .weight = 0.7, .is_backdrop = true, .z = orbit.axes[2].values};
        tl_plot_add_line(plot, &look, NULL, orbit.axes[0].values, &orbit.axes[1],
                         (TlLineParts){.faint_from = SIZE_MAX, .fitted_until = SIZE_MAX});
        add_dot(plot, look.ink, &orbit, 0)->is_backdrop = false;
    }
}

/* Whether a mark lies within the orbit's extent, widened by some times its size on each side. */
static bool is_near(const TlLayer *mark, const TlRange extent[3], double margin) {
    const GArray *const values[] = {mark->x, mark->y, mark->z};
    for (size_t i = 0; i < 3 && values[i]; i++) {
        const TlRange range = tl_range_pad(extent[i], false, margin, margin);
        const double value = g_array_index(values[i], double, 0);
        if (!(value >= range.low && value <= range.high))
            return false;
    }
    return true;
}

/* The legend names only those in sight. In a phase plane they are half of the story, so the axes
 * take in any that are near. */
static void add_equilibria(const TlExploration *exploration, const TlOrbitCurves *orbit,
                           bool has_field, TlPlot *plot) {
    const TlBounds fitted = tl_plot_fit(plot);
    const TlRange extent[] = {
        fitted.x, fitted.y,
        tl_range_drawable(tl_curve_range(&orbit->axes[2], 0, tl_curve_length(&orbit->axes[2])),
                          false)};
    const guint first = plot->layers->len;
    tl_plot_add_equilibria(plot, exploration->equilibria, &exploration->selection.traced);
    for (guint i = first; i < plot->layers->len; i++) {
        TlLayer *mark = plot->layers->pdata[i];
        if (!is_near(mark, extent, has_field ? 0.5 : 0.02))
            g_clear_pointer(&mark->label, g_free);
        mark->is_backdrop = !has_field || !mark->label;
    }
}

static void add_surroundings(const TlExploration *exploration, const TlOrbitCurves *orbit,
                             TlPlot *plot) {
    const TlExperiment *experiment = exploration->experiment;
    const TlTraced *traced = &exploration->selection.traced;
    const bool has_field = exploration->selection.shows_field && tl_has_field(experiment, traced);
    guint first = plot->layers->len;
    add_further_orbits(exploration, plot);
    tl_plot_lower_layers(plot, first);
    tl_plot_offer_starts(plot, experiment->model, traced);
    if (exploration->equilibria && exploration->equilibria->states)
        add_equilibria(exploration, orbit, has_field, plot);
    if (!has_field)
        return;

    TlBounds shown;
    if (!tl_view_get_zoom(experiment->view, "phase", &shown))
        shown = tl_plot_fit(plot);
    first = plot->layers->len;
    tl_plot_add_field(plot, experiment, traced, shown);
    tl_plot_lower_layers(plot, first);
    plot->refines_on_zoom = true;
}

/* So that the quantities, in the model's order, always make a right-handed system. */
static bool is_left_handed(const size_t axes[3]) {
    return ((axes[0] > axes[1]) + (axes[0] > axes[2]) + (axes[1] > axes[2])) % 2 == 1;
}

static TlLineParts parts_of(const TlExploration *exploration, const TlOrbitCurves *orbit,
                            bool has_transient) {
    const size_t least_fitted = 3;
    double runaway_time = tl_exploration_runaway_time(exploration);
    for (size_t i = 0; i < 3; i++)
        runaway_time =
            fmin(runaway_time, tl_runaway_time(&orbit->axes[i], exploration->trace->outcome.stop));
    return (TlLineParts){
        .faint_until = has_transient
                           ? tl_curve_count_until(&orbit->axes[1], exploration->selection.transient)
                           : 0,
        .faint_from = SIZE_MAX,
        .fitted_until = MAX(tl_curve_count_until(&orbit->axes[1], runaway_time), least_fitted),
    };
}

TlPlot *tl_exploration_phase(const TlExploration *exploration) {
    const double dense_nodes = 5000;
    const TlExperiment *experiment = exploration->experiment;
    const TlTrace *trace = exploration->trace;
    g_auto(TlOrbitCurves) orbit = tl_trace_orbit(trace);

    /* A run that stops within its transient has nothing else to show. */
    const double transient = exploration->selection.transient;
    const bool has_transient =
        transient > experiment->start &&
        (trace->outcome.stop == TL_STOP_NONE || transient < trace->outcome.time);
    const TlLineParts parts = parts_of(exploration, &orbit, has_transient);

    g_autoptr(TlPlot) plot = tl_plot_new(_("Phase portrait"));
    for (size_t i = 0; i < trace->traced.axis_count; i++)
        *tl_plot_axis(plot, i) =
            (TlAxis){.label = tl_traced_axis_symbol(&trace->traced, experiment->model, i),
                     .is_symbol = true};
    plot->is_z_reversed = is_left_handed(trace->traced.axes);
    plot->subtitle = subtitle_of(exploration, plot, has_transient);
    plot->description = describe(
        plot, &orbit, parts.faint_until < tl_curve_length(&orbit.axes[1]) ? parts.faint_until : 0);
    if (!plot->description && trace->is_finished)
        plot->message = g_strdup(_("A quantity of the portrait is undefined in this run."));
    const TlLayer look = {
        .ink = tl_method_look(&experiment->method).ink,
        .weight = (double)trace->span.end > dense_nodes && !tl_has_field(experiment, &trace->traced)
                      ? 0.7
                      : 1,
        .marker = tl_exploration_marker(exploration),
        .is_subject = true,
        .stands_for_run = true,
        .z = orbit.axes[2].values,
    };
    tl_plot_add_line(plot, &look, NULL, orbit.axes[0].values, &orbit.axes[1], parts);
    if (trace->is_finished && trace->outcome.stop == TL_STOP_NONE)
        mark_rest(plot, look.ink, &orbit, parts.faint_until);
    if (!exploration->is_lone_run && plot->description)
        add_surroundings(exploration, &orbit, plot);
    tl_plot_hide_listed(plot, experiment->view);
    return plot->z.label ? tl_plot_project(plot, tl_view_camera(experiment->view))
                         : g_steal_pointer(&plot);
}
