#pragma once

#include "base/monitor.h"
#include "model/experiment.h"

#include <stddef.h>
#include <stdint.h>

/* What libFuzzer calls with each input. Returns 0; a fault is a crash or a failed assertion. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A short text can be a vast network, which would take the time of thousands of inputs. */
bool tl_fuzz_is_small(const TlModel *model);

/* Takes a few steps of both θ-methods and of the reference solver, if the model is small. */
void tl_fuzz_run(const TlModel *model);

/* The input as a small model that can run, cut down to so many steps; else NULL. */
TlExperiment *tl_fuzz_experiment(const uint8_t *data, size_t size, double most_steps);

/* Cancels after some reports, so a time-out means that the work could not have been stopped. */
typedef struct {
    TlMonitor monitor;
    int reports_left;
} TlFuzzMonitor;

TlFuzzMonitor tl_fuzz_monitor(int reports);

void tl_fuzz_check_message(const char *message);
