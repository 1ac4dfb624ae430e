#pragma once

#include "boards/board.h"

/* How every board publishes its scenes. A publisher stands between a job and the board's work:
 * whenever the work reports progress, a preview is due and there is more to show, it publishes one.
 * So previews come by the clock, however slow the model. A board embeds this struct as its first
 * member, sets the two functions, and hands its work `job` in place of the client's. */
typedef struct TlPublisher TlPublisher;
struct TlPublisher {
    TlJob job;
    TlJob *client;
    /* Grows whenever there is more to show; 0 while that is too little to be worth it. */
    uint64_t (*progress_mark)(const TlPublisher *self);
    void (*fill)(const TlPublisher *self, TlScene *scene);

    TlPlot *plots[TL_MAX_PANELS]; /* by slot: those that `fill` need not make again */
    uint64_t plots_kept;
    gint64 begun, due;   /* monotonic microseconds */
    bool holds_progress; /* at 0, during work that is small beside what follows */
    bool has_published;
    uint64_t published_progress_mark;
};

void tl_publisher_begin(TlPublisher *publisher, TlJob *client);
bool tl_publisher_wants(const TlPublisher *publisher, size_t slot);

/* Publishes what is new without waiting for the clock. */
void tl_publisher_preview(TlPublisher *publisher);
/* Publishes the complete scene if the work is done, and frees what the publisher holds. */
void tl_publisher_end(TlPublisher *publisher, bool is_done);

/* Takes over the plot, for this and all later scenes. */
void tl_publisher_keep(TlPublisher *publisher, size_t slot, TlPlot *plot);

/* Keeps one of the explorer's plots of the current run, if the slot is wanted. False if cancelled.
 */
bool tl_publisher_keep_run(TlPublisher *publisher, size_t slot, TlPlot *(*make)(TlJob *job));
