#pragma once

#include "engine/tape.h"
#include "model/experiment.h"

/* Adds to `graph`, a copy of the model's, the least period of the equations in t as an expression
 * of the parameters. It holds for `other_parameters` too. TL_NO_NODE if there is none. */
TlNodeId tl_forcing_period(const TlExperiment *experiment, const double *other_parameters,
                           TlGraph *graph);

/* A tape of t with a result that changes whenever the equations jump or have a kink at a set time.
 * NULL if they never do. */
TlTape *tl_forcing_switches(const TlModel *model);

/* The phases in (0, 1), as rising doubles, at which that happens within `period` after `start`. */
GArray *tl_forcing_breaks(const TlTape *switches, const double *parameters, double start,
                          double period);
