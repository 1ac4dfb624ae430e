#pragma once

#include "solver/adaptive/system.h"

/* Finds the times at which a switch changes its mode or a varying delayed time meets a break. */
typedef struct TlLocator TlLocator;

/* The system must outlive it. */
TlLocator *tl_locator_new(TlSystem *system);
void tl_locator_free(TlLocator *locator);

/* These three are as tl_scanner_find, from the start of the step. The first finds the events that
 * depend on t alone, before the step is taken; the others those along a step that has been. */
bool tl_locator_find_ahead(TlLocator *locator, double *end);
bool tl_locator_find_switch(TlLocator *locator, const TlSegment *segment, double *end);
bool tl_locator_find_delayed_break(TlLocator *locator, const TlSegment *segment, double *end);

/* Whether tl_locator_find_delayed_break can find anything. */
bool tl_locator_watch_delays(const TlLocator *locator);

/* Comes before an event changes the system's point, so that a guard's jump is not taken for a
 * crossing. */
void tl_locator_expect_jump(TlLocator *locator);

/* Chooses the modes and pieces for the system's point at the start of a step. */
void tl_locator_settle(TlLocator *locator);

/* Measures the guards' rounding errors at that point, with the errors of tl_rounding_bound. */
void tl_locator_measure_rounding(TlLocator *locator, double time_error, const double *state_errors);
