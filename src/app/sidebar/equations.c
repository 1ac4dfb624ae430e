#include "app/sidebar/equations.h"

#include "app/common/widgets.h"
#include "app/sidebar/math-label.h"
#include "base/i18n.h"
#include "model/syntax/typeset.h"

#include <string.h>

/* Equations beyond this room are left out, so that the sliders stay in reach. They are left out
 * whole, because Pango 1.50 cannot put an ellipsis into a superscript. */
enum {
    MAX_ROWS = 8,
    CHARACTERS_IN_A_ROW = 36,
};

static GtkLabel *add_label(GtkBox *box, const char *style) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, "max-width-chars", 1, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(box, label);
    return GTK_LABEL(label);
}

/* Returns about how many rows of plain text it is high. */
static glong add_equation(GtkBox *box, const char *display, const char *markup) {
    if (strchr(display, TL_MATH_END)) {
        GtkWidget *label = tl_math_label_new(display, markup);
        gtk_widget_add_css_class(label, "equation");
        gtk_box_append(box, label);
    } else {
        gtk_label_set_markup(add_label(box, "equation"), display);
    }
    g_autofree char *text = NULL;
    pango_parse_markup(markup, -1, 0, NULL, &text, NULL, NULL);
    const bool is_tall = strchr(display, TL_MATH_FRACTION) || strchr(display, TL_MATH_OPERATOR);
    return 1 + is_tall + g_utf8_strlen(text, -1) / CHARACTERS_IN_A_ROW;
}

static void show_equations(TlSession *session, unsigned changes, GtkBox *box) {
    if (!(changes & TL_CHANGE_MODEL))
        return;
    tl_box_clear(box);

    const TlModel *model = tl_session_experiment(session)->model;
    g_auto(GStrv) lines = tl_model_typeset(model);
    g_auto(GStrv) displays = tl_model_typeset_display(model);
    glong rows = 0;
    size_t shown = 0;
    for (; lines[shown]; shown++) {
        rows += add_equation(box, displays[shown], lines[shown]);
        if (shown > 0 && rows > MAX_ROWS) {
            gtk_box_remove(box, gtk_widget_get_last_child(GTK_WIDGET(box)));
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
