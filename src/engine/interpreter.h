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
