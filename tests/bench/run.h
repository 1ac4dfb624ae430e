#pragma once

#include "bench/bench.h"

/* One run of a model's text, from reading it to the last node of its first state. */
typedef struct {
    TlWork work;
    const char *text;
    TlMethodKind kind;
    size_t step_count;
    double *values; /* the first TL_BASELINE_STEPS + 1; the rest pass through a block */
} TlRunWork;

TlRunWork tl_run_work(const char *text, size_t step_count);
void tl_run_work_clear(TlRunWork *work);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlRunWork, tl_run_work_clear)
