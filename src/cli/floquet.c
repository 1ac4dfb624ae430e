#include "analysis/continuation/multipliers.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"

static bool run(TlInvocation *invocation, GError **error) {
    g_auto(TlMultipliers) multipliers = {0};
    if (!tl_multipliers_of_run(invocation->experiment, &multipliers, invocation->monitor, error))
        return false;
    g_autofree char *verdict = tl_multipliers_describe(&multipliers);
    tl_console_say(_("The period is %s. %s"), tl_number_shown(multipliers.period, 10).text,
                   verdict);
    tl_invocation_write_table(invocation, multipliers.table);
    return true;
}

const TlCommand tl_floquet_command = {
    .name = "floquet",
    .summary = N_("Find the Floquet multipliers of the orbit that the run approaches"),
    .details =
        N_("Writes period,re,im, largest first and without the trivial multiplier. A forced\n"
           "equation has those of its periodic solution, stable or not. The verdict and its\n"
           "accuracy go to standard error."),
    .operand = TL_OPERAND_MODEL,
    .run = run,
};
