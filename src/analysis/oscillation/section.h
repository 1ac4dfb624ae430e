#pragma once

#include "solver/trajectory.h"

/* A column between its equally spaced points, on the cubic through the nearest four; NaN where
 * there are not four. A position counts points. */
double tl_section_value(const TlTrajectory *recording, size_t column, double position);

/* The Poincaré section: the positions, as doubles, at which the column rises through `level`. */
GArray *tl_section_crossings(const TlTrajectory *recording, size_t column, double level);
