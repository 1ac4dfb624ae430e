#include "fuzz.h"

#include "solver/theta/run.h"

enum {
    STEPS = 5,
};

static void take_steps(const TlModel *model, TlMethodKind kind) {
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    experiment->method.kind = kind;
    if (!tl_experiment_check(experiment, NULL))
        return;
    const size_t quantities[] = {model->state_count, model->quantity_count - 1};
    double times[STEPS], first[STEPS], second[STEPS];
    g_autoptr(TlRun) run = tl_run_new(experiment, quantities, G_N_ELEMENTS(quantities));
    tl_run_advance(run, STEPS, times, (double *[]){first, second});
}

void tl_fuzz_run(const TlModel *model) {
    take_steps(model, TL_METHOD_NIM);
    take_steps(model, TL_METHOD_IMPLICIT);
}
