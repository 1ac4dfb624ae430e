#include "boards/board.h"
#include "boards/pinned.h"

#include "base/i18n.h"

typedef struct {
    gpointer value;
    GDestroyNotify destroy;
    const TlModel *model; /* of the job that used it last; only compared */
} CachedValue;

struct TlJobCache {
    TlTrueSolution *true_solution;
    GHashTable *entries;  /* from names to CachedValue */
    const TlModel *model; /* of the latest job */
};

static void free_entry(gpointer data) {
    CachedValue *entry = data;
    if (entry->value && entry->destroy)
        entry->destroy(entry->value);
    g_free(entry);
}

TlJobCache *tl_job_cache_new(void) {
    TlJobCache *cache = g_new0(TlJobCache, 1);
    cache->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_entry);
    return cache;
}

void tl_job_cache_free(TlJobCache *cache) {
    g_hash_table_unref(cache->entries);
    g_clear_pointer(&cache->true_solution, tl_true_solution_free);
    g_free(cache);
}

TlTrueSolution *tl_job_cache_true_solution(TlJobCache *cache, const TlExperiment *experiment) {
    if (cache->true_solution && !tl_true_solution_serves(cache->true_solution, experiment))
        g_clear_pointer(&cache->true_solution, tl_true_solution_free);
    if (!cache->true_solution)
        cache->true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    return cache->true_solution;
}

gpointer tl_job_cache_get(const TlJobCache *cache, const char *name) {
    CachedValue *entry = g_hash_table_lookup(cache->entries, name);
    if (entry)
        entry->model = cache->model;
    return entry ? entry->value : NULL;
}

void tl_job_cache_set(TlJobCache *cache, const char *name, gpointer value, GDestroyNotify destroy) {
    CachedValue *entry = g_new(CachedValue, 1);
    *entry = (CachedValue){value, destroy, cache->model};
    g_hash_table_insert(cache->entries, g_strdup(name), entry);
}

static gboolean is_of_other_model(gpointer name G_GNUC_UNUSED, gpointer entry, gpointer cache) {
    return ((const CachedValue *)entry)->model != ((const TlJobCache *)cache)->model;
}

/* What other boards kept for an earlier model may be large, and will not serve again. */
void tl_job_run(TlJob *job) {
    job->cache->model = job->experiment->model;
    const bool deferred = tl_i18n_defers;
    tl_i18n_defers = true;
    tl_compute_with_pinned(job);
    tl_i18n_defers = deferred;
    g_hash_table_foreach_remove(job->cache->entries, is_of_other_model, job->cache);
}

/* A job that keeps only its complete scene. */
typedef struct {
    TlJob job;
    TlMonitor *watcher;
    TlScene *scene;
} SingleJob;

static bool report_to_watcher(TlMonitor *self, double fraction_done) {
    return tl_monitor_continue(((SingleJob *)self)->watcher, fraction_done);
}

static void keep_complete_scene(TlJob *self, TlScene *scene) {
    SingleJob *single = (SingleJob *)self;
    if (scene->is_complete && !single->scene)
        single->scene = tl_scene_ref(scene);
}

TlScene *tl_board_compute(const TlBoard *board, const TlExperiment *experiment, unsigned slots,
                          TlMonitor *monitor) {
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    return tl_board_compute_cached(board, experiment, slots, cache, monitor);
}

TlScene *tl_board_compute_cached(const TlBoard *board, const TlExperiment *experiment,
                                 unsigned slots, TlJobCache *cache, TlMonitor *monitor) {
    SingleJob single = {
        .job = {.monitor = {report_to_watcher},
                .board = board,
                .experiment = experiment,
                .slots = slots,
                .cache = cache,
                .publish = keep_complete_scene},
        .watcher = monitor,
    };
    tl_job_run(&single.job);
    return single.scene;
}
