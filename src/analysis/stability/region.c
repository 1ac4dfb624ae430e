/* The stability function R(z) of a θ-method, and the eigenvalues hλ of ∂f/∂y along a run. */
#include "analysis/stability/region.h"

#include "analysis/stability/linearisation.h"
#include "solver/lags.h"

#include <math.h>

static bool is_stable_at(const TlMethod *method, double z) {
    return fabs(creal(tl_amplification(method, z))) <= 1;
}

double tl_real_stability_limit(const TlMethod *method) {
    g_return_val_if_fail(tl_method_has_terms(method), NAN);
    /* R is a polynomial, so the walk ends. */
    const double stride = 1.0 / 512;
    double inside = 0;
    while (is_stable_at(method, inside - stride))
        inside -= stride;
    for (int halving = 1; halving <= 44; halving++)
        if (is_stable_at(method, inside - ldexp(stride, -halving)))
            inside -= ldexp(stride, -halving);
    return inside;
}

TlTable *tl_scaled_eigenvalues(const TlExperiment *experiment, const TlTrajectory *track,
                               TlMonitor *monitor) {
    const size_t n = experiment->model->state_count;
    g_autoptr(TlTable) table = tl_table_new((const char *[]){"t", "re", "im", NULL});
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    g_autofree double *lags = tl_constant_lags(experiment);
    g_autofree double complex *values = g_new(double complex, n);
    for (size_t point = 0; point < track->count; point++) {
        if (!tl_monitor_continue(monitor, (double)point / (double)track->count))
            return NULL;
        if (!tl_trajectory_eigenvalues(track, point, lags, jacobian, values))
            continue;
        for (size_t i = 0; i < n; i++) {
            const double complex z = experiment->method.step * values[i];
            tl_table_add_row(table, (double[]){track->times[point], creal(z), cimag(z)});
        }
    }
    return g_steal_pointer(&table);
}
