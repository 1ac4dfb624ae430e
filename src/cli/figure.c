#include "cli/figure.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/compare.h"
#include "boards/figure-keys.h"
#include "plot/files/paper.h"

#include <string.h>

static const double points_per_inch = 72;

const TlOption tl_figure_options[] = {
    {"figure", "NAME,…", N_("A board, or some of its plots (default: as in the model’s view)")},
    {"view", "KEY=VALUE", N_("Set a key of the view, such as wave=y (repeatable)")},
    {"compare", "SETTINGS", N_("Add a pinned run that differs so, as in c=2.3 (repeatable)")},
    {"preset", "NAME", N_("column or page of a journal, without headings; or slide")},
    {"size", "WxH", N_("In pixels, or with a unit: 85x60mm, 6x4in, 400x300pt")},
    {"dpi", "N", N_("Pixels per inch (default 150)")},
    {"font-size", "PT", N_("In points (default: one that suits the size)")},
    {"line-width", "PT", N_("Of curves, in points (default: a tenth of the font size)")},
    {"no-headings", NULL, N_("Leave out the plots’ titles and subtitles")},
    {"headings", NULL, N_("Keep them, whatever the preset")},
    {"letters", NULL, N_("Letter the plots (a), (b), (c)")},
    {"no-grid", NULL, N_("Leave out the grid")},
    {"grid", NULL, N_("Keep it, whatever the model’s view says")},
    {"monochrome", NULL, N_("Black and white, with curves told apart by dashes")},
    {"title", "[PLOT=]TEXT", N_("A title for the figure, or for one plot (repeatable)")},
    {"xlabel", "[PLOT=]TEXT", N_("Label the horizontal axis of the first plot, or of PLOT")},
    {"ylabel", "[PLOT=]TEXT", N_("Label the vertical axis")},
    {"zlabel", "[PLOT=]TEXT", N_("Label the third axis of a phase portrait")},
    {"xlim", "[PLOT=]LO:HI", N_("Limit the horizontal axis; either end may be left out")},
    {"ylim", "[PLOT=]LO:HI", N_("Limit the vertical axis")},
    {"zlim", "[PLOT=]LO:HI", N_("Limit the third axis")},
    {"caption", NULL, N_("Put the equations and settings beneath the figure")},
    {"transparent", NULL, N_("Leave out the white background")},
    {"svg-text", NULL, N_("Keep the words of an SVG as text, for editing")},
    {"translate", NULL, N_("Label the figure in your language, not in English")},
    {0},
};

/* Takes a unit off the end of a length, and returns its size in points; 0 if there is none. */
static double take_unit(char *length, double dpi) {
    const struct {
        const char *name;
        double per_inch;
    } units[] = {{"px", dpi}, {"mm", 25.4}, {"cm", 2.54}, {"in", 1}, {"pt", points_per_inch}};
    g_strstrip(length);
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_str_has_suffix(length, units[i].name)) {
            length[strlen(length) - strlen(units[i].name)] = '\0';
            g_strchomp(length);
            return points_per_inch / units[i].per_inch;
        }
    }
    return 0;
}

/* size = number [unit] "x" number [unit] */
static bool parse_size(const char *text, TlPaper *paper) {
    g_autoptr(GString) plain = g_string_ascii_down(g_string_new(text));
    g_string_replace(plain, "×", "x", 0);
    char *times = strchr(plain->str, 'x');
    if (times && times > plain->str && times[-1] == 'p' && times[1] == 'x')
        times++;
    if (!times)
        return false;
    *times = '\0';
    char *width = plain->str, *height = times + 1;
    double width_unit = take_unit(width, paper->dpi), height_unit = take_unit(height, paper->dpi);
    if (height_unit == 0)
        height_unit = width_unit > 0 ? width_unit : points_per_inch / paper->dpi;
    if (width_unit == 0)
        width_unit = height_unit;
    if (!tl_number_parse(width, &paper->width) || !tl_number_parse(height, &paper->height))
        return false;
    paper->width *= width_unit;
    paper->height *= height_unit;
    return paper->width > 0 && paper->height > 0;
}

static bool read_preset(const TlOptions *given, TlPreset *preset, GError **error) {
    const char *name = tl_options_text(given, "preset");
    for (*preset = 0; *preset < TL_PRESET_CUSTOM; ++*preset)
        if (g_strcmp0(name, tl_preset_names[*preset]) == 0)
            return true;
    if (name)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("--preset: choose column, page or slide, not “%s”."), name);
    return !name;
}

static bool read_positive(const TlOptions *given, const char *name, double *value, GError **error) {
    if (!tl_options_number(given, name, value, error))
        return false;
    if (*value > 0 || !tl_options_has(given, name))
        return true;
    return TL_REFUSE(error, _("--%s must be greater than 0."), name);
}

static bool read_paper(const TlOptions *given, TlPreset preset, TlFigureRequest *request,
                       GError **error) {
    TlPaperSize size =
        preset == TL_PRESET_CUSTOM
            ? (TlPaperSize){TL_UNIT_INCHES, 8, 5.6, .dpi = 150}
            : tl_preset_size(preset, __builtin_popcount(request->slots), request->has_caption);
    if (!read_positive(given, "dpi", &size.dpi, error) ||
        !read_positive(given, "font-size", &size.font_size, error))
        return false;
    request->paper = tl_paper_of_size(size);
    request->paper.is_transparent = tl_options_has(given, "transparent");
    request->paper.is_translated = tl_options_has(given, "translate");
    const char *text = tl_options_text(given, "size");
    if (!text || parse_size(text, &request->paper))
        return true;
    return TL_REFUSE(error,
                     _("--size: “%s” is not a size such as 1200x800, 85x60mm, 6x4in or 400x300pt."),
                     text);
}

static bool override_view(const TlOptions *given, TlExperiment *experiment, GError **error) {
    for (const char *const *text = tl_options_texts(given, "view"); *text; text++) {
        const char *value = NULL;
        g_autofree char *key = tl_option_split("view", *text, &value, error);
        if (!key)
            return false;
        if (!tl_view_is_key(key))
            return TL_REFUSE(
                error, _("--view: “%s” is not a key, which is names joined by dots or hyphens."),
                key);
        tl_view_set(experiment->view, key, value[0] != '\0' ? value : NULL);
    }
    return true;
}

static bool add_comparisons(const TlOptions *given, TlExperiment *experiment, GError **error) {
    if (!tl_options_has(given, "compare"))
        return true;
    const char *earlier = tl_view_get(experiment->view, TL_COMPARE_KEY);
    g_autofree char *added = g_strjoinv("; ", (char **)tl_options_texts(given, "compare"));
    g_autofree char *all = g_strconcat(earlier ? earlier : "", earlier ? "; " : "", added, NULL);
    tl_view_set(experiment->view, TL_COMPARE_KEY, all);
    g_autoptr(GError) failure = NULL;
    g_ptr_array_unref(tl_pinned_runs(experiment, &failure));
    if (failure)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, "--compare: %s", failure->message);
    return !failure;
}

static void read_switches(const TlOptions *given, TlPreset preset, TlView *view) {
    if (!tl_preset_has_headings(preset))
        tl_figure_set_switch(view, "headings", false);
    for (const char *const *option = tl_switch_options; *option; option++) {
        g_autofree char *opposite = g_strconcat("no-", *option, NULL);
        if (tl_options_has(given, *option) || tl_options_has(given, opposite))
            tl_figure_set_switch(view, *option, !tl_options_has(given, opposite));
    }
}

static const char *default_plot(const TlFigureRequest *request, const char *option) {
    if (g_str_equal(option, "title") || g_str_equal(option, "line-width"))
        return NULL;
    /* No other plot has a third axis. */
    return option[0] == 'z' ? "phase" : request->board->slots[__builtin_ctz(request->slots)].name;
}

/* [PLOT=]VALUE. Only the name of a plot makes the = a separator, so "c=2.3" is a title. */
static bool read_value(const TlFigureRequest *request, const char *option, const char *text,
                       TlView *view, GError **error) {
    const char *plot = default_plot(request, option);
    const char *value = text, *fault = NULL;
    g_autofree char *name = g_strndup(text, strcspn(text, "="));
    unsigned slots = 0;
    const TlBoard *board = strchr(text, '=') ? tl_board_find(name, &slots, NULL) : NULL;
    if (board && __builtin_popcount(slots) == 1) {
        plot = board->slots[__builtin_ctz(slots)].name;
        value = strchr(text, '=') + 1;
        if (board != request->board || !(slots & request->slots))
            fault = _("the figure has no such plot");
    }
    if (fault || (fault = tl_figure_option_fault(option, plot, value)))
        return TL_REFUSE(error, _("--%s: “%s” will not do: %s."), option, text, fault);
    tl_figure_set_option(view, option, plot, value);
    return true;
}

static bool read_plots(const TlInvocation *invocation, TlFigureRequest *request, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    const char *names = tl_options_text(invocation->options, "figure");
    const TlBoard *board = request->board =
        names ? tl_board_find_several(names, &request->slots, error)
              : tl_published_board(experiment, &request->slots);
    if (!board)
        return false;
    const unsigned unplaced = request->slots & ~tl_board_placed_slots(board, experiment);
    if (!names || !strchr(names, ',') || !unplaced)
        return true;
    return TL_REFUSE(error,
                     _("--figure: with this view the board has no place for “%s”, which can only "
                       "be drawn alone."),
                     board->slots[__builtin_ctz(unplaced)].name);
}

bool tl_figure_request_read(TlInvocation *invocation, TlFigureRequest *request, GError **error) {
    static const char *const valued[] = {"line-width", "title", "xlabel", "ylabel",
                                         "zlabel",     "xlim",  "ylim",   "zlim"};
    const TlOptions *given = invocation->options;
    TlExperiment *experiment = invocation->experiment;
    TlPreset preset;
    if (!override_view(given, experiment, error) || !add_comparisons(given, experiment, error) ||
        !read_preset(given, &preset, error) || !read_plots(invocation, request, error))
        return false;
    request->has_caption = tl_options_has(given, "caption");
    read_switches(given, preset, experiment->view);
    for (size_t i = 0; i < G_N_ELEMENTS(valued); i++)
        for (const char *const *text = tl_options_texts(given, valued[i]); *text; text++)
            if (!read_value(request, valued[i], *text, experiment->view, error))
                return false;
    return read_paper(given, preset, request, error);
}
