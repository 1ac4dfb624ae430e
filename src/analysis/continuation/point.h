#pragma once

#include "analysis/continuation/equations.h"

#include <complex.h>

/* Roots this close, relatively, may be one double root that rounding has split. */
#define TL_SAME_ROOT 1e-4

typedef enum {
    TL_POINT_REGULAR,
    TL_POINT_FOLD,
    TL_POINT_BRANCH,
    TL_POINT_HOPF,
    TL_POINT_DOUBLING,
    TL_POINT_ORBIT_FOLD,
    TL_POINT_TORUS,
    TL_POINT_DOUBLE_HOPF,
} TlPointType;

/* An equilibrium or orbit on a branch or a curve of bifurcations, with its stability. */
typedef struct {
    TlPointType type;
    TlProfile *profile;
    TlProfile *tangents[2]; /* as tl_correct has them */
    /* Characteristic roots or Floquet multipliers as double complex, least stable first, with both
     * of a pair. NULL until they are found, or if they cannot be. */
    GArray *eigenvalues;
    size_t unstable;
    bool is_decided;
    double error;            /* of the multipliers, relative to the largest if that exceeds 1 */
    double complex critical; /* the eigenvalue that makes it a bifurcation */
    double lyapunov;         /* at a Hopf point, as tl_first_lyapunov_coefficient */
    double second_frequency; /* at a double Hopf point */
    double slope;            /* on a curve: of its test function, along the first tangent */
    /* Numbers that tell it from others whatever its phase and mesh, each on a scale of about 1. */
    double *signature;
} TlCurvePoint;

/* Takes over the profile. */
TlCurvePoint *tl_curve_point_new(const TlEquations *equations, TlProfile *profile);
void tl_curve_point_free(TlCurvePoint *point);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlCurvePoint, tl_curve_point_free)

static inline bool tl_curve_point_is_orbit(const TlCurvePoint *point) {
    return point->profile->interval_count > 0;
}

/* Finds the eigenvalues and what follows from them. `critical`, unless 0, is a root that is known
 * to lie on the axis, and is left out with its conjugate. */
void tl_curve_point_assess(const TlEquations *equations, TlCurvePoint *point,
                           double complex critical);

/* Re λ of a root and ln |μ| of a multiplier; −∞ beyond the last that is known. */
double tl_curve_point_growth(const TlCurvePoint *point, size_t index);
/* Growth up to this cannot be told from 0. */
double tl_curve_point_margin(const TlCurvePoint *point);
/* Whether the eigenvalues are accurate enough to count the unstable ones. */
bool tl_curve_point_is_accurate(const TlCurvePoint *point);
/* The index of the eigenvalue nearest to `target`; their number if there is none. */
size_t tl_curve_point_nearest(const TlCurvePoint *point, double complex target);

/* That of the orbit, or of the one born at a Hopf point; else NaN. */
double tl_curve_point_period(const TlCurvePoint *point);

/* As in files: "fold", "hopf-super", and plain "hopf" where the criticality is undecided. */
const char *tl_curve_point_type_name(const TlCurvePoint *point);

size_t tl_signature_size(const TlCurvePoint *point);
double tl_signature_distance(const TlCurvePoint *a, const TlCurvePoint *b);

/* The mean product of two orbits' lowest odd harmonics, on the states' scales. These change sign as
 * a branch passes through the Hopf point or the doubling at which it is born. */
double tl_odd_part_product(const TlEquations *equations, const TlProfile *a, const TlProfile *b);
