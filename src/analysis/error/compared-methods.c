/* The methods that are compared at one θ and h, and their errors in the maximum norm over the
 * measured states. */
#include "analysis/error/compared-methods.h"

#include <math.h>

size_t tl_compared_count(const TlExperiment *experiment) {
    return tl_compared_own(experiment) == TL_COMPARED_OTHER_NIM ? TL_COMPARED_COUNT
                                                                : TL_COMPARED_OTHER_NIM;
}

TlComparedMethod tl_compared_own(const TlExperiment *experiment) {
    const TlMethod *method = &experiment->method;
    if (!tl_method_has_terms(method))
        return tl_solver_type(method)->is_implicit ? TL_COMPARED_IMPLICIT : TL_COMPARED_COUNT;
    if (method->terms == 3)
        return TL_COMPARED_NIM3;
    return method->terms == 4 ? TL_COMPARED_NIM4 : TL_COMPARED_OTHER_NIM;
}

TlMethod tl_compared_method(const TlExperiment *experiment, TlComparedMethod which) {
    TlMethod method = experiment->method;
    method.kind = which == TL_COMPARED_IMPLICIT ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    if (which == TL_COMPARED_NIM3 || which == TL_COMPARED_NIM4)
        method.terms = which == TL_COMPARED_NIM3 ? 3 : 4;
    return method;
}

TlSolver *tl_compared_solution(const TlExperiment *experiment, TlComparedMethod which,
                               TlMeasured measured) {
    g_autoptr(TlExperiment) copy = tl_experiment_copy(experiment);
    copy->method = tl_compared_method(experiment, which);
    g_autofree size_t *states = tl_first_quantities(measured.first + measured.count);
    return tl_solver_new(copy, states + measured.first, measured.count);
}

void tl_measure_errors(double *const *values, double *const *true_values, size_t column_count,
                       size_t first_true_row, size_t row_count, double *errors) {
    for (size_t i = 0; i < column_count; i++) {
        const double *value = values[i], *true_value = true_values[i] + first_true_row;
        for (size_t row = 0; row < row_count; row++) {
            const double error = fabs(value[row] - true_value[row]);
            errors[row] = i == 0 || error > errors[row] ? error : errors[row];
        }
    }
}
