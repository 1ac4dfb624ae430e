#include "app/bars/switchers.h"

#include "app/common/widgets.h"
#include "base/i18n.h"

static const char *const page_titles[TL_PAGE_COUNT] = {
    [TL_PAGE_EXPLORE] = N_("Explore"),
    [TL_PAGE_ACCURACY] = N_("Accuracy"),
    [TL_PAGE_STABILITY] = N_("Stability"),
    [TL_PAGE_BIFURCATIONS] = N_("Bifurcations"),
};

static void add_button(GtkBox *box, const char *title, const char *action, GVariant *target) {
    GtkWidget *button = gtk_toggle_button_new_with_label(title);
    gtk_actionable_set_action_target_value(GTK_ACTIONABLE(button), target);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
    gtk_widget_set_focus_on_click(button, FALSE);
    gtk_widget_add_css_class(button, "flat");
    gtk_box_append(box, button);
}

void tl_page_switcher_fill(GtkBox *box) {
    for (int page = 0; page < TL_PAGE_COUNT; page++)
        add_button(box, _(page_titles[page]), "win.page", g_variant_new_int32(page));
}

static void show_boards(TlSession *session, unsigned changes G_GNUC_UNUSED, GtkBox *boards) {
    const TlPage page = tl_board_of(tl_session_experiment(session))->page;
    const char *title = page_titles[page];
    if (g_str_equal(gtk_widget_get_name(GTK_WIDGET(boards)), title))
        return;
    gtk_widget_set_name(GTK_WIDGET(boards), title);
    tl_box_clear(boards);
    size_t count = 0;
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        if ((*board)->page == page) {
            add_button(boards, _((*board)->title), "win.board",
                       g_variant_new_string((*board)->name));
            count++;
        }
    }
    gtk_widget_set_visible(GTK_WIDGET(boards), count > 1);
}

void tl_board_switcher_bind(GtkBox *boards, TlSession *session) {
    g_signal_connect_object(session, "changed", G_CALLBACK(show_boards), boards, G_CONNECT_DEFAULT);
    show_boards(session, TL_CHANGE_ALL, boards);
}
