#include "analysis/lyapunov/lyapunov.h"
#include "analysis/error/pulse.h"
#include "analysis/lyapunov/tangent.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "cli/command.h"
#include "cli/console.h"

#include <math.h>

static const TlOption options[] = {
    {"count", "K", N_("How many exponents (default: 1)")},
    {"skip", "T", N_("Drop the run up to this time (default: the model’s transient, else half)")},
    {0},
};

static void say_uncertainty(size_t index, TlExponent exponent) {
    g_autofree char *text = NULL;
    if (isnan(exponent.value)) {
        text = g_strdup_printf(_("Exponent %s is lost in rounding, so its cell is empty. The "
                                 "model may have fewer at these settings."),
                               tl_number_count(index + 1).text);
        tl_console_warn(text);
    } else {
        tl_console_say(_("Exponent %s is %s ± %s."), tl_number_count(index + 1).text,
                       tl_number_shown(exponent.value, 4).text,
                       tl_number_shown(exponent.uncertainty, 2).text);
    }
    if (tl_exponent_is_made_by_step(exponent)) {
        text = g_strdup_printf(_("Exponent %s changes when the step is halved, so its sign is "
                                 "undecided. Use a smaller step."),
                               tl_number_count(index + 1).text);
        tl_console_warn(text);
    }
}

static void say_dimension(const TlExponent *exponents, size_t count) {
    const double dimension = tl_kaplan_yorke_dimension(exponents, count);
    if (!isnan(dimension))
        tl_console_say(_("The Kaplan–Yorke dimension is %s."), tl_number_shown(dimension, 4).text);
    else if (count > 1 && exponents[0].value > exponents[0].uncertainty)
        tl_console_say(
            _("The Kaplan–Yorke dimension needs enough exponents for their sum to be negative."));
}

static bool run_lyapunov(TlInvocation *invocation, GError **error) {
    uint64_t count = 1;
    double skip = tl_default_skip(invocation->experiment);
    if (!tl_options_count(invocation->options, "count", 1, TL_MAX_EXPONENTS, &count, error) ||
        !tl_options_number(invocation->options, "skip", &skip, error))
        return false;

    g_autofree char *pulse = tl_pulse_warning(invocation->experiment);
    tl_console_warn(pulse);
    TlExponent exponents[TL_MAX_EXPONENTS];
    const bool is_found = tl_lyapunov_exponents(invocation->experiment, skip, exponents, count,
                                                invocation->monitor, error);
    g_autoptr(TlTable) table = tl_table_new((const char *[]){"exponent", NULL});
    for (size_t i = 0; is_found && i < count; i++) {
        tl_table_add_row(table, &exponents[i].value);
        say_uncertainty(i, exponents[i]);
    }
    if (is_found)
        say_dimension(exponents, count);
    if (is_found || g_error_matches(*error, TL_ERROR, TL_ERROR_STOPPED))
        tl_invocation_write_table(invocation, table);
    return is_found;
}

const TlCommand tl_lyapunov_command = {
    .name = "lyapunov",
    .summary = N_("Write the leading Lyapunov exponents as CSV, largest first"),
    .details =
        N_("Their uncertainties, from the run’s length and a second run at h/2, go to\n"
           "standard error. So does the Kaplan–Yorke dimension, once their sum is negative."),
    .options = options,
    .run = run_lyapunov,
};
