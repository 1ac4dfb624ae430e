#pragma once

#include "model/experiment.h"

/* A three-way merge of settings, matched by name across models: `typed`, except that whatever it
 * has left as in `base` is taken from `other`. If that could not run, it is just `typed`. */
TlExperiment *tl_experiment_merge(const TlExperiment *typed, const TlExperiment *base,
                                  const TlExperiment *other);
