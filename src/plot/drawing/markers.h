#pragma once

#include "plot/drawing/stroke.h"

/* Points that name no marker are dots. */
TlMarker tl_marker_of_layer(const TlLayer *layer);

void tl_marker_draw(const TlCanvas *canvas, const TlPen *pen, TlMarker marker, TlPoint centre);

/* A marker at each point of a series, of any length, that lies in the box. */
void tl_markers_draw(TlCanvas *canvas, const TlPen *pen, TlMarker marker, const TlSeries *series,
                     TlBox box);
