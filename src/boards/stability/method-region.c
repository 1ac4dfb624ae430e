/* The region |R(z)| ≤ 1, with the model's hλ drawn in. */
#include "analysis/stability/region.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/stability/regions.h"
#include "solver/solver.h"

#include <math.h>

enum {
    GRID_SIDE = 360,
    MOST_STATES = 400,
    PREVIEW_STATES = 100,
};

/* The plot widens to take in points up to here; beyond, the region would shrink to a dot. */
static const double farthest_shown = 16;

/* Whether the region reaches the line Im z = `height` in the left half-plane. */
static bool reaches(const TlMethod *nim, double height) {
    for (int i = 0; i < 200; i++)
        if (cabs(tl_amplification(nim, -0.05 * i + I * height)) <= 1)
            return true;
    return false;
}

static TlBounds choose_bounds(const TlMethod *nim, const TlTable *points) {
    TlBounds bounds = {{fmin(-5, floor(tl_real_stability_limit(nim) - 0.3)), 2}, {-3.5, 3.5}};
    while (bounds.y.high < farthest_shown && reaches(nim, bounds.y.high - 0.2))
        bounds.y.high += 1.5;
    for (size_t i = 0; points && i < points->row_count; i++) {
        const double *row = tl_table_row(points, i);
        if (hypot(row[TL_EIGENVALUE_REAL], row[TL_EIGENVALUE_IMAGINARY]) > farthest_shown)
            continue;
        bounds.x.low = fmin(bounds.x.low, 2 * floor(row[TL_EIGENVALUE_REAL] / 2 - 0.1));
        bounds.x.high = fmax(bounds.x.high, 2 * ceil(row[TL_EIGENVALUE_REAL] / 2 + 0.1));
        bounds.y.high = fmax(bounds.y.high, 2 * ceil(row[TL_EIGENVALUE_IMAGINARY] / 2 + 0.1));
    }
    bounds.y.low = -bounds.y.high;
    return bounds;
}

/* Equal scales widen one axis or the other, so the grid goes well beyond what is asked for. */
static TlBounds grid_area(TlBounds shown) {
    const double width = shown.x.high - shown.x.low, height = shown.y.high - shown.y.low;
    const double side = 2.8 * fmax(width, height);
    return (TlBounds){tl_range_widened(shown.x, side / width),
                      tl_range_widened(shown.y, side / height)};
}

static void add_method(TlPlot *plot, const TlMethod *method, const TlMethod *present,
                       TlBounds area) {
    TlLayer *layer = tl_plot_add_method(plot, TL_LAYER_REGION, method);
    tl_region_start_grid(plot, layer, area, GRID_SIDE);
    layer->is_subject = tl_method_same_formula(method, present);
    layer->is_faint = !layer->is_subject && tl_solver_type(method)->is_implicit;
    for (size_t row = 0; row < GRID_SIDE; row++) {
        const double y = tl_grid_position(area.y, row, GRID_SIDE);
        for (size_t column = 0; column < GRID_SIDE; column++) {
            const double complex r =
                tl_amplification(method, tl_grid_position(area.x, column, GRID_SIDE) + I * y);
            const double square = fmin(creal(r) * creal(r) + cimag(r) * cimag(r), 1e300);
            g_array_index(layer->grid, double, row *GRID_SIDE + column) =
                (square - 1) / (square + 1);
        }
    }
}

/* An eigenvalue on the right grows in the true solution too; only growth on the left is the
 * method's fault. Returns the first row where that happens, or NULL. */
static const double *add_eigenvalues(TlPlot *plot, const TlMethod *method, const TlTable *points) {
    TlLayer *harmless = NULL, *escaped = NULL;
    const double *first = NULL;
    for (size_t i = 0; i < points->row_count; i++) {
        const double *row = tl_table_row(points, i);
        const double complex z = row[TL_EIGENVALUE_REAL] + I * row[TL_EIGENVALUE_IMAGINARY];
        const bool has_escaped = creal(z) <= 0 && cabs(tl_amplification(method, z)) > 1 + 1e-12;
        if (has_escaped && !escaped) {
            first = row;
            escaped = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_ALERT, _("hλ outside"));
            escaped->marker = TL_MARKER_CROSS;
        } else if (!has_escaped && !harmless) {
            harmless = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_TRUE_SOLUTION, "hλ");
            harmless->marker = TL_MARKER_DOT;
        }
        tl_layer_add_point(has_escaped ? escaped : harmless, creal(z), cimag(z));
    }
    return first;
}

static char *describe_escape(const TlExperiment *experiment, const TlTrajectory *track,
                             const double *escape) {
    if (escape) {
        g_autofree char *point =
            tl_complex_pair_text(escape[TL_EIGENVALUE_REAL], escape[TL_EIGENVALUE_IMAGINARY], 3);
        return g_strdup_printf(_("At t = %s, hλ = %s lies outside."),
                               tl_number_shown(escape[TL_EIGENVALUE_TIME], 4).text, point);
    }
    const double end = track->count > 0 ? track->times[track->count - 1] : experiment->start;
    return g_strdup_printf(tl_solver_type(&experiment->method)->is_implicit
                               ? _("Up to t = %s, every decaying hλ lies in the classical region.")
                               : _("Up to t = %s, every decaying hλ lies inside."),
                           tl_number_shown(end, 4).text);
}

static bool has_far_points(const TlTable *points) {
    for (size_t i = 0; i < points->row_count; i++) {
        const double *row = tl_table_row(points, i);
        if (hypot(row[TL_EIGENVALUE_REAL], row[TL_EIGENVALUE_IMAGINARY]) > farthest_shown)
            return true;
    }
    return false;
}

void tl_make_region_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const size_t states = experiment->model->state_count;
    g_autoptr(TlTrajectory) track = NULL;
    g_autoptr(TlTable) points = NULL;
    content->is_rough = is_preview && states > PREVIEW_STATES;
    g_autoptr(GError) refusal = NULL;
    if (tl_problem_check(experiment, ~(TlFeatures)TL_FEATURE_DISTRIBUTED, _("The plot of hλ"),
                         &refusal) &&
        states <= (is_preview ? PREVIEW_STATES : MOST_STATES)) {
        track = tl_job_track(job, is_preview, content);
        points = track ? tl_scaled_eigenvalues(experiment, track, &job->monitor) : NULL;
        if (!points)
            return;
    }

    TlPlot *plot = tl_content_start(content, _("Stability region"), "Re z", "Im z");
    const TlMethod nim = tl_method_as(experiment, TL_METHOD_NIM);
    const TlMethod classical = tl_method_as(experiment, TL_METHOD_IMPLICIT);
    const TlMethod present = tl_fixed_step_method(experiment);
    TlBounds bounds = choose_bounds(&nim, points);
    tl_axis_fix(&plot->x, bounds.x.low, bounds.x.high);
    tl_axis_fix(&plot->y, bounds.y.low, bounds.y.high);
    plot->has_equal_scales = true;
    tl_view_get_zoom(experiment->view, "region", &bounds);
    add_method(plot, &classical, &present, grid_area(bounds));
    add_method(plot, &nim, &present, grid_area(bounds));
    content->summary = g_strdup_printf(_("NIM is stable on the real axis down to hλ = %s"),
                                       tl_number_shown(tl_real_stability_limit(&nim), 5).text);
    plot->description = g_strdup(content->summary);
    g_autofree char *finding =
        points ? describe_escape(experiment, track, add_eigenvalues(plot, &present, points))
               : g_strdup(refusal             ? refusal->message
                          : content->is_rough ? ""
                                              : _("The model is too large to draw its hλ."));
    g_autofree char *subject =
        g_strdup_printf(experiment->model->delay_count > 0
                            ? _("|R(z)| ≤ 1 at θ = %s, with hλ for ∂f/∂y, delayed terms aside.")
                            : _("|R(z)| ≤ 1 at θ = %s, with hλ for ∂f/∂y."),
                        tl_number_shown(nim.theta, 4).text);
    tl_content_warn_of_stand_in(content, experiment);
    plot->subtitle =
        g_strconcat(subject, "\n", finding, points && has_far_points(points) ? " " : NULL,
                    _("Some lie beyond the plot."), NULL);
    if (track)
        content->stop = tl_outcome_describe_fault(&track->outcome, experiment);
    plot->table = g_steal_pointer(&points);
}
