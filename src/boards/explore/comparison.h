#pragma once

#include "analysis/error/notices.h"
#include "boards/explore/trace.h"

typedef struct {
    TlSeries *errors;
    TlOutcome outcome; /* TL_STOP_NONE unless it ended early */
    uint64_t next_node;
    TlSolution *solution; /* NULL once it has ended, or if the values are known */
    TlCurve known;        /* the values that a trace has already computed */
} TlRivalRun;

/* The truth over a span, and the errors of the rival methods against it. Like a trace, it is
 * computed a slice at a time. */
typedef struct {
    TlExperiment *experiment;
    TlChoice choice;
    TlSpan span;
    uint64_t next_node; /* the first of the block that the rivals are working through */
    bool is_finished;

    TlSeries *wave;
    TlRivalRun rivals[TL_RIVAL_COUNT];
    size_t rival_count;
    TlTruthStanding standing;
    TlCurve uncertainty; /* of the truth in the measured states, while it is reliable */
    double size;         /* the greatest magnitude of the truth in those states */

    size_t *quantities; /* the measured states, then the wave unless it is one of them */
    size_t wave_column;
    TlColumns truths, values;
    size_t truth_rows;
    double *scratch;
} TlComparison;

/* Without `has_rivals` it is only the truth. It borrows from `trace` what that has finished. */
TlComparison *tl_comparison_new(const TlTrace *trace, const TlChoice *choice, const TlSpan *span,
                                bool has_rivals);
void tl_comparison_free(TlComparison *comparison);

bool tl_comparison_serves(const TlComparison *comparison, const TlExperiment *experiment,
                          const TlChoice *choice, const TlSpan *span, bool has_rivals);

/* Goes on until it is finished or the monitor says to pause. */
void tl_comparison_advance(TlComparison *comparison, TlTruth *truth, TlMonitor *monitor);
