#pragma once

#include "solver/adaptive/quadrature.h"

/* One term of an integrand, with what it remembers of the past. */
typedef struct TlIntegralTerm TlIntegralTerm;

TlIntegralTerm *tl_integral_term_new(const TlExperiment *experiment,
                                     const TlIntegrandGraph *integrand, TlSeparatedTerm parts);
void tl_integral_term_free(TlIntegralTerm *term);

/* After tl_quadrature_begin. `lower` is less than `upper`, and one of them may be infinite. */
TlQuadratureSum tl_integral_term_evaluate(TlIntegralTerm *term, TlQuadrature *quadrature,
                                          double lower, double upper);
