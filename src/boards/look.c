#include "boards/look.h"

TlLook tl_method_look(const TlMethod *method) {
    if (!tl_method_has_step(method))
        return (TlLook){TL_INK_TRUE_SOLUTION, TL_DASH_DASHED};
    if (!tl_method_has_terms(method))
        return (TlLook){TL_INK_THIRD, TL_DASH_DOTTED};
    if (method->terms == 3)
        return (TlLook){TL_INK_FIRST, TL_DASH_SOLID};
    return method->terms == 4 ? (TlLook){TL_INK_SECOND, TL_DASH_DASHED}
                              : (TlLook){TL_INK_FOURTH, TL_DASH_DASH_DOT};
}

TlLayer *tl_plot_add_method(TlPlot *plot, TlLayerKind kind, const TlMethod *method) {
    const double dotted_weight = 2; /* or the dots vanish, above all beneath another curve */
    const TlLook look = tl_method_look(method);
    g_autofree char *label = tl_method_label(method);
    TlLayer *layer = tl_plot_add(plot, kind, look.ink, label);
    layer->dash = look.dash;
    layer->weight = look.dash == TL_DASH_DOTTED ? dotted_weight : 1;
    return layer;
}
