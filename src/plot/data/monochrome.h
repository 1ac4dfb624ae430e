#pragma once

#include "plot/data/plot.h"

/* Gives curves that only their colour told apart dashes of their own, and such points markers. */
void tl_plot_vary_without_colour(TlPlot *plot);
