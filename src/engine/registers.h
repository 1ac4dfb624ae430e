#pragma once

#include "engine/vector/code.h"

/* One thread's values of a program: the interpreter's, and those of vector code if it has any. */
typedef struct {
    TlProgram *program;
    size_t width;
    double *values;             /* [register * width + lane] */
    const TlVectorCode *vector; /* NULL while the interpreter serves */
    double *memory;             /* the vector code's */
} TlRegisters;

/* Changes to vector code if that can be had for so many coming passes, and then returns true. It
 * takes over the setup section's values. */
bool tl_registers_vectorise(TlRegisters *registers, uint64_t passes);

/* For the sections after the setup. */
void tl_registers_run(const TlRegisters *registers, TlSection first, TlSection last,
                      const TlInputs *inputs);

/* The lanes of a register that the program's loop names, or that a tape tests with `if`. */
static inline double *tl_registers_at(const TlRegisters *registers, uint32_t register_) {
    return registers->vector ? registers->memory + registers->vector->places[register_]
                             : registers->values + register_ * registers->width;
}
