#pragma once

#include "analysis/sweep/sweep.h"
#include "boards/control.h"
#include "plot/data/plot.h"

/* What the view sweeps: view.over, else the first parameter, else θ. */
TlSetting tl_view_over(const TlExperiment *experiment);
/* The second setting of a map: view.against, else a delay, else what there is. Never the first. */
TlSetting tl_view_against(const TlExperiment *experiment);
/* The quantity that is watched: view.var, else the first state. */
size_t tl_view_var(const TlExperiment *experiment);

/* view.detail: how many runs a picture gets, and how long they are. */
typedef enum {
    TL_DETAIL_COARSE,
    TL_DETAIL_NORMAL,
    TL_DETAIL_FINE,
} TlDetail;

TlDetail tl_view_detail(const TlExperiment *experiment);

/* A choice among the parameters, θ and h. */
void tl_controls_add_swept(GPtrArray *controls, const char *key, const char *label,
                           const TlExperiment *experiment, TlSetting chosen);
/* It has that place only if there is a choice. */
void tl_controls_add_var(GPtrArray *controls, const TlExperiment *experiment, TlControlPlace place);
void tl_controls_add_detail(GPtrArray *controls, const TlExperiment *experiment);

/* The range of the setting's slider, or the valid part of `zoom` if that is not NULL. It does not
 * depend on the setting's own value. */
TlSweepAxis tl_swept_axis(const TlExperiment *experiment, TlSetting setting, const TlRange *zoom);

/* Labels and fixes a plot's axis, and lets a click on it move the slider. */
void tl_axis_show_swept(TlAxis *axis, const TlModel *model, const TlSweepAxis *swept);
/* Labels a plot's axis with mathematics. */
void tl_axis_show_symbol(TlAxis *axis, const char *symbol);
