#pragma once

#include "model/experiment.h"

enum {
    TL_HIGHEST_DERIVATIVE = 1,
};

/* For each state: does a delay or an integral read it? Free with g_free. */
bool *tl_delayed_states(const TlModel *model);

/* The solution before the start, and where it is not smooth. */
typedef struct TlHistory TlHistory;

/* The experiment must outlive it. */
TlHistory *tl_history_new(const TlExperiment *experiment);
void tl_history_free(TlHistory *history);

/* The derivative of this order, which is at most TL_HIGHEST_DERIVATIVE. */
double tl_history_read(TlHistory *history, size_t state, unsigned order, double time);

/* Whether a history has a switch, so that there may be breaks to find. */
bool tl_history_has_switches(const TlHistory *history);

/* Adds the history's switching times in (from, to] to `breaks`, a GArray of TlBreak. Of very many
 * it adds the first; error control has to cope with the rest. */
void tl_history_find_breaks(TlHistory *history, double from, double to, double resolution,
                            GArray *breaks);

/* As tl_pulse_finder_find, in the history of any state that is delayed. */
double tl_history_find_pulse(TlHistory *history, double from, double to);
