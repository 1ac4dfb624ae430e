#include "app/bars/tick-list.h"

#include "app/common/widgets.h"
#include "boards/list.h"

enum {
    MAX_LABEL_CHARACTERS = 14,
    MAX_HEIGHT = 420,
};

typedef struct {
    GPtrArray *ticks; /* of GtkCheckButton, by choice */
    void (*changed)(GtkWidget *list, gpointer data);
    gpointer data;
} Ticks;

static Ticks *ticks_of(GtkWidget *list) {
    return g_object_get_data(G_OBJECT(list), "ticks");
}

static void free_ticks(gpointer data) {
    g_ptr_array_unref(((Ticks *)data)->ticks);
    g_free(data);
}

static void on_toggled(GtkWidget *list) {
    ticks_of(list)->changed(list, ticks_of(list)->data);
}

GtkWidget *tl_tick_list_new(const TlControl *control,
                            void (*changed)(GtkWidget *list, gpointer data), gpointer data) {
    GtkWidget *list = gtk_menu_button_new(), *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    Ticks *ticks = g_new(Ticks, 1);
    *ticks = (Ticks){g_ptr_array_new(), changed, data};
    g_object_set_data_full(G_OBJECT(list), "ticks", ticks, free_ticks);
    for (guint i = 0; i < control->choice_labels->len; i++) {
        GtkWidget *tick = gtk_check_button_new_with_label(control->choice_labels->pdata[i]);
        g_signal_connect_swapped(tick, "toggled", G_CALLBACK(on_toggled), list);
        gtk_box_append(GTK_BOX(box), tick);
        g_ptr_array_add(ticks->ticks, tick);
    }
    GtkWidget *scroller =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", box, "hscrollbar-policy", GTK_POLICY_NEVER,
                     "propagate-natural-height", TRUE, "max-content-height", MAX_HEIGHT, NULL);
    gtk_menu_button_set_popover(GTK_MENU_BUTTON(list),
                                g_object_new(GTK_TYPE_POPOVER, "child", scroller, NULL));
    return list;
}

char *tl_tick_list_value(GtkWidget *list, const TlControl *control) {
    g_auto(GStrv) before = tl_list_items(control->value);
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (size_t i = 0; before[i]; i++)
        g_ptr_array_add(names, before[i]);
    for (guint i = 0; i < control->choice_values->len; i++) {
        guint position = 0;
        const bool was_ticked = g_ptr_array_find_with_equal_func(
            names, control->choice_values->pdata[i], g_str_equal, &position);
        const bool is_ticked = gtk_check_button_get_active(ticks_of(list)->ticks->pdata[i]);
        if (is_ticked && !was_ticked)
            g_ptr_array_add(names, control->choice_values->pdata[i]);
        else if (was_ticked && !is_ticked)
            g_ptr_array_remove_index(names, position);
    }
    /* With none ticked, the last stays on show until another takes its place. */
    return names->len > 0 ? tl_list_text((const char *const *)names->pdata)
                          : g_strdup(control->value);
}

void tl_tick_list_show(GtkWidget *list, const TlControl *control) {
    g_auto(GStrv) names = tl_list_items(control->value);
    g_autoptr(GString) label = g_string_new(NULL);
    for (guint i = 0; i < control->choice_values->len; i++) {
        const bool is_ticked =
            g_strv_contains((const char *const *)names, control->choice_values->pdata[i]);
        gtk_check_button_set_active(ticks_of(list)->ticks->pdata[i], is_ticked);
        if (is_ticked)
            g_string_append_printf(label, "%s%s", label->len > 0 ? ", " : "",
                                   (const char *)control->choice_labels->pdata[i]);
    }
    g_autofree char *shown = tl_label_shorten(label->str, MAX_LABEL_CHARACTERS);
    if (g_strcmp0(gtk_menu_button_get_label(GTK_MENU_BUTTON(list)), shown) != 0)
        gtk_menu_button_set_label(GTK_MENU_BUTTON(list), shown);
}
