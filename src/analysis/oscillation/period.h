#pragma once

#include "analysis/oscillation/peaks.h"

#include <stdbool.h>

enum {
    TL_MAX_PERIOD = 32,
};

/* After how many maxima the motion that these successive maxima tend to repeats itself: 0 if it
 * comes to rest, infinite if they do not repeat within TL_MAX_PERIOD, NaN if they are too few to
 * tell. They were looked for from `first_node` to `last_node`. */
double tl_period_of_peaks(const TlPeak *peaks, size_t count, double first_node, double last_node);

/* The same, where the times between the maxima must repeat too. That tells the bursts of a neuron
 * whose spikes are all cut off at one height. */
double tl_period_of_spikes(const TlPeak *peaks, size_t count, double first_node, double last_node);

/* Whether seven or more maxima bear out the period that was found for them: they have all but
 * settled on it, approach it as near a Hopf point, or are irregular again and again. If not, they
 * may be a transient or a stretch of some slower motion. */
bool tl_period_is_evident(const TlPeak *peaks, size_t count, double period);
