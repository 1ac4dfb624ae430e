/* Actions that change what the window shows. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/widgets.h"
#include "app/sidebar/syntax-help.h"
#include "base/i18n.h"
#include "config.h"

/* The widths are for type of that size, and grow with larger type. */
enum {
    USUAL_FONT_PIXELS = 15,
    SIDEBAR_WIDTH = 290,
    EDITING_WIDTH = 430,
    PRESENTING_WIDTH = 310,
    LARGE_PRESENTING_WIDTH = 440,
    LARGE_SCREEN_WIDTH = 1500,
};

/* Of the screen, as the window fills it only some time after it is asked to. */
static bool has_large_screen(TlWindow *self) {
    GdkSurface *surface = gtk_native_get_surface(GTK_NATIVE(self));
    GdkMonitor *monitor =
        surface ? gdk_display_get_monitor_at_surface(gdk_surface_get_display(surface), surface)
                : NULL;
    GdkRectangle area = {0};
    if (monitor)
        gdk_monitor_get_geometry(monitor, &area);
    return area.width >= LARGE_SCREEN_WIDTH;
}

static void fit_sidebar(TlWindow *self) {
    const int width = tl_window_is_on(self, "edit")       ? EDITING_WIDTH
                      : !tl_window_is_on(self, "present") ? SIDEBAR_WIDTH
                      : has_large_screen(self)            ? LARGE_PRESENTING_WIDTH
                                                          : PRESENTING_WIDTH;
    const double growth =
        tl_font_pixels(gtk_widget_get_pango_context(GTK_WIDGET(self))) / USUAL_FONT_PIXELS;
    gtk_paned_set_position(self->paned, (int)(width * CLAMP(growth, 1, 1.3)));
    tl_window_arrange_sidebar(self);
}

static void change_edit(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    g_simple_action_set_state(action, parameter);
    /* Else GTK moves the focus from the hidden text to a field, where a stray key would type. */
    if (!g_variant_get_boolean(parameter) &&
        gtk_widget_get_state_flags(GTK_WIDGET(self->editor)) & GTK_STATE_FLAG_FOCUS_WITHIN)
        gtk_window_set_focus(GTK_WINDOW(self), NULL);
    fit_sidebar(self);
    tl_window_show_notice(self);
    if (g_variant_get_boolean(parameter))
        gtk_widget_grab_focus(GTK_WIDGET(self->editor));
}

static void change_present(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    const bool is_presenting = g_variant_get_boolean(parameter);
    g_simple_action_set_state(action, parameter);
    if (is_presenting)
        tl_window_set_state(self, "edit", g_variant_new_boolean(FALSE));
    (is_presenting ? gtk_window_fullscreen : gtk_window_unfullscreen)(GTK_WINDOW(self));
    tl_widget_set_css_class(window, "presenting", is_presenting);
    tl_widget_set_css_class(window, "large", is_presenting && has_large_screen(self));
    /* Else GTK moves the focus from the hidden button to a field, where a stray key would type. */
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    gtk_widget_set_visible(self->presenting_buttons, is_presenting);
    gtk_widget_set_visible(self->working_buttons, !is_presenting);
    tl_board_view_set_bold(self->board, is_presenting);
    fit_sidebar(self);
}

/* The explorer is the default, so a file need not name it. */
static void show_board(TlWindow *self, const TlBoard *board) {
    tl_session_set_view(self->session, "board", board == tl_boards()[0] ? NULL : board->name);
}

static void change_page(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    const TlPage page = (TlPage)g_variant_get_int32(parameter);
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        if ((*board)->page == page) {
            show_board(self, self->last_boards[page] ? self->last_boards[page] : *board);
            return;
        }
    }
}

static void change_board(TL_ACTION_PARAMETERS) {
    unsigned slots = 0;
    const TlBoard *board = tl_board_find(g_variant_get_string(parameter, NULL), &slots, NULL);
    if (board)
        show_board(window, board);
}

static void undo(TL_ACTION_PARAMETERS) {
    tl_session_undo(TL_WINDOW(window)->session, false);
}

static void redo(TL_ACTION_PARAMETERS) {
    tl_session_undo(TL_WINDOW(window)->session, true);
}

static void enlarge(TL_ACTION_PARAMETERS) {
    TlBoardView *board = TL_WINDOW(window)->board;
    tl_board_view_enlarge(
        board, tl_board_view_enlarged(board) ? NULL : g_variant_get_string(parameter, NULL));
}

static void step_back(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    if (tl_board_view_enlarged(self->board))
        tl_board_view_enlarge(self->board, NULL);
    else if (tl_window_is_on(self, "present"))
        g_action_group_activate_action(G_ACTION_GROUP(self), "present", NULL);
    else
        tl_solving_stop(self->solving);
}

static void restore_defaults(TL_ACTION_PARAMETERS) {
    tl_session_restore_defaults(TL_WINDOW(window)->session);
}

static void stop(TL_ACTION_PARAMETERS) {
    tl_solving_stop(TL_WINDOW(window)->solving);
}

static void restart(TL_ACTION_PARAMETERS) {
    tl_solving_restart(TL_WINDOW(window)->solving);
}

static void play(TL_ACTION_PARAMETERS) {
    tl_player_toggle(TL_WINDOW(window)->player);
}

static void show_syntax(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    if (!self->syntax_help)
        self->syntax_help = tl_syntax_help_new(GTK_WINDOW(self));
    gtk_window_present(self->syntax_help);
}

static void show_manual(TL_ACTION_PARAMETERS) {
    const char *path = tl_is_installed() ? TL_DOCDIR "/manual/index.html"
                                         : TL_BUILD_ROOT "/data/manual/index.html";
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        tl_show_file(window, path);
        return;
    }
    g_autofree char *body = g_strdup_printf(
        _("It belongs in “%s”, and is built where the program cmark-gfm is installed."), path);
    tl_alert(window, _("The Manual Is Not Installed"), body);
}

void tl_window_add_view_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "edit", .state = "false", .change_state = change_edit},
        {.name = "present", .state = "false", .change_state = change_present},
        {.name = "undo", .activate = undo},
        {.name = "redo", .activate = redo},
        {.name = "page", .parameter_type = "i", .state = "0", .change_state = change_page},
        {.name = "board", .parameter_type = "s", .state = "''", .change_state = change_board},
        {.name = "enlarge", .parameter_type = "s", .activate = enlarge},
        {.name = "step-back", .activate = step_back},
        {.name = "restore-defaults", .activate = restore_defaults},
        {.name = "stop", .activate = stop},
        {.name = "restart", .activate = restart},
        {.name = "play", .activate = play},
        {.name = "manual", .activate = show_manual},
        {.name = "syntax", .activate = show_syntax},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    g_signal_connect(self, "realize", G_CALLBACK(fit_sidebar), NULL);
}
