#pragma once

#include "analysis/error/true-solution.h"
#include "base/file.h"
#include "boards/scene.h"

/* What boards keep from one job to the next, so that a slider pays only for what it changed. It
 * belongs to the thread that runs the jobs. */
typedef struct TlMemo TlMemo;

TlMemo *tl_memo_new(void);
void tl_memo_free(TlMemo *memo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMemo, tl_memo_free)

/* The truth for this experiment: the one kept if it serves, else a new one. The memo owns it. */
TlTruth *tl_memo_truth(TlMemo *memo, const TlExperiment *experiment);

/* Anything else, under a name of the board's choice. The board checks that it still serves. */
gpointer tl_memo_get(const TlMemo *memo, const char *name);
void tl_memo_set(TlMemo *memo, const char *name, gpointer value, GDestroyNotify destroy);

/* One request to a board. A caller with state embeds this struct as its first member.
 *
 * While a slider is dragged, a job is cancelled as soon as it has published once and a newer one
 * waits. So a board that can be slow publishes a rough but whole scene first, within some tens of
 * milliseconds, and then better ones. */
typedef struct TlJob TlJob;
struct TlJob {
    TlMonitor monitor; /* progress and cancelling */
    const TlBoard *board;
    const TlExperiment *experiment;
    unsigned slots; /* bit i is set if slot i is wanted */
    TlMemo *memo;
    bool wants_previews; /* false when only the complete scene will be used */
    /* Takes a reference of its own if it keeps the scene. */
    void (*publish)(TlJob *self, TlScene *scene);
};
