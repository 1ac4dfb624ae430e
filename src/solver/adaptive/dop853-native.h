#pragma once

#include "solver/adaptive/dop853-tableau.h"
#include "solver/adaptive/step.h"

/* The stages of a step fill rows of one number for each state: first the slopes of each stage, and
 * then these. */
enum {
    TL_RK_LAST_STAGE_ROW = TL_RK_STAGES, /* the states of the stage before the end, at its time */
    TL_RK_END_ROW,
    TL_RK_SPARE_ROW,
    TL_RK_ROWS,
};

static inline double tl_rk_stage_time(const TlStep *step, size_t stage) {
    return tl_rk_times[stage] == 1 ? step->end
                                   : step->start + tl_rk_times[stage] * (step->end - step->start);
}

/* All stages of a step in one call of native code, with the same bits as one stage at a time. */
typedef struct TlNativeStages TlNativeStages;

/* NULL unless the model is small, and has only constant delays, no events and no sliding. The
 * system must outlive it. */
TlNativeStages *tl_native_stages_new(TlSystem *system);
void tl_native_stages_free(TlNativeStages *stages);

/* Fills the rows. False if the step has to be taken a stage at a time: the code is
 * not ready, a delay reads the history or the step, or a rate is not finite. */
bool tl_native_stages_take(TlNativeStages *stages, const TlStep *step, double *rows);
/* Leaves the system as the evaluations up to this stage would have. */
void tl_native_stages_count(const TlNativeStages *stages, size_t last_stage);
