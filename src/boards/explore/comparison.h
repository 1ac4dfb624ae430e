#pragma once

#include "analysis/error/notices.h"
#include "boards/explore/trace.h"

enum {
    TL_FINER_RUN_STEPS = 4, /* to each of the run's own */
};

typedef struct {
    TlTimeSeries *errors;
    TlOutcome outcome; /* TL_STOP_NONE unless it ended early */
    uint64_t next_node;
    TlSolver *solution; /* NULL once it has ended, or if all values are known */
    TlCurve known;      /* the first values, if they have been computed already */
} TlComparedRun;

/* The true solution over a span, and the errors of the compared methods against it. Like a trace,
 * it is computed a slice at a time. */
typedef struct {
    TlExperiment *experiment;
    TlSelection selection;
    TlNodeRange span;
    uint64_t next_node; /* the first of the block that the compared methods are working through */
    bool is_finished;
    /* Set before it starts, this has the errors ready sooner: the reference is checked against its
     * second tolerance only afterwards, in a pass of its own. */
    bool puts_off_check;
    bool awaits_check;
    uint64_t checked_node;

    /* Where errors are spared, the run's own method with a finer step stands in for the reference.
     */
    bool is_against_finer_run;
    TlSolver *finer_run;

    TlTimeSeries *waves[TL_MAX_WAVES];
    TlComparedRun compared[TL_COMPARED_COUNT]; /* one that is spared has no errors */
    size_t compared_count;
    TlTrueSolutionStatus status;
    TlCurve uncertainty; /* of the true solution in the measured states, while it is reliable */
    double size;         /* the greatest magnitude of the true solution in those states */

    size_t *quantities; /* the measured states, then the waves that are not among them */
    size_t wave_columns[TL_MAX_WAVES];
    TlColumns true_values, values;
    size_t true_solution_rows;
    double *scratch;
} TlComparison;

/* Without `has_compared` it is only the true solution. It borrows from `trace` what that has
 * finished. */
TlComparison *tl_comparison_new(const TlTrace *trace, const TlSelection *selection,
                                const TlNodeRange *span, bool has_compared);
void tl_comparison_free(TlComparison *comparison);

bool tl_comparison_serves(const TlComparison *comparison, const TlExperiment *experiment,
                          const TlSelection *selection, const TlNodeRange *span, bool has_compared);

/* For a new comparison that puts off its check: solves the reference and, on a second thread, the
 * compared methods, for some tens of milliseconds at most. tl_comparison_advance goes on from
 * there. */
void tl_comparison_prefetch(TlComparison *comparison, TlTrueSolution *true_solution,
                            TlMonitor *monitor);

/* Goes on until it is finished or the monitor says to pause. `true_solution` may be NULL if the
 * comparison is against a finer run. */
void tl_comparison_advance(TlComparison *comparison, TlTrueSolution *true_solution,
                           TlMonitor *monitor);
