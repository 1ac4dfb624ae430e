#pragma once

#include "analysis/error/compared-methods.h"

/* What the view asks the explorer to show, with the defaults filled in. */
typedef struct {
    size_t wave, across, up; /* quantities */
    TlMeasured measured;
    double transient;
    bool joins_peaks; /* of an error that oscillates too densely to be read */
} TlChoice;

TlChoice tl_choice_of(const TlExperiment *experiment);
void tl_choice_list_controls(const TlExperiment *experiment, GPtrArray *controls);
