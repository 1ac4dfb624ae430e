#pragma once

#include "plot/data/plot.h"

/* A plot in space as a plot in the plane, which is drawn with the cube of its three axes in place
 * of a frame. Its layers and their points are in the order of `spatial`'s. */
TlPlot *tl_plot_project(TlPlot *spatial, TlCamera camera);

/* Takes a point of the cube [−1, 1]³ to its place rightwards and upwards, and to its nearness. */
typedef struct {
    double rows[3][3];
} TlProjection;

TlProjection tl_projection_of(const TlPlot *projected);

static inline double tl_projection_row(const TlProjection *projection, size_t row,
                                       const double point[3]) {
    const double *weights = projection->rows[row];
    return weights[0] * point[0] + weights[1] * point[1] + weights[2] * point[2];
}

/* From −1 at the range's low end to 1 at its high end. */
static inline double tl_cube_coordinate(TlRange range, double value) {
    return (value - (range.low / 2 + range.high / 2)) * (1 / (range.high / 2 - range.low / 2));
}
