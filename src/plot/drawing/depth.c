/* Depth cueing: the line is cut into slabs of equal nearness, which are drawn from back to front.
 */
#include "plot/drawing/depth.h"

#include "plot/drawing/mask.h"

enum {
    SLAB_COUNT = 12,
};

static size_t slab_of(double nearness) {
    const double place = (nearness + 1) * (SLAB_COUNT / 2.0);
    return place >= SLAB_COUNT ? SLAB_COUNT - 1 : place > 0 ? (size_t)place : 0;
}

/* A segment belongs to the slab of its end. Returns the length of the line within the box. */
static double cut_into_slabs(const TlSeries *series, const double *nearness, TlBox box,
                             double tolerance, TlPath *slabs) {
    g_auto(TlPath) run = {0};
    double length = 0;
    for (size_t first = 0, end = 0; first < series->count; first = end) {
        const size_t slab = slab_of(nearness[first]);
        run.count = 0;
        for (end = first > 0 ? first - 1 : 0;
             end < series->count && (end <= first || slab_of(nearness[end]) == slab); end++) {
            if (isfinite(series->x[end]) && isfinite(series->y[end]))
                tl_path_add(&run, tl_series_position(series, end));
            else
                tl_path_lift(&run);
        }
        g_auto(TlPath) thinned = tl_path_thin(&run, tolerance);
        g_auto(TlPath) clipped = tl_path_clip(&thinned, box);
        for (size_t i = 0; i < clipped.count; i++) {
            const TlPoint point = clipped.points[i], before = clipped.points[i > 0 ? i - 1 : 0];
            const double step = fabs(point.x - before.x) + fabs(point.y - before.y);
            length += isnan(step) ? 0 : step;
            tl_path_add(&slabs[slab], point);
        }
        tl_path_lift(&slabs[slab]);
    }
    return length;
}

void tl_stroke_in_depth(const TlCanvas *canvas, const TlPen *pen, const TlSeries *series,
                        const double *nearness, TlBox box) {
    const double pixel = 1 / canvas->pixel_scale;
    TlPath slabs[SLAB_COUNT] = {0};
    const double length = cut_into_slabs(series, nearness, tl_box_grow(box, pen->width),
                                         canvas->is_image ? 0.35 * pixel : 0.6 * pixel, slabs);
    const double width = tl_stroke_finer_width(canvas, pen, length, box);
    g_auto(TlMask) mask = canvas->is_image ? tl_mask_new(canvas, box) : (TlMask){0};
    for (size_t slab = 0; slab < SLAB_COUNT; slab++) {
        const double share = (double)slab / (SLAB_COUNT - 1);
        const double strength = fmin(1, 0.38 + 0.85 * share);
        TlPen cued = *pen;
        cued.width = width * (0.75 + 0.65 * share);
        if (canvas->is_image) {
            mask.pallor = 1 - strength;
            tl_stroke_into_mask(canvas, &cued, &slabs[slab], &mask);
        } else {
            /* Opaque, or the slabs would show darker where they meet. */
            cued.colour = tl_colour_mix(tl_style_background(&canvas->style), pen->colour,
                                        strength * pen->opacity);
            cued.opacity = 1;
            tl_stroke_vectors(canvas, &cued, &slabs[slab]);
        }
        tl_path_clear(&slabs[slab]);
    }
    if (canvas->is_image)
        tl_mask_paint(&mask, canvas, pen->colour, pen->opacity);
}
