/* Finds what in a view has no effect, so that a slip in a file is not passed over in silence. */
#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "boards/compare.h"
#include "boards/figure-keys.h"
#include "boards/list.h"

#include <string.h>

enum {
    MAX_COMPLAINTS = 5,
    MAX_CHOICES_NAMED = 12,
};

/* The controls of all boards, after those for the keys that they share. */
static GPtrArray *list_all_controls(const TlExperiment *experiment) {
    GPtrArray *controls = tl_controls_new();
    tl_controls_add(controls, TL_CONTROL_NUMBER, "transient", NULL, NULL);
    TlControl *compare = tl_controls_add(controls, TL_CONTROL_TEXT, TL_COMPARE_KEY, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) pinned = tl_pinned_runs(experiment, &error);
    compare->fault = error ? g_strdup(error->message) : NULL;
    TlControl *choice = tl_controls_add(controls, TL_CONTROL_CHOICE, "board", NULL, NULL);
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        tl_control_add_choice(choice, (*board)->name, (*board)->title);
        if ((*board)->list_controls)
            (*board)->list_controls(experiment, controls);
    }
    return controls;
}

static bool names_quantities(const TlModel *model, const TlControl *control, const char *value) {
    if (g_ptr_array_find_with_equal_func(control->choice_values, value, g_str_equal, NULL))
        return true;
    g_auto(GStrv) names = tl_list_items(value);
    for (size_t i = 0; names[i]; i++)
        if (tl_model_find_quantity(model, names[i]) == TL_NOT_FOUND)
            return false;
    return names[0] && (!names[1] || control->kind == TL_CONTROL_QUANTITIES);
}

static bool takes_value(const TlModel *model, const TlControl *control, const char *value) {
    double number = 0;
    switch (control->kind) {
    case TL_CONTROL_CHOICE:
        return g_ptr_array_find_with_equal_func(control->choice_values, value, g_str_equal, NULL);
    case TL_CONTROL_SWITCH:
        return g_str_equal(value, "yes") || g_str_equal(value, "no");
    case TL_CONTROL_NUMBER:
        return tl_number_parse(value, &number);
    case TL_CONTROL_QUANTITY:
    case TL_CONTROL_QUANTITIES:
        return names_quantities(model, control, value);
    case TL_CONTROL_BUTTON:
        return false;
    case TL_CONTROL_TEXT:
        break;
    }
    return true;
}

static char *describe_wrong_value(const TlControl *control, const char *value) {
    if (control->kind == TL_CONTROL_NUMBER)
        return g_strdup_printf(_("The view’s “%s = %s” is ignored: it must be a number."),
                               control->key, value);
    if (control->kind == TL_CONTROL_QUANTITY ||
        (control->kind == TL_CONTROL_QUANTITIES && control->choice_values->len == 0))
        return g_strdup_printf(
            _("The view’s “%s = %s” is ignored: the model has no such quantity."), control->key,
            value);
    g_autoptr(GString) choices = g_string_new(control->kind == TL_CONTROL_SWITCH ? "yes, no" : "");
    for (guint i = 0; i < MIN(control->choice_values->len, MAX_CHOICES_NAMED + 1); i++) {
        const char *choice = i < MAX_CHOICES_NAMED ? control->choice_values->pdata[i] : "…";
        g_string_append_printf(choices, "%s%s", choices->len > 0 ? ", " : "", choice);
    }
    return g_strdup_printf(_("The view’s “%s = %s” is ignored: the choices are %s."), control->key,
                           value, choices->str);
}

static char *check_zoom(const TlView *view, const char *key) {
    const char *slot = key + strlen("zoom.");
    unsigned slots = 0;
    TlBounds zoom;
    if (!tl_board_find(slot, &slots, NULL))
        return g_strdup_printf(_("The view’s “%s” is ignored: no plot is named “%s”."), key, slot);
    if (!tl_view_get_zoom(view, slot, &zoom))
        return g_strdup_printf(_("The view’s “%s” is ignored: write it as [left, right, bottom, "
                                 "top], each pair rising."),
                               key);
    return NULL;
}

static char *check_key(const TlExperiment *experiment, const char *key, const GPtrArray *controls) {
    const TlView *view = experiment->view;
    if (g_str_has_prefix(key, "zoom."))
        return check_zoom(view, key);
    const char *value = tl_view_get(view, key);
    if (tl_is_figure_key(key)) {
        const char *fault = tl_figure_key_fault(key, value);
        return fault ? g_strdup_printf(_("The view’s “%s” is ignored: %s."), key, fault) : NULL;
    }
    const TlControl *refusing = NULL;
    bool has_known_stem = false;
    for (guint i = 0; i < controls->len; i++) {
        const TlControl *control = controls->pdata[i];
        if (!g_str_has_prefix(key, control->key))
            continue;
        const char next = key[strlen(control->key)];
        has_known_stem |= next == '.' || next == '-';
        if (next == '\0' && control->fault)
            return g_strdup_printf(_("The view’s “%s” cannot be followed in full. %s"), key,
                                   control->fault);
        if (next == '\0' && takes_value(experiment->model, control, value))
            return NULL;
        if (next == '\0' && !refusing)
            refusing = control;
    }
    if (refusing)
        return describe_wrong_value(refusing, value);
    if (has_known_stem)
        return NULL;
    return g_strdup_printf(_("The view’s “%s” is ignored: no plot has such a setting."), key);
}

char *tl_view_warning(const TlExperiment *experiment) {
    const size_t key_count = tl_view_size(experiment->view);
    if (key_count == 0)
        return NULL;
    g_autoptr(GPtrArray) controls = list_all_controls(experiment);
    g_autoptr(GPtrArray) lines = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    for (size_t i = 0; i < key_count && lines->len < MAX_COMPLAINTS; i++) {
        char *line = check_key(experiment, tl_view_key(experiment->view, i), controls);
        if (line)
            g_ptr_array_add(lines, line);
    }
    return lines->len > 0 ? g_strjoinv("\n", (char **)lines->pdata) : NULL;
}
