#pragma once

#include "model/method.h"

/* The Butcher tableau of the k-term NIM θ-method, which has k stages. */
typedef struct {
    int stages;
    double a[TL_MAX_TERMS][TL_MAX_TERMS], b[TL_MAX_TERMS], c[TL_MAX_TERMS];
    double row_sums[TL_MAX_TERMS]; /* of a; a Runge–Kutta method has them equal to c */
} TlTableau;

TlTableau tl_tableau_of(double theta, int terms);
