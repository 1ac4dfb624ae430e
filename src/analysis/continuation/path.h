#pragma once

#include "analysis/continuation/point.h"
#include "base/monitor.h"

/* The error that an orbit's mesh aims at, unless its multipliers need better. */
#define TL_MESH_TOLERANCE 1e-8

/* What is being followed: a branch of solutions in one parameter, or a curve of bifurcations in
 * two. For one thread at a time. */
typedef struct {
    const TlEquations *equations;
    TlPointType type; /* of a curve's points; regular on a branch */
    size_t parameter; /* the one that varies on a branch */
    double tolerance; /* of the mesh; tightened as needed */
    double slope;     /* expected of a curve's test function, across the curve */
    double frequency; /* expected on a curve of Hopf points */
    TlMonitor *monitor;
    bool is_cancelled; /* then every solution fails */
    double used;       /* operations */
} TlSolutionPath;

/* Where to look for a point of the path. The directions may be on other meshes. */
typedef struct {
    const TlProfile *profile;
    const TlProfile *along;  /* the point is sought at right angles to this; or NULL */
    const TlProfile *across; /* on a curve, a tangent of the solutions that leaves the curve */
    size_t fixed;            /* a parameter to keep instead, or TL_NOT_FOUND */
} TlGuess;

/* Among a point's tangents. On a curve the one along it is that of the guess. */
static inline size_t tl_solution_path_along(const TlSolutionPath *path) {
    return path->type != TL_POINT_REGULAR;
}

/* The point on the guess's mesh, assessed; or NULL. */
TlCurvePoint *tl_solution_path_solve(TlSolutionPath *path, const TlGuess *guess);

/* The same on a mesh that is adapted, and refined until the multipliers are accurate. */
TlCurvePoint *tl_solution_path_solve_adaptively(TlSolutionPath *path, const TlGuess *guess);

/* The same on a branch, at the guess's own parameter values. */
TlCurvePoint *tl_solution_path_solve_at(TlSolutionPath *path, const TlProfile *guess);

/* A function of a point that vanishes at a bifurcation of this type, near the eigenvalue
 * `critical`, which it updates. NaN if it is undefined. */
double tl_test_function(const TlSolutionPath *path, TlPointType type, const TlCurvePoint *point,
                        double complex *critical);

/* Makes a bifurcation on a branch the first point of its curve, which `path` is to follow. */
TlCurvePoint *tl_solution_path_start_curve(TlSolutionPath *path, const TlCurvePoint *bifurcation);

/* A bifurcation once more, by its test function and on a finer mesh. `slope` is its test function's
 * along the branch. NULL unless that confirms it. */
TlCurvePoint *tl_solution_path_confirm(TlSolutionPath *path, const TlCurvePoint *bifurcation,
                                       double slope);
