#pragma once

#include "app/core/session.h"
#include "app/plots/overlay.h"

/* Shows one slot's picture, and lets the pointer and the keyboard zoom, pan and read it.
 * It emits "resized" when it needs painting again, and "instant-changed" with the time under its
 * cursor, or NaN, and "legend-clicked" with the key of an entry's layer. */
#define TL_TYPE_PLOT_VIEW (tl_plot_view_get_type())
G_DECLARE_FINAL_TYPE(TlPlotView, tl_plot_view, TL, PLOT_VIEW, GtkWidget)

TlPlotView *tl_plot_view_new(TlSession *session);

/* NULL hides the view. The cursor goes until the pointer moves again. */
void tl_plot_view_set_slot(TlPlotView *self, const TlSlot *slot);
void tl_plot_view_set_enlarged(TlPlotView *self, bool is_enlarged);

const TlPicture *tl_plot_view_picture(TlPlotView *self);

/* Takes over the picture's contents. `fitted` is NULL for a zoomed one. */
void tl_plot_view_take_picture(TlPlotView *self, TlPicture *picture, const TlBounds *fitted);

/* The bounds last fitted, if `plot` has the same axes and so should stay near them. */
bool tl_plot_view_steady_bounds(TlPlotView *self, const TlPlot *plot, TlBounds *bounds);
/* Forgets those bounds, and those of pictures still being painted, by starting a new epoch. */
void tl_plot_view_refit(TlPlotView *self);
unsigned tl_plot_view_fit_epoch(TlPlotView *self);

void tl_plot_view_mark_instant(TlPlotView *self, double instant);
void tl_plot_view_set_playhead(TlPlotView *self, const TlPlayhead *playhead);
