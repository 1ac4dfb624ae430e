/* The commands solve and error, which differ only in their columns. */
#include "analysis/error/rows.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"

#include <unistd.h>

static const uint64_t max_every = 1000000000000;

static const TlOption options[] = {
    {"every", "N", N_("Write only every Nth step, and the last")},
    {"at", "T1,T2,...", N_("Write only these times, in this order")},
    {0},
};

static bool add_time(const char *text, const TlExperiment *experiment, GArray *times,
                     GError **error) {
    double time = 0;
    if (!tl_option_parse_number("at", text, &time, error))
        return false;
    if (time < experiment->start || time > experiment->end) {
        g_set_error(
            error, TL_ERROR, TL_ERROR_OPTION,
            _("--at: %s lies outside the run, which goes from %s to %s. --to sets its end."), text,
            tl_number_exact(experiment->start).text, tl_number_exact(experiment->end).text);
        return false;
    }
    g_array_append_val(times, time);
    return true;
}

static bool read_times(const TlInvocation *invocation, GArray *times, GError **error) {
    for (const char *const *list = tl_options_texts(invocation->options, "at"); *list; list++) {
        g_auto(GStrv) texts = g_strsplit(*list, ",", 0);
        if (!texts[0])
            return add_time("", invocation->experiment, times, error);
        for (size_t i = 0; texts[i]; i++)
            if (!add_time(g_strstrip(texts[i]), invocation->experiment, times, error))
                return false;
    }
    return true;
}

static bool write_rows(TlInvocation *invocation, TlRowPlan plan, GError **error) {
    if (tl_options_has(invocation->options, "every") && tl_options_has(invocation->options, "at")) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("Give either --every or --at, not both."));
        return false;
    }
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    plan.every = 1;
    if (!tl_options_count(invocation->options, "every", 1, max_every, &plan.every, error) ||
        !read_times(invocation, times, error))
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
                  "the reference."),
    .options = options,
    .run = run_error,
};
