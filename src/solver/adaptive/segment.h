#pragma once

#include <stddef.h>

enum {
    TL_SEGMENT_TERMS = 8
};

/* The solution over one step. With s the fraction of the step and u = s(1 − s), a state is
 *     (c₀ + c₁s) + u(c₂ + c₃s) + u²(c₄ + c₅s) + u³(c₆ + c₇s).
 * An event inside the step moves `end` back and leaves the polynomial as it is. */
typedef struct {
    double start, end, inverse_length;
    double terms[]; /* c₀ to c₇ of each state in turn */
} TlSegment;

static inline size_t tl_segment_size(size_t state_count) {
    return sizeof(TlSegment) + state_count * TL_SEGMENT_TERMS * sizeof(double);
}

/* Without c₀. A macro, as s and u may also be vectors. */
#define TL_SEGMENT_CHANGE(c, s, u)                                                                 \
    ((c)[1] * (s) + (u) * (((c)[2] + (c)[3] * (s)) +                                               \
                           (u) * (((c)[4] + (c)[5] * (s)) + (u) * ((c)[6] + (c)[7] * (s)))))

/* Since the segment's start. */
static inline double tl_segment_change(const TlSegment *segment, size_t state, double time) {
    const double *c = segment->terms + state * TL_SEGMENT_TERMS;
    const double s = (time - segment->start) * segment->inverse_length, u = s * (1 - s);
    return TL_SEGMENT_CHANGE(c, s, u);
}

static inline double tl_segment_value(const TlSegment *segment, size_t state, double time) {
    return segment->terms[state * TL_SEGMENT_TERMS] + tl_segment_change(segment, state, time);
}

/* The same at several times, in the processor's vectors. */
void tl_segment_values(const TlSegment *segment, size_t state, const double *times, size_t count,
                       double *restrict values);

static inline double tl_segment_slope(const TlSegment *segment, size_t state, double time) {
    const double *c = segment->terms + state * TL_SEGMENT_TERMS;
    const double s = (time - segment->start) * segment->inverse_length, u = s * (1 - s);
    const double by_s = c[1] + u * (c[3] + u * (c[5] + u * c[7]));
    const double by_u = (c[2] + c[3] * s) + u * (2 * (c[4] + c[5] * s) + 3 * u * (c[6] + c[7] * s));
    return (by_s + (1 - 2 * s) * by_u) * segment->inverse_length;
}
