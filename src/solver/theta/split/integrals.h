#pragma once

#include "solver/theta/split/reader.h"

/* Makes the reader answer for the scheme's integrals, and the mesh reach as far back as they do.
 * `variables` are the states at the mesh's front, which has the start values, and a place for s. */
void tl_integrals_attach(TlMeshReader *reader, double *variables, const TlExperiment *experiment);
void tl_integrals_free(TlIntegrals *integrals);

bool tl_integrals_have_diverged(const TlIntegrals *integrals);
