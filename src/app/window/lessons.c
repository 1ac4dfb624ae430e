/* Stepping through a lesson. */
#include "app/window/window-private.h"

#include "app/files/pickers.h"
#include "boards/compare.h"
#include "model/data/data.h"

static void show_step(TlWindow *self, size_t position) {
    const size_t count = self->lesson->steps->len;
    const TlLessonStep *step = g_ptr_array_index(self->lesson->steps, position);
    self->lesson_step = position;
    gtk_label_set_text(self->lesson_name, self->lesson->title);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->lesson_name), self->lesson->title);
    g_autofree char *place = g_strdup_printf("%zu/%zu", position + 1, count);
    gtk_label_set_text(self->lesson_place, place);
    tl_window_set_prose(self->lesson_title, step->title);
    tl_window_set_prose(self->lesson_text, step->text);
    tl_window_enable(self, "lesson-back", position > 0);
    tl_window_enable(self, "lesson-next", position + 1 < count);

    g_autoptr(TlExperiment) shown = tl_experiment_copy(step->experiment);
    if (step->comparison) {
        g_autoptr(GPtrArray) runs = g_ptr_array_new();
        g_ptr_array_add(runs, step->comparison);
        tl_set_pinned_runs(shown, runs);
    }
    g_autofree char *text = tl_experiment_to_portable_text(shown);
    tl_document_start(&self->document, step->model_name, text);
    tl_board_view_enlarge(self->board, step->enlarged);
    GtkWidget *sidebar = gtk_widget_get_ancestor(self->lesson_card, GTK_TYPE_SCROLLED_WINDOW);
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(sidebar)), 0);
}

void tl_window_set_lesson(TlWindow *self, TlLesson *lesson) {
    g_clear_pointer(&self->lesson, tl_lesson_free);
    self->lesson = lesson;
    gtk_widget_set_visible(self->lesson_card, lesson != NULL);
    tl_window_enable(self, "lesson-back", false);
    tl_window_enable(self, "lesson-next", false);
    if (lesson)
        show_step(self, 0);
    else
        tl_window_arrange_sidebar(self);
}

static void start_built_in(TlWindow *self, const char *name) {
    tl_window_set_lesson(self, tl_lesson_open_built_in(name));
}

static void go_back(TlWindow *self, const char *argument G_GNUC_UNUSED) {
    show_step(self, self->lesson_step - 1);
}

static void go_on(TlWindow *self, const char *argument G_GNUC_UNUSED) {
    show_step(self, self->lesson_step + 1);
}

static void on_lesson(TL_ACTION_PARAMETERS) {
    tl_window_after_saving(window, start_built_in, g_variant_get_string(parameter, NULL));
}

static void on_back(TL_ACTION_PARAMETERS) {
    tl_window_after_saving(window, go_back, NULL);
}

static void on_next(TL_ACTION_PARAMETERS) {
    tl_window_after_saving(window, go_on, NULL);
}

static void on_close(TL_ACTION_PARAMETERS) {
    tl_window_set_lesson(window, NULL);
}

/* A clicker must work wherever the focus is, even on a slider, which has its own use for these
 * keys. Only the editor keeps them. */
static gboolean on_key(TlWindow *self, guint key) {
    const bool is_page_key = key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down;
    if (!self->lesson || !is_page_key || GTK_IS_TEXT_VIEW(gtk_window_get_focus(GTK_WINDOW(self))))
        return GDK_EVENT_PROPAGATE;
    g_action_group_activate_action(G_ACTION_GROUP(self),
                                   key == GDK_KEY_Page_Up ? "lesson-back" : "lesson-next", NULL);
    return GDK_EVENT_STOP;
}

void tl_window_add_lesson_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "lesson", .parameter_type = "s", .activate = on_lesson},
        {.name = "lesson-back", .activate = on_back},
        {.name = "lesson-next", .activate = on_next},
        {.name = "lesson-close", .activate = on_close},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    tl_lesson_menu_fill(self->lesson_menu);

    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
