#include "boards/accuracy/shared.h"

#include "analysis/accuracy/convergence-study.h"
#include "base/i18n.h"
#include "boards/accuracy/curves.h"
#include "boards/accuracy/digits.h"
#include "boards/look.h"
#include "solver/cost.h"
#include "solver/solver.h"

#include <math.h>

enum {
    LEVELS = 14,
    FEWEST_STEPS = 8,
    TOLERANCES = 8,
    PREVIEW_TOLERANCES = 4,
};

/* For one level. */
static const double preview_work = 1e6, full_work = 2e8;

typedef struct {
    double end;
    double coarsest, finest; /* the steps that a full pass takes */
    TlConvergenceStudy studies[TL_CURVE_COUNT];
} Studies;

static size_t affordable_levels(const TlModel *model, const TlMethod *method, double length) {
    const double first = length / method->step * tl_error_norm_step_work(model, method);
    return (size_t)CLAMP(floor(log2(full_work / first)) + 1, 0, LEVELS);
}

/* The levels hang on the step in the model's text, so the slider for h does not move them. */
static bool measure_studies(TlJob *job, bool is_preview, Studies *result, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    if (!tl_job_find_end(job, &result->end))
        return false;
    const double length = result->end - experiment->start, anchor = experiment->model->method.step;
    result->coarsest = anchor * exp2(floor(log2(length / FEWEST_STEPS / anchor)));
    result->finest = result->coarsest / 2;
    for (size_t which = 0; which < TL_CURVE_COUNT; which++) {
        TlMethod method = tl_curve_method(experiment, which);
        method.step = result->coarsest;
        const size_t count = affordable_levels(experiment->model, &method, length);
        result->finest = fmin(result->finest, ldexp(method.step, 1 - (int)count));
        if (!tl_convergence_study_measure(tl_job_error_norm(job), &method, result->end, count,
                                          is_preview ? preview_work : INFINITY,
                                          &result->studies[which], &job->monitor))
            return false;
        content->is_rough |= result->studies[which].count < count;
    }
    return true;
}

/* From the largest error down to where the finest step will take it, in whole decades, so that the
 * axis stays put while a rough plot is refined. */
static void fit_error_axis(TlAxis *axis, const Studies *result) {
    double low = INFINITY, high = 0;
    for (size_t which = 0; which < TL_CURVE_COUNT; which++) {
        const TlConvergenceStudy *study = &result->studies[which];
        for (size_t i = 0; i < study->count; i++) {
            const TlRefinement *level = &study->levels[i];
            const double error = tl_shown_error(&level->estimate);
            high = fmax(high, error);
            low = fmin(low, error);
            if (level->is_fitted && i + 1 == study->count)
                low = fmin(low, fmax(error * pow(result->finest / level->step, round(study->order)),
                                     level->estimate.floor));
        }
    }
    axis->is_log = true;
    if (high > 0)
        tl_axis_fix(axis, pow(10, floor(log10(low / 12))), pow(10, ceil(log10(high * 1.5))));
}

static void add_guide(TlPlot *plot, double step, double error, double far_step, double slope,
                      bool is_lower) {
    g_autofree char *label =
        g_strdup_printf(_("slope %s"), slope == 0.5 ? "½" : tl_number_shown(slope, 1).text);
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_GUIDE, label);
    line->dash = is_lower ? TL_DASH_DASHED : TL_DASH_SOLID;
    line->weight = 0.7;
    line->is_backdrop = true;
    tl_layer_add_point(line, step, error);
    tl_layer_add_point(line, far_step, error * pow(far_step / step, slope));
}

/* The guides fan out from one end of the fitted levels, so that both stay below the curves. */
static void add_guides(TlPlot *plot, const Studies *result, double lower_slope) {
    const TlConvergenceStudy *study = &result->studies[isnan(result->studies[0].order) ? 1 : 0];
    const TlConvergenceStudy *other = &result->studies[1];
    if (other->order > study->order + 0.5)
        study = other;
    const bool from_finest = study->order > 1.5 * lower_slope;
    const TlRefinement *pivot = NULL;
    for (size_t i = 0; i < study->count; i++)
        if (study->levels[i].is_fitted && (from_finest || !pivot))
            pivot = &study->levels[i];
    for (int factor = 1; pivot && factor <= 2; factor++)
        add_guide(plot, pivot->step, pivot->estimate.error / 5,
                  pivot->step * (from_finest ? 32 : 1.0 / 8), factor * lower_slope, factor == 1);
}

/* Shades the errors that say nothing, and the steps at which a method runs away. */
static void add_limits(TlPlot *plot, const Studies *result, const TlExperiment *experiment) {
    TlFloor lost = {0};
    for (size_t which = 0; which < TL_CURVE_COUNT; which++) {
        const TlConvergenceStudy *study = &result->studies[which];
        size_t failed = 0;
        for (size_t i = 0; i < study->count; i++) {
            const TlErrorEstimate *estimate = &study->levels[i].estimate;
            tl_floor_note(&lost, estimate);
            failed += failed == i && (estimate->kind == TL_ESTIMATE_STOPPED ||
                                      estimate->kind == TL_ESTIMATE_DIVERGED);
        }
        const TlMethod method = tl_curve_method(experiment, which);
        if (failed > 0 && tl_method_has_terms(&method)) {
            TlLayer *band = tl_plot_add(plot, TL_LAYER_BAND_X, TL_INK_ALERT, _("NIM fails"));
            band->area.x = (TlRange){study->levels[failed - 1].step, INFINITY};
            band->is_backdrop = true;
        }
    }
    tl_add_floor(plot, lost);
}

/* With two decimals: 1.00, not 0.996. */
static TlNumberText order_text(double order) {
    const double rounded = round(100 * order) / 100;
    return tl_number_padded(rounded, fabs(rounded) < 1 ? 2 : 3);
}

static const TlLayer *add_study(TlPlot *plot, const TlExperiment *experiment, size_t which,
                                const TlConvergenceStudy *study) {
    TlLayer *curve = tl_add_method_curve(plot, experiment, which);
    TlLayer *fitted = tl_plot_add(plot, TL_LAYER_POINTS, curve->ink, NULL);
    TlLayer *left_out = tl_plot_add(plot, TL_LAYER_POINTS, curve->ink, NULL);
    fitted->marker = TL_MARKER_DOT;
    left_out->marker = TL_MARKER_RING;
    fitted->weight = left_out->weight = sqrt(curve->weight);
    for (size_t i = 0; i < study->count; i++) {
        const TlRefinement *level = &study->levels[i];
        tl_layer_add_point(curve, level->step, tl_shown_error(&level->estimate));
        tl_layer_add_point(level->is_fitted ? fitted : left_out, level->step,
                           tl_shown_error(&level->estimate));
    }
    if (!tl_layer_has_errors(curve))
        return curve;
    g_autofree char *name = curve->label;
    curve->label = isnan(study->order)
                       ? g_strdup_printf(_("%s: no order found"), name)
                       : g_strdup_printf(_("%s: order %s"), name, order_text(study->order).text);
    return curve;
}

static TlTable *tabulate(const Studies *result) {
    TlTable *table = tl_table_new(
        (const char *[]){"h", "e_nim", "order_nim", "e_implicit", "order_implicit", NULL});
    for (size_t i = 0; i < MAX(result->studies[0].count, result->studies[1].count); i++) {
        double row[] = {ldexp(result->coarsest, -(int)i), NAN, NAN, NAN, NAN};
        for (size_t which = 0; which < TL_CURVE_COUNT; which++) {
            if (i >= result->studies[which].count)
                continue;
            row[1 + 2 * which] = result->studies[which].levels[i].estimate.error;
            row[2 + 2 * which] = result->studies[which].levels[i].order;
        }
        tl_table_add_row(table, row);
    }
    return table;
}

static const TlErrorEstimate *finest_estimate(const Studies *result) {
    return &result->studies[0].levels[MAX(result->studies[0].count, 1) - 1].estimate;
}

void tl_make_order_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    Studies result;
    if (!measure_studies(job, is_preview, &result, content))
        return;
    TlPlot *plot = tl_content_start(content, _("Order of convergence"), "h", _("largest error"));
    /* Translators: the second %s is “the reference” or “the exact solution” */
    plot->subtitle = g_strdup_printf(
        _("At θ = %s, against %s, up to t = %s.\nFilled points are fitted."),
        tl_number_shown(experiment->method.theta, 4).text,
        experiment->model->noise_term_count > 0
            ? _("h/10 on each of 64 paths (strong error)")
            : tl_true_solution_label(tl_error_norm_true_solution(tl_job_error_norm(job))),
        tl_number_shown(result.end, 6).text);
    if (experiment->model->noise_term_count == 0) {
        const TlMethod own = tl_fixed_step_method(experiment);
        g_autofree char *subject = plot->subtitle, *label = tl_method_label(&own);
        /* Translators: a subtitle, a method and a number */
        plot->subtitle = g_strdup_printf(_("%s On smooth problems, %s has order %d."), subject,
                                         label, tl_solver_type(&own)->order(&own));
    }
    plot->x.is_log = plot->x.is_symbol = true;
    plot->x.setting = g_strdup("method.h");
    const double step = experiment->method.step;
    tl_axis_fix(&plot->x, fmin(result.finest, step) / 1.5, fmax(result.coarsest, step) * 1.5);
    fit_error_axis(&plot->y, &result);
    add_limits(plot, &result, experiment);
    g_autofree char *here = g_strdup_printf("h = %s", tl_number_shown(step, 3).text);
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, here)->area.x.low = step;
    const TlLayer *classical = add_study(plot, experiment, 1, &result.studies[1]);
    const TlLayer *nim = add_study(plot, experiment, 0, &result.studies[0]);
    add_guides(plot, &result, experiment->model->noise_term_count > 0 ? 0.5 : 1);
    plot->table = tabulate(&result);
    if (tl_explain_if_empty(plot, experiment, finest_estimate(&result)))
        return;
    content->summary = g_strdup_printf("%s · %s", nim->label, classical->label);
    plot->description = g_strdup(content->summary);
    if (content->is_rough)
        return;
    if (result.studies[1].count == 0)
        content->warning = g_strdup(_("The model is too large to measure the classical method."));
    else if (result.studies[1].count < LEVELS && isnan(result.studies[1].order))
        content->warning =
            g_strdup(_("Smaller steps of the classical method would take too long on "
                       "this model. An earlier “Up to t” makes room for them."));
}

static bool add_reference_cost(TlJob *job, bool is_preview, double end, TlSlotContent *content) {
    TlErrorNorm *norm = tl_job_error_norm(job);
    TlMethod method = tl_method_as(job->experiment, TL_METHOD_REFERENCE);
    if (!tl_problem_check(job->experiment, tl_solver_type(&method)->features, "", NULL))
        return true;
    TlLayer *curve = tl_plot_add_method(content->plot, TL_LAYER_LINE, &method);
    double evaluations = 0;
    for (int i = 0; i < TOLERANCES; i++) {
        method.tolerance = pow(10, -3 - i);
        if (is_preview && !tl_error_norm_knows(norm, &method, end) &&
            (i >= PREVIEW_TOLERANCES ||
             evaluations * tl_evaluation_work(job->experiment->model) > preview_work)) {
            content->is_rough = true;
            break;
        }
        TlErrorEstimate estimate;
        if (!tl_error_norm_measure(norm, &method, end, &estimate, &job->monitor))
            return false;
        if (estimate.kind != TL_ESTIMATE_VALID && estimate.kind != TL_ESTIMATE_COARSE)
            break;
        evaluations = estimate.evaluations;
        tl_layer_add_point(curve, evaluations, estimate.error);
    }
    return true;
}

/* Marks the experiment's own method, unless that would take too long. */
static bool mark_present_cost(TlJob *job, bool is_preview, double end, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const TlMethod *method = &experiment->method;
    const double work = !tl_method_has_step(method)
                            ? full_work
                            : (end - experiment->start) / method->step *
                                  tl_error_norm_step_work(experiment->model, method);
    if (work > full_work)
        return true;
    if (is_preview && work > 4 * preview_work &&
        !tl_error_norm_knows(tl_job_error_norm(job), method, end))
        return content->is_rough = true;
    TlErrorEstimate estimate;
    if (!tl_error_norm_measure(tl_job_error_norm(job), method, end, &estimate, &job->monitor))
        return false;
    TlLayer *mark = tl_plot_add(content->plot, TL_LAYER_POINTS, tl_method_look(method).ink, NULL);
    mark->marker = TL_MARKER_DOT;
    mark->weight = 1.6;
    tl_layer_add_point(mark, estimate.evaluations, tl_shown_error(&estimate));
    return true;
}

void tl_make_cost_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    Studies result;
    if (!measure_studies(job, is_preview, &result, content))
        return;
    TlPlot *plot = tl_content_start(content, _("Error against cost"), _("evaluations of f"),
                                    _("largest error"));
    plot->subtitle = g_strdup_printf(_("At θ = %s, up to t = %s. The dot is the current method."),
                                     tl_number_shown(job->experiment->method.theta, 4).text,
                                     tl_number_shown(result.end, 6).text);
    plot->description = g_strdup(_("The error against the work done: the lower curve is the more "
                                   "efficient method."));
    plot->x.is_log = plot->y.is_log = true;
    for (size_t which = TL_CURVE_COUNT; which-- > 0;) {
        TlLayer *curve = tl_add_method_curve(plot, job->experiment, which);
        for (size_t i = 0; i < result.studies[which].count; i++) {
            const TlErrorEstimate *estimate = &result.studies[which].levels[i].estimate;
            if (estimate->error > estimate->floor)
                tl_layer_add_point(curve, estimate->evaluations, tl_shown_error(estimate));
        }
    }
    if (!add_reference_cost(job, is_preview, result.end, content) ||
        !mark_present_cost(job, is_preview, result.end, content))
        g_clear_pointer(&content->plot, tl_plot_unref);
    else
        tl_explain_if_empty(plot, job->experiment, finest_estimate(&result));
}
