#pragma once

#include "analysis/continuation/branch.h"

/* The branches of equilibria and periodic orbits over one parameter, or the curves of bifurcations
 * over two, found without any set-up. For one thread at a time. */
typedef struct TlContinuation TlContinuation;

/* Fails with TL_ERROR_OPTION, saying why. */
TlContinuation *tl_continuation_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                                    size_t range_count, GError **error);
void tl_continuation_free(TlContinuation *continuation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlContinuation, tl_continuation_free)

/* Whether it is of this model, ranges and other parameters. If so, the run at the experiment's own
 * values of the free parameters becomes one more start. */
bool tl_continuation_take_run(TlContinuation *continuation, const TlExperiment *experiment,
                              const TlParameterRange *ranges, size_t range_count);

typedef enum {
    TL_CONTINUE_EQUILIBRIA,  /* their branches, or their curves of bifurcations */
    TL_CONTINUE_HOPF_ORBITS, /* the orbits that are born where those lose their stability */
    TL_CONTINUE_ALL,
} TlContinuationStage;

/* Works until that much is done. False if the monitor cancelled; a later call then goes on. The
 * monitor may look at the branches. */
bool tl_continuation_run(TlContinuation *continuation, TlContinuationStage stage,
                         TlMonitor *monitor);

const TlEquations *tl_continuation_equations(const TlContinuation *continuation);

/* Of TlBranch, each with at least one point. With two parameters these are the curves. */
const GPtrArray *tl_continuation_branches(const TlContinuation *continuation);

/* Of TlCurvePoint, each once, by rising first parameter: the bifurcations on the branches, or the
 * double Hopf points on the curves. The continuation owns the points. */
GPtrArray *tl_continuation_points(const TlContinuation *continuation);

/* Grows whenever there is more to show. */
size_t tl_continuation_progress(const TlContinuation *continuation);

/* Lines on what a user should know about the result, such as why it is empty; or NULL. Free with
 * g_free. */
char *tl_continuation_warning(const TlContinuation *continuation);
