#pragma once

#include <glib.h>
#include <stdbool.h>

/* The record of how well the reference agrees with a run at a second tolerance. They are compared
 * at checkpoints that do not depend on what is sampled. */
typedef struct TlAgreement TlAgreement;

TlAgreement *tl_agreement_new(size_t state_count, double start, double end, double tolerance);
void tl_agreement_free(TlAgreement *agreement);

double tl_agreement_second_tolerance(const TlAgreement *agreement);

/* The latest time compared, and the checkpoint that is due next. */
double tl_agreement_compared_until(const TlAgreement *agreement);
double tl_agreement_next_checkpoint(const TlAgreement *agreement);

/* Compares the states at a time between those two. `second` is NULL when that run did not get
 * there, and is not needed once they have disagreed. */
void tl_agreement_compare(TlAgreement *agreement, double time, const double *first,
                          const double *second);

/* As tl_true_solution_reliable_until and tl_true_solution_uncertainty. */
double tl_agreement_reliable_until(const TlAgreement *agreement);
double tl_agreement_uncertainty(const TlAgreement *agreement, size_t state, double time);
