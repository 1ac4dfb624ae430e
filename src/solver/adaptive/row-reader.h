#pragma once

#include "engine/formulas.h"
#include "solver/adaptive/driver.h"

/* Reads states and other quantities off a driver's dense output, at times that it has reached. At a
 * jump it gives the value after it. It changes nothing that the driver's steps depend on. */
typedef struct {
    TlPastReader reader;
    const TlExperiment *experiment;
    TlDriver *driver;
    const TlPast *past;
    bool has_jumps;
    TlIntegralSource source;
    TlPastIntegrals *integrals; /* or NULL */

    double now, resolution;
    const double *states;
    size_t hint, delayed_hint;
    GArray *ahead; /* of TlNodeId: the reads that lay in the future */
    TlOutcome fault;

    double reach; /* of the past, as far as reading has shown it to be needed */
    bool missed;  /* a read lay before the past that is kept; whoever acts on it clears it */
} TlRowReader;

/* Both must outlive it. */
void tl_row_reader_init(TlRowReader *rows, const TlExperiment *experiment, TlDriver *driver);
void tl_row_reader_clear(TlRowReader *rows);

double tl_row_reader_state(TlRowReader *rows, size_t state, double time);
/* Evaluates formulas of the model at a time and states. The outcome's stop says why it could not.
 */
TlOutcome tl_row_reader_run(TlRowReader *rows, const TlFormulas *formulas, double time,
                            const double *states, double *results);
