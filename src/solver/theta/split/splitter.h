#pragma once

#include "solver/event-log.h"
#include "solver/theta/stepper.h"

/* Takes those steps of a lone lane that its kernels cannot: all of them with a neutral term or an
 * integral, and with events the few in which one fires or a delay comes to its jump. */

TlSplitter *tl_splitter_new(TlStepper *stepper, const TlExperiment *experiment);
void tl_splitter_free(TlSplitter *splitter);

/* Each adds a row to the stepper, ends its lane, or both. */
void tl_splitter_begin(TlSplitter *splitter);
void tl_splitter_step(TlSplitter *splitter);

/* How many steps from here the kernels may take, as long as no guard raises their alarm. */
uint64_t tl_splitter_hand_over(TlSplitter *splitter);

/* The firings of the last step that it took. */
const TlEventLog *tl_splitter_firings(const TlSplitter *splitter);
/* Beyond the one at the beginning of each step. */
uint64_t tl_splitter_evaluations(const TlSplitter *splitter);

/* One state at the next node by this method, without regard to events. NaN if it fails. */
double tl_splitter_preview(TlSplitter *splitter, const TlMethod *method, size_t state);
