#pragma once

#include "boards/bifurcations/branches.h"
#include "plot/data/plot.h"

/* The bifurcations, and the ends of branches that need explaining, as a sheet. */
TlPlot *tl_points_plot(const TlBranches *branches, const TlExperiment *experiment);

/* The chosen orbit's multipliers with the unit circle, or the chosen equilibrium's leading roots.
 */
TlPlot *tl_multipliers_plot(const TlBranches *branches);

/* The chosen solution over the portrait of the run, which is laid flat and made faint. */
TlPlot *tl_chosen_orbit_plot(const TlBranches *branches, const TlExperiment *experiment,
                             TlPlot *run);
