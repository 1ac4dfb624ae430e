#pragma once

#include "model/experiment.h"
#include "plot/data/plot.h"

/* Where the text gives no range, a slider's is chosen from its value, which the slider rewrites. So
 * that reading the text again does not change it, the ranges of moved sliders are kept, in a table
 * by the settings' names, until their values are typed. */
GHashTable *tl_kept_ranges_new(void);

/* `typed` was read from an edit of the text that said `written`. */
void tl_kept_ranges_update(GHashTable *kept, const TlExperiment *written,
                           const TlExperiment *typed);

TlRange tl_kept_range(GHashTable *kept, const TlModel *model, TlSetting setting);
