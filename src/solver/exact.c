#include "solver/exact.h"

#include "engine/formulas.h"
#include "solver/adaptive/driver.h"

#include <math.h>

struct TlExact {
    TlPastReader reader;
    const TlExperiment *experiment;
    TlHistory *history;
    TlFormulas *solutions; /* one for each state */
    double *states;
    double resolution;
};

static double read_solution(TlPastReader *reader, TlNodeId node G_GNUC_UNUSED, size_t state,
                            double time) {
    TlExact *exact = (TlExact *)reader;
    const double start = exact->experiment->start;
    if (time < start - exact->resolution)
        return tl_history_read(exact->history, state, 0, time);
    double value = NAN;
    if (exact->solutions[state].tape)
        tl_evaluator_run(exact->solutions[state].evaluator, time < start ? start : time, NULL, NULL,
                         &value);
    return value;
}

TlExact *tl_exact_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlExact *exact = g_new(TlExact, 1);
    *exact = (TlExact){.reader = {read_solution},
                       .experiment = experiment,
                       .history = tl_history_new(experiment),
                       .solutions = g_new0(TlFormulas, model->state_count),
                       .states = g_new(double, model->state_count)};
    for (size_t i = 0; i < model->state_count; i++)
        if (model->states[i].exact != TL_NO_NODE)
            exact->solutions[i] =
                tl_formulas_of(model->graph, &model->states[i].exact, 1, experiment->parameters);
    return exact;
}

void tl_exact_free(TlExact *exact) {
    for (size_t i = 0; i < exact->experiment->model->state_count; i++)
        tl_formulas_clear(&exact->solutions[i]);
    tl_history_free(exact->history);
    g_free(exact->solutions);
    g_free(exact->states);
    g_free(exact);
}

const double *tl_exact_move_to(TlExact *exact, double time) {
    exact->resolution = tl_time_resolution(exact->experiment, time);
    for (size_t i = 0; i < exact->experiment->model->state_count; i++)
        exact->states[i] = read_solution(&exact->reader, TL_NO_NODE, i, time);
    return exact->states;
}

TlPastReader *tl_exact_reader(TlExact *exact) {
    return &exact->reader;
}
