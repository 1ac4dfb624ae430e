#pragma once

#include "plot/drawing/draw.h"
#include "plot/drawing/playhead.h"

enum {
    TL_MAX_PANELS = 6,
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
    double least_top; /* of its frame on the page, which keeps it still through an animation */
} TlPanel;

/* Plots arranged on one page. The panels share out the page, leaving no gap where the grid has
 * unused cells. */
typedef struct {
    TlPanel panels[TL_MAX_PANELS];
    size_t panel_count;
    char *title;   /* above them all; or NULL */
    char *stamp;   /* mathematics beside the title, as "c = 2.3" in an animation; or NULL */
    char *caption; /* Pango markup, or NULL */
    bool has_playhead;
    TlPlayhead playhead;
} TlFigure;

void tl_figure_clear(TlFigure *figure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlFigure, tl_figure_clear)

/* On an upright page, such as a journal's column, panels side by side may be too narrow. Then those
 * of the left column get a row each, and the others share rows of two beneath them. */
void tl_figure_suit_page(TlFigure *figure, double width, double height);

void tl_figure_draw(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                    double height);

/* Where tl_figure_draw would put the frame of each panel. One without axes has no width. */
void tl_figure_measure(const TlFigure *figure, const TlStyle *style, cairo_t *cr, double width,
                       double height, TlBox frames[TL_MAX_PANELS]);
