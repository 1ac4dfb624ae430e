#include "analysis/accuracy/theorems.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/accuracy/shared.h"
#include "boards/look.h"
#include "solver/cost.h"
#include "solver/solver.h"

#include <math.h>

static const double preview_work = 1e7;

/* The latest constants, which both slots need, and which θ does not change. */
typedef struct {
    TlExperiment *experiment;
    TlConstants constants;
} Estimate;

static void free_estimate(gpointer data) {
    Estimate *estimate = data;
    tl_experiment_free(estimate->experiment);
    g_free(estimate);
}

static bool serves(const Estimate *estimate, const TlExperiment *experiment) {
    const double until = tl_view_until(experiment), kept = tl_view_until(estimate->experiment);
    return tl_experiment_same_problem(estimate->experiment, experiment) &&
           (isnan(until)
                ? isnan(kept) && estimate->experiment->method.step == experiment->method.step
                : until == kept);
}

static TlTrueSolution *true_solution_of(TlJob *job) {
    return tl_error_norm_true_solution(tl_job_error_norm(job));
}

/* NULL if the job was cancelled, or is in a hurry and the span is long. */
static const TlConstants *find_constants(TlJob *job, bool is_preview) {
    const TlExperiment *experiment = job->experiment;
    Estimate *estimate = tl_job_cache_get(job->cache, "constants");
    if (!estimate || !serves(estimate, experiment)) {
        const double until = tl_view_until(experiment);
        TlConstants constants;
        if (!(isnan(until) ? tl_estimate_constants_and_span(experiment, true_solution_of(job),
                                                            &constants, &job->monitor)
                           : tl_estimate_constants(experiment, true_solution_of(job), until,
                                                   &constants, &job->monitor)))
            return NULL;
        estimate = g_new(Estimate, 1);
        *estimate = (Estimate){tl_experiment_copy(experiment), constants};
        tl_job_cache_set(job->cache, "constants", estimate, free_estimate);
    }
    const TlMethod method = tl_fixed_step_method(experiment);
    const double steps = (estimate->constants.end - experiment->start) / method.step;
    return is_preview && steps * tl_step_work(experiment->model, &method) > preview_work
               ? NULL
               : &estimate->constants;
}

static bool is_papers_case(const TlExperiment *experiment) {
    const TlMethod method = tl_fixed_step_method(experiment);
    return tl_method_has_terms(&method) && method.theta == 1 && method.terms == 3;
}

/* A bound that shoots off must not flatten what is measured. */
static void fit_value_axis(TlAxis *axis, const TlTable *test) {
    TlRange measured = {INFINITY, 0};
    double bound = 0;
    for (size_t i = 0; i < test->row_count; i++) {
        const double *row = tl_table_row(test, i);
        if (row[TL_THEOREM_MEASURED] > 0) {
            measured.low = fmin(measured.low, row[TL_THEOREM_MEASURED]);
            measured.high = fmax(measured.high, row[TL_THEOREM_MEASURED]);
        }
        bound = fmax(bound, row[TL_THEOREM_BOUND]);
    }
    axis->is_log = true;
    if (measured.high > 0 && measured.high < 1e290 && bound > 1e12 * measured.high)
        tl_axis_fix(axis, measured.low / 2, 1e12 * measured.high);
}

static bool exceeds_bound(const TlTable *test) {
    return tl_theorem_tightness(test) > 1.0005;
}

static char *describe_tightness(const TlTable *test) {
    const double tightness = tl_theorem_tightness(test);
    if (isnan(tightness))
        return g_strdup(_("There is nothing to compare."));
    if (exceeds_bound(test))
        return g_strdup_printf(_("The bound is exceeded, by a factor of %s."),
                               tl_number_shown(tightness, 4).text);
    /* What starts on its bound is always close to it. */
    if (tl_table_row(test, 0)[TL_THEOREM_BOUND] > 0)
        return g_strdup(_("The bound holds."));
    return g_strdup_printf(_("The error reaches %s of the bound."),
                           tl_number_shown(tightness, 2).text);
}

static const char *find_caveat(const TlExperiment *experiment, const TlTable *test) {
    if (!is_papers_case(experiment))
        return _("The paper claims it for 3 terms at θ = 1.");
    return exceeds_bound(test) ? _("The paper’s proof drops terms of higher order in h.") : NULL;
}

/* Takes over `test`. */
static void draw_test(TlPlot *plot, const TlExperiment *experiment, TlTable *test,
                      const char *bound_label, const char *estimates) {
    const TlMethod method = tl_fixed_step_method(experiment);
    plot->table = test;
    plot->x.is_symbol = true;
    fit_value_axis(&plot->y, test);
    TlLayer *measured = tl_plot_add_method(plot, TL_LAYER_LINE, &method);
    TlLayer *bound = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_GUIDE, bound_label);
    bound->dash = TL_DASH_DASHED;
    measured->is_subject = true;
    for (size_t i = 0; i < test->row_count; i++) {
        const double *row = tl_table_row(test, i);
        if (row[TL_THEOREM_BOUND] == 0)
            continue;
        tl_layer_add_point(bound, row[TL_THEOREM_TIME], fmin(row[TL_THEOREM_BOUND], 1e300));
        tl_layer_add_point(measured, row[TL_THEOREM_TIME], row[TL_THEOREM_MEASURED]);
    }

    plot->description = describe_tightness(test);
    plot->subtitle =
        g_strjoin(" ", estimates, plot->description, find_caveat(experiment, test), NULL);
}

/* Starts the plot; false if the true solution does not get beyond the start. */
static bool start_test(TlJob *job, const TlConstants *constants, TlSlotContent *content,
                       const char *title, const char *y_label) {
    TlPlot *plot = tl_content_start(content, title, "t", y_label);
    if (constants->end > job->experiment->start && isfinite(constants->lipschitz)) {
        tl_axis_fix(&plot->x, job->experiment->start, constants->end);
        return true;
    }
    const TlOutcome outcome = tl_true_solution_outcome(true_solution_of(job));
    plot->message = isfinite(constants->lipschitz)
                        ? tl_true_solution_describe_stop(&outcome, job->experiment)
                        : NULL;
    if (!plot->message)
        plot->message = g_strdup(_("The right-hand side has no finite Lipschitz constant along "
                                   "this solution, so the theorem does not apply."));
    return false;
}

/* The paper's proofs are for retarded equations. */
static bool refuses(const TlJob *job, TlSlotContent *content, const char *title) {
    g_autoptr(GError) error = NULL;
    if (tl_problem_check(job->experiment, TL_FEATURES_RETARDED, _("The paper’s theory"), &error))
        return false;
    content->plot = tl_plot_of_reason(title, error->message);
    return true;
}

static void make_bound_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    if (refuses(job, content, _("The error bound")))
        return;
    const TlConstants *constants = find_constants(job, is_preview);
    if (!constants || !start_test(job, constants, content, _("The error bound"), _("error")))
        return;
    TlTable *test =
        tl_test_error_bound(job->experiment, true_solution_of(job), constants, &job->monitor);
    if (!test) {
        g_clear_pointer(&content->plot, tl_plot_unref);
        return;
    }
    g_autofree char *estimates = g_strdup_printf(_("Estimates: L ≈ %s, M ≈ %s."),
                                                 tl_number_shown(constants->lipschitz, 3).text,
                                                 tl_number_shown(constants->curvature, 3).text);
    draw_test(content->plot, job->experiment, test, "(exp(Lt) − 1) hM/(2L)", estimates);
    tl_content_warn_of_stand_in(content, job->experiment);
    if (constants->curvature == 0)
        content->plot->message =
            g_strdup(_("The solution is straight here, so the bound is zero."));
}

static void make_perturbation_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    if (refuses(job, content, _("A perturbed start")))
        return;
    const TlConstants *constants = find_constants(job, is_preview);
    if (!constants ||
        !start_test(job, constants, content, _("A perturbed start"), _("distance in units of ε")))
        return;
    TlTable *test = tl_test_perturbation(job->experiment, constants, &job->monitor);
    if (!test) {
        g_clear_pointer(&content->plot, tl_plot_unref);
        return;
    }
    g_autofree char *estimates =
        g_strdup_printf(_("Estimate: L ≈ %s."), tl_number_shown(constants->lipschitz, 3).text);
    draw_test(content->plot, job->experiment, test, "exp(Lt)", estimates);
}

static void compute(TlJob *job) {
    tl_job_run_passes(job, (TlSlotMaker[]){make_bound_slot, make_perturbation_slot});
}

const TlBoard tl_theorems_board = {
    .name = "theorems",
    .title = N_("Theorems"),
    .page = TL_PAGE_ACCURACY,
    .slots = {{"bound", N_("The error bound"), {0, 0, 1, 1}},
              {"perturbation", N_("A perturbed start"), {1, 0, 1, 1}}},
    .slot_count = 2,
    .compute = compute,
    .list_controls = tl_list_span_controls,
};
