#pragma once

#include "analysis/continuation/continuation.h"
#include "analysis/continuation/extrema.h"
#include "analysis/continuation/multipliers.h"
#include "analysis/sweep/sweep.h"
#include "boards/control.h"
#include "boards/job.h"

/* The continuation behind a diagram or a map. It lives in the cache, and goes on where it was
 * stopped for as long as only the swept parameters, the method or the view change. */
typedef struct {
    TlContinuation *continuation;
    bool is_complete;
    size_t quantity;
    TlObservable observable;
    GHashTable *maxima; /* of that quantity, by TlCurvePoint */

    /* The solution at the slider's value that lies nearest to view.branch-near; or NULL. */
    TlCurvePoint *chosen;
    TlMultipliers multipliers;        /* if it is an orbit */
    const TlCurvePoint *chosen_after; /* the point before it on its branch */
    double chosen_value;
    size_t choices; /* made so far */
} TlBranches;

#define TL_BRANCH_NEAR_KEY "branch-near"

/* view.branches, which also turns on the curves of a map. */
bool tl_view_shows_branches(const TlExperiment *experiment);
TlControl *tl_controls_add_branches(GPtrArray *controls, const TlExperiment *experiment,
                                    const char *label);

/* The cache owns them. Fails with TL_ERROR_OPTION, saying why. */
TlBranches *tl_job_branches(TlJob *job, const TlSweepAxis *axes, size_t axis_count, GError **error);

/* As tl_continuation_run. True for NULL. */
bool tl_branches_run(TlBranches *branches, TlContinuationStage stage, TlMonitor *monitor);

/* Grows whenever there is more to show; 0 for NULL. */
uint64_t tl_branches_progress_mark(const TlBranches *branches);

/* The local maxima of the view's quantity at a point, largest first, as doubles. */
const GArray *tl_branches_maxima(const TlBranches *branches, const TlCurvePoint *point);

/* Sets `chosen` from the branches known so far. Without view.branch-near a stable solution comes
 * first. False if the monitor cancelled; true for NULL. */
bool tl_branches_choose(TlBranches *branches, const TlExperiment *experiment, TlMonitor *monitor);

/* Whether the stretch between two successive points of a branch is stable. */
typedef enum {
    TL_STRETCH_STABLE,
    TL_STRETCH_UNSTABLE,
    TL_STRETCH_UNDECIDED,
    TL_STRETCH_COUNT,
} TlStretch;

TlStretch tl_stretch_between(const TlCurvePoint *from, const TlCurvePoint *to);

/* Adds the refusal, or what the finished continuation has to say. Either may be NULL. */
void tl_scene_describe_branches(TlScene *scene, const TlBranches *branches, const GError *refusal);
