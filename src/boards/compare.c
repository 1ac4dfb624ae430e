#include "boards/compare.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/list.h"

enum {
    MAX_NAMED_DIFFERENCES = 3,
};

static const char method_name[] = "method";

static bool assign(TlExperiment *run, char *assignment, GError **error) {
    const char *text = tl_split_assignment(assignment);
    if (!text)
        return TL_REFUSE(
            error, _("“%s” should have the form NAME = VALUE, with a decimal point in numbers."),
            assignment);
    const bool is_method = g_str_equal(assignment, method_name);
    if (is_method && tl_method_kind_parse(text, &run->method.kind))
        return true;
    double value = 0;
    if (!tl_number_parse(text, &value))
        return TL_REFUSE(error,
                         is_method ? _("“%s” is not nim, implicit or reference.")
                                   : _("“%s” is not a number."),
                         text);
    TlSetting setting;
    if (!tl_setting_find(run->model, assignment, &setting, error) ||
        !tl_setting_check(run->model, setting, value, error))
        return false;
    tl_setting_set(run, setting, value);
    return true;
}

bool tl_apply_settings(TlExperiment *experiment, const char *list, GError **error) {
    g_auto(GStrv) assignments = tl_list_split(list, ',');
    for (size_t i = 0; assignments[i]; i++)
        if (!assign(experiment, assignments[i], error))
            return false;
    return true;
}

static TlExperiment *read_run(const TlExperiment *experiment, const char *text, GError **error) {
    g_autoptr(TlExperiment) run = tl_experiment_copy(experiment);
    tl_view_set(run->view, TL_COMPARE_KEY, NULL);
    return tl_apply_settings(run, text, error) && tl_experiment_check(run, error)
               ? g_steal_pointer(&run)
               : NULL;
}

GPtrArray *tl_pinned_runs(const TlExperiment *experiment, GError **error) {
    GPtrArray *runs = g_ptr_array_new_with_free_func((GDestroyNotify)tl_experiment_free);
    g_auto(GStrv) texts = tl_list_split(tl_view_get(experiment->view, TL_COMPARE_KEY), ';');
    for (size_t i = 0; texts[i]; i++) {
        if (i == TL_MAX_PINNED) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("At most %d runs can be pinned."),
                        TL_MAX_PINNED);
            break;
        }
        TlExperiment *run = read_run(experiment, texts[i], error);
        if (!run)
            break;
        g_ptr_array_add(runs, run);
    }
    return runs;
}

/* The parameters and then the method's numbers. A pinned run ends with the current one. False
 * beyond the last. */
static bool nth_setting(const TlModel *model, size_t position, TlSetting *setting) {
    if (position < model->parameter_count) {
        *setting = (TlSetting){TL_SETTING_PARAMETER, position};
        return true;
    }
    *setting =
        (TlSetting){(TlSettingKind)(TL_SETTING_THETA + position - model->parameter_count), 0};
    return setting->kind != TL_SETTING_END;
}

/* The value that `run` has for a setting of `current`; the latter's own if it has no such. */
static double value_in(const TlExperiment *run, const TlExperiment *current, TlSetting setting) {
    if (setting.kind != TL_SETTING_PARAMETER)
        return tl_setting_get(run, setting);
    const char *name = tl_setting_name(current->model, setting);
    size_t index = setting.parameter;
    if (index >= run->model->parameter_count ||
        !g_str_equal(run->model->parameters[index].name, name))
        index = tl_model_find_parameter(run->model, name);
    return index == TL_NOT_FOUND ? tl_setting_get(current, setting) : run->parameters[index];
}

static void write_run(GString *text, const TlExperiment *run, const TlExperiment *current) {
    const size_t start = text->len;
    TlSetting setting;
    for (size_t i = 0; nth_setting(current->model, i, &setting); i++) {
        const double value = value_in(run, current, setting);
        if (value != tl_setting_get(current, setting))
            g_string_append_printf(text, "%s%s = %s", text->len > start ? ", " : "",
                                   tl_setting_name(current->model, setting),
                                   tl_number_exact(value).text);
    }
    const char *method = tl_method_kind_name(run->method.kind);
    /* One that differs in nothing yet still needs an entry. */
    if (text->len == start || !g_str_equal(method, tl_method_kind_name(current->method.kind)))
        g_string_append_printf(text, "%s%s = %s", text->len > start ? ", " : "", method_name,
                               method);
}

void tl_set_pinned_runs(TlExperiment *experiment, const GPtrArray *runs) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < runs->len; i++)
        write_run(g_string_append(text, i > 0 ? "; " : ""), runs->pdata[i], experiment);
    tl_view_set(experiment->view, TL_COMPARE_KEY, runs->len > 0 ? text->str : NULL);
}

void tl_carry_pinned_runs(const TlExperiment *before, TlExperiment *after) {
    const char *text = tl_view_get(before->view, TL_COMPARE_KEY);
    if (!text || g_strcmp0(text, tl_view_get(after->view, TL_COMPARE_KEY)) != 0)
        return;
    /* An edit that moves no setting must not rewrite the line that the user is typing. */
    g_autoptr(GString) moved = g_string_new(NULL);
    g_autoptr(GString) unmoved = g_string_new(NULL);
    write_run(moved, before, after);
    write_run(unmoved, after, after);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) runs = tl_pinned_runs(before, &error);
    if (!error && !g_string_equal(moved, unmoved))
        tl_set_pinned_runs(after, runs);
}

char *tl_describe_differences(const TlExperiment *run, const TlExperiment *const *others,
                              size_t other_count) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (size_t i = 0; i < other_count && parts->len == 0; i++)
        if (!tl_method_same_formula(&run->method, &others[i]->method))
            g_ptr_array_add(parts, tl_method_label(&run->method));
    TlSetting setting;
    for (size_t i = 0; parts->len <= MAX_NAMED_DIFFERENCES && nth_setting(run->model, i, &setting);
         i++) {
        const double value = tl_setting_get(run, setting);
        bool differs = false;
        for (size_t j = 0; j < other_count && setting.kind != TL_SETTING_TERMS; j++)
            differs |= value_in(others[j], run, setting) != value;
        if (differs)
            g_ptr_array_add(parts,
                            parts->len == MAX_NAMED_DIFFERENCES
                                ? g_strdup("…")
                                : g_strdup_printf("%s = %s", tl_setting_symbol(run->model, setting),
                                                  tl_number_shown(value, 6).text));
    }
    return parts->len > 0 ? g_strjoinv(", ", (char **)parts->pdata) : NULL;
}
