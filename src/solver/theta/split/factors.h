#pragma once

#include "model/model.h"

/* One term of an integrand, as factor·body. Where the body is kernel(s)·signal(t − s) the integral
 * is a convolution, and a value of the signal serves at every later step. */
typedef struct {
    TlNodeId factor; /* free of s */
    TlNodeId body;
    TlNodeId kernel, signal; /* TL_NO_NODE unless it is a convolution */
} TlIntegrandTerm;

/* The TlIntegrandTerms whose sum is the integrand, added to `graph`, a copy of the model's. */
GArray *tl_integrand_terms(TlGraph *graph, const TlIntegral *integral);
