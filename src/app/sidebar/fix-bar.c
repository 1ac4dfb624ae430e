#include "app/sidebar/fix-bar.h"

#include "app/common/widgets.h"
#include "base/i18n.h"
#include "model/fix.h"

typedef struct {
    TlSession *session;
    TlFixHandler handler;
    GtkWidget *owner;
    const TlFix *fix; /* the session's, or NULL for all the safe ones */
} Offer;

static void on_clicked(GtkButton *button G_GNUC_UNUSED, const Offer *offer) {
    if (tl_session_is_reading(offer->session))
        return; /* the fix is for an earlier text */
    const char *text = tl_session_text(offer->session);
    g_autofree char *fixed = offer->fix ? tl_fix_apply(offer->fix, text)
                                        : tl_fix_all(text, tl_session_folder(offer->session));
    offer->handler(offer->owner, fixed);
}

static void free_offer(gpointer offer, GClosure *closure G_GNUC_UNUSED) {
    g_free(offer);
}

static char *describe(const TlFix *fix) {
    return g_strdup_printf(fix->adds_line           ? _("Add “%s”")
                           : fix->start == fix->end ? _("Insert “%s”")
                                                    : _("Change to “%s”"),
                           fix->text + (fix->text[0] == ' '));
}

static void add_button(GtkBox *bar, const char *text, Offer offer) {
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", text, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", label, "name", "fix",
                                     "focus-on-click", FALSE, "tooltip-text", text, NULL);
    if (!offer.fix)
        gtk_widget_add_css_class(button, "suggested-action");
    g_signal_connect_data(button, "clicked", G_CALLBACK(on_clicked),
                          g_memdup2(&offer, sizeof offer), free_offer, G_CONNECT_DEFAULT);
    gtk_box_append(bar, button);
}

void tl_fix_bar_show(GtkBox *bar, TlSession *session, const TlDiagnostic *foremost,
                     TlFixHandler handler, GtkWidget *owner) {
    tl_box_clear(bar);
    const GPtrArray *diagnostics = tl_session_diagnostics(session);
    const TlFix *safe = foremost ? tl_diagnostic_safe_fix(foremost) : NULL;
    if (safe) {
        bool has_others = false;
        for (guint i = 0; i < diagnostics->len; i++) {
            const TlFix *other = tl_diagnostic_safe_fix(diagnostics->pdata[i]);
            has_others |= other && !g_str_equal(other->text, safe->text);
        }
        g_autofree char *own = describe(safe);
        add_button(bar, has_others ? _("Add What Is Missing") : own,
                   (Offer){session, handler, owner, NULL});
    }
    for (size_t i = 0; foremost && i < foremost->fix_count; i++) {
        g_autofree char *text = describe(&foremost->fixes[i]);
        if (&foremost->fixes[i] != safe)
            add_button(bar, text, (Offer){session, handler, owner, &foremost->fixes[i]});
    }
    gtk_widget_set_visible(GTK_WIDGET(bar), foremost && foremost->fix_count > 0);
}
