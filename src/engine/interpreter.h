#pragma once

#include "engine/program.h"
#include "engine/tape.h"

/* What the inputs of instructions read. */
typedef struct {
    const TlLoopFrame *frame;
    double time;
    const double *variables;
    TlPastReader *past; /* for a tape; a loop reads the frame's ring */
} TlInputs;

/* Runs the sections from `first` to `last` on registers[register * width + lane]. */
void tl_interpret(const TlProgram *program, TlSection first, TlSection last, const TlInputs *inputs,
                  size_t width, double *registers);
/* On one lane. */
void tl_interpret_scalars(const TlInstruction *code, size_t count, const TlInputs *inputs,
                          double *registers);

/* What the ring held so many passes ago. */
static inline const double *tl_ring_row(const TlLoopFrame *frame, double back) {
    const uint64_t passes = back >= 0 && back <= TL_LONGEST_REACH ? (uint32_t)back : 0;
    const uint64_t row = (frame->pass - passes) & frame->ring_mask;
    return frame->ring + row * frame->slot_count * frame->ring_width;
}
