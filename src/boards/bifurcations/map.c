/* The period, the largest exponent or the growth rate over two settings, and the current orbit. */
#include "analysis/oscillation/period.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "boards/bifurcations/branch-layers.h"
#include "boards/bifurcations/chart.h"
#include "boards/bifurcations/shared.h"
#include "boards/explore/plots.h"

#include <math.h>

enum {
    SLOT_PLANE,
    SLOT_ORBIT,
    SLOT_WAVEFORM,
};

enum {
    DRAFT_SIDE = 64,
};

typedef struct {
    TlPublisher publisher;
    TlMeasureKind kind;
    TlSweepAxis axes[TL_MAX_AXES]; /* y, then x, so that points run along the rows */
    TlStudy *study;                /* NULL with a refusal, or if only the current run is wanted */
    const TlModel *tangent;
    TlChart *chart; /* in place of the study, for the growth rate */
    GError *refusal;
    TlBranches *curves; /* NULL with a refusal, or if they are not shown */
    GError *curves_refusal;
} Map;

static const struct {
    double longest_period;
    const char *label;
} CLASSES[] = {
    {0, N_("at rest")},      {1, N_("period 1")},         {2, "2"}, {3, "3"}, {4, "4"}, {8, "5–8"},
    {TL_MAX_PERIOD, "9–32"}, {INFINITY, N_("irregular")},
};

static bool is_start_value(const TlExperiment *experiment, TlSetting setting) {
    return setting.kind == TL_SETTING_PARAMETER &&
           experiment->model->parameters[setting.parameter].kind == TL_PARAMETER_START;
}

static TlMeasureKind view_measure(const TlExperiment *experiment) {
    TlMeasureKind kind;
    const bool is_named = tl_measure_kind_parse(tl_view_get(experiment->view, "measure"), &kind);
    if (is_named)
        return kind;
    /* Two attractors often have one period, but seldom one height. */
    return is_start_value(experiment, tl_view_over(experiment)) &&
                   is_start_value(experiment, tl_view_against(experiment))
               ? TL_MEASURE_MAXIMA
               : TL_MEASURE_PERIOD;
}

static double cell_of(const TlSweepPoint *point, TlMeasureKind kind) {
    if (point->has_stopped)
        return INFINITY;
    if (kind != TL_MEASURE_PERIOD || isnan(point->value))
        return point->value;
    size_t index = 0;
    while (point->value > CLASSES[index].longest_period)
        index++;
    return (double)index;
}

/* Cells have their runs at their centres. A coarse level's last run is short of the axis's end, so
 * it gets a second cell. */
static TlRange extent_of(const TlNestedSweep *nested, size_t axis, size_t cell_count) {
    const double first = tl_nested_sweep_position(nested, axis, 0);
    const double second = tl_nested_sweep_position(nested, axis, 1);
    const double end = (double)cell_count - 0.5;
    if (tl_nested_sweep_sweep(nested)->axes[axis].is_log)
        return (TlRange){first * pow(second / first, -0.5), first * pow(second / first, end)};
    return (TlRange){first - (second - first) / 2, first + (second - first) * end};
}

/* For the colour bar, which is all that a figure without headings has to say what it shows. */
static char *name_colour(const Map *map) {
    const TlExperiment *experiment = map->publisher.job.experiment;
    if (map->kind == TL_MEASURE_MAXIMA)
        return g_strconcat("max ", experiment->model->quantities[tl_view_var(experiment)].symbol,
                           NULL);
    if (map->chart)
        return g_strdup(tl_growth_rate_is_periodic(map->chart->growth) ? "ln |μ|/T" : "Re λ");
    return map->kind == TL_MEASURE_LYAPUNOV ? g_strdup("λ") : NULL;
}

static void add_cells(TlPlot *plot, const TlNestedSweep *nested, const Map *map) {
    const TlMeasureKind kind = map->kind;
    const bool is_period = kind == TL_MEASURE_PERIOD;
    TlLayer *layer =
        tl_plot_add(plot, is_period ? TL_LAYER_CLASSES : TL_LAYER_HEAT, TL_INK_FIRST, NULL);
    layer->label = name_colour(map);
    const size_t side = tl_nested_sweep_side(nested);
    const size_t cells = side + !tl_nested_sweep_is_finished(nested);
    layer->grid_width = layer->grid_height = cells;
    layer->area = (TlBounds){extent_of(nested, 1, cells), extent_of(nested, 0, cells)};
    layer->grid = g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)(cells * cells));
    for (size_t i = 0; i < cells * cells; i++) {
        const size_t point = MIN(i / cells, side - 1) * side + MIN(i % cells, side - 1);
        const double cell = cell_of(tl_nested_sweep_point(nested, point), kind);
        g_array_append_val(layer->grid, cell);
    }
    layer->is_sequential = kind == TL_MEASURE_MAXIMA;
    if (kind == TL_MEASURE_GROWTH)
        tl_plot_add_zero_line(plot, layer);
    if (!is_period)
        return;
    layer->classes = g_new0(char *, G_N_ELEMENTS(CLASSES) + 1);
    for (size_t i = 0; i < G_N_ELEMENTS(CLASSES); i++)
        layer->classes[i] = g_strdup(_(CLASSES[i].label));
}

static void add_numbers(TlPlot *plot, const TlNestedSweep *nested, TlMeasureKind kind) {
    plot->table = tl_table_new(
        (const char *[]){plot->x.setting, plot->y.setting, tl_measure_kind_name(kind), NULL});
    const size_t side = tl_nested_sweep_side(nested);
    size_t irregular = 0;
    for (size_t i = 0; i < side * side; i++) {
        const TlSweepPoint *point = tl_nested_sweep_point(nested, i);
        tl_table_add_row(plot->table,
                         (double[]){tl_nested_sweep_position(nested, 1, i % side),
                                    tl_nested_sweep_position(nested, 0, i / side), point->value});
        irregular +=
            kind == TL_MEASURE_PERIOD
                ? isinf(point->value) != 0
                : point->value > fmax(2 * point->uncertainty, kind == TL_MEASURE_GROWTH ? 0 : NAN);
    }
    if (kind == TL_MEASURE_MAXIMA) {
        plot->description = g_strdup_printf(
            _("A map over %s and %s, in which runs that reach one attractor have one colour."),
            plot->x.label, plot->y.label);
        return;
    }
    plot->description = g_strdup_printf(
        kind == TL_MEASURE_PERIOD
            ? _("A map over %s and %s. The motion is irregular in %s of its %s runs.")
        : kind == TL_MEASURE_GROWTH
            ? _("A chart over %s and %s. The equilibrium is unstable at %s of its %s points.")
            : _("A map over %s and %s. The exponent is clearly positive in %s of its %s runs."),
        plot->x.label, plot->y.label, tl_number_count(irregular).text,
        tl_number_count(side * side).text);
}

static void warn_of_blanks(TlScene *scene, const TlNestedSweep *nested) {
    size_t blanks = 0;
    for (size_t i = 0; i < tl_nested_sweep_size(nested); i++) {
        const TlSweepPoint *point = tl_nested_sweep_point(nested, i);
        blanks += !point->has_stopped && isnan(point->value);
    }
    if (blanks == 0)
        return;
    g_autofree char *warning = g_strdup_printf(
        tl_nested_sweep_sweep(nested)->measure.kind == TL_MEASURE_GROWTH
            ? _("Blank cells have no equilibrium whose roots decide: %s of %s.")
            : _("Blank cells are runs too short to tell: %s of %s. A later end helps."),
        tl_number_count(blanks).text, tl_number_count(tl_nested_sweep_size(nested)).text);
    tl_scene_warn(scene, warning);
}

static TlPlot *plane_plot(const Map *map, const TlNestedSweep *nested) {
    const TlExperiment *experiment = map->publisher.job.experiment;
    const bool is_period = map->kind == TL_MEASURE_PERIOD,
               is_height = map->kind == TL_MEASURE_MAXIMA;
    TlPlot *plot = tl_plot_new(map->chart  ? _("Stability chart")
                               : is_period ? _("Map of periods")
                               : is_height ? _("Map of attractors")
                                           : _("Map of Lyapunov exponents"));
    plot->refines_on_zoom = true;
    tl_axis_show_swept(&plot->y, experiment->model, &map->axes[0]);
    tl_axis_show_swept(&plot->x, experiment->model, &map->axes[1]);
    g_autofree char *what =
        is_period || is_height
            ? g_strdup_printf(is_period ? _("How many different maxima %s has")
                                        : _("The highest maximum of %s, or its last value"),
                              experiment->model->quantities[tl_view_var(experiment)].symbol)
            : g_strdup(_("The largest exponent, positive in chaos"));
    plot->subtitle =
        map->chart
            ? g_strdup(tl_chart_subtitle(map->chart))
            : tl_study_subtitle(map->study, nested ? tl_nested_sweep_sweep(nested) : NULL, what);
    if (nested) {
        add_cells(plot, nested, map);
        add_numbers(plot, nested, map->kind);
    } else {
        plot->description = g_strdup(_("No run has given a result."));
    }
    if (map->curves)
        tl_plot_add_curves(plot, map->curves);
    TlLayer *mark = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_TRUE_SOLUTION, NULL);
    mark->marker = TL_MARKER_RING;
    mark->weight = 1.8;
    mark->is_backdrop = true;
    tl_layer_add_point(mark, tl_setting_get(experiment, map->axes[1].setting),
                       tl_setting_get(experiment, map->axes[0].setting));
    return plot;
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    const Map *map = (const Map *)publisher;
    const uint64_t cells = map->chart   ? tl_nested_sweep_side(map->chart->nested)
                           : map->study ? tl_study_progress_mark(map->study, map->kind)
                                        : 1;
    return cells > 0 || publisher->has_published ? cells + tl_branches_progress_mark(map->curves)
                                                 : 0;
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    const Map *map = (const Map *)publisher;

    if (map->refusal)
        scene->plots[SLOT_PLANE] =
            tl_plot_of_reason(_(scene->board->slots[SLOT_PLANE].title), map->refusal->message);
    if (!map->study && !map->chart)
        return;
    const TlNestedSweep *nested =
        map->chart ? map->chart->nested : tl_study_best(map->study, map->kind);
    if (nested && tl_nested_sweep_side(nested) == 0)
        nested = NULL;
    scene->plots[SLOT_PLANE] = plane_plot(map, nested);
    tl_scene_describe_sweep(scene, map->chart ? NULL : nested);
    tl_scene_describe_branches(scene, map->curves, map->curves_refusal);
    if (scene->is_complete)
        warn_of_blanks(scene, nested);
}

static bool refine(Map *map, TlStage stage, size_t side, double from, double to) {
    TlMonitorPart part = tl_monitor_part(&map->publisher.job.monitor, from, to);
    if (map->chart)
        return tl_nested_sweep_refine(map->chart->nested, stage == TL_STAGE_DRAFT ? side / 2 : side,
                                      &part.monitor);
    return !map->study ||
           tl_study_refine(map->study, map->kind, map->tangent, stage, side, &part.monitor);
}

static bool work(Map *map) {
    TlPublisher *publisher = &map->publisher;
    const bool wants_previews = publisher->client->wants_previews;
    if ((wants_previews && !refine(map, TL_STAGE_SKETCH, 8, 0, 0)) ||
        !tl_publisher_keep_run(publisher, SLOT_ORBIT, tl_phase_plot) ||
        !tl_publisher_keep_run(publisher, SLOT_WAVEFORM, tl_waveform_plot))
        return false;
    tl_publisher_preview(publisher);
    TlMonitorPart before = tl_monitor_part(&publisher->job.monitor, 0, 0);
    TlMonitorPart between = tl_monitor_part(&publisher->job.monitor, 0.1, 0.1);
    return tl_branches_run(map->curves, TL_CONTINUE_EQUILIBRIA, &before.monitor) &&
           (!wants_previews || refine(map, TL_STAGE_DRAFT, DRAFT_SIDE, 0, 0.1)) &&
           tl_branches_run(map->curves, TL_CONTINUE_ALL, &between.monitor) &&
           refine(map, TL_STAGE_FINAL, SIZE_MAX, 0.1, 1);
}

static void compute(TlJob *job) {
    const TlExperiment *experiment = job->experiment;
    TlBounds zoom;
    const bool is_zoomed =
        tl_view_get_zoom(experiment->view, job->board->slots[SLOT_PLANE].name, &zoom);
    Map map = {
        .publisher = {.progress_mark = progress_mark, .fill = fill},
        .kind = view_measure(experiment),
        .axes = {tl_swept_axis(experiment, tl_view_against(experiment), is_zoomed ? &zoom.y : NULL),
                 tl_swept_axis(experiment, tl_view_over(experiment), is_zoomed ? &zoom.x : NULL)},
    };
    tl_publisher_begin(&map.publisher, job);
    const bool wants_plane = tl_publisher_wants(&map.publisher, SLOT_PLANE);
    if (wants_plane && tl_view_shows_branches(experiment))
        map.curves = tl_job_branches(job, (TlSweepAxis[]){map.axes[1], map.axes[0]}, TL_MAX_AXES,
                                     &map.curves_refusal);
    if (wants_plane && map.kind == TL_MEASURE_GROWTH)
        map.chart = tl_job_chart(job, map.axes, &map.refusal);
    else if (wants_plane)
        map.study = tl_study_of(job, map.axes, TL_MAX_AXES, tl_view_var(experiment), &map.refusal);
    if (map.study && map.kind == TL_MEASURE_LYAPUNOV)
        map.tangent = tl_job_tangent(job, map.study, 1, &map.refusal);
    if (map.refusal)
        map.study = NULL;
    tl_publisher_end(&map.publisher, work(&map));
    g_clear_error(&map.refusal);
    g_clear_error(&map.curves_refusal);
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_controls_add_swept(controls, "over", _("Vary"), experiment, tl_view_over(experiment));
    tl_controls_add_swept(controls, "against", _("Against"), experiment,
                          tl_view_against(experiment));
    TlControl *measure = tl_controls_add(controls, TL_CONTROL_CHOICE, "measure", _("Colour"),
                                         tl_measure_kind_name(view_measure(experiment)));
    tl_control_add_choice(measure, tl_measure_kind_name(TL_MEASURE_PERIOD), _("Period"));
    tl_control_add_choice(measure, tl_measure_kind_name(TL_MEASURE_MAXIMA), _("Maximum"));
    tl_control_add_choice(measure, tl_measure_kind_name(TL_MEASURE_LYAPUNOV), _("Exponent"));
    tl_control_add_choice(measure, tl_measure_kind_name(TL_MEASURE_GROWTH), _("Growth rate"));
    if (view_measure(experiment) == TL_MEASURE_PERIOD ||
        view_measure(experiment) == TL_MEASURE_MAXIMA)
        tl_controls_add_var(controls, experiment, TL_PLACE_MENU);
    tl_controls_add_branches(controls, experiment, _("Curves"))->hint =
        g_strdup(_("Draw the equation’s own curves of Hopf points, folds and period doublings"));
    tl_controls_add_detail(controls, experiment);
}

const TlBoard tl_map_board = {
    .name = "map",
    .title = N_("Map"),
    .page = TL_PAGE_BIFURCATIONS,
    .slots = {{"plane", N_("Two-parameter map"), {0, 0, 7, 8}},
              {"map-orbit", N_("Phase portrait"), {7, 0, 3, 5}},
              {"map-waveform", N_("Waveform"), {7, 5, 3, 3}}},
    .slot_count = 3,
    .compute = compute,
    .list_controls = list_controls,
};
