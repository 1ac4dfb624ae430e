#pragma once

#include "solver/adaptive/reference.h"

/* What errors are measured against: the exact solution where the model has one that solves it, else
 * the reference, checked against a second tolerance. For one thread at a time. */
typedef struct TlTruth TlTruth;

typedef enum {
    TL_TRUTH_EXACT,
    TL_TRUTH_REFERENCE,
    TL_TRUTH_STIFF_REFERENCE,
} TlTruthKind;

TlTruth *tl_truth_new(const TlExperiment *experiment, TlKeep keep);
void tl_truth_free(TlTruth *truth);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTruth, tl_truth_free)

/* Whether it is also the truth of this experiment: yes, if only θ, h or the terms differ. */
bool tl_truth_serves(const TlTruth *truth, const TlExperiment *experiment);

/* As tl_reference_sample. */
size_t tl_truth_sample(TlTruth *truth, const double *times, size_t count, const size_t *quantities,
                       size_t quantity_count, double *const *columns, TlMonitor *monitor);

/* These speak of the times sampled so far. */
TlTruthKind tl_truth_kind(const TlTruth *truth);
TlOutcome tl_truth_outcome(const TlTruth *truth);
/* The time from which the two tolerances disagree too much to trust it; infinite if they do not. */
double tl_truth_reliable_until(const TlTruth *truth);
/* An estimate of its own largest error in a state up to `time`; smaller errors mean nothing. */
double tl_truth_uncertainty(const TlTruth *truth, size_t state, double time);

/* For people: "the exact solution", "the reference", … */
const char *tl_truth_label(const TlTruth *truth);

/* A warning when the model's `exact` lines do not solve its equations, else NULL. g_free it. */
char *tl_exact_complaint(const TlExperiment *experiment);
