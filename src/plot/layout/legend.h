#pragma once

#include "plot/drawing/text.h"

enum {
    TL_MAX_LEGEND_ENTRIES = 24,
};

typedef struct {
    const char *label;
    const TlLayer *layer; /* NULL for a patch of `colour` */
    TlColour colour;
    TlText text;
    TlPoint corner; /* from the legend's own */
} TlLegendEntry;

typedef struct {
    TlLegendEntry entries[TL_MAX_LEGEND_ENTRIES];
    size_t count;
    size_t left_out; /* entries without room, counted by `rest` */
    TlText rest;
    TlPoint rest_corner;
    double width, height;
    bool is_cut;
} TlLegend;

/* In rows within the given room. Labels are shortened, and then entries left out, as needed. */
TlLegend tl_legend_arrange(const TlCanvas *canvas, const TlPlot *plot, double width, double height);

/* `corner` is the legend's. */
TlBox tl_legend_entry_box(const TlCanvas *canvas, const TlLegendEntry *entry, TlPoint corner);
void tl_legend_draw(const TlCanvas *canvas, const TlLegend *legend, TlPoint corner);
