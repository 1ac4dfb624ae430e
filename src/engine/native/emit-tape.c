#include "engine/native/emit.h"

#include "engine/tape.h"

/* Those of TlNativeTape. */
typedef enum {
    REGISTERS,
    TIME,
    STATES,
    PAST,
    RESULTS,
} Argument;

G_STATIC_ASSERT(offsetof(TlPastReader, read) == 0);

static LLVMValueRef argument(const TlEmitter *emitter, Argument which) {
    return tl_llvm.GetParam(emitter->function, which);
}

static LLVMValueRef call_reader(const TlEmitter *emitter, const TlInstruction *instruction) {
    LLVMValueRef arguments[] = {
        argument(emitter, PAST),
        tl_llvm.ConstInt(emitter->int32, (TlNodeId)instruction->value, false),
        tl_emit_integer(emitter, instruction->index),
        tl_emit_register(emitter, instruction->args[0], 0)->number,
    };
    return tl_emit_call(emitter, emitter->real,
                        tl_emit_load(emitter, emitter->int64, argument(emitter, PAST), 0),
                        arguments, G_N_ELEMENTS(arguments));
}

void tl_emit_tape(TlEmitter *emitter) {
    const TlProgram *program = emitter->program;
    LLVMTypeRef address = emitter->address;
    LLVMTypeRef types[] = {address, emitter->real, address, address, address};
    tl_emit_open(emitter, tl_llvm.VoidTypeInContext(emitter->context), types, G_N_ELEMENTS(types));
    for (size_t i = 0; i < program->starts[TL_SECTION_END]; i++) {
        const TlInstruction *instruction = &program->code[i];
        const uint32_t target = instruction->target, test = instruction->args[0];
        if (i < program->starts[TL_SECTION_SETUP + 1] && instruction->op != TL_OP_CONSTANT)
            tl_emit_load_row(emitter, target, argument(emitter, REGISTERS), target);
        else if (instruction->op == TL_OP_TIME)
            tl_emit_register(emitter, target, 0)->number = argument(emitter, TIME);
        else if (instruction->op == TL_OP_STATE)
            tl_emit_load_row(emitter, target, argument(emitter, STATES), instruction->index);
        else if (instruction->op == TL_OP_PAST)
            tl_emit_register(emitter, target, 0)->number = call_reader(emitter, instruction);
        else
            tl_emit_operation(emitter, instruction);
        if (instruction->op == TL_OP_SELECT)
            tl_emit_store_row(emitter, test, argument(emitter, REGISTERS), test);
    }
    for (size_t i = 0; i < program->loop.results->len; i++)
        tl_emit_store_row(emitter, tl_id_at(program->loop.results, i), argument(emitter, RESULTS),
                          i);
    tl_llvm.BuildRetVoid(emitter->builder);
}
