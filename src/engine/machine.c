#include "engine/machine.h"

#include "engine/backend.h"
#include "engine/native/native.h"
#include "engine/registers.h"

#include <math.h>
#include <string.h>

enum {
    PASSES_BETWEEN_LOOKS = 512, /* for native code */
    MOST_REGISTER_BYTES = 128 << 20,
};

struct TlMachine {
    TlProgram *program;
    size_t width;
    TlRegisters registers;
    double *parameters;    /* those for which vector code was set up last; or NULL */
    TlLoopFrame attempted; /* the frame of the last attempt */
    size_t interpreted;    /* passes since the last look */
};

TlMachine *tl_machine_new(TlProgram *program, size_t width) {
    const size_t size = (program->register_count + 1) * width * sizeof(double);
    double *registers = size <= MOST_REGISTER_BYTES ? g_try_malloc0(size) : NULL;
    if (!registers)
        return NULL;
    TlMachine *machine = g_new(TlMachine, 1);
    *machine = (TlMachine){.program = tl_program_ref(program),
                           .width = width,
                           .registers = {.program = program, .width = width, .values = registers}};
    return machine;
}

void tl_machine_free(TlMachine *machine) {
    if (machine->interpreted > 0)
        tl_backend_native(machine->program, machine->width, machine->interpreted);
    tl_program_unref(machine->program);
    g_free(machine->registers.values);
    free(machine->registers.memory);
    g_free(machine->parameters);
    g_free(machine);
}

static double *lanes_of(const TlMachine *machine, uint32_t register_) {
    return tl_registers_at(&machine->registers, register_);
}

static void copy_lanes(const TlMachine *machine, double *to, uint32_t from) {
    if (machine->width == 1)
        *to = *lanes_of(machine, from);
    else
        memmove(to, lanes_of(machine, from), machine->width * sizeof(double));
}

static bool any_lane(const TlMachine *machine, uint32_t register_) {
    for (size_t lane = 0; lane < machine->width; lane++)
        if (lanes_of(machine, register_)[lane] != 0)
            return true;
    return false;
}

/* False if there is no vector code to do it. `target` is NULL for the registers themselves. */
static bool run_routine(const TlMachine *machine, TlRoutine routine, double *target) {
    const TlRegisters *registers = &machine->registers;
    if (registers->vector)
        tl_vector_run(registers->vector, routine, NULL, registers->memory,
                      target ? target : registers->memory);
    return registers->vector;
}

static void update(const TlMachine *machine, TlRoutine routine) {
    if (run_routine(machine, routine, NULL))
        return;
    const TlLoop *loop = &machine->program->loop;
    const GArray *updates = routine < TL_ROUTINE_BEGIN_ITERATES ? loop->carried : loop->iterates;
    const bool is_first =
        routine == TL_ROUTINE_BEGIN_CARRIED || routine == TL_ROUTINE_BEGIN_ITERATES;
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate one = tl_update_at(updates, i);
        copy_lanes(machine, lanes_of(machine, one.variable), is_first ? one.first : one.next);
    }
}

static void interpret(const TlMachine *machine, const TlLoopFrame *frame, TlSection first,
                      TlSection last) {
    const TlInputs inputs = {frame, (double)frame->pass, frame->variables, NULL};
    tl_registers_run(&machine->registers, first, last, &inputs);
}

/* The setup of a large program costs more than a pass of its vector code, so it is done only when
 * the parameters have changed. */
static void set_up(TlMachine *machine, const TlLoopFrame *frame) {
    const TlRegisters *registers = &machine->registers;
    const size_t size = registers->vector ? registers->vector->parameter_count * sizeof(double) : 0;
    if (size > 0 && machine->parameters &&
        memcmp(machine->parameters, frame->parameters, size) == 0)
        return;
    tl_interpret(machine->program, TL_SECTION_SETUP, TL_SECTION_SETUP, &(TlInputs){.frame = frame},
                 machine->width, registers->values);
    if (registers->vector) {
        tl_vector_import(registers->vector, registers->values, registers->memory);
        g_free(machine->parameters);
        machine->parameters = g_memdup2(frame->parameters, size);
    }
}

static void enter(TlMachine *machine, const TlLoopFrame *frame) {
    set_up(machine, frame);
    interpret(machine, frame, TL_SECTION_VARIABLES, TL_SECTION_ENTRY);
    update(machine, TL_ROUTINE_BEGIN_CARRIED);
}

static uint64_t compute_pass(const TlMachine *machine, const TlLoopFrame *frame) {
    const TlLoop *loop = &machine->program->loop;
    interpret(machine, frame, TL_SECTION_HEAD, TL_SECTION_HEAD);
    uint64_t iterations = 0;
    do {
        update(machine, iterations == 0 ? TL_ROUTINE_BEGIN_ITERATES : TL_ROUTINE_UPDATE_ITERATES);
        interpret(machine, frame, TL_SECTION_BODY, TL_SECTION_BODY);
    } while (++iterations < frame->iteration_limit &&
             (loop->again == TL_NO_NODE || any_lane(machine, loop->again)));
    interpret(machine, frame, TL_SECTION_TAIL, TL_SECTION_TAIL);
    return iterations;
}

static void write_list(const TlMachine *machine, TlRoutine routine, const GArray *list,
                       double *target, size_t stride) {
    if (!run_routine(machine, routine, target))
        for (size_t i = 0; i < list->len; i++)
            copy_lanes(machine, target + i * stride, tl_id_at(list, i));
}

static void commit_pass(const TlMachine *machine, TlLoopFrame *frame) {
    const TlProgram *program = machine->program;
    const TlLoop *loop = &program->loop;
    const uint64_t row = ++frame->pass & frame->ring_mask;
    if (loop->kept->len > 0)
        write_list(machine, TL_ROUTINE_WRITE_KEPT, loop->kept,
                   frame->ring + row * frame->slot_count * frame->ring_width, frame->ring_width);
    write_list(machine, TL_ROUTINE_WRITE_STATES, loop->states, frame->variables, machine->width);
    update(machine, TL_ROUTINE_UPDATE_CARRIED);
    interpret(machine, frame, TL_SECTION_VARIABLES, TL_SECTION_VARIABLES);
}

static uint64_t interpret_passes(TlMachine *machine, TlLoopFrame *frame, uint64_t passes) {
    const TlLoop *loop = &machine->program->loop;
    enter(machine, frame);
    for (uint64_t row = 0; row < passes; row++) {
        const uint64_t iterations = compute_pass(machine, frame);
        if (loop->alarm != TL_NO_NODE && any_lane(machine, loop->alarm))
            return row;
        for (size_t i = 0; i < loop->output_count; i++)
            copy_lanes(machine, frame->outputs[i].values + row * frame->outputs[i].stride,
                       tl_id_at(loop->results, i));

        commit_pass(machine, frame);
        frame->iterations += iterations;
    }
    return passes;
}

uint64_t tl_machine_run(TlMachine *machine, TlLoopFrame *frame, uint64_t passes) {
    uint64_t done = 0;
    if (frame->ring_width == 1)
        tl_registers_vectorise(&machine->registers, passes);
    for (bool alarmed = false; done < passes && !alarmed;) {
        const TlNative *native =
            frame->ring_width == machine->width
                ? tl_backend_native(machine->program, machine->width, machine->interpreted)
                : NULL;
        const uint64_t wanted = native ? passes - done : MIN(passes - done, PASSES_BETWEEN_LOOKS);
        const uint64_t made =
            native ? native->loop(frame, wanted) : interpret_passes(machine, frame, wanted);
        if (native)
            frame->pass += made;
        machine->interpreted = native ? 0 : made;
        for (size_t i = 0; i < machine->program->loop.output_count; i++)
            frame->outputs[i].values += made * frame->outputs[i].stride;
        done += made;
        alarmed = made < wanted;
    }
    return done;
}

uint64_t tl_machine_attempt(TlMachine *machine, const TlLoopFrame *frame) {
    if (frame->ring_width == 1)
        tl_registers_vectorise(&machine->registers, 1);
    machine->attempted = *frame;
    enter(machine, frame);
    return compute_pass(machine, frame);
}

double tl_machine_result(const TlMachine *machine, size_t result, size_t lane) {
    return lanes_of(machine, tl_id_at(machine->program->loop.results, result))[lane];
}

/* Follows the value back to the operation that made it of finite arguments. */
static bool overflowed(const TlMachine *machine, size_t result, size_t lane) {
    const TlProgram *program = machine->program;
    uint32_t suspect = tl_id_at(program->loop.results, result);
    for (size_t i = program->starts[TL_SECTION_END]; i-- > 0;) {
        const TlInstruction *instruction = &program->code[i];
        if (instruction->target != suspect)
            continue;
        const size_t untaken = lanes_of(machine, instruction->args[0])[lane] != 0 ? 2 : 1;
        bool has_zero = false;
        for (size_t arg = 0; arg < tl_op_arity(instruction->op); arg++) {
            const double value = lanes_of(machine, instruction->args[arg])[lane];
            has_zero |= value == 0;
            if (!isfinite(value) && (instruction->op != TL_OP_SELECT || arg != untaken))
                suspect = instruction->args[arg];
        }
        /* An infinity made of a zero is a pole, as 1/0 and log(0) are. */
        if (suspect == instruction->target)
            return isinf(lanes_of(machine, suspect)[lane]) && !has_zero &&
                   instruction->op != TL_OP_CONSTANT;
    }
    return false;
}

/* Vector code does not keep every value, so the interpreter repeats its attempt. */
bool tl_machine_overflowed(const TlMachine *machine, size_t result, size_t lane) {
    TlMachine scalar = *machine;
    if (machine->registers.vector) {
        scalar.registers.vector = NULL;
        enter(&scalar, &machine->attempted);
        compute_pass(&scalar, &machine->attempted);
    }
    return overflowed(&scalar, result, lane);
}
