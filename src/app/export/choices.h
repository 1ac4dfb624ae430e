#pragma once

#include "plot/files/export.h"

/* What the user chose for exported figures. It is remembered between starts. */

typedef enum {
    TL_UNIT_PIXELS,
    TL_UNIT_MILLIMETRES,
    TL_UNIT_INCHES,
} TlUnit;

typedef enum {
    TL_PRESET_COLUMN,
    TL_PRESET_PAGE,
    TL_PRESET_SLIDE,
    TL_PRESET_CUSTOM,
} TlPreset;

typedef struct {
    TlFormat format;
    TlPreset preset;
    TlUnit unit;
    double width, height; /* in that unit */
    double dpi;
    double font_size; /* in points */
    bool is_transparent, has_caption, is_translated;
} TlExportChoices;

TlExportChoices tl_export_choices_load(void);
void tl_export_choices_store(const TlExportChoices *choices);

/* Gives the choices the sizes of their preset, for a figure of that many plots. */
void tl_export_choices_apply_preset(TlExportChoices *choices, int plot_count);
/* The same sheet in another unit. */
void tl_export_choices_convert(TlExportChoices *choices, TlUnit unit);

TlPaper tl_export_choices_paper(const TlExportChoices *choices);
