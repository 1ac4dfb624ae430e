#pragma once

#include "model/experiment.h"

/* The point of view.near, as tl_parse_start_point gives it; NULL if the view has none. */
bool tl_view_near(const TlExperiment *experiment, double **near, GError **error);

/* Adds to the refusal of a model with events how to study its equation nonetheless. */
void tl_hint_at_events(const TlExperiment *experiment, GError *refusal);
