#pragma once

#include "engine/program.h"

/* Runs a loop's program on 1 lane or on interleaved vectors, natively as soon as that can be had.
 * For one thread at a time, and for frames of one ring width. */
typedef struct TlMachine TlMachine;

/* NULL if the registers do not fit in memory. */
TlMachine *tl_machine_new(TlProgram *program, size_t width);
void tl_machine_free(TlMachine *machine);

/* Makes passes and moves the frame on by them. Returns how many: fewer at an alarm, whose pass has
 * changed nothing. */
uint64_t tl_machine_run(TlMachine *machine, TlLoopFrame *frame, uint64_t passes);

/* Interprets the next pass, but writes nothing, so that its results can be looked at. Returns the
 * number of iterations. */
uint64_t tl_machine_attempt(TlMachine *machine, const TlLoopFrame *frame);
double tl_machine_result(const TlMachine *machine, size_t result, size_t lane);

/* For a result of the attempt that is not finite: did a number grow too large, rather than an
 * operation be undefined? The attempt's frame must be as it was. */
bool tl_machine_overflowed(const TlMachine *machine, size_t result, size_t lane);
