/* Runs a program's instructions in order on an array of registers, for one lane or many. */
#include "engine/interpreter.h"

#include <string.h>

static double read_ring(const TlInputs *inputs, size_t slot, double back, size_t lane) {
    return tl_ring_row(inputs->frame, back)[slot * inputs->frame->ring_width + lane];
}

/* The commonest operations are spelt out, which saves a call for each. */
static inline double one_value(const TlInstruction *instruction, const TlInputs *inputs,
                               const double *registers) {
    const double a = registers[instruction->args[0]], b = registers[instruction->args[1]];
    if (instruction->op == TL_OP_MULTIPLY)
        return a * b;
    if (instruction->op == TL_OP_ADD)
        return a + b;
    if (instruction->op == TL_OP_SUBTRACT)
        return a - b;
    switch (instruction->op) {
    case TL_OP_CONSTANT:
        return instruction->value;
    case TL_OP_TIME:
        return inputs->time;
    case TL_OP_PARAMETER:
        return inputs->frame->parameters[instruction->index];
    case TL_OP_STATE:
        return inputs->variables[instruction->index];
    case TL_OP_PAST:
        if (inputs->past)
            return inputs->past->read(inputs->past, (TlNodeId)instruction->value,
                                      instruction->index, a);
        return read_ring(inputs, instruction->index, a, 0);
    default:
        return tl_op_apply(instruction->op, a, b, registers[instruction->args[2]]);
    }
}

static void run_on_lanes(const TlInstruction *instruction, const TlInputs *inputs, size_t width,
                         double *registers) {
    double *results = registers + instruction->target * width;
    const double *a = registers + instruction->args[0] * width;
    switch (instruction->op) {
    case TL_OP_CONSTANT:
    case TL_OP_TIME:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = instruction->op == TL_OP_TIME ? inputs->time : instruction->value;
        break;
    case TL_OP_PARAMETER:
        memcpy(results, inputs->frame->parameters + instruction->index * width,
               width * sizeof(double));
        break;
    case TL_OP_STATE:
        memcpy(results, inputs->variables + instruction->index * width, width * sizeof(double));
        break;
    case TL_OP_PAST:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = read_ring(inputs, instruction->index, a[lane], lane);
        break;
    default:
        tl_op_apply_many(instruction->op, width, a, registers + instruction->args[1] * width,
                         registers + instruction->args[2] * width, results);
    }
}

void tl_interpret_scalars(const TlInstruction *code, size_t count, const TlInputs *inputs,
                          double *registers) {
    for (size_t i = 0; i < count; i++)
        registers[code[i].target] = one_value(&code[i], inputs, registers);
}

void tl_interpret(const TlProgram *program, TlSection first, TlSection last, const TlInputs *inputs,
                  size_t width, double *registers) {
    const size_t start = program->starts[first], end = program->starts[last + 1];
    if (width == 1)
        tl_interpret_scalars(program->code + start, end - start, inputs, registers);
    else
        for (size_t i = start; i < end; i++)
            run_on_lanes(&program->code[i], inputs, width, registers);
}
