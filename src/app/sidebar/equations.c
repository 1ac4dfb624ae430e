#include "app/sidebar/equations.h"

#include "base/i18n.h"
#include "model/syntax/typeset.h"

/* Equations beyond this room are left out, so that the sliders stay in reach. They are left out
 * whole, because Pango 1.50 cannot put an ellipsis into a superscript. */
enum {
    MAX_ROWS = 7,
    CHARACTERS_IN_A_ROW = 36,
};

static GtkLabel *add_label(GtkBox *box, const char *style) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, "max-width-chars", 1, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(box, label);
    return GTK_LABEL(label);
}

static void show_equations(TlSession *session, unsigned changes, GtkBox *box) {
    if (!(changes & TL_CHANGE_MODEL))
        return;
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box)));)
        gtk_box_remove(box, child);

    g_auto(GStrv) lines = tl_model_typeset(tl_session_experiment(session)->model);
    glong rows = 0;
    size_t shown = 0;
    for (; lines[shown]; shown++) {
        GtkLabel *label = add_label(box, "equation");
        /* No row ends inside a delayed time. */
        g_autoptr(GString) line = g_string_new(lines[shown]);
        g_string_replace(line, "(<i>t</i> − ", "(<i>t</i>\u00a0−\u00a0", 0);
        gtk_label_set_markup(label, line->str);
        rows += 1 + g_utf8_strlen(gtk_label_get_text(label), -1) / CHARACTERS_IN_A_ROW;
        if (shown > 0 && rows > MAX_ROWS) {
            gtk_box_remove(box, GTK_WIDGET(label));
            break;
        }
    }
    if (lines[shown])
        gtk_label_set_text(add_label(box, "dim-label"), _("… and more; Edit shows them all."));
}

void tl_equations_bind(GtkBox *box, TlSession *session) {
    g_signal_connect_object(session, "changed", G_CALLBACK(show_equations), box, G_CONNECT_DEFAULT);
    show_equations(session, TL_CHANGE_MODEL, box);
}
