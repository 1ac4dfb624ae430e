/* Actions that change what the window shows. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/font.h"
#include "app/sidebar/syntax-help.h"
#include "base/i18n.h"
#include "config.h"

/* The widths are for type of that size, and grow with larger type. */
enum {
    USUAL_FONT_PIXELS = 15,
    SIDEBAR_WIDTH = 290,
    EDITING_WIDTH = 430,
    PRESENTING_WIDTH = 340,
};

static void fit_sidebar(TlWindow *self) {
    const int width = tl_window_is_on(self, "edit")      ? EDITING_WIDTH
                      : tl_window_is_on(self, "present") ? PRESENTING_WIDTH
                                                         : SIDEBAR_WIDTH;
    const double growth = tl_font_pixels(GTK_WIDGET(self)) / USUAL_FONT_PIXELS;
    gtk_paned_set_position(self->paned, (int)(width * CLAMP(growth, 1, 1.3)));
    tl_window_arrange_sidebar(self);
}

static void change_edit(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    g_simple_action_set_state(action, parameter);
    /* Else GTK hands it from the hidden text to a field, where a stray key would type. */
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
    (is_presenting ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self),
                                                                             "presenting");
    /* Else GTK hands it from the hidden button to a field, where a stray key would type. */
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

/* Not the application's accelerators, which would take these keys from the editor. */
static void add_undo_keys(TlWindow *self) {
    static const char *const keys[][2] = {{"<Control>z", "win.undo"},
                                          {"<Control><Shift>z|<Control>y", "win.redo"}};
    GtkEventController *controller = gtk_shortcut_controller_new();
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(controller),
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys[i][0]),
                             gtk_named_action_new(keys[i][1])));
    gtk_widget_add_controller(GTK_WIDGET(self), controller);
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
    add_undo_keys(self);
    g_signal_connect(self, "realize", G_CALLBACK(fit_sidebar), NULL);
}
