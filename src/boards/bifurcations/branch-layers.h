#pragma once

#include "boards/bifurcations/branches.h"
#include "plot/data/plot.h"

/* Draws the branches' local maxima and their bifurcations over a diagram, and lets a click choose a
 * branch. */
void tl_plot_add_branches(TlPlot *plot, const TlBranches *branches);

/* Draws the curves of bifurcations over a map whose horizontal axis is their first parameter. */
void tl_plot_add_curves(TlPlot *plot, const TlBranches *branches);

/* The letters by which continuation programs know a bifurcation, such as PD. */
const char *tl_point_label(TlPointType type);
