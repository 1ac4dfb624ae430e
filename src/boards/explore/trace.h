#pragma once

#include "boards/explore/orbit.h"
#include "boards/explore/space-time.h"
#include "engine/formulas.h"

/* The run by the experiment's own method over a span, gathered for the waveform, the phase portrait
 * and the space–time picture. It is computed a slice at a time, and can be taken up again by a
 * later job. */
typedef struct {
    TlExperiment *experiment;
    TlTraced traced;
    TlNodeRange span;
    uint64_t next_node;
    bool is_finished;
    TlOutcome outcome; /* TL_STOP_NONE unless it ended early */
    bool is_stiff;
    double unstable_from; /* as tl_solver_unstable_from */

    GArray *times; /* NULL if the span is thinned */
    /* By column, for the waves and then the axes; the axes of a thinned span go to `orbit` instead.
     */
    TlTimeSeries *series[TL_MAX_WAVES + 3];
    size_t axis_columns[3];
    TlOrbit *orbit;
    TlSpaceTime space_time;
    TlEventLog *events; /* with the columns of the waves and axes; NULL if the model has none */
    TlCurve delayed;    /* the time that the first delay reads, at some of the nodes */
    double longest_lag; /* of the constant delays */

    TlSolver *solver;
    TlEventLog *solver_events;
    TlColumns block; /* those columns, the rows of the picture, and the states if they are needed */
    size_t first_row_column, first_state_column;
    TlFormulas delayed_time;
    double *block_times, *states;
    /* An embedding's depth comes from a second run, which is read one lag earlier. */
    TlSolver *lagging;
    double lag;
} TlTrace;

TlTrace *tl_trace_new(const TlExperiment *experiment, const TlTraced *traced,
                      const TlNodeRange *span);
void tl_trace_free(TlTrace *trace);

/* Whether it is what tl_trace_new would come to. */
bool tl_trace_serves(const TlTrace *trace, const TlExperiment *experiment, const TlTraced *traced,
                     const TlNodeRange *span);

/* Goes on until it is finished or the monitor says to pause. */
void tl_trace_advance(TlTrace *trace, TlMonitor *monitor);

/* These have both sides of each event's jump among their points. An empty curve for NULL. */
TlCurve tl_trace_wave(const TlTrace *trace, size_t wave);

/* The portrait's curves, which have the same times; the third is empty in the plane. */
typedef struct {
    TlCurve axes[3];
} TlOrbitCurves;

TlOrbitCurves tl_trace_orbit(const TlTrace *trace);
void tl_orbit_curves_clear(TlOrbitCurves *curves);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlOrbitCurves, tl_orbit_curves_clear)
