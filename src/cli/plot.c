#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/compare.h"
#include "cli/command.h"
#include "cli/console.h"
#include "document/publish.h"

#include <string.h>

static const double points_per_inch = 72;
static const double default_dpi = 150;

static const TlOption options[] = {
    {"figure", "NAME", N_("A figure or one of its plots (default: the one in the model’s view)")},
    {"size", "WxH", N_("In pixels, or with a unit: 85x60mm, 6x4in, 400x300pt")},
    {"dpi", "N", N_("Pixels per inch (default 150)")},
    {"caption", NULL, N_("Put the equations and settings beneath the figure")},
    {"transparent", NULL, N_("Leave out the white background")},
    {"translate", NULL, N_("Label the figure in your language, not in English")},
    {"view", "KEY=VALUE", N_("Set a key of the view, such as wave=y (repeatable)")},
    {"compare", "NAME=VALUE",
     N_("Pin a run with this setting, or several with commas (repeatable)")},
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

static bool read_paper(const TlOptions *given, TlFormat format, TlPaper *paper, GError **error) {
    *paper = (TlPaper){
        .width = 8 * points_per_inch,
        .height = 5.6 * points_per_inch,
        .dpi = default_dpi,
        .is_transparent = tl_options_has(given, "transparent"),
    };
    if (!tl_options_number(given, "dpi", &paper->dpi, error))
        return false;
    if (paper->dpi <= 0) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, _("--dpi must be greater than 0."));
        return false;
    }
    const char *size = tl_options_text(given, "size");
    if (size && !parse_size(size, paper)) {
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("--size: “%s” is not a size such as 1200x800, 85x60mm, 6x4in or 400x300pt."),
                    size);
        return false;
    }
    return tl_paper_check(paper, format, error);
}

static bool read_format(const char *path, TlFormat *format, GError **error) {
    if (path && tl_format_of_path(path, format))
        return true;
    g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                        _("“plot” needs -o with a file name that ends in .png, .svg or .pdf."));
    return false;
}

static bool override_view(const TlOptions *given, TlExperiment *experiment, GError **error) {
    for (const char *const *text = tl_options_texts(given, "view"); *text; text++) {
        const char *value = NULL;
        g_autofree char *key = tl_option_split("view", *text, &value, error);
        if (!key)
            return false;
        if (!tl_view_is_key(key)) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("--view: “%s” is not a key, which is names joined by dots or hyphens."),
                        key);
            return false;
        }
        tl_view_set(experiment->view, key, value[0] != '\0' ? value : NULL);
    }
    return true;
}

/* They join those that the model's view pins. */
static bool add_comparisons(const TlOptions *given, TlExperiment *experiment, GError **error) {
    const char *const *texts = tl_options_texts(given, "compare");
    if (!texts[0])
        return true;
    const char *earlier = tl_view_get(experiment->view, TL_COMPARE_KEY);
    g_autofree char *added = g_strjoinv("; ", (char **)texts);
    g_autofree char *all = earlier ? g_strconcat(earlier, "; ", added, NULL) : g_strdup(added);
    tl_view_set(experiment->view, TL_COMPARE_KEY, all);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GPtrArray) runs = tl_pinned_runs(experiment, &fault);
    if (fault)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, "--compare: %s", fault->message);
    return !fault;
}

static const TlBoard *choose_figure(const TlInvocation *invocation, unsigned *slots,
                                    GError **error) {
    const char *name = tl_options_text(invocation->options, "figure");
    return name ? tl_board_find(name, slots, error)
                : tl_published_board(invocation->experiment, slots);
}

static bool run(TlInvocation *invocation, GError **error) {
    TlFormat format;
    TlPaper paper;
    if (!read_format(invocation->output_path, &format, error) ||
        !read_paper(invocation->options, format, &paper, error) ||
        !override_view(invocation->options, invocation->experiment, error) ||
        !add_comparisons(invocation->options, invocation->experiment, error))
        return false;
    unsigned slots = 0;
    const TlBoard *board = choose_figure(invocation, &slots, error);
    if (!board)
        return false;

    g_autoptr(TlScene) scene =
        tl_board_compute(board, invocation->experiment, slots, invocation->monitor);
    tl_console_warn(scene->warning);
    tl_i18n_use_english(!tl_options_has(invocation->options, "translate"));
    const bool has_caption = tl_options_has(invocation->options, "caption");
    g_autoptr(GBytes) bytes = tl_publish_file(scene, slots, has_caption, &paper, format, error);
    tl_i18n_use_english(false);
    if (!bytes)
        return false;
    tl_output_write(invocation->output, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    if (scene->stop)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, scene->stop);
    return !scene->stop;
}

const TlCommand tl_plot_command = {
    .name = "plot",
    .summary = N_("Draw a figure as PNG, SVG or PDF, by the extension of -o"),
    .details = N_("A PNG or SVG carries its model and settings, and can be given as MODEL.\n"
                  "The figures and their plots:"),
    .list_details = tl_boards_list_names,
    .may_replace_operand = true,
    .options = options,
    .run = run,
};
