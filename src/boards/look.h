#pragma once

#include "model/experiment.h"
#include "plot/data/plot.h"

/* A method has the same ink and dash on every page. */
typedef struct {
    TlInk ink;
    TlDash dash;
} TlLook;

TlLook tl_method_look(const TlMethod *method);

/* A layer with the method's look and name. */
TlLayer *tl_plot_add_method(TlPlot *plot, TlLayerKind kind, const TlMethod *method);
