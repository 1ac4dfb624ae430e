#include "app/export/choices.h"

#include "app/common/preferences.h"
#include "base/number.h"

#include <math.h>

static const char group[] = "export";
static const char *const format_words[] = {"png", "svg", "pdf", NULL};
static const char *const preset_words[] = {"column", "page", "slide", "custom", NULL};
static const char *const unit_words[] = {"px", "mm", "in", NULL};
static const char *const flag_words[] = {"no", "yes", NULL};

static const struct {
    TlUnit unit;
    double width, height, height_for_several, dpi, font_size;
} presets[] = {
    [TL_PRESET_COLUMN] = {TL_UNIT_MILLIMETRES, 85, 64, 95, 600, 7},
    [TL_PRESET_PAGE] = {TL_UNIT_MILLIMETRES, 175, 90, 120, 300, 8},
    [TL_PRESET_SLIDE] = {TL_UNIT_PIXELS, 1920, 1080, 1080, 144, 15},
};

void tl_export_choices_apply_preset(TlExportChoices *choices, int plot_count) {
    const TlPreset preset = choices->preset;
    if (preset == TL_PRESET_CUSTOM)
        return;
    choices->unit = presets[preset].unit;
    choices->width = presets[preset].width;
    choices->height = plot_count > 1 ? presets[preset].height_for_several : presets[preset].height;
    choices->dpi = presets[preset].dpi;
    choices->font_size = presets[preset].font_size;
    /* A slide keeps its shape; on paper the caption gets room of its own. */
    if (choices->has_caption && preset != TL_PRESET_SLIDE)
        choices->height += 15;
}

static double positive_number(const char *key, double fallback) {
    const double value = tl_preference_number(group, key, fallback);
    return value > 0 ? value : fallback;
}

TlExportChoices tl_export_choices_load(void) {
    TlExportChoices usual = {.preset = TL_PRESET_PAGE};
    tl_export_choices_apply_preset(&usual, 1);
    return (TlExportChoices){
        .format = tl_preference_choice(group, "format", format_words, TL_FORMAT_PNG),
        .preset = tl_preference_choice(group, "preset", preset_words, usual.preset),
        .unit = tl_preference_choice(group, "unit", unit_words, usual.unit),
        .width = positive_number("width", usual.width),
        .height = positive_number("height", usual.height),
        .dpi = positive_number("dpi", usual.dpi),
        .font_size = positive_number("font-size", usual.font_size),
        .is_transparent = tl_preference_choice(group, "transparent", flag_words, false),
        .has_caption = tl_preference_choice(group, "caption", flag_words, false),
        .is_translated = tl_preference_choice(group, "translated", flag_words, false),
    };
}

void tl_export_choices_store(const TlExportChoices *choices) {
    tl_preference_set_word(group, "format", format_words[choices->format]);
    tl_preference_set_word(group, "preset", preset_words[choices->preset]);
    tl_preference_set_word(group, "unit", unit_words[choices->unit]);
    tl_preference_set_number(group, "width", choices->width);
    tl_preference_set_number(group, "height", choices->height);
    tl_preference_set_number(group, "dpi", choices->dpi);
    tl_preference_set_number(group, "font-size", choices->font_size);
    tl_preference_set_word(group, "transparent", flag_words[choices->is_transparent]);
    tl_preference_set_word(group, "caption", flag_words[choices->has_caption]);
    tl_preference_set_word(group, "translated", flag_words[choices->is_translated]);
}

static double units_per_inch(TlUnit unit, double dpi) {
    return unit == TL_UNIT_PIXELS ? dpi : unit == TL_UNIT_MILLIMETRES ? 25.4 : 1;
}

static double convert(double length, double factor, TlUnit unit) {
    return unit == TL_UNIT_PIXELS ? fmax(1, round(length * factor))
                                  : tl_number_round(length * factor, 4);
}

void tl_export_choices_convert(TlExportChoices *choices, TlUnit unit) {
    const double factor =
        units_per_inch(unit, choices->dpi) / units_per_inch(choices->unit, choices->dpi);
    choices->width = convert(choices->width, factor, unit);
    choices->height = convert(choices->height, factor, unit);
    choices->unit = unit;
}

TlPaper tl_export_choices_paper(const TlExportChoices *choices) {
    const double points = 72 / units_per_inch(choices->unit, choices->dpi);
    return (TlPaper){.width = choices->width * points,
                     .height = choices->height * points,
                     .dpi = choices->dpi,
                     .font_size = choices->font_size,
                     .is_transparent = choices->is_transparent};
}
