#pragma once

#include "model/view.h"
#include "plot/files/paper.h"

/* What the user chose for exported figures, or for animations. It is remembered between starts,
 * while what belongs to one figure is in its view (boards/figure-keys.h). */
typedef struct {
    bool is_animation;
    TlFormat format;
    TlPreset preset;
    TlPaperSize size;
    bool is_transparent, has_caption, is_translated, has_headings;
} TlExportChoices;

TlExportChoices tl_export_choices_load(bool is_animation);
void tl_export_choices_store(const TlExportChoices *choices);

/* Gives the choices the size of their preset, for a figure of that many plots. */
void tl_export_choices_apply_preset(TlExportChoices *choices, int plot_count);

/* Takes the size of a reopened figure, if the view has one, and the preset that gives it. */
void tl_export_choices_take_size(TlExportChoices *choices, const TlView *view, int plot_count);

TlPaper tl_export_choices_paper(const TlExportChoices *choices);

/* As the view says, else as chosen. */
bool tl_export_choices_headings(const TlExportChoices *choices, const TlView *view);
