#pragma once

#include "plot/data/scale.h"
#include "plot/drawing/canvas.h"

/* A polyline on its way from data to ink. A point whose x is NaN lifts the pen. */
typedef struct {
    TlPoint *points;
    size_t count, capacity;
} TlPath;

void tl_path_clear(TlPath *path);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlPath, tl_path_clear)

void tl_path_add(TlPath *path, TlPoint point);
void tl_path_lift(TlPath *path);

/* Values, and the scales that give their positions. */
typedef struct {
    const double *x, *y;
    size_t count;
    TlScale horizontal, vertical;
} TlSeries;

TlSeries tl_series_of_layer(const TlLayer *layer, const TlFrame *frame);

static inline TlPoint tl_series_position(const TlSeries *series, size_t index) {
    return (TlPoint){tl_scale_position(&series->horizontal, series->x[index]),
                     tl_scale_position(&series->vertical, series->y[index])};
}

/* The positions of a series, broken wherever a value is not finite. Of consecutive points in one
 * upright strip, only the first, the lowest, the highest and the last are placed. All that is left
 * of the box is one strip, and so is all that is right of it. */
TlPath tl_path_project(const TlSeries *series, TlBox box, double strip_width);

/* The parts within the box. Cairo misdraws coordinates that lie far outside. */
TlPath tl_path_clip(const TlPath *path, TlBox box);
/* The same for the inside of one closed outline. */
TlPath tl_path_clip_polygon(const TlPath *polygon, TlBox box);

/* Drops points that lie within `tolerance` of a straight run, but none where x or y turns round. */
TlPath tl_path_thin(const TlPath *path, double tolerance);

/* Of a path that runs rightwards, the highest point in each strip, or else the lowest. A gap wider
 * than a strip stays one. */
TlPath tl_path_crests(const TlPath *path, double strip_width, bool wants_troughs);

/* `pattern` has the lengths of a dash, a gap, a dash and a gap. */
TlPath tl_path_dash(const TlPath *path, const double pattern[4]);

/* Adds it to Cairo's path. A lone point becomes a segment without length. */
void tl_path_trace(const TlPath *path, cairo_t *cr);
