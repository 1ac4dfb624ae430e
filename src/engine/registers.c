#include "engine/registers.h"

#include "engine/backend.h"

bool tl_registers_vectorise(TlRegisters *registers, uint64_t passes) {
    if (registers->vector || registers->width > 1)
        return false;
    const TlVectorCode *vector = tl_backend_vector(registers->program, passes);
    registers->memory = vector ? tl_vector_memory_new(vector) : NULL;
    if (!registers->memory)
        return false;
    registers->vector = vector;
    tl_vector_import(vector, registers->values, registers->memory);
    return true;
}

void tl_registers_run(const TlRegisters *registers, TlSection first, TlSection last,
                      const TlInputs *inputs) {
    if (!registers->vector)
        tl_interpret(registers->program, first, last, inputs, registers->width, registers->values);
    else
        for (TlSection section = first; section <= last; section++)
            tl_vector_run(registers->vector, section, inputs, registers->memory, registers->memory);
}
