#pragma once

#include "analysis/stability/characteristic.h"

/* The roots of a neutral equation run off to ±i∞ in chains along vertical lines. These are bounds
 * on the real part of the rightmost such line: both −∞ for a retarded equation. */
typedef struct {
    double least, most;
} TlChain;

TlChain tl_find_chain(const TlLinearSystem *system);
