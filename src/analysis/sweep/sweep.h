#pragma once

#include "analysis/sweep/measure.h"

enum {
    TL_MAX_AXES = 2,
    TL_MAX_SWEEP_SIZE = 1000000000,
};

/* `count` values of a parameter, θ or h, from `low` to `high`, both included. */
typedef struct {
    TlSetting setting;
    double low, high;
    uint64_t count;
    bool is_log; /* in equal ratios, not equal differences */
} TlSweepAxis;

static inline bool tl_same_setting(TlSetting a, TlSetting b) {
    return a.kind == b.kind && (a.kind != TL_SETTING_PARAMETER || a.parameter == b.parameter);
}

double tl_sweep_axis_value(const TlSweepAxis *axis, uint64_t index);

/* Runs of one experiment at the points of a line or a lattice. Points are numbered from 0, and the
 * last axis changes fastest. What is measured at a point depends on that point alone. */
typedef struct {
    const TlExperiment *experiment;
    TlSweepAxis axes[TL_MAX_AXES];
    size_t axis_count;
    TlMeasure measure;
    size_t thread_count; /* 0 for all processors */
} TlSweep;

/* TL_ERROR_OPTION unless every run of the sweep can start. */
bool tl_sweep_check(const TlSweep *sweep, GError **error);

uint64_t tl_sweep_size(const TlSweep *sweep);

/* The points from `first` on; or, if `list` is given, those that it holds from `first` on. */
typedef struct {
    uint64_t first, count;
    const uint64_t *list;
} TlSweepPart;

/* One of `shard_count` nearly equal stretches, counted from 0. In their order they are the whole.
 */
TlSweepPart tl_sweep_shard(const TlSweep *sweep, uint32_t shard, uint32_t shard_count);

typedef struct {
    uint64_t point;
    const TlExperiment *experiment; /* with the point's values */
    const TlMeasurement *measurement;
    /* The maxima before those that the measurement holds are in this lane of this spill file. */
    TlSpillFile *spill;
    size_t lane;
} TlSweepRun;

/* The swept values of one run, as in "c = 7.9". Free with g_free. */
char *tl_sweep_describe_place(const TlSweep *sweep, const TlExperiment *experiment);

/* Which run stopped early or ran away, when and why. Free with g_free. */
char *tl_sweep_describe_stop(const TlSweep *sweep, const TlSweepRun *run);

/* As tl_pulse_warning, for the first that has one among a few points all over the sweep. */
char *tl_sweep_pulse_warning(const TlSweep *sweep);

/* A sink with state embeds this struct as its first member. */
typedef struct TlSweepSink TlSweepSink;
struct TlSweepSink {
    /* Called in the order of the points, on the caller's thread. False stops the sweep. */
    bool (*take)(TlSweepSink *self, const TlSweepRun *run);
    bool wants_all_maxima; /* else the runs have no spill file */
};

/* Runs part of a checked sweep. False if the monitor or the sink stopped it. */
bool tl_sweep_run(const TlSweep *sweep, TlSweepPart part, TlSweepSink *sink, TlMonitor *monitor);
