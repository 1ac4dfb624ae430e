#pragma once

#include "analysis/sweep/sweep.h"

typedef struct {
    TlStop stop;
    double value, uncertainty;
    GArray *maxima; /* of double: all of them */
} TlTestRun;

/* A sweep of the first state over one setting, with the default skip. */
TlSweep tl_test_sweep(const TlExperiment *experiment, TlMeasureKind kind, const char *setting,
                      double low, double high, uint64_t count);

/* Checks and runs one of `shard_count` shards. An array of TlTestRun. */
GArray *tl_test_run_shard(TlSweep sweep, uint32_t shard, uint32_t shard_count);
GArray *tl_test_run_sweep(TlSweep sweep);

static inline const TlTestRun *tl_test_run_at(const GArray *runs, size_t index) {
    return &g_array_index(runs, TlTestRun, index);
}
