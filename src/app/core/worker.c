#include "app/core/worker.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    GSource source;
    TlWorker *worker;
} Wakeup;

/* POSIX locks, because ThreadSanitizer cannot see GLib's. */
struct TlWorker {
    TlMonitor monitor;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    TlTask *waiting;
    GQueue finished;
    bool is_running, is_closing;
    atomic_bool is_cancelled;
    GSource *wakeup;
};

static void queue_finished(TlWorker *worker, TlTask *task) {
    g_queue_push_tail(&worker->finished, task);
    g_source_set_ready_time(worker->wakeup, 0);
}

static void *work(void *data) {
    TlWorker *worker = data;
    pthread_mutex_lock(&worker->lock);
    while (!worker->is_closing) {
        TlTask *task = g_steal_pointer(&worker->waiting);
        if (!task) {
            pthread_cond_wait(&worker->has_work, &worker->lock);
            continue;
        }
        worker->is_running = true;
        worker->is_cancelled = false;
        pthread_mutex_unlock(&worker->lock);
        task->run(task, worker);
        pthread_mutex_lock(&worker->lock);
        worker->is_running = false;
        queue_finished(worker, task);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static gboolean finish_tasks(GSource *source, GSourceFunc callback G_GNUC_UNUSED,
                             gpointer data G_GNUC_UNUSED) {
    TlWorker *worker = ((Wakeup *)source)->worker;
    pthread_mutex_lock(&worker->lock);
    g_source_set_ready_time(source, -1);
    GQueue finished = worker->finished;
    g_queue_init(&worker->finished);
    pthread_mutex_unlock(&worker->lock);

    for (TlTask *task; (task = g_queue_pop_head(&finished));) {
        if (task->finish)
            task->finish(task);
        task->free(task);
    }
    return G_SOURCE_CONTINUE;
}

static bool goes_on(TlMonitor *monitor, double fraction_done G_GNUC_UNUSED) {
    return !tl_worker_is_cancelled((TlWorker *)monitor);
}

TlMonitor *tl_worker_monitor(TlWorker *worker) {
    return &worker->monitor;
}

TlWorker *tl_worker_new(void) {
    static GSourceFuncs wakeup_functions = {.dispatch = finish_tasks};
    TlWorker *worker = g_new0(TlWorker, 1);
    worker->monitor.report = goes_on;
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->has_work, NULL);
    worker->wakeup = g_source_new(&wakeup_functions, sizeof(Wakeup));
    ((Wakeup *)worker->wakeup)->worker = worker;
    g_source_attach(worker->wakeup, NULL);
    const int failure = pthread_create(&worker->thread, NULL, work, worker);
    if (failure)
        g_error("Could not start a thread: %s", g_strerror(failure));
    return worker;
}

static void replace_waiting(TlWorker *worker, TlTask *task, bool cancels) {
    pthread_mutex_lock(&worker->lock);
    TlTask *dropped = worker->waiting;
    worker->waiting = task;
    if (cancels)
        worker->is_cancelled = true;
    pthread_cond_signal(&worker->has_work);
    pthread_mutex_unlock(&worker->lock);
    if (dropped)
        dropped->free(dropped);
}

void tl_worker_submit(TlWorker *worker, TlTask *task) {
    replace_waiting(worker, task, false);
}

void tl_worker_cancel(TlWorker *worker) {
    replace_waiting(worker, NULL, true);
}

void tl_worker_free(TlWorker *worker) {
    pthread_mutex_lock(&worker->lock);
    worker->is_closing = true;
    pthread_mutex_unlock(&worker->lock);
    tl_worker_cancel(worker);
    pthread_join(worker->thread, NULL);

    for (TlTask *task; (task = g_queue_pop_head(&worker->finished));)
        task->free(task);
    g_source_destroy(worker->wakeup);
    g_source_unref(worker->wakeup);
    pthread_cond_destroy(&worker->has_work);
    pthread_mutex_destroy(&worker->lock);
    g_free(worker);
}

bool tl_worker_is_idle(TlWorker *worker) {
    pthread_mutex_lock(&worker->lock);
    const bool is_idle = !worker->waiting && !worker->is_running && worker->finished.length == 0;
    pthread_mutex_unlock(&worker->lock);
    return is_idle;
}

bool tl_worker_is_cancelled(TlWorker *worker) {
    return worker->is_cancelled;
}

bool tl_worker_has_waiting(TlWorker *worker) {
    pthread_mutex_lock(&worker->lock);
    const bool has_waiting = worker->waiting != NULL;
    pthread_mutex_unlock(&worker->lock);
    return has_waiting;
}

void tl_worker_reply(TlWorker *worker, TlTask *reply) {
    pthread_mutex_lock(&worker->lock);
    queue_finished(worker, reply);
    pthread_mutex_unlock(&worker->lock);
}
