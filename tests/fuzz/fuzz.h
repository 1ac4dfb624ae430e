#pragma once

#include "model/experiment.h"

#include <stddef.h>
#include <stdint.h>

/* What libFuzzer calls with each input. Returns 0; a fault is a crash or a failed assertion. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Takes a few steps of both θ-methods and of the reference solver. */
void tl_fuzz_run(const TlModel *model);
