#pragma once

#include "model/experiment.h"

/* A three-way merge of settings, matched by name across models: `typed`, except that whatever it
 * has left as in `base` is taken from `other`. If that could not run, it is just `typed`. */
TlExperiment *tl_experiment_merge(const TlExperiment *typed, const TlExperiment *base,
                                  const TlExperiment *other);

/* Where the text gives no range, one is chosen from the value, which a slider rewrites. This gives
 * each parameter whose value is as in `base` its range there. Nothing may be using `typed` yet. */
void tl_keep_parameter_ranges(const TlModel *typed, const TlExperiment *base);
