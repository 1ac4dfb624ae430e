#include "app/driver.h"

#include "app/application.h"
#include "app/sidebar/slider.h"

#include <ftw.h>
#include <stdio.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* GLib abandons its first table of quarks on purpose. Its stack trace ends at g_malloc, so no
 * suppression can name it; but it is allocated while the libraries load, before any code of ours.
 */
static bool has_loaded;

__attribute__((constructor)) static void note_loading_done(void) {
    has_loaded = true;
}

void __sanitizer_malloc_hook(const void *block, size_t size G_GNUC_UNUSED) {
    if (!has_loaded)
        __lsan_ignore_object(block);
}
#endif

static char *home;
static GPtrArray *paths;
static TlApplication *application;

/* Under GTK 4.18 libadwaita's message dialog earns this warning by its own layout. */
static GLogWriterOutput write_log(GLogLevelFlags level, const GLogField *fields, gsize count,
                                  gpointer data) {
    for (gsize i = 0; i < count; i++)
        if (g_str_equal(fields[i].key, "MESSAGE") &&
            g_str_has_prefix(fields[i].value, "Trying to measure GtkLabel") &&
            tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG))
            return G_LOG_WRITER_HANDLED;
    return g_log_writer_default(level, fields, count, data);
}

void tl_driver_set_up(void) {
    g_log_set_writer_func(write_log, NULL, NULL);
    home = g_dir_make_tmp("thetalag-XXXXXX", NULL);
    paths = g_ptr_array_new_with_free_func(g_free);
    g_setenv("XDG_CONFIG_HOME", tl_driver_path("config"), TRUE);
    g_setenv("XDG_STATE_HOME", tl_driver_path("state"), TRUE);
    g_setenv("XDG_DATA_HOME", tl_driver_path("data"), TRUE);
    application = tl_application_new();
    ck_assert(g_application_register(G_APPLICATION(application), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int kind G_GNUC_UNUSED, struct FTW *walk G_GNUC_UNUSED) {
    return remove(path);
}

void tl_driver_tear_down(void) {
    for (GtkWindow *window; (window = tl_driver_dialog(TL_TYPE_WINDOW));)
        gtk_window_destroy(window);
    while (g_main_context_iteration(NULL, FALSE)) {
    }
    nftw(home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *tl_driver_path(const char *name) {
    char *path = g_build_filename(home, name, NULL);
    g_ptr_array_add(paths, path);
    return path;
}

const char *tl_driver_write(const char *name, const char *text) {
    const char *path = tl_driver_path(name);
    ck_assert(g_file_set_contents(path, text, -1, NULL));
    return path;
}

char *tl_driver_read(const char *path) {
    char *text = NULL;
    ck_assert_msg(g_file_get_contents(path, &text, NULL, NULL), "cannot read %s", path);
    return text;
}

void tl_driver_turn(void) {
    if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(500);
}

static bool is_painted(TlWindow *window) {
    const TlScene *scene = tl_board_view_scene(window->board);
    for (size_t i = 0; scene && i < TL_MAX_PANELS; i++) {
        TlPlotView *view = tl_driver_plot(window, i);
        const TlPicture *picture = tl_plot_view_picture(view);
        if (gtk_widget_get_visible(GTK_WIDGET(view)) && scene->plots[i] &&
            (!picture->texture || picture->width != gtk_widget_get_width(GTK_WIDGET(view))))
            return false;
    }
    return !tl_board_view_is_painting(window->board);
}

void tl_driver_settle(TlWindow *window) {
    TL_WAIT_UNTIL(!tl_session_is_reading(window->session) &&
                  tl_solving_status(window->solving).state != TL_SOLVING_BUSY &&
                  !tl_exporter_is_busy(window->exporter) && is_painted(window));
}

TlWindow *tl_driver_open(const char *path) {
    TlWindow *window = tl_window_new(GTK_APPLICATION(application), path);
    gtk_window_present(GTK_WINDOW(window));
    tl_driver_settle(window);
    return window;
}

void tl_driver_act(TlWindow *window, const char *detailed_action) {
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    ck_assert(g_action_parse_detailed_name(detailed_action, &name, &target, NULL));
    ck_assert_msg(g_action_group_has_action(G_ACTION_GROUP(window), name), "no action %s", name);
    g_action_group_activate_action(G_ACTION_GROUP(window), name, target);
}

static void collect(GtkWidget *root, GType type, GPtrArray *found) {
    for (GtkWidget *child = gtk_widget_get_first_child(root); child;
         child = gtk_widget_get_next_sibling(child)) {
        if (G_TYPE_CHECK_INSTANCE_TYPE(child, type))
            g_ptr_array_add(found, child);
        else
            collect(child, type, found);
    }
}

GPtrArray *tl_driver_find_all(gpointer root, GType type) {
    GPtrArray *found = g_ptr_array_new();
    collect(root, type, found);
    return found;
}

gpointer tl_driver_find(gpointer root, GType type, const char *name) {
    g_autoptr(GPtrArray) found = tl_driver_find_all(root, type);
    for (guint i = 0; i < found->len; i++)
        if (!name || g_str_equal(gtk_widget_get_name(found->pdata[i]), name))
            return found->pdata[i];
    return NULL;
}

TlPlotView *tl_driver_plot(TlWindow *window, size_t slot) {
    g_autoptr(GPtrArray) views = tl_driver_find_all(window->board, TL_TYPE_PLOT_VIEW);
    return views->pdata[slot];
}

gpointer tl_driver_slider_part(TlWindow *window, const char *setting, GType type) {
    GtkWidget *slider = tl_driver_find(window, TL_TYPE_SLIDER, setting);
    if (!slider) {
        gtk_expander_set_expanded(tl_driver_find(window->sliders, GTK_TYPE_EXPANDER, NULL), TRUE);
        slider = tl_driver_find(window, TL_TYPE_SLIDER, setting);
    }
    ck_assert_msg(slider != NULL, "no slider for %s", setting);
    return tl_driver_find(slider, type, NULL);
}

void tl_driver_enter(TlWindow *window, const char *setting, const char *text) {
    GtkEditable *entry = tl_driver_slider_part(window, setting, GTK_TYPE_ENTRY);
    gtk_editable_set_text(entry, text);
    g_signal_emit_by_name(entry, "activate");
}

double tl_driver_setting(TlWindow *window, const char *setting) {
    const TlExperiment *experiment = tl_session_experiment(window->session);
    TlSetting found;
    ck_assert_msg(tl_setting_find(experiment->model, setting, &found, NULL), "no %s", setting);
    return tl_setting_get(experiment, found);
}

GtkTextBuffer *tl_driver_buffer(TlWindow *window) {
    if (!tl_window_is_on(window, "edit"))
        tl_driver_act(window, "edit");
    return gtk_text_view_get_buffer(tl_driver_find(window->editor, GTK_TYPE_TEXT_VIEW, NULL));
}

void tl_driver_edit(TlWindow *window, const char *old, const char *new) {
    GtkTextBuffer *buffer = tl_driver_buffer(window);
    GtkTextIter start, from, to;
    gtk_text_buffer_get_start_iter(buffer, &start);
    ck_assert_msg(gtk_text_iter_forward_search(&start, old, 0, &from, &to, NULL), "no %s", old);
    gtk_text_buffer_begin_user_action(buffer);
    gtk_text_buffer_delete(buffer, &from, &to);
    gtk_text_buffer_insert(buffer, &from, new, -1);
    gtk_text_buffer_end_user_action(buffer);
}

gpointer tl_driver_dialog(GType type) {
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (G_TYPE_CHECK_INSTANCE_TYPE(window, type) && gtk_widget_get_visible(window))
            return window;
    }
    return NULL;
}

void tl_driver_answer(const char *response) {
    AdwMessageDialog *dialog = tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG);
    ck_assert_msg(dialog != NULL, "nothing was asked");
    g_autoptr(GPtrArray) buttons = tl_driver_find_all(dialog, GTK_TYPE_BUTTON);
    guint found = 0;
    while (g_strcmp0(gtk_button_get_label(buttons->pdata[found]),
                     adw_message_dialog_get_response_label(dialog, response)) != 0)
        found++;
    g_signal_emit_by_name(buttons->pdata[found], "clicked");
}

void tl_driver_assert_current(TlWindow *window) {
    const TlExperiment *experiment = tl_session_experiment(window->session);
    const TlScene *scene = tl_board_view_scene(window->board);
    ck_assert(scene && scene->is_complete && scene->board == tl_board_of(experiment));
    ck_assert(tl_experiment_same_run(scene->experiment, experiment));
    ck_assert(tl_view_equal(scene->experiment->view, experiment->view));
    for (size_t i = 0; i < scene->board->slot_count; i++)
        if (tl_board_view_slots(window->board) >> i & 1)
            ck_assert_ptr_eq(tl_plot_view_picture(tl_driver_plot(window, i))->plot,
                             scene->plots[i]);
}

void tl_driver_assert_fits(TlWindow *window) {
    GtkRequisition least;
    gtk_widget_get_preferred_size(GTK_WIDGET(window), &least, NULL);
    ck_assert_msg(least.width <= 1024 && least.height <= 640, "%s needs %d×%d",
                  tl_board_of(tl_session_experiment(window->session))->name, least.width,
                  least.height);
}
