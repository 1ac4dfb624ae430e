#include "app/export/form.h"

#include "base/number.h"

GtkEditable *tl_form_entry(const TlForm *form, const char *name, const char *label,
                           const char *text, int width_chars) {
    GtkEditable *entry =
        g_object_new(GTK_TYPE_ENTRY, "name", name, "text", text ? text : "", "width-chars",
                     width_chars, "max-width-chars", width_chars, "hexpand", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    g_signal_connect_swapped(entry, "changed", form->changed, form->owner);
    return entry;
}

GtkDropDown *tl_form_drop_down(const TlForm *form, const char *name, const char *label,
                               const char *const *items, unsigned selected) {
    GtkDropDown *list = GTK_DROP_DOWN(gtk_drop_down_new_from_strings(items));
    g_object_set(list, "name", name, "selected", selected, "hexpand", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(list), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    g_signal_connect_swapped(list, "notify::selected", form->changed, form->owner);
    return list;
}

GtkWidget *tl_form_unit(const char *unit) {
    return g_object_new(GTK_TYPE_LABEL, "label", unit, "xalign", 0.0, "width-chars", 4, NULL);
}

GtkWidget *tl_form_add_row(TlForm *form, const char *label, ...) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    va_list fields;
    va_start(fields, label);
    for (GtkWidget *field; (field = va_arg(fields, GtkWidget *));)
        gtk_box_append(GTK_BOX(box), field);
    va_end(fields);
    GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0, NULL);
    gtk_widget_add_css_class(name, "dim-label");
    g_object_bind_property(box, "visible", name, "visible", G_BINDING_DEFAULT);
    gtk_grid_attach(form->grid, name, 0, form->row, 1, 1);
    gtk_grid_attach(form->grid, box, 1, form->row++, 1, 1);
    return box;
}

GtkCheckButton *tl_form_add_check(TlForm *form, const char *name, const char *mnemonic,
                                  bool is_on) {
    GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "name", name, "label", mnemonic,
                                    "use-underline", TRUE, "active", is_on, NULL);
    g_signal_connect_swapped(check, "toggled", form->changed, form->owner);
    gtk_grid_attach(form->grid, check, 0, form->row++, 2, 1);
    return GTK_CHECK_BUTTON(check);
}

void tl_form_mark(GtkEditable *field, bool is_wrong) {
    (is_wrong ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(field), "error");
}

bool tl_form_read_number(GtkEditable *field, bool must_be_positive, double *value) {
    double typed = 0;
    const bool is_good = tl_number_parse_typed(gtk_editable_get_text(field), &typed) &&
                         (typed > 0 || !must_be_positive);
    tl_form_mark(field, !is_good);
    if (is_good)
        *value = typed;
    return is_good;
}
