#pragma once

#include <complex.h>
#include <glib.h>
#include <stdbool.h>

/* A real square matrix, known by what it does. One with state embeds this as its first member. */
typedef struct TlOperator TlOperator;
struct TlOperator {
    size_t size;
    void (*apply)(TlOperator *self, const double *vector, double *image);
};

/* Which eigenvalues are wanted: all of modulus `all_above` or more, and the largest `count` as far
 * as their modulus exceeds `negligible`. */
typedef struct {
    double all_above, negligible;
    size_t count;
    size_t most_steps;   /* the work grows as its cube */
    size_t multiplicity; /* up to which equal ones are told apart */
} TlEigenvalueRequest;

/* Those eigenvalues as double complex, largest first, with both of a pair. NULL if they do not
 * converge in those steps. */
GArray *tl_dominant_eigenvalues(TlOperator *matrix, const TlEigenvalueRequest *request);
