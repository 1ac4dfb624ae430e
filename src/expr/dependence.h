#pragma once

#include "expr/graph.h"
#include "numerics/pattern.h"

/* The pattern of the Jacobian of n `rates` by the first n states. A past value counts as its state
 * where `is_present`, which has a flag for each node or is NULL for none, says so. NULL if there
 * are more than `most_entries`. */
TlPattern *tl_jacobian_pattern(const TlGraph *graph, const TlNodeId *rates, size_t n,
                               const bool *is_present, size_t most_entries);
