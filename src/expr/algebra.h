#pragma once

#include "expr/graph.h"

/* Arithmetic on nodes that leaves out terms that are the constant 0 and factors that are the
 * constant 1, so that a sparse derivative stays sparse. */
TlNodeId tl_sum(TlGraph *graph, TlNodeId a, TlNodeId b);
TlNodeId tl_difference(TlGraph *graph, TlNodeId a, TlNodeId b);
TlNodeId tl_product(TlGraph *graph, TlNodeId a, TlNodeId b);
TlNodeId tl_quotient(TlGraph *graph, TlNodeId a, TlNodeId b);
/* Of one or more terms, added half to half, so that no addition waits for a long chain. */
TlNodeId tl_sum_of(TlGraph *graph, const TlNodeId *terms, size_t count);

bool tl_is_constant(const TlGraph *graph, TlNodeId node, double value);

/* Solves the n equations with `matrix` (column after column) by elimination without pivoting, so
 * that its zeros cost nothing. The solution replaces `vector`, and the matrix is spent. Returns the
 * determinant; the solution means nothing unless that is finite and not 0. */
TlNodeId tl_eliminate(TlGraph *graph, size_t n, TlNodeId *matrix, TlNodeId *vector);
