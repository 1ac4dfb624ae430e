#pragma once

#include <stdbool.h>
#include <stddef.h>

/* To be embedded as the first member of the caller's own struct. */
typedef struct TlIntegrand TlIntegrand;
struct TlIntegrand {
    double (*at)(TlIntegrand *self, double s);
};

enum {
    TL_MOST_CUTS = 24,
};

/* Where a kernel's mass lies, so that a quadrature neither misses a narrow peak nor follows an
 * empty tail. */
typedef struct {
    double extent;             /* next to nothing lies beyond; INFINITY if that was not seen */
    double cuts[TL_MOST_CUTS]; /* rising: the feet of its peaks, and the extent */
    size_t cut_count;
} TlKernelShape;

/* Samples |kernel| from `from` to `to`, at distances that grow by 0.4 % from `finest`. */
TlKernelShape tl_kernel_shape(TlIntegrand *kernel, double from, double to, double finest);

/* Adaptive quadrature to about nine digits. For one thread at a time. */
typedef struct TlQags TlQags;

TlQags *tl_qags_new(void);
void tl_qags_free(TlQags *qags);

/* ∫ f from a to b ≥ a, one of which may be infinite; split at the cuts of `shape`, which may be
 * NULL. A limit is never evaluated. If it does not converge, sets `has_diverged` and returns NaN.
 */
double tl_qags_integrate(TlQags *qags, TlIntegrand *f, double a, double b,
                         const TlKernelShape *shape, bool *has_diverged);
