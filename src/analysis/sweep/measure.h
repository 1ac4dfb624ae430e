#pragma once

#include "analysis/continuation/growth.h"
#include "analysis/sweep/spill-file.h"
#include "base/monitor.h"
#include "solver/outcome.h"

typedef enum {
    TL_MEASURE_MAXIMA,
    TL_MEASURE_PERIOD,
    TL_MEASURE_LYAPUNOV,
    TL_MEASURE_GROWTH, /* of the equation itself; nothing is run */
} TlMeasureKind;

/* "maxima", "period", "lyapunov" and "growth", as in files and options. */
const char *tl_measure_kind_name(TlMeasureKind kind);
bool tl_measure_kind_parse(const char *name, TlMeasureKind *kind);

/* What to learn from each run. */
typedef struct {
    TlMeasureKind kind;
    double skip;            /* the time up to which the run is dropped */
    size_t quantity;        /* whose maxima count */
    const TlModel *tangent; /* for exponents: tl_tangent_model_new with one copy */
    bool checks_step; /* whether their uncertainty includes the step's error, at thrice the cost */
    const TlGrowthRate *growth;
} TlMeasure;

/* What was learnt from one. A run that stopped, or grows without bound, has NaN for its value, and
 * no maxima. */
typedef struct {
    TlOutcome outcome;
    /* The quantity at the end, the period as tl_period_of_peaks has it, the largest exponent or the
     * growth rate. */
    double value;
    double uncertainty;   /* of an exponent */
    bool is_made_by_step; /* as tl_exponent_is_made_by_step */
    uint64_t peak_count;
    GArray *peaks; /* of TlPeak: the latest, some hundreds at least; NULL for exponents */
} TlMeasurement;

void tl_measurement_clear(TlMeasurement *measurement);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlMeasurement, tl_measurement_clear)

/* Measures up to tl_lanes_width() checked experiments of one model, side by side. The values of
 * earlier maxima go to `spill`, which may be NULL. False if the monitor cancelled; the measurements
 * must be cleared either way. */
bool tl_measure_runs(const TlMeasure *measure, const TlExperiment *const *experiments, size_t count,
                     TlMeasurement *measurements, TlSpillFile *spill, TlMonitor *monitor);
