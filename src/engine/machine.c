#include "engine/machine.h"

#include "engine/backend.h"
#include "engine/interpreter.h"
#include "engine/native/native.h"

#include <math.h>
#include <string.h>

enum {
    PASSES_BETWEEN_LOOKS = 512, /* for native code */
    MOST_REGISTER_BYTES = 128 << 20,
};

struct TlMachine {
    TlProgram *program;
    size_t width;
    double *registers;
    size_t interpreted; /* passes since the last look */
};

TlMachine *tl_machine_new(TlProgram *program, size_t width) {
    const size_t size = (program->register_count + 1) * width * sizeof(double);
    double *registers = size <= MOST_REGISTER_BYTES ? g_try_malloc0(size) : NULL;
    if (!registers)
        return NULL;
    TlMachine *machine = g_new(TlMachine, 1);
    *machine = (TlMachine){tl_program_ref(program), width, registers, 0};
    return machine;
}

void tl_machine_free(TlMachine *machine) {
    if (machine->interpreted > 0)
        tl_backend_native(machine->program, machine->width, machine->interpreted);
    tl_program_unref(machine->program);
    g_free(machine->registers);
    g_free(machine);
}

static double *lanes_of(const TlMachine *machine, uint32_t register_) {
    return machine->registers + register_ * machine->width;
}

static void copy_lanes(const TlMachine *machine, double *to, uint32_t from) {
    if (machine->width == 1)
        *to = machine->registers[from];
    else
        memmove(to, lanes_of(machine, from), machine->width * sizeof(double));
}

static bool any_lane(const TlMachine *machine, uint32_t register_) {
    for (size_t lane = 0; lane < machine->width; lane++)
        if (lanes_of(machine, register_)[lane] != 0)
            return true;
    return false;
}

static void update(const TlMachine *machine, const GArray *updates, bool is_first) {
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate one = tl_update_at(updates, i);
        copy_lanes(machine, lanes_of(machine, one.variable), is_first ? one.first : one.next);
    }
}

static void interpret(const TlMachine *machine, const TlLoopFrame *frame, TlSection first,
                      TlSection last) {
    const TlInputs inputs = {frame, (double)frame->pass, frame->variables, NULL};
    tl_interpret(machine->program, first, last, &inputs, machine->width, machine->registers);
}

static void enter(const TlMachine *machine, const TlLoopFrame *frame) {
    interpret(machine, frame, TL_SECTION_SETUP, TL_SECTION_ENTRY);
    update(machine, machine->program->loop.carried, true);
}

static uint64_t compute_pass(const TlMachine *machine, const TlLoopFrame *frame) {
    const TlLoop *loop = &machine->program->loop;
    interpret(machine, frame, TL_SECTION_HEAD, TL_SECTION_HEAD);
    uint64_t iterations = 0;
    do {
        update(machine, loop->iterates, iterations == 0);
        interpret(machine, frame, TL_SECTION_BODY, TL_SECTION_BODY);
    } while (++iterations < frame->iteration_limit &&
             (loop->again == TL_NO_NODE || any_lane(machine, loop->again)));
    interpret(machine, frame, TL_SECTION_TAIL, TL_SECTION_TAIL);
    return iterations;
}

static void commit_pass(const TlMachine *machine, TlLoopFrame *frame) {
    const TlProgram *program = machine->program;
    const TlLoop *loop = &program->loop;
    const uint64_t row = ++frame->pass & frame->ring_mask;
    for (size_t slot = 0; slot < loop->kept->len; slot++)
        copy_lanes(machine, frame->ring + (row * frame->slot_count + slot) * frame->ring_width,
                   tl_id_at(loop->kept, slot));
    for (size_t i = 0; i < loop->states->len; i++)
        copy_lanes(machine, frame->variables + i * machine->width, tl_id_at(loop->states, i));
    update(machine, loop->carried, false);
    interpret(machine, frame, TL_SECTION_VARIABLES, TL_SECTION_VARIABLES);
}

static uint64_t interpret_passes(const TlMachine *machine, TlLoopFrame *frame, uint64_t passes) {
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
    enter(machine, frame);
    return compute_pass(machine, frame);
}

double tl_machine_result(const TlMachine *machine, size_t result, size_t lane) {
    return lanes_of(machine, tl_id_at(machine->program->loop.results, result))[lane];
}

/* Follows the value back to the operation that made it of finite arguments. */
bool tl_machine_overflowed(const TlMachine *machine, size_t result, size_t lane) {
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
