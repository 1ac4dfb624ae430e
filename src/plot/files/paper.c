#include "plot/files/paper.h"

#include "base/number.h"

#include <math.h>

const char *const tl_preset_names[] = {"column", "page", "slide", "custom", NULL};

TlPaperSize tl_preset_size(TlPreset preset, int plot_count, bool has_caption) {
    /* A slide keeps its shape; on paper the caption gets room of its own. */
    const double caption = has_caption ? 15 : 0;
    if (preset == TL_PRESET_SLIDE)
        return (TlPaperSize){TL_UNIT_PIXELS, 1920, 1080, 144, 15};
    if (preset == TL_PRESET_COLUMN)
        return (TlPaperSize){TL_UNIT_MILLIMETRES, 85, (plot_count > 1 ? 95 : 64) + caption, 600, 7};
    return (TlPaperSize){TL_UNIT_MILLIMETRES, 175, (plot_count > 1 ? 120 : 90) + caption, 300, 8};
}

static double units_per_inch(TlUnit unit, double dpi) {
    return unit == TL_UNIT_PIXELS ? dpi : unit == TL_UNIT_MILLIMETRES ? 25.4 : 1;
}

static double convert(double length, double factor, TlUnit unit) {
    return unit == TL_UNIT_PIXELS ? fmax(1, round(length * factor))
                                  : tl_number_round(length * factor, 4);
}

TlPaperSize tl_paper_size_in(TlPaperSize size, TlUnit unit) {
    const double factor = units_per_inch(unit, size.dpi) / units_per_inch(size.unit, size.dpi);
    return (TlPaperSize){unit, convert(size.width, factor, unit),
                         convert(size.height, factor, unit), size.dpi, size.font_size};
}

TlPaper tl_paper_of_size(TlPaperSize size) {
    const double points = 72 / units_per_inch(size.unit, size.dpi);
    return (TlPaper){.width = size.width * points,
                     .height = size.height * points,
                     .dpi = size.dpi,
                     .font_size = size.font_size};
}
