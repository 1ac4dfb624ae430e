#include "plot/drawing/field.h"

#include "plot/drawing/stroke.h"

/* Bilinear in the grid; NaN outside it. */
static TlPoint vector_at(const TlLayer *layer, double x, double y) {
    const TlBounds area = layer->area;
    const size_t width = layer->grid_width, height = layer->grid_height;
    const double across = (x - area.x.low) / (area.x.high - area.x.low) * (double)(width - 1);
    const double up = (y - area.y.low) / (area.y.high - area.y.low) * (double)(height - 1);
    if (!(across >= 0 && across < (double)(width - 1) && up >= 0 && up < (double)(height - 1)))
        return (TlPoint){NAN, NAN};
    const size_t column = (size_t)across, row = (size_t)up;
    TlPoint sum = {0, 0};
    for (size_t corner = 0; corner < 4; corner++) {
        const size_t i = column + corner % 2, j = row + corner / 2;
        const double weight = (1 - fabs(across - (double)i)) * (1 - fabs(up - (double)j));
        const double *vector = &g_array_index(layer->grid, double, 2 * (j * width + i));
        sum = (TlPoint){sum.x + weight * vector[0], sum.y + weight * vector[1]};
    }
    return sum;
}

static void add_arrow(TlPath *path, TlPoint centre, TlPoint half) {
    const double barb = 0.55, spread = 0.3;
    const TlPoint tip = {centre.x + half.x, centre.y + half.y};
    const TlPoint back = {tip.x - barb * half.x, tip.y - barb * half.y};
    tl_path_add(path, (TlPoint){centre.x - half.x, centre.y - half.y});
    tl_path_add(path, tip);
    tl_path_lift(path);
    tl_path_add(path, (TlPoint){back.x - spread * half.y, back.y + spread * half.x});
    tl_path_add(path, tip);
    tl_path_add(path, (TlPoint){back.x + spread * half.y, back.y - spread * half.x});
    tl_path_lift(path);
}

void tl_field_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    if (!layer->grid || layer->grid_width < 2 || layer->grid_height < 2 ||
        layer->grid->len < 2 * layer->grid_width * layer->grid_height)
        return;
    const double spacing =
        fmax(1.9 * canvas->style.font_size, sqrt(frame->width * frame->height / 500));
    const int columns = (int)(frame->width / spacing), rows = (int)(frame->height / spacing);
    g_auto(TlPath) arrows = {0};
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            const TlPoint centre = {frame->left + (column + 0.5) * frame->width / columns,
                                    frame->top + (row + 0.5) * frame->height / rows};
            double x, y;
            tl_frame_to_data(frame, centre.x, centre.y, &x, &y);
            const TlPoint vector = vector_at(layer, x, y);
            const double run = vector.x * frame->width / tl_range_half_span(frame->bounds.x, false);
            const double rise =
                -vector.y * frame->height / tl_range_half_span(frame->bounds.y, false);
            const double scale = 0.28 * spacing / hypot(run, rise);
            if (isfinite(scale) && scale > 0)
                add_arrow(&arrows, centre, (TlPoint){scale * run, scale * rise});
        }
    }
    const TlPen pen = tl_pen_of_layer(canvas, layer);
    if (!canvas->is_image) {
        tl_stroke_vectors(canvas, &pen, &arrows);
        return;
    }
    g_auto(TlMask) mask = tl_mask_new(canvas, tl_box_of_frame(frame));
    tl_stroke_into_mask(canvas, &pen, &arrows, &mask);
    tl_mask_paint(&mask, canvas, pen.colour, pen.opacity);
}
