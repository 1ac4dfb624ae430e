#pragma once

#include "boards/explore/exploration.h"
#include "boards/publisher.h"

/* One job of the Explore board: which parts it wants, which of them the cache has, and the work on
 * the rest. */

extern const TlBoard tl_explore_board;
void tl_explore_list_controls(const TlExperiment *experiment, GPtrArray *controls);

enum {
    TL_SLOT_WAVEFORM,
    TL_SLOT_PHASE,
    TL_SLOT_ERROR,
    TL_SLOT_SPACE_TIME,
    TL_SLOT_COUNT,
};

/* A further orbit, with what it was made from. */
typedef struct {
    char *start;
    TlTrace *trace; /* NULL if the start is faulty */
} TlFurtherOrbit;

/* What the cache keeps: the parts of TlExploration, finished or not. */
typedef struct {
    TlTrace *trace, *wave_detail;
    TlFurtherOrbit orbits[TL_MAX_ORBITS]; /* of the same run and axes as `trace` */
    TlComparison *comparison, *true_solution_detail, *error_detail;
    TlComparison *earlier; /* the last that was finished before `comparison` */
    TlEquilibriumMarks *equilibria;
    TlEnsemble *band;
    TlScene *scene;     /* the last that had errors of its own throughout */
    TlScene *preview;   /* the latest, if it borrowed those */
    gint64 stale_since; /* when a preview first borrowed from it; or 0 */
} TlExplorerCache;

typedef struct {
    TlPublisher publisher;
    uint64_t slices_done;
    TlJobCache *cache;
    TlExplorerCache *kept;
    TlExploration exploration;
    TlNodeRange whole, wave_zoom, error_zoom;
    bool wants_waveform, wants_orbits, wants_equilibria, wants_band;
    bool wants_wave_detail, wants_error_detail;
    bool has_borrowed; /* the run has been shown beside the errors of the last position */
    bool shows_errors; /* the scene being filled has new errors, and is else that preview */
    bool borrows;      /* the scene being filled takes what is missing from the last complete one */
} TlExplorer;

/* `slots` is 0 for a plot of the run alone. */
TlExplorer tl_explorer_begin(TlJob *job, unsigned slots);

/* These work for a slice of time, and return whether all their work is done. */
bool tl_explorer_advance_traces(TlExplorer *explorer);
bool tl_explorer_advance_comparisons(TlExplorer *explorer);

/* With a new problem under a slider, the errors are shown before the reference has been checked,
 * which takes as long again. Until then, it is taken to be as reliable as at the last position. */
void tl_explorer_put_off_check(TlExplorer *explorer);

double tl_explorer_fraction_done(const TlExplorer *explorer);
