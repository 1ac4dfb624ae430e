#include "analysis/accuracy/method-table.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/accuracy/shared.h"
#include "cli/command.h"
#include "cli/console.h"

static bool run(TlInvocation *invocation, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    const bool as_printed = tl_options_has(invocation->options, "as-printed");
    if (as_printed && !tl_is_table_example(experiment))
        return TL_REFUSE(error, _("--as-printed is for the paper’s own example, the model "
                                  "“forced-decay” with its parameters unchanged."));
    g_auto(TlMethodTable) comparison = {0};
    tl_compare_methods(experiment, tl_view_state(experiment), as_printed, &comparison,
                       invocation->monitor);
    if (as_printed)
        tl_console_say("%s", tl_printed_table_explanation());
    if (comparison.theta != experiment->method.theta || comparison.step != experiment->method.step)
        tl_console_warn(_("The printed table has θ = 1 and h = 0.01, whatever else is set."));
    tl_invocation_write_table(invocation, comparison.table);
    if (comparison.stop)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, comparison.stop);
    return !comparison.stop;
}

const TlCommand tl_table_command = {
    .name = "table",
    .summary = N_("Compare three methods as the paper’s Table 1 does"),
    .details = N_("Writes the first state by the classical method and by NIM with 3 and 4 terms, "
                  "the true value and the errors, after 0 to 6 and 10 to 50 steps."),
    .operand = TL_OPERAND_MODEL,
    .options =
        (const TlOption[]){
            {"as-printed", NULL,
             N_("Read the forcing a step early, which gives the paper’s digits")},
            {0},
        },
    .run = run,
};
