#pragma once

#include "solver/adaptive/delays.h"

/* The two readers that a TlDelays may have. The first is for a model without events, neutral terms
 * and integrals. */
double tl_read_retarded(TlPastReader *reader, TlNodeId node, size_t state, double time);
double tl_read_any(TlPastReader *reader, TlNodeId node, size_t state, double time);

/* The `read` of its TlIntegralSource. */
double tl_read_for_integral(TlPastReader *reader, size_t state, unsigned order, double time);
