#pragma once

#include "plot/drawing/draw.h"

#include <gtk/gtk.h>

/* A plot as pixels, with what a pointer needs to read it. */
typedef struct {
    TlPlot *plot;
    GdkTexture *texture;
    TlFrame frame;
    TlLegendTargets targets;
    bool is_zoomed;
    TlBounds zoom;
    unsigned fit_epoch; /* the view's, when the picture was asked for */
    TlStyle style;
    int width, height; /* in logical pixels */
} TlPicture;

void tl_picture_clear(TlPicture *picture);

/* Turns an image surface into a texture without copying, and takes over the reference. */
GdkTexture *tl_texture_take_surface(cairo_surface_t *surface);
