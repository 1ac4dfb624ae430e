/* The line beneath the plots that says why they are not, or not all of, what was asked for. */
#include "app/window/window-private.h"

#include "base/i18n.h"
#include "model/diagnostic.h"

/* An older picture is dimmed once the new one is this late. */
static const double stale_after_seconds = 0.4;

static void set_style(GtkWidget *widget, const char *style, bool is_on) {
    (is_on ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, style);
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
    const bool has_both = scene->stop && scene->warning;
    return has_both ? g_strjoin(" ", scene->stop, scene->warning, NULL)
                    : g_strdup(scene->stop ? scene->stop : scene->warning);
}

void tl_window_show_notice(TlWindow *self) {
    const TlDiagnostic *error = tl_diagnostics_first_error(tl_session_diagnostics(self->session));
    const TlScene *scene = tl_solving_scene(self->solving);
    const TlSolvingStatus status = tl_solving_status(self->solving);
    const bool is_late = status.state == TL_SOLVING_STOPPED || status.seconds > stale_after_seconds;
    set_style(GTK_WIDGET(self->board), "stale", error || (!status.is_current && is_late));

    g_autofree char *text = error ? describe_error(self, error) : describe_scene(scene);
    gtk_widget_set_visible(self->notice, text != NULL);
    gtk_label_set_text(self->notice_label, text ? text : "");
    gtk_widget_set_tooltip_text(self->notice, text);
    set_style(self->notice, "serious", error || (scene && scene->stop));
}
