#include "app/export/choices.h"

#include "app/common/preferences.h"
#include "boards/figure-keys.h"

#include <math.h>

static const char *const unit_words[] = {"px", "mm", "in", NULL};
static const char *const flag_words[] = {"no", "yes", NULL};

static const char *group_of(bool is_animation) {
    return is_animation ? "animation" : "export";
}

void tl_export_choices_apply_preset(TlExportChoices *choices, int plot_count) {
    if (choices->preset != TL_PRESET_CUSTOM)
        choices->size = tl_preset_size(choices->preset, plot_count, choices->has_caption);
}

static bool is_same_size(TlPaperSize a, TlPaperSize b) {
    const TlPaper one = tl_paper_of_size(a), other = tl_paper_of_size(b);
    return fabs(one.width - other.width) < 0.01 && fabs(one.height - other.height) < 0.01 &&
           one.dpi == other.dpi && one.font_size == other.font_size;
}

void tl_export_choices_take_size(TlExportChoices *choices, const TlView *view, int plot_count) {
    TlPaperSize size;
    if (!tl_figure_size(view, &size))
        return;
    const TlPaperSize pixels = tl_paper_size_in(size, TL_UNIT_PIXELS);
    const bool is_in_pixels = size.width != round(size.width) && is_same_size(size, pixels);
    choices->size = is_in_pixels ? pixels : size;
    choices->has_headings = tl_figure_switch(view, "headings");
    choices->preset = 0;
    while (choices->preset < TL_PRESET_CUSTOM &&
           !is_same_size(size, tl_preset_size(choices->preset, plot_count, choices->has_caption)))
        choices->preset++;
    tl_export_choices_apply_preset(choices, plot_count);
}

static double positive_number(const char *group, const char *key, double fallback) {
    const double value = tl_preference_number(group, key, fallback);
    return value > 0 ? value : fallback;
}

TlExportChoices tl_export_choices_load(bool is_animation) {
    const char *group = group_of(is_animation);
    const TlPaperSize usual = is_animation ? (TlPaperSize){TL_UNIT_PIXELS, 1280, 720, 96, 14}
                                           : tl_preset_size(TL_PRESET_PAGE, 1, false);
    const TlPreset preset = tl_preference_choice(group, "preset", tl_preset_names,
                                                 is_animation ? TL_PRESET_CUSTOM : TL_PRESET_PAGE);
    const TlFormat format = tl_preference_choice(group, "format", tl_format_extensions,
                                                 is_animation ? TL_FORMAT_GIF : TL_FORMAT_PNG);
    return (TlExportChoices){
        .is_animation = is_animation,
        .format = is_animation || !tl_format_is_movie(format) ? format : TL_FORMAT_PNG,
        .preset = preset,
        .size = {.unit = tl_preference_choice(group, "unit", unit_words, usual.unit),
                 .width = positive_number(group, "width", usual.width),
                 .height = positive_number(group, "height", usual.height),
                 .dpi = positive_number(group, "dpi", usual.dpi),
                 .font_size = positive_number(group, "font-size", usual.font_size)},
        .is_transparent = tl_preference_choice(group, "transparent", flag_words, false),
        .has_caption = tl_preference_choice(group, "caption", flag_words, false),
        .is_translated = tl_preference_choice(group, "translated", flag_words, false),
        .has_headings =
            tl_preference_choice(group, "headings", flag_words, tl_preset_has_headings(preset)),
    };
}

void tl_export_choices_store(const TlExportChoices *choices) {
    const char *group = group_of(choices->is_animation);
    tl_preference_set_word(group, "format", tl_format_extensions[choices->format]);
    tl_preference_set_word(group, "preset", tl_preset_names[choices->preset]);
    tl_preference_set_word(group, "unit", unit_words[choices->size.unit]);
    tl_preference_set_number(group, "width", choices->size.width);
    tl_preference_set_number(group, "height", choices->size.height);
    tl_preference_set_number(group, "dpi", choices->size.dpi);
    tl_preference_set_number(group, "font-size", choices->size.font_size);
    tl_preference_set_word(group, "transparent", flag_words[choices->is_transparent]);
    tl_preference_set_word(group, "caption", flag_words[choices->has_caption]);
    tl_preference_set_word(group, "translated", flag_words[choices->is_translated]);
    tl_preference_set_word(group, "headings", flag_words[choices->has_headings]);
}

TlPaper tl_export_choices_paper(const TlExportChoices *choices) {
    TlPaper paper = tl_paper_of_size(choices->size);
    paper.is_transparent = choices->is_transparent && !tl_format_is_movie(choices->format);
    paper.is_translated = choices->is_translated;
    return paper;
}

bool tl_export_choices_headings(const TlExportChoices *choices, const TlView *view) {
    return tl_figure_option(view, "headings", NULL) ? tl_figure_switch(view, "headings")
                                                    : choices->has_headings;
}
