#include "app/window/window-private.h"

#include "app/bars/bar-layout.h"
#include "app/bars/switchers.h"
#include "app/common/preferences.h"
#include "app/files/gallery-view.h"
#include "app/sidebar/equations.h"
#include "model/gallery.h"

G_DEFINE_FINAL_TYPE(TlWindow, tl_window, ADW_TYPE_APPLICATION_WINDOW)

static void follow_session(TlWindow *self, unsigned changes) {
    const TlExperiment *experiment = tl_session_experiment(self->session);
    const TlBoard *board = tl_board_of(experiment);
    self->last_boards[board->page] = board;
    tl_window_set_state(self, "page", g_variant_new_int32((int)board->page));
    tl_window_set_state(self, "board", g_variant_new_string(board->name));
    if (changes & TL_CHANGE_OPENED)
        tl_player_rewind(self->player);
    if (changes & TL_CHANGE_MODEL) {
        const char *about = experiment->model->about;
        tl_window_set_prose(self->about, about ? tl_gallery_translate(about) : "");
        tl_window_arrange_sidebar(self);
    }
    if (changes & (TL_CHANGE_TEXT | TL_CHANGE_DIAGNOSTICS)) {
        tl_window_show_title(self);
        tl_drafts_note_change(self->drafts);
    }
    tl_window_show_notice(self);
}

/* GtkPaned's own F6 works only from inside it, and can return to a list that has closed. */
static gboolean switch_pane(GtkWidget *widget, GVariant *arguments G_GNUC_UNUSED,
                            gpointer data G_GNUC_UNUSED) {
    TlWindow *self = TL_WINDOW(gtk_widget_get_root(widget));
    GtkWidget *const panes[] = {gtk_paned_get_end_child(self->paned), GTK_WIDGET(self->editor),
                                GTK_WIDGET(self->sliders)};
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    size_t next = 0;
    for (size_t i = 0; focus && i < G_N_ELEMENTS(panes); i++)
        if (gtk_widget_is_ancestor(focus, panes[i]))
            next = i + 1;
    if (GTK_IS_POPOVER(widget))
        gtk_popover_popdown(GTK_POPOVER(widget));
    for (size_t i = 0; i < G_N_ELEMENTS(panes); i++) {
        GtkWidget *pane = panes[(next + i) % G_N_ELEMENTS(panes)];
        if (gtk_widget_get_mapped(pane) && gtk_widget_child_focus(pane, GTK_DIR_TAB_FORWARD))
            break;
    }
    return TRUE;
}

static void listen_for_pane_key(GtkWidget *widget) {
    if (g_object_get_data(G_OBJECT(widget), "pane-key"))
        return;
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys),
        gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_F6, 0),
                         gtk_callback_action_new(switch_pane, NULL, NULL)));
    gtk_widget_add_controller(widget, keys);
    g_object_set_data(G_OBJECT(widget), "pane-key", keys);
}

/* GTK 4.8 can move the focus into a menu that has closed, where no key reaches the window. */
static void follow_focus(GtkWindow *window) {
    GtkWidget *focus = gtk_window_get_focus(window);
    GtkWidget *popover = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) : NULL;
    if (popover && !gtk_widget_get_visible(popover))
        gtk_window_set_focus(window, NULL);
    else if (popover)
        listen_for_pane_key(popover);
}

static bool fits_a_monitor(TlWindow *self, double width, double height) {
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self)));
    for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
        g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);
        GdkRectangle area;
        gdk_monitor_get_geometry(monitor, &area);
        if (width <= area.width && height <= area.height)
            return true;
    }
    return false;
}

static void restore_size(TlWindow *self) {
    const double width = tl_preference_number("window", "width", 1280);
    const double height = tl_preference_number("window", "height", 800);
    gtk_window_set_default_size(GTK_WINDOW(self), (int)CLAMP(width, 1, 16384),
                                (int)CLAMP(height, 1, 16384));
    if (tl_preference_number("window", "maximized", 0) == 0 && fits_a_monitor(self, width, height))
        return;
    /* Weston 10 disconnects a GTK window that is maximised before it is mapped. */
    if (g_str_equal(G_OBJECT_TYPE_NAME(gdk_display_get_default()), "GdkWaylandDisplay"))
        g_signal_connect(self, "map", G_CALLBACK(gtk_window_maximize), NULL);
    else
        gtk_window_maximize(GTK_WINDOW(self));
}

static void remember(TlWindow *self) {
    int width, height;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    tl_preference_set_number("window", "width", width);
    tl_preference_set_number("window", "height", height);
    tl_preference_set_number("window", "maximized", gtk_window_is_maximized(GTK_WINDOW(self)));
    tl_drafts_close(self->drafts);
}

static void close_for_good(TlWindow *self, const char *argument G_GNUC_UNUSED) {
    remember(self);
    gtk_window_destroy(GTK_WINDOW(self));
}

static gboolean tl_window_close_request(GtkWindow *window) {
    TlWindow *self = TL_WINDOW(window);
    const bool must_ask = tl_document_needs_saving(&self->document);
    if (must_ask)
        tl_window_after_saving(self, close_for_good, NULL);
    else
        remember(self);
    return must_ask;
}

static void tl_window_dispose(GObject *object) {
    TlWindow *self = TL_WINDOW(object);
    /* A field that loses the focus applies its text, which needs the rest of the window. */
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    g_clear_pointer(&self->exporter, tl_exporter_free);
    g_clear_pointer(&self->file_watch, tl_file_watch_free);
    g_clear_pointer(&self->drafts, tl_drafts_free);
    g_clear_pointer(&self->lesson, tl_lesson_free);
    g_clear_pointer(&self->pending_argument, g_free);
    tl_document_clear(&self->document);
    G_OBJECT_CLASS(tl_window_parent_class)->dispose(object);
    g_clear_object(&self->solving);
    g_clear_object(&self->session);
}

static void tl_window_class_init(TlWindowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_window_dispose;
    GTK_WINDOW_CLASS(class)->close_request = tl_window_close_request;
    const GType parts[] = {TL_TYPE_EDITOR,      TL_TYPE_SLIDER_PANEL, TL_TYPE_FIT_BAR,
                           TL_TYPE_CONTROL_BAR, TL_TYPE_BOARD_VIEW,   TL_TYPE_PLAYER,
                           TL_TYPE_STATUS_BAR,  TL_TYPE_GALLERY_VIEW};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, TlWindow, picker);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, more_button);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, pins_button);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, title);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, about);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, notice_label);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_menu);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, pages);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, boards);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, equations);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, paned);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, board_bar);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, notice);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, table_button);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, syntax_button);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, sidebar_heading);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, presenting_buttons);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, working_buttons);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, editor);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, sliders);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, fit);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, controls);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, board);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, player);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, status);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_card);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_name);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_place);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_title);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, lesson_text);
}

static void tl_window_init(TlWindow *self) {
    self->session = tl_session_new();
    self->solving = tl_solving_new(self->session);
    self->document.session = self->session;
    self->file_watch = tl_file_watch_new(self->session);
    self->drafts = tl_drafts_new(&self->document);
    self->exporter = tl_exporter_new(GTK_WINDOW(self));

    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_widget_set_layout_manager(self->board_bar, tl_bar_layout_new());
    tl_window_add_view_actions(self);
    tl_window_add_pin_actions(self);
    tl_window_add_save_actions(self);
    tl_window_add_open_actions(self);
    tl_window_add_data_actions(self);
    tl_window_add_export_actions(self);
    tl_window_add_lesson_actions(self);
    tl_page_switcher_fill(self->pages);
    tl_board_switcher_bind(self->boards, self->session);
    tl_equations_bind(self->equations, self->session);
    tl_editor_bind(self->editor, self->session);
    tl_fit_bar_bind(self->fit, self->session);
    tl_slider_panel_bind(self->sliders, self->session);
    tl_control_bar_bind(self->controls, self->session, self->more_button);
    tl_board_view_bind(self->board, self->session, self->solving);
    tl_player_bind(self->player, self->board);
    tl_status_bar_bind(self->status, self->solving);
    g_signal_connect_object(self->session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->solving, "status-changed", G_CALLBACK(tl_window_show_notice),
                            self, G_CONNECT_SWAPPED);
    listen_for_pane_key(GTK_WIDGET(self));
    g_signal_connect(self, "notify::focus-widget", G_CALLBACK(follow_focus), NULL);
}

TlWindow *tl_window_new(GtkApplication *application, const char *path) {
    TlWindow *self = g_object_new(TL_TYPE_WINDOW, "application", application, NULL);
    /* No sooner: constructing the window resets whether it is maximised. */
    restore_size(self);
    tl_window_start(self, path);
    return self;
}
