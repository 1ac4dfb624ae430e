#include "app/common/toast.h"

#include "base/i18n.h"

#include <adwaita.h>

static void forget_toast(GObject *overlay, AdwToast *toast) {
    if (g_object_get_data(overlay, "toast") == toast)
        g_object_set_data(overlay, "toast", NULL);
}

static GtkWidget *overlay_of(GtkWidget *widget) {
    GtkRoot *root = gtk_widget_get_root(widget);
    return ADW_IS_APPLICATION_WINDOW(root)
               ? adw_application_window_get_content(ADW_APPLICATION_WINDOW(root))
               : NULL;
}

void tl_toast_dismiss(GtkWidget *widget) {
    GtkWidget *overlay = overlay_of(widget);
    AdwToast *last = overlay ? g_object_get_data(G_OBJECT(overlay), "toast") : NULL;
    if (last)
        adw_toast_dismiss(last);
}

/* A toast's own title is markup, and is cut off at one line. */
static GtkWidget *new_title(const char *message) {
    g_autofree char *text = g_utf8_make_valid(message, -1);
    return g_object_new(GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "ellipsize", PANGO_ELLIPSIZE_END, "lines", 3,
                        "xalign", 0.0, "natural-wrap-mode", GTK_NATURAL_WRAP_NONE, NULL);
}

static void show_toast(GtkWidget *widget, GtkWidget *title, const char *label, const char *action) {
    g_autoptr(GtkWidget) owned = g_object_ref_sink(title);
    GtkWidget *overlay = overlay_of(widget);
    if (!overlay)
        return;
    AdwToast *toast = adw_toast_new("");
    adw_toast_set_custom_title(toast, owned);
    if (action) {
        adw_toast_set_button_label(toast, label);
        adw_toast_set_action_name(toast, action);
        adw_toast_set_timeout(toast, 0);
    }

    tl_toast_dismiss(widget);
    g_object_set_data(G_OBJECT(overlay), "toast", toast);
    g_signal_connect_object(toast, "dismissed", G_CALLBACK(forget_toast), overlay,
                            G_CONNECT_SWAPPED);
    adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), toast);
}

void tl_toast(GtkWidget *widget, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    show_toast(widget, new_title(message), NULL, NULL);
}

void tl_toast_with_action(GtkWidget *widget, const char *message, const char *label,
                          const char *action) {
    show_toast(widget, new_title(message), label, action);
}

GtkProgressBar *tl_toast_with_progress(GtkWidget *widget, const char *message, const char *action) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    GtkWidget *bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_box_append(GTK_BOX(box), new_title(message));
    gtk_box_append(GTK_BOX(box), g_object_ref(bar));
    show_toast(widget, box, _("Cancel"), action);
    return GTK_PROGRESS_BAR(bar);
}
