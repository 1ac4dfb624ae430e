#include "analysis/accuracy/convergence-study.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"

#include <math.h>

enum {
    FEWEST_LEVELS = 3,
    MOST_LEVELS = 7,
};

static const double level_work = 5e8;

/* With an integral a shorter step also costs more. */
static size_t count_levels(const TlExperiment *experiment, double end) {
    TlMethod method = experiment->method;
    size_t count = FEWEST_LEVELS;
    for (; count < MOST_LEVELS; count++) {
        method.step = ldexp(experiment->method.step, -(int)count);
        if ((end - experiment->start) / method.step *
                tl_error_norm_step_work(experiment->model, &method) >
            level_work)
            break;
    }
    return count;
}

/* An end that was typed is taken at its word, and so is one that the steps need. */
static double choose_end(const TlInvocation *invocation, TlErrorNorm *norm) {
    const TlExperiment *experiment = invocation->experiment;
    double end = experiment->end;
    if (!tl_options_has(invocation->options, "to"))
        tl_error_norm_find_end(norm, &end, invocation->monitor);
    end = fmin(fmax(end, experiment->start + 4 * experiment->method.step), experiment->end);
    if (end < experiment->end)
        tl_console_say(
            experiment->model->noise_term_count > 0
                ? _("Errors are measured up to t = %s. --to sets another end.")
                : _("Errors are measured up to t = %s; later they grow too large to show an "
                    "order. --to sets another end."),
            tl_number_shown(end, 6).text);
    return end;
}

static char *describe_stop(const TlExperiment *experiment, const TlRefinement *level) {
    g_autoptr(TlExperiment) trial = tl_experiment_copy(experiment);
    trial->method.step = level->step;
    return tl_estimate_describe_stop(&level->estimate, trial);
}

static void explain(const TlExperiment *experiment, const TlRefinement *level) {
    g_autofree char *cause = describe_stop(experiment, level);
    const char *remark = cause;
    if (level->estimate.kind == TL_ESTIMATE_ROUNDING)
        remark = _("The error is lost in rounding.");
    else if (level->estimate.kind == TL_ESTIMATE_BELOW_REFERENCE)
        remark = _("The error is too close to the reference’s own.");
    else if (level->estimate.kind == TL_ESTIMATE_COARSE ||
             level->estimate.kind == TL_ESTIMATE_DIVERGED)
        remark = _("The error is too large to show the order.");
    if (remark)
        tl_console_say("h = %s: %s", tl_number_shown(level->step, 6).text, remark);
}

static bool run(TlInvocation *invocation, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    if (!tl_method_has_step(&experiment->method))
        return TL_REFUSE(error,
                         _("The reference chooses its own steps, so they cannot be halved. Use "
                           "--method nim or --method implicit."));
    g_autoptr(TlErrorNorm) norm = tl_error_norm_new(experiment);
    const double end = choose_end(invocation, norm);
    TlConvergenceStudy study;
    tl_convergence_study_measure(norm, &experiment->method, end, count_levels(experiment, end),
                                 INFINITY, &study, invocation->monitor);

    g_autoptr(TlTable) table = tl_table_new((const char *[]){"h", "error", "order", NULL});
    for (size_t i = 0; i < study.count; i++) {
        const TlRefinement *level = &study.levels[i];
        tl_table_add_row(table, (double[]){level->step, level->estimate.error, level->order});
    }
    tl_invocation_write_table(invocation, table);
    g_autofree char *cause = describe_stop(experiment, &study.levels[study.count - 1]);
    if (cause) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, cause);
        return false;
    }
    for (size_t i = 0; i < study.count; i++)
        explain(experiment, &study.levels[i]);
    return true;
}

const TlCommand tl_order_command = {
    .name = "order",
    .summary = N_("Measure the order of convergence by halving the step"),
    .details = N_("Writes h,error,order from the model’s step down. The error is the largest in "
                  "any state, and the order compares a row with the one above. With noise it is "
                  "the strong error over 64 paths."),
    .operand = TL_OPERAND_MODEL,
    .run = run,
};
