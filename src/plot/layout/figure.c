#include "plot/layout/figure.h"

#include "base/i18n.h"
#include "plot/layout/layout.h"

#include <math.h>

/* In font sizes. */
#define MARGIN 0.75
#define TITLE_SIZE 1.15
#define STAMP_ROOM 8

#define TALLEST_PANEL 1.6 /* on an upright page, as its height over its width */

void tl_figure_clear(TlFigure *figure) {
    for (size_t i = 0; i < figure->panel_count; i++)
        g_clear_pointer(&figure->panels[i].plot, tl_plot_unref);
    g_free(figure->title);
    g_free(figure->stamp);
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

static void share_out(const TlFigure *figure, TlBox room, TlBox *boxes) {
    const double width = tl_box_width(room), height = tl_box_height(room);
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
        boxes[i] =
            (TlBox){boxes[i].left * width / columns, room.top + boxes[i].top * height / rows,
                    boxes[i].right * width / columns, room.top + boxes[i].bottom * height / rows};
}

void tl_figure_suit_page(TlFigure *figure, double width, double height) {
    TlBox boxes[TL_MAX_PANELS];
    share_out(figure, (TlBox){0, 0, width, height}, boxes);
    bool is_cramped = false;
    size_t beside_count = 0;
    for (size_t i = 0; i < figure->panel_count; i++) {
        is_cramped |= tl_box_height(boxes[i]) > TALLEST_PANEL * tl_box_width(boxes[i]);
        beside_count += boxes[i].left > 0;
    }
    if (height < width || !is_cramped)
        return;
    int row = 0;
    for (size_t i = 0; i < figure->panel_count; i++) {
        if (boxes[i].left > 0)
            continue;
        /* The main plot stays the largest. */
        const bool is_main = row == 0 && (beside_count > 1 || boxes[i].right > 0.6 * width);
        figure->panels[i].cell = (TlCell){0, row, 2, is_main ? 4 : 3};
        row += figure->panels[i].cell.height;
    }
    for (int i = 0, place = 0; i < (int)figure->panel_count; i++) {
        if (boxes[i].left > 0) {
            figure->panels[i].cell = (TlCell){place % 2, row + 3 * (place / 2), 1, 3};
            place++;
        }
    }
}

typedef struct {
    TlCanvas canvas;
    TlText title, stamp, caption;
    TlBox pages[TL_MAX_PANELS];
    TlLayout layouts[TL_MAX_PANELS];
} Arrangement;

/* In at most a third of the page. */
static TlText set_caption(const TlCanvas *canvas, const char *words, double width, double height) {
    g_autofree char *caption = tl_translate(words);
    const double em = canvas->style.font_size;
    TlTextStyle type = {.max_width = fmax(1, width - 2 * MARGIN * em)};
    TlText text = {.is_cut = true};
    for (int tenths = 9; tenths >= 6 && text.is_cut; tenths--) {
        type.size = tenths / 10.0;
        type.max_lines = (int)fmax(1, height / 3 / (TL_LINE_HEIGHT * type.size * em));
        text = tl_text_markup(canvas, caption, type);
    }
    return text;
}

/* The box that lines a panel's frame up with those of the panels that share an edge of the grid. */
static TlBox find_limit(const TlFigure *figure, const Arrangement *arrangement, size_t index) {
    const TlBox own = arrangement->pages[index];
    TlBox limit = own;
    limit.top = fmax(limit.top, figure->panels[index].least_top);
    for (size_t i = 0; i < figure->panel_count; i++) {
        const TlBox page = arrangement->pages[i];
        const TlBox frame = tl_box_of_frame(&arrangement->layouts[i].axes.frame);
        const TlPlot *plot = figure->panels[i].plot;
        if (!plot || tl_box_width(frame) == 0 || plot->spatial)
            continue;
        if (page.top == own.top)
            limit.top = fmax(limit.top, frame.top);
        if (page.top == own.top && page.bottom == own.bottom && i != index)
            limit.bottom = fmin(limit.bottom, frame.bottom);
        if (plot->has_equal_scales)
            continue;
        if (page.left == own.left)
            limit.left = fmax(limit.left, frame.left);
        if (page.right == own.right && page.left == own.left)
            limit.right = fmin(limit.right, frame.right);
    }
    return limit;
}

/* Each panel is laid out alone, and then within its neighbours' frames. That is done twice, since
 * a frame with equal scales ends lower once it starts lower. */
static void line_up(const TlFigure *figure, Arrangement *arrangement) {
    TlBounds bounds[TL_MAX_PANELS] = {0};
    TlBox limits[TL_MAX_PANELS] = {0};
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < figure->panel_count; i++) {
            limits[i] = find_limit(figure, arrangement, i);
            if (round < 2)
                limits[i].bottom = arrangement->pages[i].bottom;
        }
        for (size_t i = 0; i < figure->panel_count; i++) {
            const TlPanel *panel = &figure->panels[i];
            if (!panel->plot)
                continue;
            if (round == 0)
                bounds[i] = panel->is_zoomed ? panel->zoom : tl_plot_fit(panel->plot);
            arrangement->layouts[i] = tl_layout_arrange(
                &arrangement->canvas, panel->plot, &bounds[i], arrangement->pages[i], &limits[i]);
        }
    }
}

/* All panels get the type that suits the smallest. */
static void divide_page(const TlFigure *figure, TlBox room, Arrangement *arrangement) {
    TlCanvas *canvas = &arrangement->canvas;
    const TlBox *pages = arrangement->pages;
    share_out(figure, room, arrangement->pages);
    for (size_t i = 0; i < figure->panel_count; i++)
        canvas->style = tl_canvas_new(canvas->cr, &canvas->style, tl_box_width(pages[i]),
                                      tl_box_height(pages[i]))
                            .style;
}

static Arrangement *arrange(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                            double height) {
    tl_text_trim_cache();
    Arrangement *arrangement = g_new0(Arrangement, 1);
    const TlCanvas *canvas = &arrangement->canvas;
    arrangement->canvas = tl_canvas_new(cr, style, width, height);
    TlBox room = {0, 0, width, height};
    divide_page(figure, room, arrangement);

    const double em = canvas->style.font_size;
    const double stamp_width = figure->stamp ? STAMP_ROOM * em : 0;
    arrangement->stamp = tl_text_symbol(canvas, figure->stamp, (TlTextStyle){.size = TITLE_SIZE});
    arrangement->title =
        tl_text_plain(canvas, figure->title,
                      (TlTextStyle){.size = TITLE_SIZE,
                                    .is_bold = true,
                                    .is_centred = true,
                                    .max_width = fmax(1, width - 2 * MARGIN * em - stamp_width),
                                    .max_lines = 3});
    arrangement->caption = set_caption(canvas, figure->caption, width, height);
    if (arrangement->title.layout || arrangement->stamp.layout)
        room.top = fmax(arrangement->title.height, arrangement->stamp.height) + 0.4 * em;
    if (arrangement->caption.layout)
        room.bottom -= arrangement->caption.height + 0.8 * em;
    divide_page(figure, room, arrangement);
    line_up(figure, arrangement);
    return arrangement;
}

void tl_figure_measure(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                       double height, TlBox frames[TL_MAX_PANELS]) {
    g_autofree Arrangement *arrangement = arrange(figure, style, cr, width, height);
    for (size_t i = 0; i < figure->panel_count; i++)
        frames[i] = tl_box_of_frame(&arrangement->layouts[i].axes.frame);
}

static void draw_words(const Arrangement *arrangement, double width, double height) {
    const TlCanvas *canvas = &arrangement->canvas;
    const double em = canvas->style.font_size, margin = MARGIN * em;
    const TlColour ink = tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION);
    const TlText *title = &arrangement->title, *stamp = &arrangement->stamp;
    const TlText *caption = &arrangement->caption;
    const double stamp_left =
        title->layout ? width - margin - 0.5 * em - stamp->width : (width - stamp->width) / 2;
    tl_text_draw(canvas, stamp, (TlPoint){stamp_left, 0.5 * em}, ink);
    tl_text_draw(canvas, title,
                 (TlPoint){stamp->layout ? margin : (width - title->width) / 2, 0.5 * em}, ink);
    tl_text_draw(canvas, caption, (TlPoint){margin, height - caption->height - 0.6 * em}, ink);
}

void tl_figure_draw(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                    double height) {
    if (!(width >= 1 && height >= 1))
        return;
    g_autofree Arrangement *arrangement = arrange(figure, style, cr, width, height);
    tl_canvas_paint_background(&arrangement->canvas, width, height);
    draw_words(arrangement, width, height);
    for (size_t i = 0; i < figure->panel_count; i++) {
        const TlPlot *plot = figure->panels[i].plot;
        if (!plot)
            continue;
        TlCanvas canvas = arrangement->canvas;
        const TlLayout *layout = &arrangement->layouts[i];
        tl_layout_draw(&canvas, plot, layout);
        if (figure->has_playhead && tl_plot_has_axes(plot))
            tl_playhead_draw(&figure->playhead, plot, &layout->axes.frame, &canvas.style, cr);
    }
}
