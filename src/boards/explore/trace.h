#pragma once

#include "boards/explore/orbit.h"
#include "boards/explore/selection.h"
#include "boards/explore/series.h"
#include "engine/tape.h"

/* The run by the experiment's own method over a span, gathered for the waveform and the phase
 * portrait. It is computed a slice at a time, and can be taken up again by a later job. */
typedef struct {
    TlExperiment *experiment;
    TlSelection selection;
    TlNodeRange span;
    uint64_t next_node;
    bool is_finished;
    TlOutcome outcome; /* TL_STOP_NONE unless it ended early */
    bool is_stiff;
    double unstable_from; /* as tl_solver_unstable_from */

    GArray *times; /* NULL if the span is thinned */
    TlTimeSeries *wave;
    TlTimeSeries *horizontal, *vertical; /* or, if the span is thinned, */
    TlOrbit *orbit;
    TlCurve delayed; /* the time that the first delay reads, at some of the nodes */

    TlSolver *solution;
    TlColumns block;
    TlTape *delay_tape;
    TlEvaluator *delay_evaluator;
    double *block_times, *states;
} TlTrace;

TlTrace *tl_trace_new(const TlExperiment *experiment, const TlSelection *selection,
                      const TlNodeRange *span);
void tl_trace_free(TlTrace *trace);

/* Whether it is what tl_trace_new would come to. */
bool tl_trace_serves(const TlTrace *trace, const TlExperiment *experiment,
                     const TlSelection *selection, const TlNodeRange *span);

/* Goes on until it is finished or the monitor says to pause. */
void tl_trace_advance(TlTrace *trace, TlMonitor *monitor);

void tl_trace_phase_curves(const TlTrace *trace, TlCurve *horizontal, TlCurve *vertical);
