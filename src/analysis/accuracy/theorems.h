#pragma once

#include "analysis/error/true-solution.h"
#include "base/table.h"

/* The paper's two theorems, put to the test. Lengths are maximum norms. Functions return false or
 * NULL if the monitor cancelled. */

/* The theorems' constants, estimated at points along the true solution. */
typedef struct {
    double end;       /* they speak of the time from the start to here */
    double lipschitz; /* L = L₁ + L₂, the largest ‖∂f/∂y‖ plus the largest ‖∂f/∂ν‖ */
    double curvature; /* M, the largest ‖y″‖ */
} TlConstants;

/* Up to `end`, or as far as the true solution goes. */
bool tl_estimate_constants(const TlExperiment *experiment, TlTrueSolution *true_solution,
                           double end, TlConstants *constants, TlMonitor *monitor);

/* The same over a round span, short enough that e^(Lt) does not dwarf everything else. */
bool tl_estimate_constants_and_span(const TlExperiment *experiment, TlTrueSolution *true_solution,
                                    TlConstants *constants, TlMonitor *monitor);

typedef enum {
    TL_THEOREM_TIME,
    TL_THEOREM_MEASURED,
    TL_THEOREM_BOUND,
} TlTheoremColumn;

/* The error of the experiment's θ-method, and (e^(L(t−t₀)) − 1) hM/(2L). */
TlTable *tl_test_error_bound(const TlExperiment *experiment, TlTrueSolution *true_solution,
                             const TlConstants *constants, TlMonitor *monitor);

/* How far a run from a start moved by ε strays, in units of ε, and e^(L(t−t₀)). A distance that is
 * lost in rounding is NaN. */
TlTable *tl_test_perturbation(const TlExperiment *experiment, const TlConstants *constants,
                              TlMonitor *monitor);

/* The largest share of its bound that the measured value reaches after the start; or NaN. */
double tl_theorem_tightness(const TlTable *test);
