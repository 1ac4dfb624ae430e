#pragma once

#include "analysis/stability/characteristic.h"
#include "model/experiment.h"

/* The same experiment with each integral in its equations replaced by a sum over discrete delays.
 * The two have the same characteristic roots, to about nine digits, within `validity`. The sums
 * suit the kernels as they are near `states`, or near the start if that is NULL. Fails with
 * TL_ERROR_OPTION unless each window is fixed or each kernel decays exponentially. */
TlExperiment *tl_discretise_integrals(const TlExperiment *experiment, const double *states,
                                      TlValidity *validity, GError **error);
