#pragma once

#include "boards/explore/selection.h"
#include "plot/data/plot.h"

/* Further orbits of the portrait. The view lists where they start:
 *
 *     view orbits = "x = 1, y = 0; x = 2, y = 0"
 *
 * A state is set at the start, and before it too unless the model has it jump there. A past value,
 * such as y(t-tau), makes the history of its state that constant. All else is as in the run. */
#define TL_ORBITS_KEY "orbits"

enum {
    TL_MAX_ORBITS = 16,
};

/* The experiment from one entry of the list. It is of a variant of the model, for whose quantities
 * `axes` is rewritten. NULL if the entry is faulty, or an axis is an output, which a variant lacks.
 */
TlExperiment *tl_experiment_from_start(const TlExperiment *experiment, const char *start,
                                       TlTraced *axes);

/* What is wrong with the view's list, else NULL. Free with g_free. */
char *tl_starts_fault(const TlExperiment *experiment);

/* Lets a click on the portrait start an orbit, if its axes can be set. */
void tl_plot_offer_starts(TlPlot *plot, const TlModel *model, const TlTraced *traced);

/* The view's list with an orbit from this point of such a plot. The oldest gives way when they are
 * too many. Free with g_free. */
char *tl_starts_with(const TlView *view, const TlPlot *plot, double x, double y);
