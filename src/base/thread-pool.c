#include "base/thread-pool.h"

#include "base/i18n.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <time.h>

enum {
    PLACES_FOR_EACH_THREAD = 4,
    REPORT_NANOSECONDS = 2000000,
    SECOND_NANOSECONDS = 1000000000,
    ADDRESSES_FOR_A_THREAD = 160 << 20, /* about half go to its stack and its arena of malloc */
};

typedef struct Pool Pool;

/* Where a piece is made and waits. Piece i has place i modulo their number. */
typedef struct {
    TlMonitor monitor;
    const Pool *pool;
    _Atomic double fraction_done;
    void *result; /* under the lock */
} Place;

/* POSIX's locks, because ThreadSanitizer cannot see GLib's. */
struct Pool {
    const TlPoolWork *work;
    Place *places;
    size_t place_count;
    bool defers_translation;
    atomic_bool is_stopping;
    pthread_mutex_t lock;
    pthread_cond_t has_result, has_room;
    uint64_t begun, delivered; /* counts of pieces, under the lock */
};

size_t tl_thread_pool_default_size(void) {
    /* A batch system or taskset may allow fewer processors than the machine has. */
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
    return g_get_num_processors();
}

static bool note_progress(TlMonitor *self, double fraction_done) {
    Place *place = (Place *)self;
    atomic_store_explicit(&place->fraction_done, fraction_done, memory_order_relaxed);
    return !atomic_load(&place->pool->is_stopping);
}

static void *make_pieces(void *data) {
    Pool *pool = data;
    tl_i18n_defers = pool->defers_translation;
    pthread_mutex_lock(&pool->lock);
    while (!pool->is_stopping && pool->begun < pool->work->piece_count) {
        if (pool->begun == pool->delivered + pool->place_count) {
            pthread_cond_wait(&pool->has_room, &pool->lock);
            continue;
        }
        const uint64_t piece = pool->begun++;
        Place *place = &pool->places[piece % pool->place_count];
        pthread_mutex_unlock(&pool->lock);
        void *result = pool->work->make(pool->work, piece, &place->monitor);
        pthread_mutex_lock(&pool->lock);
        place->result = result;
        if (piece == pool->delivered)
            pthread_cond_signal(&pool->has_result);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* The next result, or NULL if it does not come before the monitor is due. */
static void *take_next(Pool *pool) {
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_nsec += REPORT_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / SECOND_NANOSECONDS;
    deadline.tv_nsec %= SECOND_NANOSECONDS;

    pthread_mutex_lock(&pool->lock);
    Place *place = &pool->places[pool->delivered % pool->place_count];
    if (!place->result)
        pthread_cond_timedwait(&pool->has_result, &pool->lock, &deadline);
    void *result = g_steal_pointer(&place->result);
    if (result) {
        place->fraction_done = 0;
        pool->delivered++;
        pthread_cond_broadcast(&pool->has_room);
    }
    pthread_mutex_unlock(&pool->lock);
    return result;
}

/* For the caller's thread, which alone changes `delivered`. */
static double fraction_done(const Pool *pool) {
    double pieces = (double)pool->delivered;
    for (size_t i = 0; i < pool->place_count; i++)
        pieces += atomic_load_explicit(&pool->places[i].fraction_done, memory_order_relaxed);
    return pieces / (double)pool->work->piece_count;
}

static bool deliver(TlPoolWork *work, void *result) {
    const bool goes_on = work->deliver(work, result);
    work->discard(result);
    return goes_on;
}

static bool deliver_all(Pool *pool, TlPoolWork *work, TlMonitor *monitor) {
    while (pool->delivered < work->piece_count) {
        if (!tl_monitor_continue(monitor, fraction_done(pool)))
            return false;
        void *result = take_next(pool);
        if (result && !deliver(work, result))
            return false;
    }
    return true;
}

/* For when the system grants no thread at all. */
static bool work_alone(TlPoolWork *work, TlMonitor *monitor) {
    const double count = (double)work->piece_count;
    for (uint64_t piece = 0; piece < work->piece_count; piece++) {
        TlMonitorPart part =
            tl_monitor_part(monitor, (double)piece / count, (double)(piece + 1) / count);
        void *result = work->make(work, piece, &part.monitor);
        if (!tl_monitor_continue(&part.monitor, 1)) {
            work->discard(result);
            return false;
        }
        if (!deliver(work, result))
            return false;
    }
    return true;
}

static void pool_init(Pool *pool, const TlPoolWork *work, size_t thread_count) {
    pool->work = work;
    pool->place_count = PLACES_FOR_EACH_THREAD * thread_count;
    pool->places = g_new0(Place, pool->place_count);
    for (size_t i = 0; i < pool->place_count; i++) {
        pool->places[i].monitor.report = note_progress;
        pool->places[i].pool = pool;
    }
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->has_result, &monotonic);
    pthread_cond_init(&pool->has_room, NULL);
    pthread_condattr_destroy(&monotonic);
}

static void pool_dismiss(Pool *pool, const pthread_t *threads, size_t thread_count) {
    pthread_mutex_lock(&pool->lock);
    pool->is_stopping = true;
    pthread_cond_broadcast(&pool->has_room);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < pool->place_count; i++) {
        if (pool->places[i].result)
            pool->work->discard(pool->places[i].result);
    }
    pthread_cond_destroy(&pool->has_room);
    pthread_cond_destroy(&pool->has_result);
    pthread_mutex_destroy(&pool->lock);
    g_free(pool->places);
}

/* Under `ulimit -v`, as batch systems set it, threads would leave no room for their own work. */
static uint64_t affordable_threads(void) {
    struct rlimit space;
    return getrlimit(RLIMIT_AS, &space) == 0 ? space.rlim_cur / ADDRESSES_FOR_A_THREAD : UINT64_MAX;
}

bool tl_thread_pool_run(TlPoolWork *work, size_t thread_count, TlMonitor *monitor) {
    if (work->piece_count == 0)
        return true;
    const uint64_t most = MIN(work->piece_count, affordable_threads());
    thread_count = (size_t)MAX(MIN(thread_count, most), 1);
    Pool pool = {.defers_translation = tl_i18n_defers};
    pool_init(&pool, work, thread_count);
    g_autofree pthread_t *threads = g_new(pthread_t, thread_count);
    size_t started = 0;
    while (started < thread_count && !pthread_create(&threads[started], NULL, make_pieces, &pool))
        started++;
    const bool is_done =
        started > 0 ? deliver_all(&pool, work, monitor) : work_alone(work, monitor);
    pool_dismiss(&pool, threads, started);
    return is_done;
}
