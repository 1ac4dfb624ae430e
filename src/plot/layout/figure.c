#include "plot/layout/figure.h"

#include "plot/layout/layout.h"

#include <math.h>

void tl_figure_clear(TlFigure *figure) {
    for (size_t i = 0; i < figure->panel_count; i++)
        g_clear_pointer(&figure->panels[i].plot, tl_plot_unref);
    g_free(figure->caption);
    *figure = (TlFigure){0};
}

/* How many columns, or rows, before `end` some panel uses. */
static int count_used(const TlFigure *figure, int end, bool is_column) {
    int used = 0;
    for (int line = 0; line < end; line++) {
        bool is_used = false;
        for (size_t i = 0; i < figure->panel_count; i++) {
            const TlCell cell = figure->panels[i].cell;
            const int first = is_column ? cell.column : cell.row;
            is_used |= line >= first && line < first + MAX(is_column ? cell.width : cell.height, 1);
        }
        used += is_used;
    }
    return used;
}

/* Moves one side of a panel outwards, a cell at a time, until it meets another or the edge. */
static void grow_side(TlBox *boxes, size_t count, size_t index, double *side, double edge) {
    while (*side != edge) {
        const double before = *side;
        *side += edge > before ? 1 : -1;
        for (size_t i = 0; i < count; i++) {
            if (i != index && tl_box_overlaps(boxes[i], boxes[index])) {
                *side = before;
                return;
            }
        }
    }
}

static void share_out(const TlFigure *figure, double width, double height, TlBox *boxes) {
    const size_t count = figure->panel_count;
    double columns = 1, rows = 1;
    for (size_t i = 0; i < count; i++) {
        const TlCell cell = figure->panels[i].cell;
        boxes[i] =
            (TlBox){count_used(figure, cell.column, true), count_used(figure, cell.row, false),
                    count_used(figure, cell.column + MAX(cell.width, 1), true),
                    count_used(figure, cell.row + MAX(cell.height, 1), false)};
        columns = fmax(columns, boxes[i].right);
        rows = fmax(rows, boxes[i].bottom);
    }
    for (size_t i = 0; i < count; i++) {
        grow_side(boxes, count, i, &boxes[i].left, 0);
        grow_side(boxes, count, i, &boxes[i].right, columns);
    }
    for (size_t i = 0; i < count; i++) {
        grow_side(boxes, count, i, &boxes[i].top, 0);
        grow_side(boxes, count, i, &boxes[i].bottom, rows);
    }
    for (size_t i = 0; i < count; i++)
        boxes[i] = (TlBox){boxes[i].left * width / columns, boxes[i].top * height / rows,
                           boxes[i].right * width / columns, boxes[i].bottom * height / rows};
}

/* Draws it along the bottom, in at most a third of the page, and returns the height it took. */
static double draw_caption(const TlCanvas *canvas, const char *caption, double width,
                           double height) {
    const double em = canvas->style.font_size, margin = 0.75 * em;
    TlTextStyle type = {.max_width = fmax(1, width - 2 * margin)};
    TlText text = {.is_cut = true};
    for (int tenths = 9; tenths >= 6 && text.is_cut; tenths--) {
        type.size = tenths / 10.0;
        type.max_lines = (int)fmax(1, height / 3 / (TL_LINE_HEIGHT * type.size * em));
        text = tl_text_markup(canvas, caption, type);
    }
    if (!text.layout)
        return 0;
    tl_text_draw(canvas, &text, (TlPoint){margin, height - text.height - 0.6 * em},
                 tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION));
    return text.height + 0.8 * em;
}

/* The box that lines a panel's frame up with those of the panels that share an edge of the grid. */
static TlBox find_limit(const TlFigure *figure, const TlBox *pages, const TlBox *frames,
                        size_t index) {
    TlBox limit = pages[index];
    for (size_t i = 0; i < figure->panel_count; i++) {
        if (tl_box_width(frames[i]) == 0)
            continue;
        if (pages[i].top == pages[index].top && pages[i].bottom == pages[index].bottom)
            limit.top = fmax(limit.top, frames[i].top);
        if (figure->panels[i].plot->has_equal_scales)
            continue;
        if (pages[i].left == pages[index].left)
            limit.left = fmax(limit.left, frames[i].left);
        if (pages[i].right == pages[index].right && pages[i].left == pages[index].left)
            limit.right = fmin(limit.right, frames[i].right);
    }
    return limit;
}

/* All panels get the type that suits the smallest. */
static void suit_smallest(TlCanvas *canvas, const TlBox *pages, size_t count) {
    for (size_t i = 0; i < count; i++)
        canvas->style = tl_canvas_new(canvas->cr, &canvas->style, tl_box_width(pages[i]),
                                      tl_box_height(pages[i]))
                            .style;
}

void tl_figure_draw(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                    double height) {
    if (!(width >= 1 && height >= 1))
        return;
    tl_text_trim_cache();
    TlCanvas whole = tl_canvas_new(cr, style, width, height);
    tl_canvas_paint_background(&whole, width, height);
    TlBox pages[TL_MAX_PANELS] = {0}, frames[TL_MAX_PANELS] = {0};
    share_out(figure, width, height, pages);
    suit_smallest(&whole, pages, figure->panel_count);
    share_out(figure, width, height - draw_caption(&whole, figure->caption, width, height), pages);
    suit_smallest(&whole, pages, figure->panel_count);

    TlBounds bounds[TL_MAX_PANELS];
    for (size_t i = 0; i < figure->panel_count; i++) {
        const TlPanel *panel = &figure->panels[i];
        if (!panel->plot)
            continue;
        bounds[i] = panel->is_zoomed ? panel->zoom : tl_plot_fit(panel->plot);
        const TlLayout alone = tl_layout_arrange(&whole, panel->plot, &bounds[i], pages[i], NULL);
        frames[i] = tl_box_of_frame(&alone.axes.frame);
    }
    for (size_t i = 0; i < figure->panel_count; i++) {
        const TlPlot *plot = figure->panels[i].plot;
        if (!plot)
            continue;
        TlCanvas canvas = whole;
        const TlBox limit = find_limit(figure, pages, frames, i);
        const TlLayout layout = tl_layout_arrange(&canvas, plot, &bounds[i], pages[i], &limit);
        tl_layout_draw(&canvas, plot, &layout);
    }
}
