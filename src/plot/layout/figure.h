#pragma once

#include "plot/drawing/draw.h"

enum {
    TL_MAX_PANELS = 4,
};

/* A place on a grid of equal columns and equal rows. */
typedef struct {
    int column, row, width, height;
} TlCell;

typedef struct {
    TlPlot *plot; /* referenced */
    TlCell cell;
    bool is_zoomed;
    TlBounds zoom;
} TlPanel;

/* Plots arranged on one page. The panels share out the page, leaving no gap where the grid has
 * unused cells. */
typedef struct {
    TlPanel panels[TL_MAX_PANELS];
    size_t panel_count;
    char *caption; /* Pango markup, or NULL */
} TlFigure;

void tl_figure_clear(TlFigure *figure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlFigure, tl_figure_clear)

void tl_figure_draw(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                    double height);
