#include "analysis/error/compared-methods.h"

#include <math.h>

size_t tl_rival_count(const TlExperiment *experiment) {
    return tl_rival_own(experiment) == TL_RIVAL_OTHER_NIM ? TL_RIVAL_COUNT : TL_RIVAL_OTHER_NIM;
}

TlRival tl_rival_own(const TlExperiment *experiment) {
    const TlMethod *method = &experiment->method;
    if (method->kind != TL_METHOD_NIM)
        return method->kind == TL_METHOD_IMPLICIT ? TL_RIVAL_IMPLICIT : TL_RIVAL_COUNT;
    if (method->terms == 3)
        return TL_RIVAL_NIM3;
    return method->terms == 4 ? TL_RIVAL_NIM4 : TL_RIVAL_OTHER_NIM;
}

TlMethod tl_rival_method(const TlExperiment *experiment, TlRival rival) {
    TlMethod method = experiment->method;
    method.kind = rival == TL_RIVAL_IMPLICIT ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    if (rival == TL_RIVAL_NIM3 || rival == TL_RIVAL_NIM4)
        method.terms = rival == TL_RIVAL_NIM3 ? 3 : 4;
    return method;
}

TlSolution *tl_rival_solution(const TlExperiment *experiment, TlRival rival, TlMeasured measured) {
    g_autoptr(TlExperiment) copy = tl_experiment_copy(experiment);
    copy->method = tl_rival_method(experiment, rival);
    g_autofree size_t *states = tl_first_quantities(measured.first + measured.count);
    return tl_solution_new(copy, states + measured.first, measured.count);
}

void tl_measure_errors(double *const *values, double *const *truths, size_t column_count,
                       size_t first_truth, size_t row_count, double *errors) {
    for (size_t i = 0; i < column_count; i++) {
        const double *value = values[i], *truth = truths[i] + first_truth;
        for (size_t row = 0; row < row_count; row++) {
            const double error = fabs(value[row] - truth[row]);
            errors[row] = i == 0 || error > errors[row] ? error : errors[row];
        }
    }
}
