/* The view keys of the Explore board, as controls. */
#include "base/i18n.h"
#include "boards/explore/explorer.h"
#include "boards/explore/field.h"
#include "boards/free.h"
#include "boards/list.h"

enum {
    MOST_TICKED_QUANTITIES = 60,
    MOST_LISTED_STATES = 200,
};

static void add_wave_control(const TlExperiment *experiment, const TlTraced *traced,
                             GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const char *names[TL_MAX_WAVES + 1] = {0};
    for (size_t i = 0; i < traced->wave_count; i++)
        names[i] = model->quantities[traced->waves[i]].name;
    g_autofree char *value = tl_list_text(names);
    TlControl *control =
        tl_controls_add(controls, TL_CONTROL_QUANTITIES, "wave", _("Waveform"), value);
    for (size_t i = 0; model->quantity_count <= MOST_TICKED_QUANTITIES && i < model->quantity_count;
         i++)
        tl_control_add_choice(control, model->quantities[i].name, model->quantities[i].symbol);
    if (control->choice_values->len == 0)
        control->hint = g_strdup(_("quantities"));
    g_auto(GStrv) wanted = tl_list_items(tl_view_get(experiment->view, "wave"));
    if (g_strv_length(wanted) > TL_MAX_WAVES)
        control->fault =
            g_strdup_printf(_("The waveform shows at most %d quantities."), TL_MAX_WAVES);
}

static void add_depth_control(const TlExperiment *experiment, const TlTraced *traced,
                              GPtrArray *controls) {
    const TlModel *model = experiment->model;
    TlControl *control = tl_controls_add_quantity(controls, "depth", _("Depth"), model,
                                                  model->quantity_count, traced->axes[2]);
    control->hint = g_strdup(control->kind == TL_CONTROL_CHOICE
                                 ? _("A third axis, which turns when it is dragged")
                                 : _("none"));
    control->rescales = "phase";
    if (traced->axis_count < 3)
        g_clear_pointer(&control->value, g_free);
    if (control->kind != TL_CONTROL_CHOICE)
        return;
    /* Choosing the empty value takes the key away. */
    control->value = control->value ? control->value : g_strdup("");
    g_ptr_array_insert(control->choice_values, 0, g_strdup(""));
    g_ptr_array_insert(control->choice_labels, 0, g_strdup("–"));
    g_autofree char *embedding = tl_embedding_name(model);
    if (embedding) {
        const bool is_chosen = traced->embedded_delay != TL_NOT_FOUND;
        const char *name = is_chosen ? tl_view_get(experiment->view, "depth") : embedding;
        g_ptr_array_insert(control->choice_values, 1, g_strdup(name));
        g_ptr_array_insert(control->choice_labels, 1, tl_embedding_symbol(model));
        if (is_chosen) {
            g_free(control->value);
            control->value = g_strdup(name);
        }
    } else if (model->quantity_count < 3) {
        control->place = TL_PLACE_NONE;
    }
}

static void add_error_control(const TlModel *model, TlMeasured measured, GPtrArray *controls) {
    const char *value = measured.count > 1 ? TL_ALL_STATES : model->states[measured.first].name;
    const bool is_listed = model->state_count <= MOST_LISTED_STATES;
    TlControl *control = tl_controls_add(
        controls, is_listed ? TL_CONTROL_CHOICE : TL_CONTROL_QUANTITY, "error", _("Error"), value);
    control->place = TL_PLACE_MENU;
    for (size_t i = 0; is_listed && i < model->state_count; i++)
        tl_control_add_choice(control, model->quantities[i].name, model->quantities[i].symbol);
    if (model->state_count > 1)
        tl_control_add_choice(control, TL_ALL_STATES, _("largest"));
}

static void add_switches(const TlExperiment *experiment, const TlSelection *selection,
                         GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const struct {
        const char *key, *label, *hint;
        bool is_on;
        TlControlPlace place;
    } switches[] = {
        {"all-errors", _("All errors"),
         _("Compute the reference and the other methods too, however long they take"),
         !selection->spares_errors, selection->has_costly_errors ? TL_PLACE_BAR : TL_PLACE_NONE},
        {"log", _("Logarithmic waveform"), NULL, selection->is_log, TL_PLACE_MENU},
        {"history", _("History"), _("Draw the history before the start"), selection->shows_history,
         model->delay_count > 0 ? TL_PLACE_MENU : TL_PLACE_NONE},
        {"equilibria", _("Equilibria"), _("Mark them in the portrait, filled when stable"),
         selection->shows_equilibria, TL_PLACE_MENU},
        {"field", _("Nullclines and directions"), NULL, selection->shows_field,
         tl_has_field(experiment, &selection->traced) ? TL_PLACE_MENU : TL_PLACE_NONE},
        {"peaks", _("Error envelope"),
         _("Draw the envelope of an error that oscillates too densely to be read"),
         selection->shows_envelope, TL_PLACE_MENU},
        {"signed", _("Signed error"), _("The computed minus the true solution, on a linear axis"),
         selection->is_signed, TL_PLACE_MENU},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
        TlControl *control = tl_controls_add(controls, TL_CONTROL_SWITCH, switches[i].key,
                                             switches[i].label, switches[i].is_on ? "yes" : "no");
        control->hint = g_strdup(switches[i].hint);
        control->place = switches[i].place;
        control->rescales = g_str_equal(control->key, "log")      ? "waveform"
                            : g_str_equal(control->key, "signed") ? "error"
                                                                  : NULL;
    }
}

static TlControl *add_key(GPtrArray *controls, TlControlKind kind, const char *key) {
    TlControl *control = tl_controls_add(controls, kind, key, key, NULL);
    control->place = TL_PLACE_NONE;
    return control;
}

void tl_explore_list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const TlSelection selection = tl_selection_of(experiment);
    const TlTraced *traced = &selection.traced;
    add_wave_control(experiment, traced, controls);
    tl_controls_add_quantity(controls, "across", _("Horizontal"), model, model->quantity_count,
                             traced->axes[0]);
    tl_controls_add_quantity(controls, "up", _("Vertical"), model, model->quantity_count,
                             traced->axes[1]);
    add_depth_control(experiment, traced, controls);
    tl_band_list_controls(experiment, controls);
    add_error_control(model, selection.measured, controls);
    add_switches(experiment, &selection, controls);
    tl_space_list_control(experiment, controls);
    add_key(controls, TL_CONTROL_NUMBER, "turn");
    add_key(controls, TL_CONTROL_NUMBER, "tilt");
    add_key(controls, TL_CONTROL_TEXT, "hide");
    add_key(controls, TL_CONTROL_TEXT, TL_FREE_KEY);
    add_key(controls, TL_CONTROL_TEXT, TL_ORBITS_KEY)->fault = tl_starts_fault(experiment);
}
