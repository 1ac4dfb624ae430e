#include "analysis/track/effort.h"

#include "base/number.h"

#include <math.h>

double tl_evaluation_work(const TlModel *model) {
    return 10 + (double)tl_graph_size(model->graph);
}

double tl_step_work(const TlModel *model, const TlMethod *method) {
    const double evaluation = tl_evaluation_work(model), n = (double)model->state_count;
    if (method->kind != TL_METHOD_IMPLICIT)
        return method->terms * evaluation;
    /* Two Newton iterations, each with a Jacobian and its factors. */
    return 2 * ((1 + n) * evaluation + n * n * n / 3);
}

TlMethod tl_method_as(const TlExperiment *experiment, TlMethodKind kind) {
    TlMethod method = experiment->method;
    method.kind = kind;
    return method;
}

TlMethod tl_fixed_step_method(const TlExperiment *experiment) {
    const bool is_implicit = experiment->method.kind == TL_METHOD_IMPLICIT;
    return tl_method_as(experiment, is_implicit ? TL_METHOD_IMPLICIT : TL_METHOD_NIM);
}

TlExperiment *tl_experiment_with(const TlExperiment *experiment, const TlMethod *method,
                                 double end) {
    TlExperiment *copy = tl_experiment_copy(experiment);
    copy->method = *method;
    copy->end = end;
    return copy;
}

double tl_round_down(double value) {
    const double generous = value * (1 + 1e-9);
    const double decade = pow(10, floor(log10(generous)));
    const double leading = generous / decade;
    return tl_number_round(decade * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1), 1);
}
