#pragma once

#include "solver/theta/split/mesh.h"

/* Answers a model's questions about the past from a mesh.
 *
 * While a step is tried each delay is confined to the interval between two jumps of what it reads,
 * so that the step's equation is smooth. The step then ends where the delayed time leaves it. */

typedef struct TlIntegrals TlIntegrals;

/* One past value, in an integrand or not. */
typedef struct {
    TlNodeId node;
    size_t state, slot;
    double leeway;                   /* so far ahead still counts as the present */
    double lag;                      /* NaN unless it is constant */
    double before, after;            /* the jumps that confine it */
    double known_place, known_value; /* its last answer from behind the newest point */
    bool is_in_integral;
    bool was_ahead; /* of the present, since that was last asked */
} TlMeshRead;

typedef struct {
    TlPastReader base;
    TlMesh *mesh;
    TlMeshRead *reads;
    size_t read_count;
    /* The first so many are confined: the varying delays of the dynamics, then the constant ones.
     */
    size_t varying_count, confined_count;
    uint32_t *read_of; /* by node */
    bool is_confined;
    TlSide side;    /* for all that is not confined */
    bool was_ahead; /* any read */
    /* Answers for an integral, which is `index` among the model's. */
    double (*integrate)(TlIntegrals *integrals, size_t index);
    TlIntegrals *integrals;
} TlMeshReader;

void tl_mesh_reader_init(TlMeshReader *reader, TlMesh *mesh, const TlExperiment *experiment);
void tl_mesh_reader_clear(TlMeshReader *reader);

/* Confines each delay about the time that it reads now; `times` has those of the varying ones.
 * Returns the first time at which a constant one comes to a jump. */
double tl_mesh_reader_confine(TlMeshReader *reader, const double *times);
/* Lets every delay read across jumps. */
void tl_mesh_reader_release(TlMeshReader *reader);

/* A state whose future the last run of `evaluator` needed, or TL_NOT_FOUND. Forgets it. The second
 * is quick where no read was ahead. */
size_t tl_mesh_reader_find_future(TlMeshReader *reader, const TlEvaluator *evaluator);
static inline size_t tl_mesh_reader_take_future(TlMeshReader *reader,
                                                const TlEvaluator *evaluator) {
    return reader->was_ahead ? tl_mesh_reader_find_future(reader, evaluator) : TL_NOT_FOUND;
}
