#pragma once

#include "analysis/continuation/path.h"

typedef enum {
    TL_END_OPEN, /* still being followed */
    TL_END_RANGE,
    TL_END_BIRTH,  /* at the bifurcation from which it was started */
    TL_END_CLOSED, /* it came back to its start */
    TL_END_HOPF,
    TL_END_HALVING,
    TL_END_SIZE,
    TL_END_PERIOD,
    TL_END_FAMILY,
    TL_END_FREQUENCY,
    TL_END_INSTABILITY,
    TL_END_ACCURACY,
    TL_END_DELAY,
    TL_END_NEWTON,
    TL_END_LENGTH,
} TlBranchEnd;

/* A branch of equilibria or orbits, or a curve of bifurcations. */
typedef struct {
    TlPointType type;    /* of a curve; regular for a branch */
    GPtrArray *points;   /* of TlCurvePoint, in order, with the bifurcations among them */
    TlBranchEnd ends[2]; /* at the first point and at the last */
    size_t unverified;   /* changes of stability at which no bifurcation could be confirmed */
} TlBranch;

TlBranch *tl_branch_new(TlPointType type);
void tl_branch_free(TlBranch *branch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlBranch, tl_branch_free)

static inline const TlCurvePoint *tl_branch_point(const TlBranch *branch, size_t index) {
    return branch->points->pdata[index];
}

void tl_branch_reverse(TlBranch *branch);

/* Whether the path finds `point` among the first `count` points of a branch of its own type. */
bool tl_branch_holds(const TlBranch *branch, size_t count, TlSolutionPath *path,
                     const TlCurvePoint *point);

/* A clause on why it ends there. */
const char *tl_branch_end_describe(TlBranchEnd end);

/* Where a branch starts and ends, and why. Free with g_free. */
char *tl_branch_describe(const TlBranch *branch, size_t index, const TlEquations *equations);

/* The TlCurvePoints of some TlBranches that are bifurcations of them, each once, by rising first
 * parameter. The branches own the points. */
GPtrArray *tl_distinct_bifurcations(const GPtrArray *branches);
