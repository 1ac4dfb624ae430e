/* Poincaré sections of a recorded run, by bisection on cubic interpolation. */
#include "analysis/oscillation/section.h"

#include <math.h>

enum {
    BISECTIONS = 40,
};

/* Lagrange's cubic through the samples at −1, 0, 1 and 2. */
double tl_section_value(const TlTrajectory *recording, size_t column, double position) {
    if (!(position >= 1 && position + 2 < (double)recording->count))
        return NAN;
    const double *y = recording->columns[column] + (size_t)position;
    const double s = position - floor(position);
    return (s * (s - 1) * ((s + 1) * y[2] - (s - 2) * y[-1]) +
            3 * (s + 1) * (s - 2) * ((s - 1) * y[0] - s * y[1])) /
           6;
}

GArray *tl_section_crossings(const TlTrajectory *recording, size_t column, double level) {
    GArray *positions = g_array_new(FALSE, FALSE, sizeof(double));
    const double *values = recording->columns[column];
    for (size_t i = 1; i + 2 < recording->count; i++) {
        if (!(values[i] < level && values[i + 1] >= level))
            continue;
        double position = (double)i + 0.5;
        for (int halvings = 2; halvings < BISECTIONS; halvings++)
            position +=
                ldexp(tl_section_value(recording, column, position) < level ? 1 : -1, -halvings);
        g_array_append_val(positions, position);
    }
    return positions;
}
