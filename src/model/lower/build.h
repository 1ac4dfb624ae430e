#pragma once

/* The steps that make a checked model out of a source. Private to src/model. */

#include "model/lower/expand.h"

/* With an empty view and the default settings. Takes over the graph. */
TlModel *tl_model_new_empty(TlGraph *graph);

/* Parameters, time, method, view, title: all that the text gives as a constant. */
void tl_build_settings(TlModel *model, TlExpander *expander);

/* Makes a parameter of each definition that is a plain number, unless the settings needed it. */
void tl_build_constants(TlModel *model, TlExpander *expander);

/* Makes the parameter start.x of each start value that is a number. */
void tl_build_start_values(TlModel *model);

/* Fills the delays from the states' rates and `outputs`. */
void tl_build_delays(TlModel *model, const TlNodeId *outputs, size_t output_count);

/* Gives the parameters that have no range a round one. Needs the delays. */
void tl_build_ranges(TlModel *model);

/* Fills the quantities. Needs the delays. A variant has no expander. */
void tl_build_quantities(TlModel *model, TlExpander *expander);
