#pragma once

#include "base/monitor.h"

#include <stddef.h>
#include <stdint.h>

/* Numbered pieces of work, done on several threads and delivered in their order. Work with state
 * embeds this struct as its first member. */
typedef struct TlPoolWork TlPoolWork;
struct TlPoolWork {
    uint64_t piece_count;
    /* On any thread. Returns a result, not NULL, even if the monitor cancelled. */
    void *(*make)(const TlPoolWork *self, uint64_t piece, TlMonitor *monitor);
    /* On the caller's thread, and only for whole results. False stops the work. */
    bool (*deliver)(TlPoolWork *self, void *result);
    void (*discard)(void *result);
};

/* How many threads this process can run at once. */
size_t tl_thread_pool_default_size(void);

/* Only a few results for each thread wait at any time. False if the monitor or `deliver` stopped
 * the work. No thread is left running. */
bool tl_thread_pool_run(TlPoolWork *work, size_t thread_count, TlMonitor *monitor);
