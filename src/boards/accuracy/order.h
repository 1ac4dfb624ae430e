#pragma once

#include "boards/accuracy/span.h"

/* The plots that come from a ladder of halved steps: error against h, and against cost. */
void tl_make_order_piece(TlJob *job, bool is_hurried, TlPiece *piece);
void tl_make_cost_piece(TlJob *job, bool is_hurried, TlPiece *piece);

/* The two θ-methods that these plots compare, and how each is drawn. */
enum {
    TL_CURVE_COUNT = 2,
};
TlMethod tl_curve_method(const TlExperiment *experiment, size_t which);
TlLayer *tl_add_method_curve(TlPlot *plot, const TlExperiment *experiment, size_t which);

/* The error as a point on a logarithmic axis: NaN if there is none, or it ran away. */
double tl_shown_error(const TlScore *score);

/* Marks empty lines in the legend, and sets the plot's message if all are; `score` is one that says
 * why. */
bool tl_explain_if_empty(TlPlot *plot, const TlExperiment *experiment, const TlScore *score);
