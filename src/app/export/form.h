#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* Fills a grid of labels and fields, row by row. Any change of a field calls `changed(owner)`. */
typedef struct {
    GtkGrid *grid;
    int row;
    GCallback changed;
    gpointer owner;
} TlForm;

/* Tests find a field by its `name`. `label` is for screen readers. */
GtkEditable *tl_form_entry(const TlForm *form, const char *name, const char *label,
                           const char *text, int width_chars);
GtkDropDown *tl_form_drop_down(const TlForm *form, const char *name, const char *label,
                               const char *const *items, unsigned selected);
/* A label as wide as any other unit's. */
GtkWidget *tl_form_unit(const char *unit);

/* A row of that label and those fields, which end with NULL. Returns the fields' box, which hides
 * the label with it. */
GtkWidget *tl_form_add_row(TlForm *form, const char *label, ...) G_GNUC_NULL_TERMINATED;
GtkCheckButton *tl_form_add_check(TlForm *form, const char *name, const char *mnemonic, bool is_on);

/* Marks the field while it holds no number, and then leaves `*value` as it is. */
bool tl_form_read_number(GtkEditable *field, bool must_be_positive, double *value);
void tl_form_mark(GtkEditable *field, bool is_wrong);
