/* Shows the window's state: its actions, title, sidebar and notice. */
#include "app/window/window-private.h"

#include "app/common/widgets.h"
#include "base/i18n.h"
#include "model/diagnostic.h"
#include "model/gallery.h"

enum {
    PRESENTED_PARAMETERS = 3,
};

/* An older picture is dimmed once the new one is this late. */
static const double stale_after_seconds = 0.4;

static GSimpleAction *find_action(TlWindow *self, const char *name) {
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name));
}

void tl_window_set_state(TlWindow *self, const char *action, GVariant *state) {
    g_simple_action_set_state(find_action(self, action), state);
}

bool tl_window_is_on(TlWindow *self, const char *action) {
    g_autoptr(GVariant) state = g_action_get_state(G_ACTION(find_action(self, action)));
    return g_variant_get_boolean(state);
}

void tl_window_enable(TlWindow *self, const char *action, bool is_enabled) {
    g_simple_action_set_enabled(find_action(self, action), is_enabled);
}

void tl_window_set_prose(GtkLabel *label, const char *text) {
    g_autoptr(GString) prose = g_string_new(text);
    g_string_replace(prose, " = ", "\u00a0=\u00a0", 0);
    gtk_label_set_text(label, prose->str);
}

void tl_window_show_title(TlWindow *self) {
    const TlDocument *document = &self->document;
    if (!document->name)
        return;
    const char *title = tl_session_experiment(self->session)->model->title;
    /* Text that was opened with an error has no model yet; the one on show is another's. */
    const bool is_unread = tl_session_has_error(self->session) &&
                           g_str_equal(tl_session_text(self->session), document->baseline);
    const bool has_title = title && title[0] && !is_unread;
    const char *mark = tl_document_needs_saving(document) ? "• " : "";
    g_autofree char *shown =
        g_strconcat(mark, has_title ? tl_gallery_translate(title) : document->name, NULL);
    gtk_label_set_text(self->title, shown);

    g_autofree char *file = document->path ? g_filename_display_basename(document->path) : NULL;
    g_autofree char *whole = file ? g_strdup_printf("%s%s – Thetalag", mark, file)
                                  : g_strdup_printf("%s – Thetalag", shown);
    if (g_strcmp0(gtk_window_get_title(GTK_WINDOW(self)), whole) != 0)
        gtk_window_set_title(GTK_WINDOW(self), whole);
}

/* θ, h, the first parameter, and the next ones that the user has moved. */
static GStrv sliders_that_matter(const TlExperiment *experiment) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_strv_builder_add_many(names, "method.theta", "method.h", NULL);
    size_t count = 0;
    for (size_t i = 0; i < experiment->model->parameter_count && count < PRESENTED_PARAMETERS;
         i++) {
        const TlParameter *parameter = &experiment->model->parameters[i];
        if ((i == 0 && parameter->kind != TL_PARAMETER_START) ||
            experiment->parameters[i] != parameter->value) {
            g_strv_builder_add(names, parameter->name);
            count++;
        }
    }
    return g_strv_builder_end(names);
}

void tl_window_arrange_sidebar(TlWindow *self) {
    const bool is_editing = tl_window_is_on(self, "edit");
    const bool is_presenting = tl_window_is_on(self, "present");
    const bool has_about = gtk_label_get_text(self->about)[0] != '\0';
    gtk_widget_set_visible(GTK_WIDGET(self->editor), is_editing);
    /* GTK's hidden divider would go on taking the clicks of the sliders now in its place. */
    tl_widget_set_controller_phase(gtk_widget_get_parent(GTK_WIDGET(self->editor)),
                                   GTK_TYPE_GESTURE_DRAG,
                                   is_editing ? GTK_PHASE_CAPTURE : GTK_PHASE_NONE);
    gtk_widget_set_visible(self->syntax_button, is_editing);
    gtk_widget_set_visible(GTK_WIDGET(self->equations), !is_editing);
    gtk_widget_set_visible(GTK_WIDGET(self->about),
                           has_about && !is_editing && !is_presenting && !self->lesson);
    gtk_widget_set_visible(self->sidebar_heading, is_editing || !is_presenting);

    const TlLessonStep *step =
        self->lesson ? g_ptr_array_index(self->lesson->steps, self->lesson_step) : NULL;
    const bool is_about_parameter =
        step && step->sliders && step->sliders[0] && !strchr(step->sliders[0], '.');
    tl_slider_panel_lead_with_parameters(self->sliders, is_editing || is_about_parameter);
    g_auto(GStrv) names = !is_presenting ? NULL
                          : step && step->sliders
                              ? g_strdupv(step->sliders)
                              : sliders_that_matter(tl_session_experiment(self->session));
    tl_slider_panel_restrict(self->sliders, (const char *const *)names);
}

static char *describe_error(TlWindow *self, const TlDiagnostic *error) {
    if (tl_window_is_on(self, "edit"))
        return g_strdup(_("The text has an error. The plots show the last model that worked."));
    return g_strdup_printf(_("The plots show the last model that worked. Line %d: %s"), error->line,
                           error->message);
}

static char *describe_scene(const TlScene *scene) {
    if (!scene || (!scene->stop && !scene->warning))
        return NULL;
    g_autofree char *text = g_strjoin(" ", scene->stop ? scene->stop : "", scene->warning, NULL);
    return tl_translate(g_strchug(text));
}

void tl_window_show_notice(TlWindow *self) {
    const TlDiagnostic *error = tl_diagnostics_first_error(tl_session_diagnostics(self->session));
    const TlScene *scene = tl_solving_scene(self->solving);
    const TlSolvingStatus status = tl_solving_status(self->solving);
    const bool is_late = status.state == TL_SOLVING_STOPPED || status.seconds > stale_after_seconds;
    tl_widget_set_css_class(GTK_WIDGET(self->board), "stale",
                            error || (!status.is_current && is_late));

    g_autofree char *text = error ? describe_error(self, error) : describe_scene(scene);
    gtk_widget_set_visible(self->notice, text != NULL);
    gtk_label_set_text(self->notice_label, text ? text : "");
    gtk_widget_set_tooltip_text(self->notice, text);
    tl_widget_set_css_class(self->notice, "serious", error || (scene && scene->stop));
}
