#pragma once

#include "base/monitor.h"
#include "solver/outcome.h"

enum {
    TL_MAX_TRACKS = 3,
};

/* A few quantities of one run after its transient, at equally spaced times. */
typedef struct {
    TlOutcome outcome;
    double start, spacing; /* of the samples' times */
    size_t length;
    double *tracks[TL_MAX_TRACKS];
} TlRecording;

void tl_recording_clear(TlRecording *recording);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlRecording, tl_recording_clear)

typedef struct {
    size_t quantities[TL_MAX_TRACKS]; /* one for each track */
    size_t track_count;
    double skip;
    size_t stride;      /* steps from one sample to the next */
    size_t most_length; /* the run is left there */
} TlRecordingPlan;

/* The experiment is checked and has a fixed step. The outcome says if the monitor cancelled. */
TlRecording tl_record(const TlExperiment *experiment, const TlRecordingPlan *plan,
                      TlMonitor *monitor);

/* A track between its samples, on the cubic through the nearest four; NaN where there are not four.
 * A position counts samples. */
double tl_recording_at(const TlRecording *recording, size_t track, double position);

/* The Poincaré section: the positions, as doubles, at which the track rises through `level`. */
GArray *tl_recording_crossings(const TlRecording *recording, size_t track, double level);
