#pragma once

#include "app/plots/picture.h"
#include "plot/drawing/playhead.h"

/* What is drawn over a cached picture at every frame: the cursor and the selection. */

/* Marks an instant on every curve that has it. */
void tl_overlay_draw_instant(const TlPicture *picture, double instant, cairo_t *cr);

/* Marks the point under the pointer and writes its values beside it, in `widget`'s font. */
void tl_overlay_draw_cursor(const TlPicture *picture, double x, double y, GtkWidget *widget,
                            cairo_t *cr);

void tl_overlay_draw_selection(const TlPicture *picture, const graphene_rect_t *box, cairo_t *cr);
