#pragma once

#include "boards/accuracy/span.h"

/* The plots that come from a convergence study of halved steps: error against h, and against cost.
 */
void tl_make_order_piece(TlJob *job, bool is_preview, TlPiece *piece);
void tl_make_cost_piece(TlJob *job, bool is_preview, TlPiece *piece);
