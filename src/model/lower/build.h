#pragma once

/* The steps that make a checked model out of a source. Private to src/model. */

#include "model/lower/expand.h"

/* With an empty view and the default settings. Takes over the graph. */
TlModel *tl_model_new_empty(TlGraph *graph);

/* Parameters, time, method, view, title: all that the text gives as a constant. */
void tl_build_settings(TlModel *model, TlExpander *expander);

/* Fills the delays from the states' rates and `outputs`. */
void tl_build_delays(TlModel *model, const TlNodeId *outputs, size_t output_count);

/* Gives the parameters that have no range a round one. Needs the delays. */
void tl_build_ranges(TlModel *model);

/* Fills the quantities. Needs the delays. A variant has no expander. */
void tl_build_quantities(TlModel *model, TlExpander *expander);
