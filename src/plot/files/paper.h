#pragma once

#include "plot/files/export.h"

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

/* By TlPreset; ends with NULL. */
extern const char *const tl_preset_names[];

/* A figure's size as the user gives it. */
typedef struct {
    TlUnit unit;
    double width, height; /* in that unit */
    double dpi;
    double font_size; /* in points */
} TlPaperSize;

/* Of a preset other than the custom one, for a figure of that many plots. */
TlPaperSize tl_preset_size(TlPreset preset, int plot_count, bool has_caption);

/* A journal prints the caption beneath a figure, and no headings in it. */
static inline bool tl_preset_has_headings(TlPreset preset) {
    return preset != TL_PRESET_COLUMN && preset != TL_PRESET_PAGE;
}

/* The same sheet in another unit. */
TlPaperSize tl_paper_size_in(TlPaperSize size, TlUnit unit);
TlPaper tl_paper_of_size(TlPaperSize size);
