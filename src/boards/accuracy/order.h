#pragma once

#include "boards/accuracy/span.h"

/* The plots that come from a convergence study of halved steps: error against h, and against cost.
 */
void tl_make_order_slot(TlJob *job, bool is_preview, TlSlotContent *content);
void tl_make_cost_slot(TlJob *job, bool is_preview, TlSlotContent *content);
