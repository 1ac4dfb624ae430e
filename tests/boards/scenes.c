#include "boards/scenes.h"

TlScene *tl_explore(const TlExperiment *experiment) {
    return tl_board_compute(tl_board_of(experiment), experiment, ALL_SLOTS, NULL);
}

TlScene *tl_explore_text(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    return tl_explore(experiment);
}

const TlLayer *tl_layer_find(const TlPlot *plot, const char *label) {
    for (guint i = 0; i < plot->layers->len; i++)
        if (g_strcmp0(((TlLayer *)plot->layers->pdata[i])->label, label) == 0)
            return plot->layers->pdata[i];
    return NULL;
}

const TlLayer *tl_layer_named(const TlPlot *plot, const char *label) {
    const TlLayer *layer = tl_layer_find(plot, label);
    ck_assert_msg(layer, "“%s” has no layer “%s”", plot->title, label ? label : "");
    return layer ? layer : plot->layers->pdata[0];
}
