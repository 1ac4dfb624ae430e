#pragma once

#include "analysis/stability/characteristic.h"
#include "model/experiment.h"

/* The same experiment with each integral in its equations replaced by a sum over discrete delays.
 * The two have the same characteristic roots, to about nine digits, within `validity`. Fails with
 * TL_ERROR_OPTION unless each window is fixed or each kernel decays exponentially. */
TlExperiment *tl_discretise_integrals(const TlExperiment *experiment, TlValidity *validity,
                                      GError **error);
