#pragma once

/* Expressions that are linear in one thing: a noise, or an equation's highest derivative. */

#include "expr/graph.h"

/* Whether an operation keeps them so, given which of its arguments hold that thing. */
bool tl_is_linear(TlOp op, const bool holds[3]);

/* The operation's coefficient of the thing, from those of its arguments; or likewise its rest. */
TlNodeId tl_linear_part(TlGraph *graph, const TlNode *node, const bool holds[3],
                        const TlNodeId parts[3]);
