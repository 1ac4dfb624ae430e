#include "analysis/sweep/underflow.h"

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/lyapunov/tangent.h"
#include "engine/machine.h"
#include "engine/tape.h"

#include <math.h>

static const double TINY_SHARE = 1e-6;

bool tl_may_underflow(const TlExperiment *experiment, const double *states) {
    const TlModel *model = experiment->model;
    size_t smallest = 0;
    for (size_t i = 1; i < model->state_count; i++)
        smallest = fabs(states[i]) < fabs(states[smallest]) ? i : smallest;
    return fabs(states[smallest]) <
           TINY_SHARE * fabs(tl_evaluate_once(model->graph, model->states[smallest].initial,
                                              experiment->start, experiment->parameters));
}

/* The exponent is taken well after the end, since a dive that is under way there shrinks all. */
bool tl_find_unstable_ends(const TlExperiment *const *experiments, size_t count, bool *is_unstable,
                           TlMonitor *monitor) {
    const double start = experiments[0]->start, length = experiments[0]->end - start;
    TlExperiment longer[TL_MOST_LANES];
    const TlExperiment *runs[TL_MOST_LANES] = {0};
    bool has_exponents = true;
    for (size_t i = 0; i < count; i++) {
        longer[i] = *experiments[i];
        longer[i].end = start + 3 * length;
        runs[i] = &longer[i];
        has_exponents = has_exponents && tl_exponents_check(runs[i], NULL);
        is_unstable[i] = false;
    }
    g_autoptr(TlConstModel) tangent =
        has_exponents ? tl_tangent_model_new(experiments[0]->model, 1, NULL) : NULL;
    if (!tangent)
        return true;
    g_autofree TlGrowth *growths = g_new(TlGrowth, count);
    const bool is_done =
        tl_growth_measure(tangent, runs, count, start + 2 * length, growths, monitor);
    for (size_t i = 0; i < count; i++) {
        const TlExponent exponent = tl_growth_exponent(&growths[i], 0);
        is_unstable[i] = exponent.value > exponent.uncertainty + 1 / length ||
                         growths[i].outcome.stop != TL_STOP_NONE;
        tl_growth_clear(&growths[i]);
    }
    return is_done;
}
