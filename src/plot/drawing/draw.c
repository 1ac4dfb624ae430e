#include "plot/drawing/draw.h"

#include "plot/layout/layout.h"

TlFrame tl_plot_draw(const TlPlot *plot, const TlBounds *bounds, const TlStyle *style, cairo_t *cr,
                     double width, double height) {
    if (!(width >= 1 && height >= 1))
        return (TlFrame){0};
    tl_text_trim_cache();
    TlCanvas canvas = tl_canvas_new(cr, style, width, height);
    tl_canvas_paint_background(&canvas, width, height);
    const TlLayout layout =
        tl_layout_arrange(&canvas, plot, bounds, (TlBox){0, 0, width, height}, NULL);
    tl_layout_draw(&canvas, plot, &layout);
    return layout.axes.frame;
}
