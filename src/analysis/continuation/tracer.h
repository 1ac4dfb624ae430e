#pragma once

#include "analysis/continuation/branch.h"

/* Follows a path one way from the last point of a branch, which it extends. */
typedef struct {
    TlSolutionPath path;
    TlBranch *branch;
    double mark;  /* a value of a branch's parameter at which to have a point; or NaN */
    bool is_born; /* it starts at a bifurcation, whose stability says nothing about the branch's */
    TlProfile *direction, *bend; /* at the last point: the unit tangent, and how that turns */
    double step;
    size_t steps, stalled; /* the latter in a row without progress or without a verdict */
    const TlCurvePoint *start;
} TlTracer;

/* `direction` is copied, and `sign` applied to it. */
void tl_tracer_begin(TlTracer *tracer, const TlProfile *direction, double sign);
void tl_tracer_clear(TlTracer *tracer);

/* Adds the next point and the bifurcations before it, or says why there is none. After the monitor
 * has cancelled, nothing has changed and the step can be taken again. */
TlBranchEnd tl_tracer_step(TlTracer *tracer);

/* For tracer.c. Why the last point should be the last, or TL_END_OPEN. */
TlBranchEnd tl_tracer_check_progress(TlTracer *tracer);

static inline const TlCurvePoint *tl_tracer_last(const TlTracer *tracer) {
    return tl_branch_point(tracer->branch, tracer->branch->points->len - 1);
}

static inline const TlCurvePoint *tl_tracer_before_last(const TlTracer *tracer) {
    const guint count = tracer->branch->points->len;
    return count > 1 ? tl_branch_point(tracer->branch, count - 2) : NULL;
}

static inline double tl_tracer_width(const TlTracer *tracer, size_t parameter) {
    const TlParameterRange *range = &tracer->path.equations->ranges[parameter];
    return range->high - range->low;
}
