#include "analysis/fit/fit.h"
#include "base/error.h"
#include "base/i18n.h"
#include "boards/free.h"
#include "boards/list.h"
#include "cli/command.h"
#include "cli/console.h"

#include <string.h>

static bool add_free(const TlModel *model, const char *name, GArray *free, GError **error) {
    TlSetting setting;
    if (!tl_setting_find(model, name, &setting, error))
        return false;
    if (setting.kind != TL_SETTING_PARAMETER)
        return TL_REFUSE(
            error, _("“%s” cannot be fitted: it is no parameter, constant or start value."), name);
    for (guint i = 0; i < free->len; i++)
        if (g_array_index(free, size_t, i) == setting.parameter)
            return true;
    g_array_append_val(free, setting.parameter);
    return true;
}

static bool read_free(const TlInvocation *invocation, GArray *free, GError **error) {
    for (const char *const *list = tl_options_texts(invocation->options, "free"); *list; list++) {
        g_auto(GStrv) names = tl_list_split(*list, ',');
        for (char **name = names; *name; name++)
            if (!add_free(invocation->experiment->model, *name, free, error))
                return false;
    }
    g_autoptr(GArray) ticked = tl_view_free_parameters(invocation->experiment);
    if (free->len == 0)
        g_array_append_vals(free, ticked->data, ticked->len);
    if (free->len == 0)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("Name the parameters to fit, as in --free a,tau."));
    return free->len > 0;
}

static char *estimates_to_csv(const TlModel *model, const TlFitResult *fit) {
    GString *csv = g_string_new("name,value,stderr\n");
    for (size_t j = 0; j < fit->count; j++) {
        const TlEstimate *estimate = &fit->estimates[j];
        tl_csv_append_text(csv, model->parameters[estimate->parameter].name);
        g_string_append_c(csv, ',');
        tl_csv_append_row(csv, (double[]){estimate->value, estimate->standard_error}, 2);
    }
    return g_string_free(csv, FALSE);
}

static bool run(TlInvocation *invocation, GError **error) {
    TlExperiment *experiment = invocation->experiment;
    g_autoptr(GArray) free = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_auto(TlFitResult) fit = {0};
    if (!read_free(invocation, free, error) ||
        !tl_fit(experiment, (const size_t *)free->data, free->len, &fit, NULL, invocation->monitor,
                error))
        return false;
    tl_console_say("%s", fit.summary);
    for (guint i = 0; i < fit.warnings->len; i++)
        tl_console_warn(fit.warnings->pdata[i]);
    for (size_t j = 0; j < fit.count; j++)
        experiment->parameters[fit.estimates[j].parameter] = fit.estimates[j].value;
    g_autofree char *csv = tl_options_has(invocation->options, "residuals")
                               ? tl_residuals_to_csv(experiment, invocation->monitor)
                               : estimates_to_csv(experiment->model, &fit);
    tl_output_write(invocation->output, csv, strlen(csv));
    return true;
}

const TlCommand tl_fit_command = {
    .name = "fit",
    .summary = N_("Fit parameters, delays and start values to measurements"),
    .details =
        N_("Writes name,value,stderr for the least-squares fit to the model's observe lines, "
           "within the sliders' ranges. The misfit and warnings go to standard error."),
    .operand = TL_OPERAND_MODEL,
    .options =
        (const TlOption[]){
            {"free", "NAME,…", N_("Fit these, such as a,tau,start.x")},
            {"residuals", NULL, N_("Write quantity,t,measured,model,residual instead")},
            {0},
        },
    .run = run,
};
