#include "boards/board.h"

typedef struct {
    gpointer value;
    GDestroyNotify destroy;
} Entry;

struct TlMemo {
    TlTruth *truth;
    GHashTable *entries; /* from names to Entry */
};

static void free_entry(gpointer data) {
    Entry *entry = data;
    if (entry->value && entry->destroy)
        entry->destroy(entry->value);
    g_free(entry);
}

TlMemo *tl_memo_new(void) {
    TlMemo *memo = g_new0(TlMemo, 1);
    memo->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_entry);
    return memo;
}

void tl_memo_free(TlMemo *memo) {
    g_hash_table_unref(memo->entries);
    g_clear_pointer(&memo->truth, tl_truth_free);
    g_free(memo);
}

TlTruth *tl_memo_truth(TlMemo *memo, const TlExperiment *experiment) {
    if (memo->truth && !tl_truth_serves(memo->truth, experiment))
        g_clear_pointer(&memo->truth, tl_truth_free);
    if (!memo->truth)
        memo->truth = tl_truth_new(experiment, TL_KEEP_ALL);
    return memo->truth;
}

gpointer tl_memo_get(const TlMemo *memo, const char *name) {
    const Entry *entry = g_hash_table_lookup(memo->entries, name);
    return entry ? entry->value : NULL;
}

void tl_memo_set(TlMemo *memo, const char *name, gpointer value, GDestroyNotify destroy) {
    Entry *entry = g_new(Entry, 1);
    *entry = (Entry){value, destroy};
    g_hash_table_insert(memo->entries, g_strdup(name), entry);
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
    g_autoptr(TlMemo) memo = tl_memo_new();
    SingleJob single = {
        .job = {.monitor = {report_to_watcher},
                .board = board,
                .experiment = experiment,
                .slots = slots,
                .memo = memo,
                .publish = keep_complete_scene},
        .watcher = monitor,
    };
    board->compute(&single.job);
    return single.scene;
}
