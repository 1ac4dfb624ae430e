#pragma once

#include "analysis/accuracy/error-norm.h"
#include "plot/data/plot.h"

/* What the plots of errors share. */

/* The two θ-methods that these plots compare: NIM, and the classical one, which is drawn beneath it
 * because they often coincide. */
enum {
    TL_CURVE_COUNT = 2,
};
TlMethod tl_curve_method(const TlExperiment *experiment, size_t which);
TlLayer *tl_add_method_curve(TlPlot *plot, const TlExperiment *experiment, size_t which);

/* The error as a point on a logarithmic axis: NaN if there is none, or it ran away. */
double tl_shown_error(const TlErrorEstimate *estimate);

bool tl_layer_has_errors(const TlLayer *curve);

/* The level below which errors say nothing; 0 until one of them has sunk so low. */
typedef struct {
    double level;
    bool is_of_reference; /* else of rounding */
} TlFloor;
void tl_floor_note(TlFloor *floor, const TlErrorEstimate *estimate);
/* Shades it, if there is one. */
void tl_add_floor(TlPlot *plot, TlFloor floor);

/* Marks empty lines in the legend, and sets the plot's message if all are; `estimate` is one that
 * says why. */
bool tl_explain_if_empty(TlPlot *plot, const TlExperiment *experiment,
                         const TlErrorEstimate *estimate);
