/* The commands solve and error, which differ only in their columns. */
#include "analysis/error/rows.h"
#include "base/i18n.h"
#include "cli/console.h"
#include "cli/row-options.h"

#include <unistd.h>

static const TlOption options[] = {TL_ROW_OPTIONS, {0}};

static bool write_rows(TlInvocation *invocation, TlRowPlan plan, GError **error) {
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    plan.every = 1;
    if (!tl_read_row_options(invocation, &plan.every, times, error))
        return false;
    plan.times = (const double *)times->data;
    plan.time_count = times->len;

    /* Rows that scroll by are progress enough, and a bar would garble them. */
    const bool scrolls = plan.time_count == 0 && !invocation->output_path && isatty(STDOUT_FILENO);
    return tl_rows_write(invocation->experiment, &plan, invocation->output, tl_console_warn,
                         scrolls ? NULL : invocation->monitor, error);
}

static bool run_solve(TlInvocation *invocation, GError **error) {
    return write_rows(invocation, (TlRowPlan){.has_values = true}, error);
}

static bool run_error(TlInvocation *invocation, GError **error) {
    return write_rows(invocation, (TlRowPlan){.has_errors = true}, error);
}

const TlCommand tl_solve_command = {
    .name = "solve",
    .summary = N_("Write t, the states and the outputs as CSV"),
    .details = N_("A time between two steps reads the straight line between them. The reference\n"
                  "chooses its own steps; h only spaces its rows."),
    .options = options,
    .run = run_solve,
};

const TlCommand tl_error_command = {
    .name = "error",
    .summary = N_("Write t and the absolute error of each state as CSV"),
    .details = N_("The error is against the model’s exact solution where it has one, else against\n"
                  "the reference; with noise, against a step of h/100 on the same path."),
    .options = options,
    .run = run_error,
};
