#pragma once

#include "app/export/choices.h"
#include "app/export/form.h"

/* The export dialog's fields for the format, the preset and the size. */
typedef struct {
    GtkDropDown *format, *preset, *unit;
    GtkEditable *width, *height, *dpi, *font_size;
} TlPaperForm;

TlPaperForm tl_paper_form_new(TlForm *form, const TlExportChoices *choices);

/* Takes the fields into the choices. A preset or another unit fills in the sizes, which calls the
 * form's owner; a typed size makes the preset the custom one. False if a size is no number. */
bool tl_paper_form_read(const TlPaperForm *form, TlExportChoices *choices, int plot_count);
