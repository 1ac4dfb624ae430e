#include "document/styling.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/figure-keys.h"
#include "plot/data/monochrome.h"
#include "plot/data/projection.h"

static bool is_given(TlRange limits) {
    return !isnan(limits.low) || !isnan(limits.high);
}

static TlRange within(TlRange limits, TlRange shown) {
    return (TlRange){isnan(limits.low) ? shown.low : limits.low,
                     isnan(limits.high) ? shown.high : limits.high};
}

static void replace_text(char **text, const char *replacement) {
    g_autofree char *old = *text;
    *text = g_strdup(replacement);
}

/* "x(t − τ)" is mathematics. "time" is a word, and "t (s)" has a unit, which stays upright. */
static bool is_mathematics(const char *label) {
    return !g_regex_match_simple("\\p{Latin}{2}|\\s[(\\[]|[^\\p{Latin}\\p{Greek}\\P{L}]", label, 0,
                                 0);
}

static void label_axes(TlPlot *plot, const TlView *view, const char *slot) {
    for (size_t i = 0; i < 3; i++) {
        const char *label = tl_figure_option(view, tl_label_options[i], slot);
        if (label) {
            replace_text(&tl_plot_axis(plot, i)->label, label);
            tl_plot_axis(plot, i)->is_symbol = is_mathematics(label);
        }
    }
}

void tl_panel_fix_cube(TlPanel *panel, const TlRange cube[3]) {
    g_autoptr(TlPlot) old = panel->plot;
    g_autoptr(TlPlot) spatial = tl_plot_copy(old->spatial, true);
    for (size_t i = 0; i < 3; i++)
        tl_axis_fix(tl_plot_axis(spatial, i), cube[i].low, cube[i].high);
    panel->plot = tl_plot_project(spatial, old->camera);
}

/* An axis without limits of its own fits what the other one lets through. */
static TlRange limit_axis(TlPanel *panel, size_t axis, TlRange limits) {
    if (panel->plot->spatial) {
        TlRange cube[3];
        memcpy(cube, panel->plot->cube, sizeof cube);
        cube[axis] = within(limits, cube[axis]);
        tl_panel_fix_cube(panel, cube);
        return cube[axis];
    }
    const TlBounds shown = panel->is_zoomed ? panel->zoom : tl_plot_fit(panel->plot);
    const TlRange range = within(limits, axis == 0 ? shown.x : shown.y);
    *(axis == 0 ? &panel->zoom.x : &panel->zoom.y) = range;
    tl_axis_fix(tl_plot_axis(panel->plot, axis), range.low, range.high);
    panel->plot->has_equal_scales = false; /* which would widen it */
    return range;
}

static bool limit_axes(TlPanel *panel, const TlView *view, const char *slot, GError **error) {
    for (size_t i = 0; i < 3 && tl_plot_has_axes(panel->plot); i++) {
        const TlRange limits = tl_figure_limits(view, tl_limit_options[i], slot);
        if (!is_given(limits) || (i == 2 && !panel->plot->spatial))
            continue;
        const TlRange range = limit_axis(panel, i, limits);
        const bool is_log = tl_plot_axis(panel->plot, i)->is_log;
        if (range.low < range.high && (range.low > 0 || !is_log))
            continue;
        return TL_REFUSE(
            error,
            range.low < range.high
                ? _("The limits %s to %s do not suit the plot “%s”: a logarithmic axis "
                    "needs numbers above 0.")
                : _("The limits %s to %s leave nothing of the plot “%s”. Give both ends."),
            tl_number_shown(range.low, 4).text, tl_number_shown(range.high, 4).text, slot);
    }
    return true;
}

/* Row by row, as a page is read. */
static char letter_of(const TlFigure *figure, size_t index) {
    const TlCell own = figure->panels[index].cell;
    char letter = 'a';
    for (size_t i = 0; i < figure->panel_count; i++) {
        const TlCell cell = figure->panels[i].cell;
        if (cell.row < own.row || (cell.row == own.row && cell.column < own.column))
            letter++;
    }
    return letter;
}

static void head_plot(TlPlot *plot, const TlView *view, const char *slot, const TlFigure *figure,
                      size_t index) {
    const char *own = tl_figure_option(view, "title", slot);
    const bool has_headings = tl_figure_switch(view, "headings");
    /* A plot that is the whole figure needs no second title. */
    const bool is_titled = figure->title && figure->panel_count == 1;
    if (own || is_titled || !has_headings)
        replace_text(&plot->title, own);
    if (!has_headings)
        replace_text(&plot->subtitle, NULL);
    if (tl_figure_switch(view, "letters")) {
        g_autofree char *title = plot->title;
        plot->title = g_strdup_printf("(%c)%s%s", letter_of(figure, index), title ? " " : "",
                                      title ? title : "");
    }
}

/* Without `paper`, the plots keep their places on the board. */
static bool style_figure(const TlScene *scene, unsigned slots, const TlPaper *paper,
                         TlFigure *figure, GError **error) {
    const TlView *view = scene->experiment->view;
    tl_scene_to_figure(scene, slots, figure);
    if (paper)
        tl_figure_suit_page(figure, paper->width, paper->height);
    figure->title = g_strdup(tl_figure_option(view, "title", NULL));
    bool is_good = true;
    for (size_t slot = 0, index = 0; slot < scene->board->slot_count; slot++) {
        if (!(slots >> slot & 1) || !scene->plots[slot])
            continue;
        const char *name = scene->board->slots[slot].name;
        TlPanel *panel = &figure->panels[index];
        g_autoptr(TlPlot) old = panel->plot;
        TlPlot *plot = tl_plot_copy(old->spatial ? old->spatial : old, true);
        head_plot(plot, view, name, figure, index++);
        label_axes(plot, view, name);
        if (tl_figure_switch(view, "monochrome"))
            tl_plot_vary_without_colour(plot);
        panel->plot = old->spatial ? tl_plot_project(plot, old->camera) : tl_plot_ref(plot);
        tl_plot_unref(plot);
        is_good &= limit_axes(panel, view, name, is_good ? error : NULL);
    }
    return is_good;
}

void tl_styled_figure(const TlScene *scene, unsigned slots, const TlPaper *paper,
                      TlFigure *figure) {
    style_figure(scene, slots, paper, figure, NULL);
}

bool tl_styled_limits_check(const TlScene *scene, unsigned slots, GError **error) {
    g_auto(TlFigure) figure = {0};
    return style_figure(scene, slots, NULL, &figure, error);
}

TlPaper tl_styled_paper(const TlView *view, TlPaper paper) {
    const char *width = tl_figure_option(view, "line-width", NULL);
    if (width)
        tl_number_parse_typed(width, &paper.line_width);
    paper.is_monochrome = tl_figure_switch(view, "monochrome");
    paper.hides_grid = !tl_figure_switch(view, "grid");
    paper.has_svg_text = tl_figure_switch(view, "svg-text");
    return paper;
}

TlScene *tl_styled_scene(TlScene *scene, unsigned slots, TlMonitor *monitor) {
    g_autoptr(TlExperiment) zoomed = tl_experiment_copy(scene->experiment);
    for (size_t slot = 0; scene->is_complete && slot < scene->board->slot_count; slot++) {
        const char *name = scene->board->slots[slot].name;
        const TlPlot *plot = scene->plots[slot];
        if (!(slots >> slot & 1) || !plot || !plot->refines_on_zoom ||
            !(is_given(tl_figure_limits(zoomed->view, "xlim", name)) ||
              is_given(tl_figure_limits(zoomed->view, "ylim", name))))
            continue;
        g_auto(TlFigure) figure = {0};
        style_figure(scene, 1U << slot, NULL, &figure, NULL);
        const TlPanel *panel = &figure.panels[0];
        const TlBounds bounds = panel->is_zoomed ? panel->zoom : tl_plot_fit(panel->plot);
        tl_view_set_zoom(zoomed->view, name, &bounds);
    }
    if (tl_view_equal(zoomed->view, scene->experiment->view))
        return tl_scene_ref(scene);
    g_autoptr(TlScene) finer = tl_board_compute(scene->board, zoomed, slots, monitor);
    return finer ? tl_scene_with_view(finer, scene->experiment->view) : NULL;
}
