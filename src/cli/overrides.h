#pragma once

#include "cli/options.h"
#include "model/experiment.h"

/* The options that override a model's settings. */
extern const TlOption tl_override_options[];

/* Applies those that were given. The result is for tl_experiment_check. */
bool tl_overrides_apply(const TlOptions *options, TlExperiment *experiment, GError **error);
