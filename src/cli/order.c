#include "analysis/accuracy/convergence-study.h"
#include "analysis/track/effort.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"

#include <math.h>

enum {
    FEWEST_RUNGS = 3,
    MOST_RUNGS = 7,
};

static const double rung_work = 5e8;

static size_t count_rungs(const TlExperiment *experiment, double end) {
    const double first = (end - experiment->start) / experiment->method.step *
                         tl_step_work(experiment->model, &experiment->method);
    return (size_t)CLAMP(floor(log2(rung_work / first)) + 1, FEWEST_RUNGS, MOST_RUNGS);
}

/* An end that was typed is taken at its word, and so is one that the steps need. */
static double choose_end(const TlInvocation *invocation, TlYardstick *yardstick) {
    const TlExperiment *experiment = invocation->experiment;
    double end = experiment->end;
    if (!tl_options_has(invocation->options, "to"))
        tl_yardstick_find_end(yardstick, &end, invocation->monitor);
    end = fmin(fmax(end, experiment->start + 4 * experiment->method.step), experiment->end);
    if (end < experiment->end)
        tl_console_say(_("Errors are measured up to t = %s; later they grow too large to show an "
                         "order. --to sets another end."),
                       tl_number_shown(end, 6).text);
    return end;
}

static char *describe_stop(const TlExperiment *experiment, const TlRung *rung) {
    g_autoptr(TlExperiment) trial = tl_experiment_copy(experiment);
    trial->method.step = rung->step;
    return tl_outcome_describe(&rung->score.outcome, trial);
}

static void explain(const TlExperiment *experiment, const TlRung *rung) {
    g_autofree char *cause = describe_stop(experiment, rung);
    const char *remark = cause;
    if (rung->score.kind == TL_SCORE_ROUNDING)
        remark = _("The error is lost in rounding.");
    else if (rung->score.kind == TL_SCORE_BEYOND)
        remark = _("The error is too close to the reference’s own.");
    else if (rung->score.kind == TL_SCORE_COARSE || rung->score.kind == TL_SCORE_RUNAWAY)
        remark = _("The error is too large to show the order.");
    if (remark)
        tl_console_say("h = %s: %s", tl_number_shown(rung->step, 6).text, remark);
}

static bool run(TlInvocation *invocation, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    if (experiment->method.kind == TL_METHOD_REFERENCE) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("The reference chooses its own steps, so they cannot be halved. Use "
                              "--method nim or --method implicit."));
        return false;
    }
    g_autoptr(TlYardstick) yardstick = tl_yardstick_new(experiment);
    const double end = choose_end(invocation, yardstick);
    TlLadder ladder;
    tl_ladder_measure(yardstick, &experiment->method, end, count_rungs(experiment, end), INFINITY,
                      &ladder, invocation->monitor);

    g_autoptr(TlTable) table = tl_table_new((const char *[]){"h", "error", "order", NULL});
    for (size_t i = 0; i < ladder.count; i++) {
        const TlRung *rung = &ladder.rungs[i];
        tl_table_add_row(table, (double[]){rung->step, rung->score.error, rung->order});
    }
    tl_invocation_write_table(invocation, table);
    g_autofree char *cause = describe_stop(experiment, &ladder.rungs[ladder.count - 1]);
    if (cause) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, cause);
        return false;
    }
    for (size_t i = 0; i < ladder.count; i++)
        explain(experiment, &ladder.rungs[i]);
    return true;
}

const TlCommand tl_order_command = {
    .name = "order",
    .summary = N_("Measure the order of convergence by halving the step"),
    .details = N_("Writes h,error,order from the model’s step down. The error is the largest in "
                  "any state, and the order compares a row with the one above."),
    .operand = TL_OPERAND_MODEL,
    .run = run,
};
