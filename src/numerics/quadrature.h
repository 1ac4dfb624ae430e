#pragma once

#include <stddef.h>

/* The Gauss–Legendre rule on [0, 1] with `count` rising nodes, exact up to degree 2·count − 1. */
void tl_gauss_legendre(size_t count, double *nodes, double *weights);
