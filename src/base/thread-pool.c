#include "base/thread-pool.h"

#include <glib.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

enum {
    PLACES_FOR_EACH_THREAD = 4,
    REPORT_NANOSECONDS = 2000000,
    SECOND_NANOSECONDS = 1000000000,
};

typedef struct Crew Crew;

/* Where a piece is made and waits. Piece i has place i modulo their number. */
typedef struct {
    TlMonitor monitor;
    const Crew *crew;
    _Atomic double fraction_done;
    void *result; /* under the lock */
} Place;

/* POSIX's locks, because ThreadSanitizer cannot see GLib's. */
struct Crew {
    const TlCrewWork *work;
    Place *places;
    size_t place_count;
    atomic_bool is_stopping;
    pthread_mutex_t lock;
    pthread_cond_t has_result, has_room;
    uint64_t begun, delivered; /* counts of pieces, under the lock */
};

size_t tl_crew_default_size(void) {
    /* A batch system or taskset may allow fewer processors than the machine has. */
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
    return g_get_num_processors();
}

static bool note_progress(TlMonitor *self, double fraction_done) {
    Place *place = (Place *)self;
    atomic_store_explicit(&place->fraction_done, fraction_done, memory_order_relaxed);
    return !atomic_load(&place->crew->is_stopping);
}

static void *make_pieces(void *data) {
    Crew *crew = data;
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_stopping && crew->begun < crew->work->piece_count) {
        if (crew->begun == crew->delivered + crew->place_count) {
            pthread_cond_wait(&crew->has_room, &crew->lock);
            continue;
        }
        const uint64_t piece = crew->begun++;
        Place *place = &crew->places[piece % crew->place_count];
        pthread_mutex_unlock(&crew->lock);
        void *result = crew->work->make(crew->work, piece, &place->monitor);
        pthread_mutex_lock(&crew->lock);
        place->result = result;
        if (piece == crew->delivered)
            pthread_cond_signal(&crew->has_result);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

/* The next result, or NULL if it does not come before the monitor is due. */
static void *take_next(Crew *crew) {
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_nsec += REPORT_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / SECOND_NANOSECONDS;
    deadline.tv_nsec %= SECOND_NANOSECONDS;

    pthread_mutex_lock(&crew->lock);
    Place *place = &crew->places[crew->delivered % crew->place_count];
    if (!place->result)
        pthread_cond_timedwait(&crew->has_result, &crew->lock, &deadline);
    void *result = g_steal_pointer(&place->result);
    if (result) {
        place->fraction_done = 0;
        crew->delivered++;
        pthread_cond_broadcast(&crew->has_room);
    }
    pthread_mutex_unlock(&crew->lock);
    return result;
}

/* For the caller's thread, which alone changes `delivered`. */
static double fraction_done(const Crew *crew) {
    double pieces = (double)crew->delivered;
    for (size_t i = 0; i < crew->place_count; i++)
        pieces += atomic_load_explicit(&crew->places[i].fraction_done, memory_order_relaxed);
    return pieces / (double)crew->work->piece_count;
}

static bool deliver(TlCrewWork *work, void *result) {
    const bool goes_on = work->deliver(work, result);
    work->discard(result);
    return goes_on;
}

static bool deliver_all(Crew *crew, TlCrewWork *work, TlMonitor *monitor) {
    while (crew->delivered < work->piece_count) {
        if (!tl_monitor_continue(monitor, fraction_done(crew)))
            return false;
        void *result = take_next(crew);
        if (result && !deliver(work, result))
            return false;
    }
    return true;
}

/* For when the system grants no thread at all. */
static bool work_alone(TlCrewWork *work, TlMonitor *monitor) {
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

static void crew_init(Crew *crew, const TlCrewWork *work, size_t thread_count) {
    crew->work = work;
    crew->place_count = PLACES_FOR_EACH_THREAD * thread_count;
    crew->places = g_new0(Place, crew->place_count);
    for (size_t i = 0; i < crew->place_count; i++) {
        crew->places[i].monitor.report = note_progress;
        crew->places[i].crew = crew;
    }
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->has_result, &monotonic);
    pthread_cond_init(&crew->has_room, NULL);
    pthread_condattr_destroy(&monotonic);
}

static void crew_dismiss(Crew *crew, const pthread_t *threads, size_t thread_count) {
    pthread_mutex_lock(&crew->lock);
    crew->is_stopping = true;
    pthread_cond_broadcast(&crew->has_room);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < crew->place_count; i++) {
        if (crew->places[i].result)
            crew->work->discard(crew->places[i].result);
    }
    pthread_cond_destroy(&crew->has_room);
    pthread_cond_destroy(&crew->has_result);
    pthread_mutex_destroy(&crew->lock);
    g_free(crew->places);
}

bool tl_crew_run(TlCrewWork *work, size_t thread_count, TlMonitor *monitor) {
    if (work->piece_count == 0)
        return true;
    thread_count = (size_t)CLAMP(thread_count, 1, work->piece_count);
    Crew crew = {0};
    crew_init(&crew, work, thread_count);
    g_autofree pthread_t *threads = g_new(pthread_t, thread_count);
    size_t started = 0;
    while (started < thread_count && !pthread_create(&threads[started], NULL, make_pieces, &crew))
        started++;
    const bool is_done =
        started > 0 ? deliver_all(&crew, work, monitor) : work_alone(work, monitor);
    crew_dismiss(&crew, threads, started);
    return is_done;
}
