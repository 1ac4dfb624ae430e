#include "solver/lags.h"

#include "engine/formulas.h"

#include <math.h>

double *tl_constant_lags(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, model->delay_count);
    size_t count = 0;
    for (size_t d = 0; d < model->delay_count; d++)
        if (model->delays[d].kind == TL_DELAY_CONSTANT)
            nodes[count++] = model->delays[d].lag;
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, count, experiment->parameters);
    double *lags = g_new0(double, model->delay_count);
    tl_evaluator_run(formulas.evaluator, experiment->start, NULL, NULL, lags);
    for (size_t d = model->delay_count; d-- > 0;)
        lags[d] = model->delays[d].kind == TL_DELAY_CONSTANT ? lags[--count] : NAN;
    return lags;
}
