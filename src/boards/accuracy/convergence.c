#include "base/i18n.h"
#include "base/number.h"
#include "boards/accuracy/curves.h"
#include "boards/accuracy/shared.h"

#include <math.h>

/* Crowded about ½, where the dip is narrow. */
static const double thetas[] = {0,     0.05, 0.1,  0.15, 0.2,  0.25,  0.3,   0.35, 0.4,
                                0.425, 0.45, 0.47, 0.48, 0.49, 0.495, 0.498, 0.5,  0.502,
                                0.505, 0.51, 0.52, 0.53, 0.55, 0.575, 0.6,   0.65, 0.7,
                                0.75,  0.8,  0.85, 0.9,  0.95, 1};

/* For one run. */
static const double preview_work = 1e6, full_work = 1e7;

enum {
    PREVIEW_STRIDE = 4,
    FEWEST_STEPS = 4,
};

static double run_work(const TlExperiment *experiment, size_t which, double length) {
    const TlMethod method = tl_curve_method(experiment, which);
    return length / method.step * tl_error_norm_step_work(experiment->model, &method);
}

/* Adds a row for each θ that is measured. `last` is an estimate that can explain an empty plot. */
static bool scan(TlJob *job, bool is_preview, double end, TlTable *table, TlErrorEstimate *last,
                 TlFloor *lost) {
    const TlExperiment *experiment = job->experiment;
    TlErrorNorm *norm = tl_job_error_norm(job);
    for (size_t i = 0; i < G_N_ELEMENTS(thetas); i++) {
        double row[1 + TL_CURVE_COUNT] = {thetas[i], NAN, NAN};
        bool is_skipped = false;
        for (size_t which = 0; which < TL_CURVE_COUNT && !is_skipped; which++) {
            TlMethod method = tl_curve_method(experiment, which);
            method.theta = thetas[i];
            const double work = run_work(experiment, which, end - experiment->start);
            const size_t stride = work > preview_work ? 4 * PREVIEW_STRIDE : PREVIEW_STRIDE;
            is_skipped = is_preview && i % stride && !tl_error_norm_knows(norm, &method, end);
            if (is_skipped || (which > 0 && work > 10 * full_work))
                continue;
            TlMonitorPart part = tl_monitor_part(&job->monitor, thetas[i], thetas[i]);
            if (!tl_error_norm_measure(norm, &method, end, last, &part.monitor))
                return false;
            row[1 + which] = tl_shown_error(last);
            tl_floor_note(lost, last);
        }
        if (!is_skipped)
            tl_table_add_row(table, row);
    }
    return true;
}

/* The convergence study's span, shortened if h is so small that a scan would take too long. */
static double scan_end(const TlExperiment *experiment, double end) {
    const double reach =
        fmax(full_work / run_work(experiment, 1, 1), full_work / run_work(experiment, 0, 1) / 10);
    const double length = fmax(reach, 2.5 * FEWEST_STEPS * experiment->method.step);
    return length < end - experiment->start ? experiment->start + tl_number_round_down(length)
                                            : end;
}

static void make_theta_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    double end = 0;
    if (!tl_job_find_end(job, &end))
        return;
    end = scan_end(experiment, end);
    const bool has_steps = experiment->method.step <= end - experiment->start;
    g_autoptr(TlTable) table = tl_table_new((const char *[]){"theta", "e_nim", "e_implicit", NULL});
    TlErrorEstimate last = {0};
    TlFloor lost = {0};
    if (has_steps && !scan(job, is_preview, end, table, &last, &lost))
        return;

    TlPlot *plot = tl_content_start(content, _("Error against θ"), "θ", _("largest error"));
    plot->subtitle = g_strdup_printf(_("At h = %s, up to t = %s."),
                                     tl_number_shown(experiment->method.step, 3).text,
                                     tl_number_shown(end, 6).text);
    if (!has_steps) {
        plot->message = g_strdup(_("The step is longer than the span that is compared."));
        return;
    }
    content->is_rough = table->row_count < G_N_ELEMENTS(thetas);
    plot->x.is_symbol = plot->y.is_log = true;
    plot->x.setting = g_strdup("method.theta");
    tl_axis_fix(&plot->x, 0, 1);
    tl_add_floor(plot, lost);
    const double theta = experiment->method.theta;
    g_autofree char *here = g_strdup_printf("θ = %s", tl_number_shown(theta, 3).text);
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, here)->area.x.low = theta;
    double least = INFINITY, best = NAN;
    for (size_t which = TL_CURVE_COUNT; which-- > 0;) {
        TlLayer *curve = tl_add_method_curve(plot, experiment, which);
        for (size_t i = 0; i < table->row_count; i++) {
            const double *row = tl_table_row(table, i);
            tl_layer_add_point(curve, row[0], row[1 + which]);
            best = row[1 + which] < least ? row[0] : best;
            least = fmin(least, row[1 + which]);
        }
    }
    plot->table = g_steal_pointer(&table);
    if (!tl_explain_if_empty(plot, experiment, &last))
        plot->description =
            g_strdup_printf(_("The error is least near θ = %s, where it is %s."),
                            tl_number_shown(best, 3).text, tl_number_shown(least, 3).text);
}

static void compute(TlJob *job) {
    tl_job_run_passes(job, (TlSlotMaker[]){tl_make_order_slot, make_theta_slot, tl_make_cost_slot});
}

const TlBoard tl_convergence_board = {
    .name = "convergence",
    .title = N_("Convergence"),
    .page = TL_PAGE_ACCURACY,
    .slots = {{"order", N_("Order of convergence"), {0, 0, 1, 2}},
              {"theta", N_("Error against θ"), {1, 0, 1, 1}},
              {"cost", N_("Error against cost"), {1, 1, 1, 1}}},
    .slot_count = 3,
    .compute = compute,
    .list_controls = tl_list_span_controls,
};
