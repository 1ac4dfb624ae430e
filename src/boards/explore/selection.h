#pragma once

#include "analysis/error/compared-methods.h"

/* What the view asks the explorer to show, with the defaults filled in. */
typedef struct {
    size_t wave, horizontal, vertical; /* quantities */
    TlMeasured measured;
    double transient;
    bool joins_peaks; /* of an error that oscillates too densely to be read */
} TlSelection;

TlSelection tl_selection_of(const TlExperiment *experiment);
void tl_selection_list_controls(const TlExperiment *experiment, GPtrArray *controls);
