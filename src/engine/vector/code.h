#pragma once

#include "engine/interpreter.h"

/* A large program for one lane, as loops over the index: a list of vector instructions, each of
 * which is one precompiled SIMD loop over a pack of values. It gives the interpreter's bits, and
 * needs no compiler. Values live at places in a memory of their own. Threads share the code. */

/* The sections from TL_SECTION_VARIABLES on are routines too, under their own numbers. */
typedef enum {
    TL_ROUTINE_BEGIN_CARRIED = TL_SECTION_END,
    TL_ROUTINE_UPDATE_CARRIED,
    TL_ROUTINE_BEGIN_ITERATES,
    TL_ROUTINE_UPDATE_ITERATES,
    /* These write a list of the loop to an array. */
    TL_ROUTINE_WRITE_KEPT,
    TL_ROUTINE_WRITE_STATES,
    TL_ROUTINE_WRITE_RESULTS,
    TL_ROUTINE_END,
} TlRoutine;

typedef enum {
    TL_VECTOR_APPLY,       /* to[k] = op(a[k], b[k], c[k]) */
    TL_VECTOR_PAIR,        /* to[k] = pair(a[k], b[k], c[k]) */
    TL_VECTOR_COPY,        /* to[k] = source[a + k] */
    TL_VECTOR_FILL,        /* to[k] = source[a] */
    TL_VECTOR_GATHER,      /* to[k] = source[indices[a + k]] */
    TL_VECTOR_RING_GATHER, /* to[k] = slot indices[a + k] of the ring, b[k] passes back */
    TL_VECTOR_SCALARS,     /* interprets scalars[a] and on */
} TlVectorKind;

typedef enum {
    TL_FROM_MEMORY,
    TL_FROM_VARIABLES,
    TL_FROM_RING, /* its row so many passes back as place b says */
} TlVectorSource;

typedef struct {
    TlVectorKind kind;
    TlVectorSource source;
    TlOp op;
    TlOpPair pair;
    uint32_t count, to, a, b, c;
} TlVectorInstruction;

struct TlVectorCode {
    GArray *code; /* of TlVectorInstruction */
    size_t starts[TL_ROUTINE_END + 1];
    GArray *scalars;  /* of TlInstruction, with places for registers */
    GArray *indices;  /* of uint32_t */
    GArray *imports;  /* of uint32_t, in pairs: a place, and the setup register that it holds */
    uint32_t *places; /* for each register that can be looked at after a pass */
    size_t place_count, parameter_count;
    bool beats_compiler; /* by an estimate; scalar native code is then not worth making */
};

/* NULL if the program has too little in common to gain by it, or memory is short. */
TlVectorCode *tl_vector_code_new(const TlProgram *program);
void tl_vector_code_free(TlVectorCode *vector);

/* Free with free(). NULL if it does not fit. */
double *tl_vector_memory_new(const TlVectorCode *vector);
/* Takes over the setup section's values from the interpreter. */
void tl_vector_import(const TlVectorCode *vector, const double *registers, double *memory);

/* Runs a section or a TlRoutine. `target` is `memory`, unless the routine writes to an array. A
 * ring must be one lane wide. */
void tl_vector_run(const TlVectorCode *vector, size_t routine, const TlInputs *inputs,
                   double *memory, double *target);
