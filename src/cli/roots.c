#include "analysis/stability/roots.h"
#include "analysis/stability/equilibrium.h"
#include "base/i18n.h"
#include "cli/command.h"
#include "cli/console.h"

static bool run(TlInvocation *invocation, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    g_autofree double *near = NULL;
    if (!tl_invocation_read_near(invocation, &near, error))
        return false;
    g_autoptr(TlTable) equilibria =
        tl_find_equilibria(experiment, near, TL_EQUILIBRIA_FULL_WORK, invocation->monitor, error);
    if (!equilibria)
        return false;
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(equilibria, 0));
    g_auto(TlRoots) roots = {0};
    if (!tl_find_roots(system, TL_ROOTS_FULL_WORK, &roots, invocation->monitor, error))
        return false;

    g_autofree char *verdict = tl_roots_describe(&roots);
    for (size_t i = 0; i < equilibria->row_count; i++) {
        g_autofree char *point =
            tl_equilibrium_describe(experiment->model, tl_table_row(equilibria, i));
        if (i == 0)
            tl_console_say(_("The equilibrium is %s. %s"), point, verdict);
        else
            tl_console_say(_("Another, which --near can pick, is %s."), point);
    }
    g_autofree char *warning = tl_roots_warning(&roots);
    tl_console_warn(warning);
    tl_invocation_write_table(invocation, roots.table);
    return true;
}

const TlCommand tl_roots_command = {
    .name = "roots",
    .summary = N_("Find an equilibrium and its rightmost characteristic roots"),
    .details = N_("Writes re,im, rightmost first, for the equilibrium nearest to the later half of "
                  "the run. The equilibrium and the verdict go to standard error."),
    .operand = TL_OPERAND_MODEL,
    .options =
        (const TlOption[]){
            {"near", "NAME=VALUE",
             N_("Start Newton’s method with this value of a state (repeatable)")},
            {0},
        },
    .run = run,
};
