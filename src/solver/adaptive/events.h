#pragma once

#include "solver/adaptive/system.h"

/* Finds the times at which a switch changes its mode or a varying delayed time meets a break. */
typedef struct TlEvents TlEvents;

/* The system must outlive it. */
TlEvents *tl_events_new(TlSystem *system);
void tl_events_free(TlEvents *events);

/* These three are as tl_scanner_find, from the start of the step. The first finds the events that
 * depend on t alone, before the step is taken; the others those along a step that has been. */
bool tl_events_find_ahead(TlEvents *events, double *end);
bool tl_events_find_switch(TlEvents *events, const TlSegment *segment, double *end);
bool tl_events_find_delayed_break(TlEvents *events, const TlSegment *segment, double *end);

/* Whether tl_events_find_delayed_break can find anything. */
bool tl_events_watch_delays(const TlEvents *events);

/* Chooses the modes and pieces for the system's point at the start of a step. */
void tl_events_settle(TlEvents *events);

/* Measures the guards' rounding errors at that point, with the errors of tl_rounding_bound. */
void tl_events_measure_noise(TlEvents *events, double time_error, const double *state_errors);
