#include "plot/layout/heading.h"

#include <math.h>

/* In font sizes. */
#define SUBTITLE_SIZE 0.88
#define LEGEND_GAP 0.2
#define LETTER_WIDTH 2.2

enum {
    MOST_SUBTITLE_LINES = 4,
};

/* With at most a panel's letter for a title, the legend has the rest of the room. */
static TlHeading arrange_bare(const TlCanvas *canvas, const TlPlot *plot, TlBox room,
                              TlHeading heading) {
    const double em = canvas->style.font_size;
    const double right = room.right - 0.5 * em;
    const double left = room.left + (heading.title.layout ? heading.title.width + 0.7 * em : 0);
    heading.legend = tl_legend_arrange(canvas, plot, right - left, tl_box_height(room));
    heading.legend_corner =
        (TlPoint){fmax(left, right - heading.legend.width), room.top + 0.1 * em};
    heading.legend_slack = heading.legend_corner.x - left;
    heading.bottom = room.top + fmax(heading.title.height, heading.legend.height) - 0.25 * em;
    return heading;
}

TlHeading tl_heading_arrange(const TlCanvas *canvas, const TlPlot *plot, TlBox room) {
    const double em = canvas->style.font_size, width = tl_box_width(room);
    TlHeading heading = {
        .title = tl_text_plain(canvas, plot->title,
                               (TlTextStyle){.size = 1, .is_bold = true, .max_width = width}),
        .title_corner = {room.left, room.top},
    };
    double y = room.top + heading.title.height, legend_height = 0;
    if (tl_plot_has_axes(plot) && !plot->subtitle && heading.title.width < LETTER_WIDTH * em)
        return arrange_bare(canvas, plot, room, heading);
    if (tl_plot_has_axes(plot))
        heading.legend = tl_legend_arrange(canvas, plot, width, room.bottom - y - LEGEND_GAP * em);
    const TlLegend *legend = &heading.legend;
    const bool is_beside_title = legend->height <= heading.title.height &&
                                 heading.title.width + 1.5 * em + legend->width <= width;
    if (!is_beside_title && legend->height > 0)
        legend_height = LEGEND_GAP * em + legend->height;

    const double lines =
        floor((room.bottom - y - legend_height) / (SUBTITLE_SIZE * TL_LINE_HEIGHT * em));
    if (lines >= 1 && !legend->is_cut)
        heading.subtitle =
            tl_text_plain(canvas, plot->subtitle,
                          (TlTextStyle){.size = SUBTITLE_SIZE,
                                        .max_width = width,
                                        .max_lines = (int)fmin(lines, MOST_SUBTITLE_LINES)});
    heading.subtitle_corner = (TlPoint){room.left, y};
    y += heading.subtitle.height;

    /* Beside the title, the two share a baseline. */
    heading.legend_corner = is_beside_title
                                ? (TlPoint){room.right - legend->width, room.top + 0.1 * em}
                                : (TlPoint){room.left, y + LEGEND_GAP * em};
    heading.bottom = y + legend_height;
    return heading;
}

void tl_heading_draw(const TlCanvas *canvas, const TlHeading *heading) {
    tl_text_draw(canvas, &heading->title, heading->title_corner,
                 tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION));
    tl_text_draw(canvas, &heading->subtitle, heading->subtitle_corner,
                 tl_style_dim(&canvas->style));
    tl_legend_draw(canvas, &heading->legend, heading->legend_corner);
}
