#include "solver/theta/run.h"

#include "solver/theta/diagnosis.h"
#include "solver/theta/recovery.h"

#include <math.h>

typedef struct {
    bool is_known;
    TlOutcome outcome;
} Verdict;

struct TlRun {
    TlExperiment *experiment;
    TlStepper *stepper; /* its last quantity is the time */
    size_t quantity_count;
    TlLoopOutput *outputs;
    Verdict *verdict; /* behind a pointer, as it is found on first asking */
};

TlRun *tl_run_new(const TlExperiment *experiment, const size_t *quantities, size_t quantity_count) {
    g_autofree size_t *with_time = g_new(size_t, quantity_count + 1);
    for (size_t i = 0; i <= quantity_count; i++)
        with_time[i] = i < quantity_count ? quantities[i] : TL_TIME_QUANTITY;
    TlRun *run = g_new(TlRun, 1);
    *run = (TlRun){
        .experiment = tl_experiment_copy(experiment),
        .stepper = tl_stepper_new(&experiment, 1, 1, with_time, quantity_count + 1),
        .quantity_count = quantity_count,
        .outputs = g_new(TlLoopOutput, quantity_count + 1),
        .verdict = g_new0(Verdict, 1),
    };
    return run;
}

void tl_run_free(TlRun *run) {
    tl_stepper_free(run->stepper);
    tl_experiment_free(run->experiment);
    g_free(run->outputs);
    g_free(run->verdict);
    g_free(run);
}

size_t tl_run_advance(TlRun *run, size_t capacity, double *times, double *const *columns) {
    for (size_t i = 0; i < run->quantity_count; i++)
        run->outputs[i] = (TlLoopOutput){columns ? columns[i] : NULL, 1};
    run->outputs[run->quantity_count].values = times;
    run->outputs[run->quantity_count].stride = 1;
    return tl_stepper_advance(run->stepper, capacity, run->outputs);
}

TlOutcome tl_run_outcome(const TlRun *run) {
    const TlOutcome seen = tl_stepper_outcome(run->stepper, 0);
    if (seen.stop == TL_STOP_NONE)
        return seen;
    if (!run->verdict->is_known)
        *run->verdict = (Verdict){true, tl_diagnose(run->experiment, seen)};
    return run->verdict->outcome;
}

/* With θ = 1 the f at a step's beginning has no weight, and with θ = 0 those at its end have none.
 */
uint64_t tl_run_evaluations(const TlRun *run) {
    const TlStepper *stepper = run->stepper;
    const TlScheme *scheme = stepper->scheme;
    const double theta = run->experiment->method.theta;
    const uint64_t newton_cost = scheme->iterates_newton ? 1 + scheme->model->state_count : 0;
    const uint64_t at_ends = stepper->frame.iterations * (scheme->is_implicit ? newton_cost : 1) +
                             stepper->newton_evaluations;
    return (theta < 1 ? stepper->frame.pass : 0) + (theta > 0 ? at_ends : 0);
}

bool tl_run_magnify_step(TlRun *run, size_t state, double *iterates, size_t count,
                         double *implicit) {
    TlStepper *stepper = run->stepper;
    if (stepper->row_count == 0)
        tl_stepper_advance(stepper, 1, NULL);
    TlMachine *machine =
        stepper->alive_count > 0 ? tl_stepper_machine(stepper, TL_KERNEL_NIM_STEP) : NULL;
    if (!machine)
        return false;

    const TlStepResults results = tl_step_results(stepper->scheme);
    TlLoopFrame frame = stepper->frame;
    for (size_t j = 0; j < count; j++) {
        frame.iteration_limit = MAX(j, 1);
        tl_machine_attempt(machine, &frame);
        iterates[j] = tl_machine_result(machine, (j == 0 ? results.v1 : results.next) + state, 0);
    }
    const TlNewtonResult solution = tl_recover_solve(stepper, 0);
    *implicit =
        solution.stop == TL_STOP_NONE && solution.status == 0 ? solution.values[state] : NAN;
    tl_stepper_advance(stepper, 1, NULL);
    return true;
}
