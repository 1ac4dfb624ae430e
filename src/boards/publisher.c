#include "boards/publisher.h"

/* In microseconds. */
enum {
    FIRST_PREVIEW = 40000,
    PREVIEW_INTERVAL = 120000,
    /* Empty axes would flicker under a dragged slider, so they come only after this long. */
    PATIENCE = 250000,
};

static uint64_t progress_mark_of(const TlPublisher *publisher) {
    const uint64_t own = publisher->progress_mark(publisher);
    return own > 0 ? own + publisher->plots_kept : 0;
}

static void publish(TlPublisher *publisher, bool is_complete) {
    g_autoptr(TlScene) scene =
        tl_scene_new(publisher->client->board, publisher->client->experiment);
    scene->is_complete = is_complete;
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        if (publisher->plots[slot])
            scene->plots[slot] = tl_plot_ref(publisher->plots[slot]);
    }
    publisher->fill(publisher, scene);
    publisher->client->publish(publisher->client, scene);
    publisher->has_published = true;
    publisher->published_progress_mark = progress_mark_of(publisher);
    publisher->due = g_get_monotonic_time() + PREVIEW_INTERVAL;
}

void tl_publisher_preview(TlPublisher *publisher) {
    if (!publisher->client->wants_previews)
        return;
    if (progress_mark_of(publisher) > publisher->published_progress_mark ||
        (!publisher->has_published && g_get_monotonic_time() > publisher->begun + PATIENCE))
        publish(publisher, false);
}

void tl_publisher_end(TlPublisher *publisher, bool is_done) {
    if (is_done)
        publish(publisher, true);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        g_clear_pointer(&publisher->plots[slot], tl_plot_unref);
}

void tl_publisher_keep(TlPublisher *publisher, size_t slot, TlPlot *plot) {
    g_clear_pointer(&publisher->plots[slot], tl_plot_unref);
    publisher->plots[slot] = plot;
    publisher->plots_kept++;
}

bool tl_publisher_keep_run(TlPublisher *publisher, size_t slot, TlPlot *(*make)(TlJob *job)) {
    if (!tl_publisher_wants(publisher, slot))
        return true;
    publisher->holds_progress = true;
    tl_publisher_keep(publisher, slot, make(&publisher->job));
    publisher->holds_progress = false;
    return publisher->plots[slot] != NULL;
}

static bool report(TlMonitor *self, double fraction_done) {
    TlPublisher *publisher = (TlPublisher *)self;
    if (g_get_monotonic_time() >= publisher->due)
        tl_publisher_preview(publisher);
    return tl_monitor_continue(&publisher->client->monitor,
                               publisher->holds_progress ? 0 : fraction_done);
}

void tl_publisher_begin(TlPublisher *publisher, TlJob *client) {
    publisher->client = client;
    publisher->job = *client;
    publisher->job.monitor.report = report;
    publisher->job.wants_previews = false;
    publisher->begun = g_get_monotonic_time();
    publisher->due = publisher->begun + FIRST_PREVIEW;
}

bool tl_publisher_wants(const TlPublisher *publisher, size_t slot) {
    return publisher->job.slots >> slot & 1;
}
