#pragma once

#include "analysis/error/true-solution.h"
#include "base/file.h"
#include "boards/scene.h"

/* What boards keep from one job to the next, so that a slider pays only for what it changed. It
 * belongs to the thread that runs the jobs. */
typedef struct TlJobCache TlJobCache;

TlJobCache *tl_job_cache_new(void);
void tl_job_cache_free(TlJobCache *cache);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlJobCache, tl_job_cache_free)

/* The true solution for this experiment: the one kept if it serves, else a new one. The cache owns
 * it. */
TlTrueSolution *tl_job_cache_true_solution(TlJobCache *cache, const TlExperiment *experiment);

/* Anything else, under a name of the board's choice. The board checks that it still serves. */
gpointer tl_job_cache_get(const TlJobCache *cache, const char *name);
void tl_job_cache_set(TlJobCache *cache, const char *name, gpointer value, GDestroyNotify destroy);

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
    TlJobCache *cache;
    bool wants_previews; /* false when only the complete scene will be used */
    /* Takes a reference of its own if it keeps the scene. */
    void (*publish)(TlJob *self, TlScene *scene);
};

/* Has the board compute. The words of its scenes stay untranslated; see tl_translate. */
void tl_job_run(TlJob *job);
