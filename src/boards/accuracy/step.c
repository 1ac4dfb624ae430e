#include "analysis/accuracy/magnifier.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/accuracy/curves.h"
#include "boards/accuracy/shared.h"
#include "boards/look.h"
#include "solver/cost.h"
#include "solver/solver.h"

#include <float.h>
#include <math.h>

static const double preview_work = 3e7;

/* The latest magnified step, which all three slots need. */
typedef struct {
    TlExperiment *experiment;
    size_t state;
    double time;
    TlMagnifiedStep step;
    GError *error;
} Magnified;

static void free_magnified(gpointer data) {
    Magnified *magnified = data;
    tl_experiment_free(magnified->experiment);
    g_clear_error(&magnified->error);
    g_free(magnified);
}

static double chosen_time(const TlExperiment *experiment) {
    const double time = tl_view_get_number(experiment->view, "at", experiment->start);
    return CLAMP(time, experiment->start, experiment->end);
}

/* NULL if the job was cancelled, or is in a hurry and the step lies far on. */
static const Magnified *magnify(TlJob *job, bool is_preview) {
    const TlExperiment *experiment = job->experiment;
    const double time = chosen_time(experiment);
    const size_t state = tl_view_state(experiment);
    const Magnified *kept = tl_job_cache_get(job->cache, "magnified");
    if (kept && kept->time == time && kept->state == state &&
        tl_experiment_same_run(kept->experiment, experiment) &&
        tl_method_has_step(&experiment->method))
        return kept;
    const TlMethod method = tl_fixed_step_method(experiment);
    const double steps = (time - experiment->start) / method.step;
    if (is_preview && steps * tl_step_work(experiment->model, &method) > preview_work)
        return NULL;

    Magnified *magnified = g_new(Magnified, 1);
    *magnified = (Magnified){tl_experiment_copy(experiment), state, time, .error = NULL};
    tl_magnify(experiment, state, time, &magnified->step, &job->monitor, &magnified->error);
    if (g_error_matches(magnified->error, TL_ERROR, TL_ERROR_CANCELLED))
        g_clear_pointer(&magnified, free_magnified);
    tl_job_cache_set(job->cache, "magnified", magnified, free_magnified);
    return magnified;
}

/* A few more than the method takes, to show where they lead. */
static int shown_terms(const TlExperiment *experiment) {
    return CLAMP(experiment->method.terms + 2, 6, TL_MAX_TERMS);
}

/* `values` belong to v₁, v₂, … */
static void add_iterates(TlPlot *plot, const TlExperiment *experiment, const double *values) {
    static const char *const names[] = {"v₁", "v₂", "v₃", "v₄", "v₅",
                                        "v₆", "v₇", "v₈", "v₉", "v₁₀"};
    const int terms = experiment->method.terms;
    const TlMethod nim = tl_method_as(experiment, TL_METHOD_NIM);
    const TlLook look = tl_method_look(&nim);
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, look.ink, NULL);
    line->dash = look.dash;
    line->marker = TL_MARKER_RING;
    line->is_subject = true;
    for (int j = 0; j < shown_terms(experiment); j++)
        tl_layer_add_point(line, j + 1, values[j]);
    g_autofree char *label = g_strdup_printf(_("%s, which NIM takes"), names[terms - 1]);
    TlLayer *taken = tl_plot_add(plot, TL_LAYER_POINTS, look.ink, label);
    taken->marker = TL_MARKER_DOT;
    taken->weight = 1.8;
    tl_layer_add_point(taken, terms, values[terms - 1]);
    tl_axis_fix(&plot->x, 0.5, shown_terms(experiment) + 0.5);
    plot->x.setting = g_strdup("method.terms");
}

static void make_magnifier_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const Magnified *magnified = magnify(job, is_preview);
    if (!magnified)
        return;
    const TlMagnifiedStep *step = &magnified->step;
    TlPlot *plot = tl_content_start(content, _("One step, magnified"), _("terms"),
                                    job->experiment->model->quantities[magnified->state].symbol);
    plot->subtitle =
        g_strdup_printf(_("The iterates v₁, v₂, … of the step from t = %s to %s."),
                        tl_number_shown(step->from, 8).text, tl_number_shown(step->to, 8).text);
    if (magnified->error) {
        plot->message = g_strdup(magnified->error->message);
        return;
    }
    plot->y.is_symbol = true;
    if (isfinite(step->implicit)) {
        const TlMethod classical = tl_method_as(job->experiment, TL_METHOD_IMPLICIT);
        TlLayer *line = tl_plot_add_method(plot, TL_LAYER_LINE, &classical);
        g_free(line->label);
        line->label = g_strdup(_("implicit value"));
        tl_layer_add_point(line, 0.5, step->implicit);
        tl_layer_add_point(line, shown_terms(job->experiment) + 0.5, step->implicit);
    }
    add_iterates(plot, job->experiment, step->iterates);
    plot->table = tl_table_new((const char *[]){"terms", "iterate", "implicit", NULL});
    for (int j = 0; j < TL_MAX_TERMS; j++)
        tl_table_add_row(plot->table, (double[]){j + 1, step->iterates[j], step->implicit});
    plot->description =
        g_strdup_printf(_("NIM takes the value %s; the implicit equation is solved by %s."),
                        tl_number_shown(step->iterates[job->experiment->method.terms - 1], 10).text,
                        tl_number_shown(step->implicit, 10).text);
    tl_content_warn_of_stand_in(content, job->experiment);
}

/* hθL speaks of all states and of many terms, so what is drawn can disagree with it. */
static char *describe_contraction(const TlMagnifiedStep *step, int terms) {
    if (isnan(step->contraction))
        return g_strdup(_("The iterates converge if hθL is less than 1."));
    const double first = fabs(step->iterates[0] - step->implicit);
    const double last = fabs(step->iterates[terms - 1] - step->implicit);
    const char *format = NULL;
    if (step->contraction < 1)
        format = last <= first ? _("hθL ≈ %s is below 1: the iterates converge.")
                               : _("hθL ≈ %s at the start, but the iterates do not converge.");
    else
        format =
            last <= first
                ? _("hθL ≈ %s is not below 1: the iterates converge at first, but not for good.")
                : _("hθL ≈ %s is not below 1: the iterates diverge.");
    return g_strdup_printf(format, tl_number_shown(step->contraction, 3).text);
}

static void make_contraction_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const Magnified *magnified = magnify(job, is_preview);
    if (!magnified)
        return;
    const TlMagnifiedStep *step = &magnified->step;
    TlPlot *plot =
        tl_content_start(content, _("Distance to the implicit value"), _("terms"), _("distance"));
    if (magnified->error) {
        plot->message = g_strdup(_("The run stops before this step. Click an earlier time."));
        return;
    }
    const double rounding = 4 * DBL_EPSILON * fabs(step->implicit);
    const int terms = shown_terms(job->experiment);
    double distances[TL_MAX_TERMS] = {0};
    int lost = 0;
    for (int j = 0; j < terms; j++) {
        const double distance = fabs(step->iterates[j] - step->implicit);
        distances[j] = distance <= rounding ? rounding / 4 : distance;
        lost += distance <= rounding;
    }
    if (!isfinite(step->implicit))
        plot->message = g_strdup(_("Newton’s method finds no solution of the implicit equation."));
    else if (lost == terms)
        plot->message = g_strdup(_("The first iterate is the implicit value already."));
    if (plot->message)
        return;
    plot->subtitle = describe_contraction(step, terms);
    plot->description = g_strdup(plot->subtitle);
    plot->y.is_log = true;
    if (lost > 0)
        tl_add_floor(plot, (TlFloor){.level = rounding});
    add_iterates(plot, job->experiment, distances);
}

static void make_timeline_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    tl_make_waveform_slot(job, is_preview, content);
    TlPlot *plot = content->plot;
    if (!plot)
        return;
    g_free(plot->subtitle);
    plot->subtitle = g_strdup(_("Click a time to magnify its step."));
    g_free(plot->x.setting);
    plot->x.setting = g_strdup("view.at");
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_TRUE_SOLUTION, _("this step"))->area.x.low =
        chosen_time(job->experiment);
}

static void compute(TlJob *job) {
    tl_job_run_passes(
        job, (TlSlotMaker[]){make_magnifier_slot, make_contraction_slot, make_timeline_slot});
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_list_state_control(experiment, controls);
    tl_controls_add(controls, TL_CONTROL_NUMBER, "at", _("Step at t"),
                    tl_number_exact(chosen_time(experiment)).text);
}

const TlBoard tl_step_board = {
    .name = "step",
    .title = N_("One step"),
    .page = TL_PAGE_ACCURACY,
    .slots = {{"magnifier", N_("One step, magnified"), {0, 0, 1, 3}},
              {"contraction", N_("Distance to the implicit value"), {1, 0, 1, 3}},
              {"step-waveform", N_("Waveform"), {0, 3, 2, 2}}},
    .slot_count = 3,
    .compute = compute,
    .list_controls = list_controls,
};
