#pragma once

#include "plot/drawing/style.h"

#include <stdio.h>

/* A looping GIF of pictures that were drawn in one style and have one size. */
typedef struct TlGif TlGif;

TlGif *tl_gif_new(FILE *file, const TlStyle *style, double frame_rate);
void tl_gif_free(TlGif *gif);

/* These are false, with errno set, if the file could not be written. */
bool tl_gif_add(TlGif *gif, cairo_surface_t *picture);
bool tl_gif_finish(TlGif *gif);
