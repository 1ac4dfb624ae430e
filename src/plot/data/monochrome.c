#include "plot/data/monochrome.h"

enum {
    INKS = TL_INK_ALERT + 1,
    DASHES = TL_DASH_DASH_DOT + 1,
    MARKERS = TL_MARKER_CROSS + 1,
};

/* Hands out dashes, or markers: each pair of an ink and a wish gets one, and keeps it. */
typedef struct {
    unsigned first, end; /* those that may stand in for another */
    unsigned uses[MARKERS];
    unsigned given[INKS][MARKERS]; /* 1 more than it, or 0 */
} Supply;

G_STATIC_ASSERT((int)DASHES <= (int)MARKERS);

static unsigned take(Supply *supply, TlInk ink, unsigned wish) {
    if (!supply->given[ink][wish]) {
        unsigned choice = wish;
        for (unsigned other = supply->first; other < supply->end; other++)
            if (supply->uses[other] < supply->uses[choice])
                choice = other;
        supply->uses[choice]++;
        supply->given[ink][wish] = choice + 1;
    }
    return supply->given[ink][wish] - 1;
}

void tl_plot_vary_without_colour(TlPlot *plot) {
    Supply dashes = {.first = TL_DASH_SOLID, .end = DASHES};
    Supply markers = {.first = TL_MARKER_SQUARE, .end = MARKERS};
    /* The subjects choose first. Guides, and clouds of specks, are told apart by their grey. */
    for (int is_subject = 1; is_subject >= 0; is_subject--) {
        for (guint i = 0; i < plot->layers->len; i++) {
            TlLayer *layer = plot->layers->pdata[i];
            if (layer->is_subject != is_subject || layer->is_hidden || layer->ink == TL_INK_GUIDE)
                continue;
            if (layer->kind == TL_LAYER_LINE && !layer->keeps_dash)
                layer->dash = take(&dashes, layer->ink, layer->dash);
            else if (layer->kind == TL_LAYER_POINTS && layer->label &&
                     layer->marker > TL_MARKER_SPECK)
                layer->marker = take(&markers, layer->ink, layer->marker);
        }
    }
}
