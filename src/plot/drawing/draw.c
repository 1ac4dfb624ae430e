#include "plot/drawing/draw.h"

#include "plot/layout/layout.h"

TlFrame tl_plot_draw(const TlPlot *plot, const TlBounds *bounds, const TlStyle *style, cairo_t *cr,
                     double width, double height, TlLegendTargets *targets) {
    if (targets)
        targets->count = 0;
    if (!(width >= 1 && height >= 1))
        return (TlFrame){0};
    tl_text_trim_cache();
    TlCanvas canvas = tl_canvas_new(cr, style, width, height);
    tl_canvas_paint_background(&canvas, width, height);
    const TlLayout layout =
        tl_layout_arrange(&canvas, plot, bounds, (TlBox){0, 0, width, height}, NULL);
    tl_layout_draw(&canvas, plot, &layout);
    for (size_t i = 0; targets && i < layout.heading.legend.count; i++) {
        const TlLegendEntry *entry = &layout.heading.legend.entries[i];
        if (!entry->layer || !entry->layer->key)
            continue;
        targets->boxes[targets->count] =
            tl_legend_entry_box(&canvas, entry, layout.heading.legend_corner);
        targets->layers[targets->count++] = entry->layer;
    }
    return layout.axes.frame;
}
