#include "analysis/oscillation/recording.h"

#include "analysis/sweep/settings.h"
#include "base/pace.h"
#include "solver/grid.h"
#include "solver/theta/run.h"

#include <math.h>

enum {
    BLOCK_NODES = 1024,
    BISECTIONS = 40,
};

void tl_recording_clear(TlRecording *recording) {
    for (size_t track = 0; track < TL_MAX_TRACKS; track++)
        g_clear_pointer(&recording->tracks[track], g_free);
}

TlRecording tl_record(const TlExperiment *experiment, const TlRecordingPlan *plan,
                      TlMonitor *monitor) {
    const TlGrid grid = tl_grid_of(experiment);
    const uint64_t first = MIN(tl_first_node_from(experiment, plan->skip), grid.step_count - 1);
    /* The last node is left out, as its step may be shorter. */
    const size_t length = MIN((grid.step_count - 1 - first) / plan->stride + 1, plan->most_length);
    const uint64_t end = first + (length - 1) * plan->stride + 1;
    TlRecording recording = {
        .start = tl_grid_time(&grid, first),
        .spacing = grid.step * (double)plan->stride,
    };
    double times[BLOCK_NODES];
    double blocks[TL_MAX_TRACKS][BLOCK_NODES];
    double *columns[TL_MAX_TRACKS];
    for (size_t track = 0; track < plan->track_count; track++) {
        columns[track] = blocks[track];
        recording.tracks[track] = g_new(double, length);
    }

    g_autoptr(TlRun) run = tl_run_new(experiment, plan->quantities, plan->track_count);
    TlPace pace = {0};
    uint64_t wanted = first;
    for (uint64_t node = 0; node < end && recording.outcome.stop == TL_STOP_NONE;) {
        const size_t steps = tl_pace_next(&pace);
        const size_t count =
            tl_run_advance(run, MIN(MIN(steps, BLOCK_NODES), end - node), times, columns);
        for (; wanted < node + count; wanted += plan->stride, recording.length++) {
            for (size_t track = 0; track < plan->track_count; track++)
                recording.tracks[track][recording.length] = blocks[track][wanted - node];
        }
        node += count;
        recording.outcome = tl_run_outcome(run);
        if (!tl_monitor_continue(monitor, (double)node / (double)end))
            recording.outcome.stop = TL_STOP_CANCELLED;
    }
    return recording;
}

/* Lagrange's cubic through the samples at −1, 0, 1 and 2. */
double tl_recording_at(const TlRecording *recording, size_t track, double position) {
    if (!(position >= 1 && position + 2 < (double)recording->length))
        return NAN;
    const double *y = recording->tracks[track] + (size_t)position;
    const double s = position - floor(position);
    return (s * (s - 1) * ((s + 1) * y[2] - (s - 2) * y[-1]) +
            3 * (s + 1) * (s - 2) * ((s - 1) * y[0] - s * y[1])) /
           6;
}

GArray *tl_recording_crossings(const TlRecording *recording, size_t track, double level) {
    GArray *positions = g_array_new(FALSE, FALSE, sizeof(double));
    const double *values = recording->tracks[track];
    for (size_t i = 1; i + 2 < recording->length; i++) {
        if (!(values[i] < level && values[i + 1] >= level))
            continue;
        double position = (double)i + 0.5;
        for (int halvings = 2; halvings < BISECTIONS; halvings++)
            position +=
                ldexp(tl_recording_at(recording, track, position) < level ? 1 : -1, -halvings);
        g_array_append_val(positions, position);
    }
    return positions;
}
