#pragma once

#include "engine/formulas.h"
#include "model/experiment.h"

/* Parts of a model that every method evaluates, with an experiment's parameters. */

/* Writes the states at the start, before any event. */
void tl_initial_states(const TlExperiment *experiment, double *states);

/* The values that an event assigns, in its order. */
TlFormulas tl_assignment_formulas(const TlExperiment *experiment, const TlModelEvent *event);

/* `quantities` index the model's. */
TlFormulas tl_quantity_formulas(const TlExperiment *experiment, const size_t *quantities,
                                size_t count);
