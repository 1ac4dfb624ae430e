#pragma once

#include "base/monitor.h"

#include <glib.h>

/* A thread on which one task runs and at most one waits; the newest wins. */
typedef struct TlWorker TlWorker;

/* A task embeds this struct as its first member, and owns all that `run` reads. */
typedef struct TlTask TlTask;
struct TlTask {
    void (*run)(TlTask *self, TlWorker *worker); /* on the worker's thread */
    void (*finish)(TlTask *self);                /* afterwards, on the main thread; may be NULL */
    void (*free)(TlTask *self);                  /* on the main thread, whether it ran or not */
};

TlWorker *tl_worker_new(void);
/* Cancels, and waits for the thread. No task finishes after this; do not call it from `finish`. */
void tl_worker_free(TlWorker *worker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlWorker, tl_worker_free)

/* Takes over the task. It replaces the one that waits. */
void tl_worker_submit(TlWorker *worker, TlTask *task);
/* Drops the task that waits, and asks the running one to stop. That one still finishes. */
void tl_worker_cancel(TlWorker *worker);
/* Whether every task submitted has finished or was dropped. */
bool tl_worker_is_idle(TlWorker *worker);

/* For the running task. */
bool tl_worker_is_cancelled(TlWorker *worker);
bool tl_worker_has_waiting(TlWorker *worker);
/* A monitor that stops the work when the task is cancelled. */
TlMonitor *tl_worker_monitor(TlWorker *worker);
/* Takes over a task that only finishes: a partial result. Replies arrive in order. */
void tl_worker_reply(TlWorker *worker, TlTask *reply);
