#include "solver/adaptive/segment.h"

#include "numerics/clones.h"

TL_VECTOR_CLONES void tl_segment_values(const TlSegment *segment, size_t state, const double *times,
                                        size_t count, double *restrict values) {
    for (size_t i = 0; i < count; i++)
        values[i] = tl_segment_value(segment, state, times[i]);
}
