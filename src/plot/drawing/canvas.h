#pragma once

#include "plot/data/frame.h"
#include "plot/drawing/style.h"

#include <cairo.h>

typedef struct {
    double x, y;
} TlPoint;

typedef struct {
    double left, top, right, bottom;
} TlBox;

static inline double tl_box_width(TlBox box) {
    return box.right - box.left;
}

static inline double tl_box_height(TlBox box) {
    return box.bottom - box.top;
}

static inline bool tl_box_contains(TlBox box, TlPoint point) {
    return point.x >= box.left && point.x <= box.right && point.y >= box.top &&
           point.y <= box.bottom;
}

TlBox tl_box_of_frame(const TlFrame *frame);
TlBox tl_box_grow(TlBox box, double margin);
bool tl_box_overlaps(TlBox one, TlBox other);

/* A cairo_t with what the parts of one plot need to know about it. Lengths are in user units. */
typedef struct {
    cairo_t *cr;
    TlStyle style;
    bool is_image;        /* else it keeps vectors */
    double pixel_scale;   /* pixels to a unit; with vectors, of the images embedded among them */
    TlPoint pixel_origin; /* the pixel under the user's origin */
    size_t vector_budget; /* points that may still be written as vectors */
} TlCanvas;

/* For a drawing of the given size, whose type is made smaller if it could not fit. */
TlCanvas tl_canvas_new(cairo_t *cr, const TlStyle *style, double width, double height);

/* Whether to leave a shape of so many points to Cairo, which is slow on images and makes large
 * files of vectors. If so, they are taken from the budget. */
bool tl_canvas_takes_vectors(TlCanvas *canvas, size_t point_count);

void tl_canvas_set_colour(const TlCanvas *canvas, TlColour colour, double opacity);
void tl_canvas_fill(const TlCanvas *canvas, TlBox box, TlColour colour, double opacity);
void tl_canvas_clip(const TlCanvas *canvas, TlBox box);
void tl_canvas_paint_background(const TlCanvas *canvas, double width, double height);

/* On an image, the nearest corner of a pixel. */
TlPoint tl_canvas_snap(const TlCanvas *canvas, TlPoint point);
TlBox tl_canvas_snap_box(const TlCanvas *canvas, TlBox box);

/* The width of the frame and the grid: whole pixels on an image. */
double tl_canvas_hairline(const TlCanvas *canvas);
/* A sharp hairline along a box without width or without height. */
void tl_canvas_rule(const TlCanvas *canvas, TlBox line, TlColour colour);
/* Sharp hairlines just outside a snapped box. */
void tl_canvas_outline(const TlCanvas *canvas, TlBox box, TlColour colour);

/* The canvas's pixels that cover a box. */
typedef struct {
    int width, height;
    double scale;   /* pixels to a unit */
    TlPoint corner; /* in units */
} TlPixels;

TlPixels tl_canvas_pixels(const TlCanvas *canvas, TlBox box);

/* Paints an image of those pixels. An A8 image is a stencil for the current
 * colour. */
void tl_canvas_paint(const TlCanvas *canvas, const TlPixels *pixels, cairo_surface_t *image);
