#pragma once

#include "boards/bifurcations/nested-sweep.h"
#include "boards/job.h"

/* All the runs behind one picture, with their length and number chosen to suit the model. It lives
 * in the cache, and serves for as long as only swept settings change. */
typedef struct TlStudy TlStudy;

typedef enum {
    TL_STAGE_SKETCH, /* a few cheapened runs, only when the real ones are slow */
    TL_STAGE_DRAFT,  /* the model's own time, or enough for a few dozen maxima */
    TL_STAGE_FINAL,  /* longer runs, and as many as the picture can use */
    TL_STAGE_COUNT,
} TlStage;

/* The study of the job's experiment over 0 to 2 axes, whose counts are ignored. The cache owns it.
 * TL_ERROR_OPTION if the runs cannot be made, or would take too long for a window. */
TlStudy *tl_study_of(TlJob *job, const TlSweepAxis *axes, size_t axis_count, size_t quantity,
                     GError **error);

/* TL_ERROR_OPTION if exponents do not cover the delays of all its runs. */
bool tl_study_check_exponents(const TlStudy *study, GError **error);

/* Finds out how long the runs must be, which the stages after the sketch need. False if the monitor
 * cancelled. */
bool tl_study_plan(TlStudy *study, TlMonitor *monitor);

/* A stage's experiment and skip; NULL if the study does without that stage. */
const TlSweep *tl_study_sweep(const TlStudy *study, TlStage stage);

/* The steps from one maximum to the next in a typical run, once planned; 0 without maxima. */
double tl_study_steps_between_maxima(const TlStudy *study);

/* As tl_nested_sweep_refine. Where a study has no draft, its final stage serves as one. `tangent`
 * is for exponents, as in TlMeasure. */
bool tl_study_refine(TlStudy *study, TlMeasureKind kind, const TlModel *tangent, TlStage stage,
                     size_t side, TlMonitor *monitor);

/* The best sweep so far that has a complete level, or NULL. */
const TlNestedSweep *tl_study_best(const TlStudy *study, TlMeasureKind kind);
bool tl_study_is_sketch(const TlStudy *study, const TlSweep *sweep);

/* A plot's subtitle: `what`, then the stretch of time that the sweep's runs cover; or that they are
 * only a sketch. `sweep` may be NULL. Free with g_free. */
char *tl_study_subtitle(const TlStudy *study, const TlSweep *sweep, const char *what);

/* A number that grows whenever the best sweep gets better; 0 without one. */
uint64_t tl_study_progress_mark(const TlStudy *study, TlMeasureKind kind);
