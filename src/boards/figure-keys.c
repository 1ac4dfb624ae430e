#include "boards/figure-keys.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/list.h"

#include <math.h>

const char *const tl_switch_options[] = {"headings",   "letters",  "grid",
                                         "monochrome", "svg-text", NULL};
const char *const tl_label_options[] = {"xlabel", "ylabel", "zlabel", NULL};
const char *const tl_limit_options[] = {"xlim", "ylim", "zlim", NULL};

bool tl_is_figure_key(const char *key) {
    return g_str_equal(key, TL_FIGURE_KEY) || g_str_has_prefix(key, TL_FIGURE_PREFIX);
}

unsigned tl_figure_slots(const TlExperiment *experiment, const TlBoard *board) {
    const char *names = tl_view_get(experiment->view, TL_FIGURE_KEY);
    unsigned slots = 0;
    return names && tl_board_find_several(names, &slots, NULL) == board ? slots
                                                                        : tl_board_all_slots(board);
}

void tl_figure_set_slots(TlExperiment *experiment, const TlBoard *board, unsigned slots) {
    const char *names[TL_MAX_PANELS + 1] = {0};
    for (size_t i = 0, count = 0; i < board->slot_count; i++)
        if (slots >> i & 1)
            names[count++] = board->slots[i].name;
    const bool lacks_some = tl_board_placed_slots(board, experiment) & ~slots;
    g_autofree char *list = lacks_some && names[0] ? tl_list_text(names) : NULL;
    tl_view_set(experiment->view, TL_FIGURE_KEY, list);
}

static char *key_of(const char *option, const char *plot) {
    return g_strconcat(TL_FIGURE_PREFIX, option, plot ? "." : NULL, plot, NULL);
}

static bool read_limits(const char *text, TlRange *range) {
    g_auto(GStrv) ends = g_strsplit(text, ":", 0);
    *range = (TlRange){NAN, NAN};
    return g_strv_length(ends) == 2 &&
           (!*g_strstrip(ends[0]) || tl_number_parse_typed(ends[0], &range->low)) &&
           (!*g_strstrip(ends[1]) || tl_number_parse_typed(ends[1], &range->high)) &&
           !(range->low >= range->high);
}

static bool read_size(const char *text, TlPaperSize *size) {
    g_auto(GStrv) parts = g_regex_split_simple("^(\\S+?)x(\\S+)mm (\\S+)dpi (\\S+)pt$", text, 0, 0);
    *size = (TlPaperSize){.unit = TL_UNIT_MILLIMETRES};
    double *const numbers[] = {&size->width, &size->height, &size->dpi, &size->font_size};
    bool is_good = g_strv_length(parts) > G_N_ELEMENTS(numbers);
    for (size_t i = 0; is_good && i < G_N_ELEMENTS(numbers); i++)
        is_good = tl_number_parse(parts[i + 1], numbers[i]) && *numbers[i] > 0;
    return is_good;
}

const char *tl_figure_option_fault(const char *option, const char *plot, const char *value) {
    double width = 0;
    if (plot && !tl_board_find(plot, &(unsigned){0}, NULL))
        return _("no plot has that name");
    if (g_str_equal(option, "title") || (plot && g_strv_contains(tl_label_options, option)))
        return NULL;
    if (plot && g_strv_contains(tl_limit_options, option))
        return read_limits(value, &(TlRange){0})
                   ? NULL
                   : _("limits are two rising numbers, as in 0:100; either may be left out");
    if (!plot && g_strv_contains(tl_switch_options, option))
        return g_str_equal(value, "yes") || g_str_equal(value, "no") ? NULL
                                                                     : _("it must be yes or no");
    if (!plot && g_str_equal(option, "line-width"))
        return tl_number_parse_typed(value, &width) && width >= 0.1 && width <= 20
                   ? NULL
                   : _("the line width must be between 0.1 and 20 points");
    if (!plot && g_str_equal(option, "size") && read_size(value, &(TlPaperSize){0}))
        return NULL;
    return _("a figure has no such setting");
}

const char *tl_figure_key_fault(const char *key, const char *value) {
    g_auto(GStrv) parts = g_strsplit(key, ".", 3);
    if (!parts[1])
        return tl_board_find_several(value, &(unsigned){0}, NULL)
                   ? NULL
                   : _("it must name plots of one board");
    return tl_figure_option_fault(parts[1], parts[2], value);
}

const char *tl_figure_option(const TlView *view, const char *option, const char *plot) {
    g_autofree char *key = key_of(option, plot);
    const char *value = tl_view_get(view, key);
    return value && !tl_figure_option_fault(option, plot, value) ? value : NULL;
}

static bool is_on_by_default(const char *option) {
    return g_str_equal(option, "headings") || g_str_equal(option, "grid");
}

bool tl_figure_switch(const TlView *view, const char *option) {
    const char *value = tl_figure_option(view, option, NULL);
    return value ? g_str_equal(value, "yes") : is_on_by_default(option);
}

TlRange tl_figure_limits(const TlView *view, const char *option, const char *plot) {
    const char *value = tl_figure_option(view, option, plot);
    TlRange range;
    read_limits(value ? value : "", &range);
    return range;
}

bool tl_figure_size(const TlView *view, TlPaperSize *size) {
    const char *value = tl_figure_option(view, "size", NULL);
    return value && read_size(value, size);
}

void tl_figure_set_option(TlView *view, const char *option, const char *plot, const char *value) {
    g_autofree char *key = key_of(option, plot);
    tl_view_set(view, key, value);
}

void tl_figure_set_switch(TlView *view, const char *option, bool is_on) {
    tl_figure_set_option(view, option, NULL,
                         is_on == is_on_by_default(option) ? NULL
                         : is_on                           ? "yes"
                                                           : "no");
}

void tl_figure_set_size(TlView *view, const TlPaper *paper) {
    const double millimetres = 25.4 / 72;
    g_autofree char *value = g_strdup_printf(
        "%sx%smm %sdpi %spt", tl_number_exact(tl_number_round(paper->width * millimetres, 6)).text,
        tl_number_exact(tl_number_round(paper->height * millimetres, 6)).text,
        tl_number_exact(paper->dpi).text,
        tl_number_exact(tl_number_round(tl_paper_style(paper).font_size, 4)).text);
    tl_figure_set_option(view, "size", NULL, value);
}

void tl_figure_copy_options(TlView *view, const TlView *from) {
    for (size_t i = tl_view_size(view); i-- > 0;) {
        const char *key = tl_view_key(view, i);
        if (tl_is_figure_key(key) && !tl_view_get(from, key))
            tl_view_set(view, key, NULL);
    }
    for (size_t i = 0; i < tl_view_size(from); i++) {
        const char *key = tl_view_key(from, i);
        if (tl_is_figure_key(key))
            tl_view_set(view, key, tl_view_get(from, key));
    }
}
