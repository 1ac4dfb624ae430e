#pragma once

#include "solver/adaptive/integral-source.h"
#include "solver/adaptive/integrand.h"

enum {
    TL_GAUSS_POINTS = 16,
};

/* A value of s, and u = t − s. Either may be too near 0 to be computed from the other. */
typedef struct {
    double lag, time;
} TlAbscissa;

/* What has been added up. `rounding` bounds the error that the integrand's own rounding makes. */
typedef struct {
    double value, magnitude, rounding;
} TlQuadratureSum;

/* One evaluation of an integral. Its owner fills in all down to `shift_count`. */
typedef struct {
    TlPastReader reader;
    TlIntegralSource *source;
    const TlGraph *graph; /* the integrand's */
    double tolerance;
    double *states; /* s, then the integrand's inputs */
    const TlIntegralRead *reads;
    const double *shifts; /* of each read, or NaN */
    size_t shift_count;

    double now;
    size_t samples;
    bool has_diverged;
} TlQuadrature;

void tl_quadrature_begin(TlQuadrature *quadrature, double now);

/* A time between these two at which some read is not smooth, or NaN. */
double tl_quadrature_split(const TlQuadrature *quadrature, double low, double high);

/* Adds ∫ formula ds from `near` to `far`, to within the tolerance of `scale` or of the sum's
 * magnitude, whichever is larger. */
void tl_quadrature_add(TlQuadrature *quadrature, TlSampledFormula *formula, TlAbscissa near,
                       TlAbscissa far, double scale, TlQuadratureSum *sum);

/* A signal g over an interval of u, as the weights of a rule for ∫ K·g that is exact when K is a
 * polynomial of degree 15. */
typedef struct {
    double weights[TL_GAUSS_POINTS];
    double mass, rounding; /* ∫|g|, and the same of its rounding error */
} TlSignalRule;

TlSignalRule tl_signal_rule_of(TlQuadrature *quadrature, TlSampledFormula *signal, double low,
                               double high);
/* For an interval, from the rules for its halves. */
TlSignalRule tl_signal_rule_join(const TlSignalRule *earlier, const TlSignalRule *later);
/* As tl_quadrature_add for kernel·g, after tl_sampled_formula_bound of the kernel. False, with
 * nothing added, if the kernel is too rough. */
bool tl_signal_rule_add(const TlSignalRule *rule, TlQuadrature *quadrature,
                        TlSampledFormula *kernel, TlAbscissa near, TlAbscissa far, double scale,
                        TlQuadratureSum *sum);
