#pragma once

#include "engine/tape.h"

#include <stddef.h>

enum {
    TL_DEGREE = 6, /* of the polynomial on each interval of an orbit's mesh */
};

/* An equilibrium or a periodic orbit with its parameters, or a direction in which one can change.
 * An orbit is a continuous piecewise polynomial of the phase s in [0, 1), the time over the period.
 */
typedef struct {
    size_t state_count;
    size_t interval_count; /* 0 for an equilibrium, which has one node */
    size_t node_count, size;
    unsigned cycles; /* of the forcing in one period; 0 without forcing */
    double *mesh;    /* from 0 to 1 */
    /* The `size` unknowns: the states, node after node; an unfolding parameter for each conserved
     * quantity; the period; and two parameters. */
    double *values;
    double *unfolding, *period, *parameters;
} TlProfile;

/* Filled with zeros. A NULL `mesh` is an even one. */
TlProfile *tl_profile_new(size_t state_count, size_t conserved_count, size_t interval_count,
                          const double *mesh);
TlProfile *tl_profile_copy(const TlProfile *profile);
void tl_profile_free(TlProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlProfile, tl_profile_free)

/* The same on another mesh. */
TlProfile *tl_profile_resample(const TlProfile *profile, size_t interval_count, const double *mesh);
TlProfile *tl_profile_resample_like(const TlProfile *profile, const TlProfile *like);
/* The orbit gone round twice, and the first half of one that is. */
TlProfile *tl_profile_doubled(const TlProfile *profile);
TlProfile *tl_profile_halved(const TlProfile *profile);

/* to − from, on the mesh of `to`. */
TlProfile *tl_profile_chord(const TlProfile *from, const TlProfile *to);

/* These need one mesh. The second is target += factor·other. */
void tl_profile_scale(TlProfile *profile, double factor);
void tl_profile_add(TlProfile *target, double factor, const TlProfile *other);

double tl_profile_node_phase(const TlProfile *profile, size_t node);
/* The node's weight in a mean over the period. */
double tl_profile_node_weight(const TlProfile *profile, size_t node);
/* The phase and the weight of a Gauss point. There is one for each node. */
double tl_profile_gauss_point(const TlProfile *profile, size_t point, double *weight);

/* The share of some successive nodes in the value and the slope at a phase. */
typedef struct {
    ptrdiff_t first; /* counted on into earlier and later periods */
    size_t count;
    size_t nodes[TL_DEGREE + 1];
    double basis[TL_DEGREE + 1], slopes[TL_DEGREE + 1];
} TlStencil;

void tl_profile_stencil(const TlProfile *profile, double phase, TlStencil *stencil);
double tl_stencil_value(const TlStencil *stencil, const TlProfile *profile, size_t state);
double tl_stencil_slope(const TlStencil *stencil, const TlProfile *profile, size_t state);
void tl_profile_states(const TlProfile *profile, double phase, double *states);

/* The coefficient of s^TL_DEGREE on an interval. */
double tl_profile_leading_coefficient(const TlProfile *profile, size_t interval, size_t state);

/* The profile as a solution that has the phase 0 at the time `start`. */
typedef struct {
    TlPastReader reader;
    const TlProfile *profile;
    double start;
} TlProfileReader;

TlProfileReader tl_profile_reader(const TlProfile *profile, double start);
