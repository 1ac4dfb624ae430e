/* Pinning runs for comparison, and the menu that lists them. */
#include "app/window/window-private.h"

#include "app/common/toast.h"
#include "base/i18n.h"
#include "boards/compare.h"

static char *describe(const TlExperiment *run, const TlExperiment *current) {
    return tl_describe_differences(run, &current, 1);
}

/* Beyond the last, if the current run is not pinned. */
static guint position_of_current(const GPtrArray *runs, const TlExperiment *current) {
    for (guint i = 0; i < runs->len; i++) {
        g_autofree char *differences = describe(runs->pdata[i], current);
        if (!differences)
            return i;
    }
    return runs->len;
}

static void store(TlWindow *self, const GPtrArray *runs) {
    g_autoptr(TlExperiment) changed = tl_experiment_copy(tl_session_experiment(self->session));
    tl_set_pinned_runs(changed, runs);
    tl_session_set_view(self->session, TL_COMPARE_KEY, tl_view_get(changed->view, TL_COMPARE_KEY));
}

static void toggle_pin(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    const TlExperiment *current = tl_session_experiment(self->session);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(current, NULL);
    const guint position = position_of_current(runs, current);
    if (position < runs->len)
        g_ptr_array_remove_index(runs, position);
    else if (runs->len < TL_MAX_PINNED)
        g_ptr_array_add(runs, tl_experiment_copy(current));
    else
        tl_toast(GTK_WIDGET(self->board), _("At most %d runs can be pinned."), TL_MAX_PINNED);
    store(self, runs);
}

/* −1 is all of them. */
static void unpin(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    g_autoptr(GPtrArray) runs = tl_pinned_runs(tl_session_experiment(self->session), NULL);
    const int position = g_variant_get_int32(parameter);
    if (position < 0)
        g_ptr_array_set_size(runs, 0);
    else if ((guint)position < runs->len)
        g_ptr_array_remove_index(runs, (guint)position);
    store(self, runs);
}

static void fill_menu(GtkMenuButton *button, gpointer window) {
    const TlExperiment *current = tl_session_experiment(TL_WINDOW(window)->session);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(current, NULL);
    g_autoptr(GMenu) menu = g_menu_new();
    for (guint i = 0; i < runs->len; i++) {
        g_autofree char *differences = describe(runs->pdata[i], current);
        g_autoptr(GString) label = g_string_new(NULL);
        g_string_printf(label, _("Unpin %s"), differences ? differences : _("the current run"));
        /* An underscore would be taken for a mnemonic. */
        g_string_replace(label, "_", "__", 0);
        g_autofree char *action = g_strdup_printf("win.unpin(%u)", i);
        g_menu_append(menu, label->str, action);
    }
    g_menu_append(menu, _("Unpin _All"), "win.unpin(-1)");
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void follow_session(TlWindow *self, unsigned changes) {
    if (!(changes & (TL_CHANGE_MODEL | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW)))
        return;
    const TlExperiment *current = tl_session_experiment(self->session);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(current, NULL);
    tl_window_set_state(self, "pin",
                        g_variant_new_boolean(position_of_current(runs, current) < runs->len));
    gtk_widget_set_visible(GTK_WIDGET(self->pins_button), runs->len > 0);
}

void tl_window_add_pin_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "pin", .state = "false", .change_state = toggle_pin},
        {.name = "unpin", .parameter_type = "i", .activate = unpin},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    gtk_menu_button_set_create_popup_func(self->pins_button, fill_menu, self, NULL);
    g_signal_connect_object(self->session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
}
