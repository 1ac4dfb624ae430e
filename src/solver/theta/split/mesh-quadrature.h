#pragma once

#include "solver/theta/split/product-rule.h"

typedef struct TlMeshIntegral TlMeshIntegral;

typedef struct {
    TlIntegrand base; /* the body */
    TlMeshIntegral *integral;
    TlFormulas body;
    TlProductRule rule; /* without a kernel, only its shape is used */
    bool reads_present;
    /* The part that lies behind the step being taken is the same for all of its iterates. */
    double settled, settled_time, settled_lower, settled_upper;
    bool knows_poles, has_lower_pole, has_upper_pole;
} TlMeshTerm;

struct TlMeshIntegral {
    TlIntegrals *all;
    const TlIntegral *source;
    TlFormulas formulas; /* the limits, each read's shift, and each term's factor */
    double *values;
    TlMeshTerm *terms;
    size_t term_count;
    bool has_shifts;
    double lower, upper, least_shift; /* at the front, in rising order */
};

struct TlIntegrals {
    TlMeshReader *reader;
    TlPastReader *past; /* that reader, but for the sampling of a kernel */
    TlMesh *mesh;
    double *variables;
    TlQags *qags;
    TlMeshIntegral *integrals; /* by their place in the model */
    bool has_diverged;
};

/* The body of the term whose base this is, at the mesh's front. */
double tl_mesh_term_at(TlIntegrand *base, double s);
/* Its integral there, once the limits are set. */
double tl_mesh_term_integrate(TlMeshTerm *term);
