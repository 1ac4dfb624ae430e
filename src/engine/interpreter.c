#include "engine/interpreter.h"

#include "expr/elementary.h"

#include <string.h>

static double read_ring(const TlInputs *inputs, size_t slot, double back, size_t lane) {
    const TlLoopFrame *frame = inputs->frame;
    const uint64_t passes = back >= 0 && back <= TL_LONGEST_REACH ? (uint32_t)back : 0;
    const uint64_t row = (frame->pass - passes) & frame->ring_mask;
    return frame->ring[(row * frame->slot_count + slot) * frame->ring_width + lane];
}

/* Here and below the commonest operations are spelt out, which saves a call for each. */
static double one_value(const TlInstruction *instruction, const TlInputs *inputs,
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

static void apply_to_lanes(TlOp op, size_t width, const double *a, const double *b, const double *c,
                           double *restrict results) {
    switch (op) {
    case TL_OP_ADD:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = a[lane] + b[lane];
        return;
    case TL_OP_SUBTRACT:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = a[lane] - b[lane];
        return;
    case TL_OP_MULTIPLY:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = a[lane] * b[lane];
        return;
    case TL_OP_DIVIDE:
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = a[lane] / b[lane];
        return;
    default:
        break;
    }
    if (tl_is_elementary(op))
        tl_elementary_many(op, width)(op, width, a, b, results);
    else
        for (size_t lane = 0; lane < width; lane++)
            results[lane] = tl_op_apply(op, a[lane], b[lane], c[lane]);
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
        apply_to_lanes(instruction->op, width, a, registers + instruction->args[1] * width,
                       registers + instruction->args[2] * width, results);
    }
}

void tl_interpret(const TlProgram *program, TlSection first, TlSection last, const TlInputs *inputs,
                  size_t width, double *registers) {
    const TlInstruction *code = program->code;
    const size_t end = program->starts[last + 1];
    if (width == 1)
        for (size_t i = program->starts[first]; i < end; i++)
            registers[code[i].target] = one_value(&code[i], inputs, registers);
    else
        for (size_t i = program->starts[first]; i < end; i++)
            run_on_lanes(&code[i], inputs, width, registers);
}
