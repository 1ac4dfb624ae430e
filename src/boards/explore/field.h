#pragma once

#include "boards/explore/selection.h"
#include "plot/data/plot.h"

/* Whether the portrait is the whole state space of a vector field that stays the same in time. */
bool tl_has_field(const TlExperiment *experiment, const TlTraced *traced);

/* Adds the direction field and the two nullclines, over an area that reaches well beyond `shown`.
 */
void tl_plot_add_field(TlPlot *plot, const TlExperiment *experiment, const TlTraced *traced,
                       TlBounds shown);
