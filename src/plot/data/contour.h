#pragma once

#include "plot/drawing/path.h"

/* The boundary of where a grid is ≤ 0, by marching squares. NaN counts as outside. Points are
 * (column, row), with fractions. */
typedef struct {
    TlPath loops;   /* closed, each ended by a lift; to be filled by the even-odd rule */
    TlPath outline; /* the same, without the stretches along the grid's edge or beside NaN */
} TlContour;

TlContour tl_contour_find(const double *grid, size_t width, size_t height);
void tl_contour_clear(TlContour *contour);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlContour, tl_contour_clear)
