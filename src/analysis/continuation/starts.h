#pragma once

#include "analysis/continuation/path.h"

enum {
    TL_MOST_DOUBLINGS = 3,
};

/* In the order in which they are taken. */
typedef enum {
    TL_START_SEARCH_EQUILIBRIA,
    TL_START_EQUILIBRIUM,
    TL_START_EQUILIBRIUM_CURVE,
    TL_START_ORBIT,
    TL_START_SEARCH_ORBITS,
    TL_START_ORBIT_CURVE,
    TL_START_DOUBLED, /* and one more for each further doubling */
    TL_START_OF_RUN = TL_START_DOUBLED + TL_MOST_DOUBLINGS,
    TL_START_UNSTABLE, /* added to one of the others */
} TlStartRank;

/* The line in the parameter plane on which a branch lies. */
typedef struct {
    size_t parameter; /* that varies */
    bool has_orbits;
} TlParameterLine;

typedef struct {
    unsigned rank; /* TlStartRank */
    TlParameterLine line;
    unsigned doublings, switches;
    double values[2];                /* for a search */
    TlProfile *guess;                /* or a solution that is roughly known */
    const TlCurvePoint *bifurcation; /* or a point to switch at, or to follow as a curve */
} TlStart;

void tl_start_clear(TlStart *start);

/* The starts that wait to be taken. */
typedef struct {
    const TlEquations *equations;
    double values[2]; /* of the run that was taken last */
    GArray *queue;    /* of TlStart, by rank */
    bool has_orbit_curves;
} TlStarts;

/* With searches at the experiment's own values and at a few others. */
TlStarts tl_starts_make(const TlEquations *equations);
void tl_starts_clear(TlStarts *starts);

/* Takes over the start's guess. */
void tl_starts_add(TlStarts *starts, TlStart start);

/* Searches at another value of a lone parameter, in place of the last. */
void tl_starts_move(TlStarts *starts, double value);

/* Carries out a search, and adds what it finds. */
void tl_starts_search(TlStarts *starts, const TlStart *search, TlSolutionPath *path);

/* Adds what is born at a bifurcation of the branch that began at `parent`, and its curve. */
void tl_starts_add_bifurcation(TlStarts *starts, const TlStart *parent, const TlCurvePoint *point,
                               bool is_mirror_image);
