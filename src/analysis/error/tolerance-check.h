#pragma once

#include <glib.h>
#include <stdbool.h>

/* The record of how well the reference agrees with a run at a second tolerance. They are compared
 * at checkpoints that do not depend on what is sampled. */
typedef struct TlToleranceCheck TlToleranceCheck;

TlToleranceCheck *tl_tolerance_check_new(size_t state_count, double start, double end,
                                         double tolerance);
void tl_tolerance_check_free(TlToleranceCheck *check);

double tl_tolerance_check_second_tolerance(const TlToleranceCheck *check);

/* The latest time compared, and the checkpoint that is due next. */
double tl_tolerance_check_compared_until(const TlToleranceCheck *check);
double tl_tolerance_check_next_checkpoint(const TlToleranceCheck *check);

/* Compares the states at a time between those two. `second` is NULL when that run did not get
 * there, and is not needed once they have disagreed. */
void tl_tolerance_check_compare(TlToleranceCheck *check, double time, const double *first,
                                const double *second);

/* Whether they have disagreed for good. */
bool tl_tolerance_check_has_diverged(const TlToleranceCheck *check);
/* As tl_true_solution_reliable_until and tl_true_solution_uncertainty. */
double tl_tolerance_check_reliable_until(const TlToleranceCheck *check);
double tl_tolerance_check_uncertainty(const TlToleranceCheck *check, size_t state, double time);
