#pragma once

#include "app/export/choices.h"
#include "app/export/form.h"
#include "boards/board.h"

/* The export dialog's fields for the figure options of a view (boards/figure-keys.h). */

typedef struct {
    GtkWidget *row;
    GtkEditable *label, *low, *high;
} TlAxisFields;

typedef struct {
    GtkWidget *heading, *title_row;
    GtkEditable *title;
    TlAxisFields axes[3];
} TlPlotFields;

typedef struct {
    GtkCheckButton *headings, *letters, *grid, *monochrome, *svg_text;
    GtkEditable *line_width, *title;
    TlPlotFields plots[TL_MAX_PANELS];
} TlStyleForm;

TlStyleForm tl_style_form_new(TlForm *style, TlForm *labels, const TlScene *scene,
                              bool has_headings);

/* Writes the fields into the view. Returns what is wrong with one, to g_free; or NULL. */
char *tl_style_form_read(const TlStyleForm *form, const TlBoard *board, TlView *view);

/* Shows the fields that those plots and that format have use for, with their defaults. */
void tl_style_form_show(const TlStyleForm *form, const TlScene *scene, unsigned slots,
                        const TlExportChoices *choices);
