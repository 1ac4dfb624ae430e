#pragma once

#include "solver/outcome.h"
#include "solver/theta/split/held-rates.h"
#include "solver/theta/split/reader.h"

typedef struct TlDifferenceNewton TlDifferenceNewton;

/* The θ-method from the mesh's newest point to any later time. */
typedef struct {
    TlMeshReader *reader;
    TlMesh *mesh;
    TlMethod method;
    size_t n;
    TlFormulas rates, noise_factors;
    double *y, *f; /* at the newest point, on its right side */
    double *noise; /* g(y) ΔW/h, which holds over the rest of the grid's step */
    /* The states at the mesh's front, and after them a place for the variable of integration. */
    double *front;
    double *front_rates, *v1, *scratch;
    size_t *delayed;            /* the state in each of the first slots */
    double weight;              /* hθ */
    TlDifferenceNewton *newton; /* once it is needed */
    TlHeldRates *held;          /* for the implicit method, if the rates have switches */
    bool is_held;               /* those stand in for the rates */
    uint64_t evaluations;
    TlOutcome failure; /* of the last call that returned false, without its time */
} TlSubstep;

void tl_substep_init(TlSubstep *step, TlMeshReader *reader, const TlExperiment *experiment);
void tl_substep_clear(TlSubstep *step);

/* Puts these states, which may be `front` itself, at the mesh's front. */
void tl_substep_set_front(TlSubstep *step, double time, const double *states);
/* Fills `front_rates`, and the front's row with them. False if they are implicit and not found. */
bool tl_substep_find_rates(TlSubstep *step);
/* Takes `y` and `f` from the front, which has become the newest point. */
void tl_substep_settle(TlSubstep *step);

/* Leaves the method's value at `time` at the front. */
bool tl_substep_try(TlSubstep *step, double time);
