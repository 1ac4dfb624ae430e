#include "analysis/continuation/continuation.h"
#include "analysis/continuation/extrema.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/console.h"

#include <math.h>

static const TlOption options[] = {
    {"over", "NAME=LO:HI", N_("A parameter and its range; twice for curves of bifurcations")},
    {"points", NULL, N_("Write only the bifurcations")},
    {"var", "NAME", N_("The quantity whose min and max are written (default: the first state)")},
    {0},
};

static bool read_range(const TlModel *model, const char *text, TlParameterRange *range,
                       GError **error) {
    double low = 0, high = 0;
    g_autofree char *name = tl_option_parse_over(text, 0, &low, &high, NULL, error);
    TlSetting setting;
    return name && tl_setting_find(model, name, &setting, error) &&
           tl_parameter_range_of(model, setting, low, high, range, error);
}

static void append_number(GString *csv, double value) {
    g_string_append_printf(csv, "%s,", isnan(value) ? "" : tl_number_exact(value).text);
}

/* The parameters and the period. */
static void append_place(GString *csv, const TlEquations *equations, const TlCurvePoint *point) {
    for (size_t i = 0; i < equations->range_count; i++)
        append_number(csv, point->profile->parameters[i]);
    append_number(csv, tl_curve_point_period(point));
}

static void end_row(GString *csv) {
    csv->str[csv->len - 1] = '\n';
}

static void append_header(GString *csv, const TlEquations *equations, const char *before,
                          const char *after) {
    g_string_append(csv, before);
    for (size_t i = 0; i < equations->range_count; i++) {
        const TlParameter *parameters = equations->experiment->model->parameters;
        tl_csv_append_text(csv, parameters[equations->ranges[i].parameter].name);
        g_string_append_c(csv, ',');
    }
    g_string_append_printf(csv, "period%s\n", after);
}

static void append_points(GString *csv, const TlContinuation *continuation) {
    const TlEquations *equations = tl_continuation_equations(continuation);
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    append_header(csv, equations, "type,", "");
    for (guint i = 0; i < points->len; i++) {
        g_string_append_printf(csv, "%s,", tl_curve_point_type_name(points->pdata[i]));
        append_place(csv, equations, points->pdata[i]);
        end_row(csv);
    }
}

static void append_solution(GString *csv, const TlObservable *observable,
                            const TlCurvePoint *point) {
    for (int sign = -1; sign <= 1; sign += 2) {
        g_autoptr(GArray) extrema = tl_observable_extrema(observable, point->profile, sign);
        append_number(csv, g_array_index(extrema, double, 0));
    }
    append_number(csv, point->is_decided ? (double)point->unstable : NAN);
}

/* Bifurcations have no stability of their own to write, and are left to --points. */
static void append_branches(GString *csv, const TlContinuation *continuation, size_t quantity) {
    const TlEquations *equations = tl_continuation_equations(continuation);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    const bool has_curves = equations->range_count > 1;
    g_auto(TlObservable) observable = tl_observable_of(equations, quantity);
    append_header(csv, equations, has_curves ? "curve,type," : "branch,kind,",
                  has_curves ? "" : ",min,max,unstable");
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        for (guint k = 0; k < branch->points->len; k++) {
            const TlCurvePoint *point = tl_branch_point(branch, k);
            if (point->type != branch->type || !point->tangents[1])
                continue;
            g_string_append_printf(csv, "%u,%s,", i + 1,
                                   has_curves ? tl_curve_point_type_name(point)
                                   : tl_curve_point_is_orbit(point) ? "orbit"
                                                                    : "equilibrium");
            append_place(csv, equations, point);
            if (!has_curves)
                append_solution(csv, &observable, point);
            end_row(csv);
        }
    }
}

static bool run(TlInvocation *invocation, GError **error) {
    const TlModel *model = invocation->experiment->model;
    const char *const *texts = tl_options_texts(invocation->options, "over");
    TlParameterRange ranges[2];
    const size_t count = g_strv_length((char **)texts);
    if (count == 0 || count > G_N_ELEMENTS(ranges))
        return TL_REFUSE(error, _("Give --over NAME=LO:HI once or twice."));
    for (size_t i = 0; i < count; i++)
        if (!read_range(model, texts[i], &ranges[i], error))
            return false;
    size_t quantity = 0;
    if (!tl_invocation_read_var(invocation, &quantity, error))
        return false;

    g_autoptr(TlContinuation) continuation =
        tl_continuation_new(invocation->experiment, ranges, count, error);
    if (!continuation)
        return false;
    if (!tl_continuation_run(continuation, TL_CONTINUE_ALL, invocation->monitor))
        return tl_set_cancelled(error);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    for (guint i = 0; i < branches->len; i++) {
        g_autofree char *text =
            tl_branch_describe(branches->pdata[i], i, tl_continuation_equations(continuation));
        tl_console_say("%s", text);
    }
    g_autofree char *warning = tl_continuation_warning(continuation);
    tl_console_warn(warning);

    g_autoptr(GString) csv = g_string_new(NULL);
    if (tl_options_has(invocation->options, "points"))
        append_points(csv, continuation);
    else
        append_branches(csv, continuation, quantity);
    tl_output_write(invocation->output, csv->str, csv->len);
    return true;
}

const TlCommand tl_continue_command = {
    .name = "continue",
    .summary = N_("Follow equilibria and periodic orbits, and locate their bifurcations"),
    .details =
        N_("Writes branch,kind,NAME,period,min,max,unstable, where the last counts the unstable\n"
           "roots or multipliers and is empty if that is undecided. With --points it writes\n"
           "type,NAME,period, and with --over twice curve,type,NAME1,NAME2,period. Why each\n"
           "branch ends goes to standard error."),
    .operand = TL_OPERAND_MODEL,
    .options = options,
    .run = run,
};
