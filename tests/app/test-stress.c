/* A seeded storm of what a user can do. Warnings are fatal. TL_SEED gives another storm. */
#include "app/driver.h"

#include "app/data/data-dialog.h"
#include "app/export/export-dialog.h"
#include "app/sidebar/slider.h"
#include "boards/bifurcations/branches.h"
#include "engine/cache.h"
#include "model/gallery.h"

#include <malloc.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define ALLOCATED_BYTES __sanitizer_get_current_allocated_bytes()
size_t __sanitizer_get_current_allocated_bytes(void);
#else
#define ALLOCATED_BYTES (mallinfo2().uordblks + mallinfo2().hblkhd)
#endif

enum {
    MOVES_IN_A_ROUND = 1000
};

static GRand *dice;
/* How often the moves that can come to nothing have begun their work. */
static int fit_count, continuation_count, animation_count, fix_count, table_count;

static int roll(size_t sides) {
    return g_rand_int_range(dice, 0, (gint32)sides);
}

static gpointer pick(gpointer root, GType type) {
    g_autoptr(GPtrArray) found = tl_driver_find_all(root, type);
    return found->len > 0 ? found->pdata[roll(found->len)] : NULL;
}

static void move_slider(TlWindow *window) {
    gtk_range_set_value(pick(window->sliders, GTK_TYPE_SCALE), g_rand_double(dice));
}

static void type_number(TlWindow *window) {
    static const char *const texts[] = {"0",     "1",      "-1", "0,5", "1e-300",
                                        "1e300", "-1e308", "7",  "x",   ""};
    tl_driver_enter(window, tl_slider_name(pick(window->sliders, TL_TYPE_SLIDER)),
                    texts[roll(G_N_ELEMENTS(texts))]);
}

static void edit_text(TlWindow *window) {
    static const char *const scraps[] = {"1",           "-",
                                         "x",           "(",
                                         "^2",          "*t",
                                         "\n",          "#",
                                         "τ",           "/0",
                                         "e9",          "\nparam q = 2\n",
                                         "'",           "[1]",
                                         "\\tau ",      "\nat 1: stop\n",
                                         "\nnoise w\n", " for i = 1..3"};
    GtkTextBuffer *buffer = tl_driver_buffer(window);
    GtkTextIter place;
    gtk_text_buffer_get_iter_at_offset(buffer, &place,
                                       roll(gtk_text_buffer_get_char_count(buffer) + 1));
    const int kind = roll(4);
    if (kind == 0)
        gtk_text_buffer_insert(buffer, &place, scraps[roll(G_N_ELEMENTS(scraps))], -1);
    else if (kind == 1)
        gtk_text_buffer_backspace(buffer, &place, TRUE, TRUE);
    else if (gtk_text_buffer_get_can_undo(buffer))
        gtk_text_buffer_undo(buffer);
}

/* As one comes from a paper, without its parameters or history. */
static void paste_equation(TlWindow *window) {
    static const char *const equations[] = {
        "\\ddot{x} + c\\dot{x} + x = -k x(t-\\tau)",
        "N′(t) = rN(1 − N(t−τ)/K)",
        "x'[t] == -a Sin[x[t - 1]] + b x'[t - 1]/2",
        "u[i]' = -u[mod(i, N) + 1](t - tau) for i = 1..N",
        "\\dot x = -a \\int_0^1 x(t - s)\\,ds",
        "x' = a - x(t - 1); when x > 1: x = 0; every 2: a = a/2",
        "x' = -x(t - 1) + sigma*w; noise w",
    };
    GtkTextBuffer *buffer = tl_driver_buffer(window);
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(buffer, &start, &end);
    gtk_text_buffer_delete(buffer, &start, &end);
    gtk_text_buffer_insert(buffer, &start, equations[roll(G_N_ELEMENTS(equations))], -1);
}

static void accept_fix(TlWindow *window) {
    if (roll(2))
        paste_equation(window);
    TL_WAIT_UNTIL(!tl_session_is_reading(window->session));
    GtkWidget *button = tl_driver_find(window->editor, GTK_TYPE_BUTTON, "fix");
    if (button)
        g_signal_emit_by_name(button, "clicked");
    fix_count += button != NULL;
}

/* The same file each time, so a model that reads it sees it change. */
static void add_table(TlWindow *window) {
    g_autofree char *text =
        g_strdup_printf("t;count;sd\n-1;0,5;1\n2;%d;1\n%d;NA;1\n9;1;2\n", roll(9), 2 + roll(20));
    tl_window_add_data_file(GTK_WINDOW(window), tl_driver_write("a.csv", text));
    gpointer dialog = tl_driver_dialog(TL_TYPE_DATA_DIALOG);
    GtkDropDown *role = tl_driver_find(dialog, GTK_TYPE_DROP_DOWN, NULL);
    if (roll(2))
        gtk_drop_down_set_selected(role,
                                   roll(g_list_model_get_n_items(gtk_drop_down_get_model(role))));
    g_signal_emit_by_name(tl_driver_find(dialog, GTK_TYPE_BUTTON, "add"), "clicked");
    if (tl_driver_dialog(TL_TYPE_DATA_DIALOG))
        gtk_window_close(dialog);
    else
        table_count++;
}

/* The animation of a run that breaks down ends in an alert, whenever its thread gets there. */
static void discard_if_asked(void) {
    static const char *const alerts[] = {"Exported Up to Where the Run Stopped", "Could Not Export",
                                         NULL};
    AdwMessageDialog *dialog;
    while ((dialog = tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG)) &&
           !adw_message_dialog_has_response(dialog, "destructive")) {
        const char *heading = adw_message_dialog_get_heading(dialog);
        ck_assert_msg(g_strv_contains(alerts, heading), "%s: %s", heading,
                      adw_message_dialog_get_body(dialog));
        tl_driver_answer("cancel");
    }
    if (dialog)
        tl_driver_answer("destructive");
}

static void act_on(TlWindow *window, const char *action, const char *name) {
    g_action_group_activate_action(G_ACTION_GROUP(window), action, g_variant_new_string(name));
    discard_if_asked();
}

static void change_model(TlWindow *window) {
    const bool is_lesson = roll(4) == 0;
    const char *const *names = is_lesson ? tl_lesson_names() : tl_gallery_names();
    act_on(window, is_lesson ? "lesson" : "gallery", names[roll(g_strv_length((char **)names))]);
}

static void change_board(TlWindow *window) {
    size_t count = 0;
    while (tl_boards()[count])
        count++;
    act_on(window, "board", tl_boards()[roll(count)]->name);
}

static void change_control(TlWindow *window) {
    GtkDropDown *choice =
        pick(roll(4) ? (gpointer)window->board_bar : window->sliders, GTK_TYPE_DROP_DOWN);
    if (choice)
        gtk_drop_down_set_selected(choice,
                                   roll(g_list_model_get_n_items(gtk_drop_down_get_model(choice))));
}

/* Its model has a table, indices, events, a neutral term, an integral and pinned runs. */
static void start_or_stop_fit(TlWindow *window) {
    if (!gtk_widget_get_visible(GTK_WIDGET(window->fit))) {
        g_autofree char *sample = tl_test_path("tests/data/format-1/kinds.dde");
        g_action_group_activate_action(G_ACTION_GROUP(window), "open-path",
                                       g_variant_new_bytestring(sample));
        discard_if_asked();
    }
    GtkWidget *button = tl_driver_find(window->fit, GTK_TYPE_BUTTON, "fit");
    if (gtk_widget_is_sensitive(button))
        g_signal_emit_by_name(button, "clicked");
    fit_count += gtk_widget_get_visible(tl_driver_find(window->fit, GTK_TYPE_SPINNER, NULL));
}

static void toggle_continuation(TlWindow *window) {
    act_on(window, "board", roll(2) ? "diagram" : "map");
    const bool was_on = tl_view_shows_branches(tl_session_experiment(window->session));
    tl_session_set_view(window->session, "branches", was_on ? NULL : "yes");
    continuation_count += tl_view_shows_branches(tl_session_experiment(window->session));
}

/* It is written while the next moves are made. */
static void start_or_cancel_animation(TlWindow *window) {
    tl_driver_act(window,
                  tl_exporter_is_busy(window->exporter) ? "cancel-export" : "export-animation");
    gpointer dialog = tl_driver_dialog(TL_TYPE_EXPORT_DIALOG);
    if (!dialog)
        return;
    gtk_editable_set_text(tl_driver_find(dialog, GTK_TYPE_ENTRY, "frames"), "3");
    if (gtk_widget_get_sensitive(gtk_window_get_default_widget(dialog)))
        tl_export_dialog_write(dialog, tl_driver_path("a.gif"));
    else
        gtk_window_close(dialog);
    animation_count += tl_exporter_is_busy(window->exporter);
}

static void resize(TlWindow *window) {
    gtk_window_set_default_size(GTK_WINDOW(window), 800 + roll(700), 500 + roll(400));
}

static void press_key_on_plot(TlWindow *window) {
    static const guint keys[] = {GDK_KEY_plus, GDK_KEY_minus,  GDK_KEY_Left, GDK_KEY_Up,
                                 GDK_KEY_0,    GDK_KEY_Return, GDK_KEY_f};
    GtkWidget *view = GTK_WIDGET(tl_driver_plot(window, roll(TL_MAX_PANELS)));
    if (!gtk_widget_get_mapped(view) || !gtk_widget_grab_focus(view))
        return;
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(view);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        gboolean is_handled = FALSE;
        if (GTK_IS_EVENT_CONTROLLER_KEY(controller))
            g_signal_emit_by_name(controller, "key-pressed", keys[roll(G_N_ELEMENTS(keys))], 0,
                                  roll(2) ? GDK_SHIFT_MASK : 0, &is_handled);
    }
}

static void press_button(TlWindow *window) {
    static const char *const actions[] = {
        "pin",         "play",        "edit", "present",    "stop", "restart", "restore-defaults",
        "lesson-next", "lesson-back", "new",  "copy-csv::", "undo", "redo"};
    tl_driver_act(window, actions[roll(G_N_ELEMENTS(actions))]);
    discard_if_asked();
}

static void make_move(TlWindow *window) {
    static const struct {
        void (*move)(TlWindow *window);
        int weight;
    } moves[] = {{move_slider, 37},
                 {type_number, 4},
                 {edit_text, 14},
                 {accept_fix, 2},
                 {add_table, 1},
                 {change_model, 4},
                 {change_board, 7},
                 {change_control, 4},
                 {resize, 2},
                 {press_key_on_plot, 12},
                 {press_button, 8},
                 {start_or_stop_fit, 2},
                 {toggle_continuation, 2},
                 {start_or_cancel_animation, 1}};
    size_t kind = 0;
    for (int share = roll(100); share >= moves[kind].weight; kind++)
        share -= moves[kind].weight;
    moves[kind].move(window);
    for (int turns = roll(12); turns > 0; turns--)
        tl_driver_turn();
}

/* Ends on a request that is quick, hard upon whatever was running. */
static size_t storm(TlWindow *window) {
    for (int i = 0; i < MOVES_IN_A_ROUND; i++)
        make_move(window);
    gtk_window_set_default_size(GTK_WINDOW(window), 1024, 640);
    tl_driver_act(window, "cancel-export");
    act_on(window, "gallery", "logistic");
    for (int i = 0; i < 20; i++)
        gtk_range_set_value(tl_driver_slider_part(window, "method.theta", GTK_TYPE_SCALE),
                            g_rand_double(dice));
    tl_driver_settle(window);
    tl_driver_assert_current(window);
    /* Kept programs and a copied table are bounded, but by more than a leak would take. */
    tl_cache_clear();
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), "");
    return ALLOCATED_BYTES;
}

START_TEST(thousands_of_moves_end_on_the_last_request_and_leak_nothing) {
    const char *seed = g_getenv("TL_SEED");
    dice = g_rand_new_with_seed(seed ? g_str_hash(seed) : 7);
    TlWindow *window = tl_driver_open(NULL);
    storm(window);
    const size_t warm = storm(window);
    storm(window);
    /* A leak of one picture or one run in every fifty moves is more than this. A leak also stays,
     * whereas a cache that happens to be full is not so after every further round. */
    const size_t most = warm + ((size_t)16 << 20);
    size_t later = storm(window);
    for (int round = 0; round < 3 && later >= most; round++)
        later = storm(window);
    ck_assert(fit_count > 0 && continuation_count > 0 && animation_count > 0);
    ck_assert(fix_count > 0 && table_count > 0);
    ck_assert_msg(later < most, "grew from %zu to %zu bytes", warm, later);
}
END_TEST

START_TEST(closing_in_the_middle_of_a_run_is_quiet) {
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        TlWindow *window = tl_driver_open("rossler");
        act_on(window, "board", (*board)->name);
        tl_driver_enter(window, "method.h", "1e-7");
        for (int turns = 0; turns < 100; turns++)
            tl_driver_turn();
        g_object_add_weak_pointer(G_OBJECT(window), (gpointer *)&window);
        gtk_window_close(GTK_WINDOW(window));
        TL_WAIT_UNTIL(!window);
    }
    ck_assert_ptr_null(tl_driver_dialog(GTK_TYPE_WINDOW));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, thousands_of_moves_end_on_the_last_request_and_leak_nothing);
    tcase_add_test(cases, closing_in_the_middle_of_a_run_is_quiet);
}
