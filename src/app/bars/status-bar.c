#include "app/bars/status-bar.h"

#include "base/i18n.h"
#include "base/number.h"

/* Shorter work shows no progress bar, which would only flicker. */
static const double progress_after_seconds = 0.3;

struct _TlStatusBar {
    GtkBox parent_instance;
    GtkLabel *summary;
    GtkProgressBar *progress;
    GtkWidget *stop, *restart;
};

G_DEFINE_FINAL_TYPE(TlStatusBar, tl_status_bar, GTK_TYPE_BOX)

static char *describe(const TlScene *scene, const TlSolvingStatus *status) {
    if (status->state == TL_SOLVING_STOPPED)
        return g_strdup(status->is_current
                            ? _("Stopped. The plots show the part that was computed.")
                            : _("Stopped. The plots do not show the current settings."));
    if (!scene || !scene->is_complete)
        return g_strdup(scene && scene->summary ? scene->summary : _("Computing…"));
    const bool is_short = status->seconds < 1;
    /* Translators: how long a computation took, in milliseconds or seconds. */
    g_autofree char *time =
        g_strdup_printf(is_short ? _("%s ms") : _("%s s"),
                        tl_number_shown(status->seconds * (is_short ? 1000 : 1), 2).text);
    return scene->summary ? g_strdup_printf("%s · %s", scene->summary, time)
                          : g_steal_pointer(&time);
}

static void show_status(TlStatusBar *self, TlSolving *solving) {
    const TlSolvingStatus status = tl_solving_status(solving);
    const TlScene *scene = tl_solving_scene(solving);
    const bool is_busy = status.state == TL_SOLVING_BUSY;
    const bool is_long = is_busy && status.seconds > progress_after_seconds;
    gtk_widget_set_visible(GTK_WIDGET(self->progress), is_long);
    gtk_widget_set_visible(self->stop, is_long);
    gtk_widget_set_visible(self->restart, status.state == TL_SOLVING_STOPPED);
    gtk_progress_bar_set_fraction(self->progress, status.fraction);
    /* The words for a finished scene stay until the next scene is there. */
    if (is_busy && scene &&
        (scene->is_complete ? status.seconds == 0 : scene->looks_complete && !is_long))
        return;
    g_autofree char *text = describe(is_long && !status.is_current ? NULL : scene, &status);
    g_autofree char *translated = tl_translate(text);
    gtk_label_set_text(self->summary, translated);
}

void tl_status_bar_bind(TlStatusBar *self, TlSolving *solving) {
    g_signal_connect_object(solving, "status-changed", G_CALLBACK(show_status), self,
                            G_CONNECT_SWAPPED);
    show_status(self, solving);
}

static void tl_status_bar_class_init(TlStatusBarClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/status-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, TlStatusBar, summary);
    gtk_widget_class_bind_template_child(widget_class, TlStatusBar, progress);
    gtk_widget_class_bind_template_child(widget_class, TlStatusBar, stop);
    gtk_widget_class_bind_template_child(widget_class, TlStatusBar, restart);
}

static void tl_status_bar_init(TlStatusBar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
