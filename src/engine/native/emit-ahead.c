#include "engine/native/emit-ahead.h"

#include "expr/elementary.h"

enum {
    MOST_FORESEEN = 256, /* as the buffer is on the stack */
    /* For fewer passes, filling all the lanes costs more than it saves. */
    LEAST_LENGTH = 4,
};

static size_t mark_foreseen(const TlProgram *program, const TlEmittedReach *reaches,
                            bool *is_foreseen) {
    g_autofree bool *is_known = g_new0(bool, program->register_count);
    for (size_t i = 0; i < program->starts[TL_SECTION_SETUP + 1]; i++)
        is_known[program->code[i].target] = true;
    size_t count = 0;
    bool has_call = false;
    for (size_t i = program->starts[TL_SECTION_HEAD]; i < program->starts[TL_SECTION_HEAD + 1];
         i++) {
        const TlInstruction *instruction = &program->code[i];
        bool known = instruction->op != TL_OP_PAST || reaches[instruction->args[0]].common;
        for (size_t arg = 0; arg < tl_op_arity(instruction->op); arg++)
            known &= is_known[instruction->args[arg]];
        is_known[instruction->target] = is_foreseen[instruction->target] = known;
        has_call |= known && tl_is_elementary(instruction->op);
        count += known;
    }
    return has_call && count <= MOST_FORESEEN ? count : 0;
}

static LLVMValueRef is_less(const TlEmitter *emitter, LLVMValueRef a, LLVMValueRef b) {
    return tl_llvm.BuildICmp(emitter->builder, LLVMIntULT, a, b, "");
}

static LLVMValueRef smaller(const TlEmitter *emitter, LLVMValueRef a, LLVMValueRef b) {
    return tl_llvm.BuildSelect(emitter->builder, is_less(emitter, a, b), a, b, "");
}

void tl_ahead_init(TlAhead *ahead, const TlEmitter *emitter, const TlEmittedReach *reaches) {
    const TlProgram *program = emitter->program;
    *ahead = (TlAhead){.is_foreseen = g_new0(bool, program->register_count)};
    if (emitter->width == 1)
        ahead->count = mark_foreseen(program, reaches, ahead->is_foreseen);
    if (ahead->count == 0)
        return;
    ahead->buffer = tl_emit_buffer(emitter, ahead->count * TL_MOST_LANES);
    LLVMValueRef one = tl_emit_integer(emitter, 1);
    LLVMValueRef last = tl_emit_integer(emitter, tl_interleaved_width() - 1);
    for (size_t i = program->starts[TL_SECTION_HEAD]; i < program->starts[TL_SECTION_HEAD + 1]; i++)
        if (program->code[i].op == TL_OP_PAST && ahead->is_foreseen[program->code[i].target])
            last = smaller(emitter, last, reaches[program->code[i].args[0]].common);
    LLVMValueRef length = tl_llvm.BuildBinOp(emitter->builder, LLVMAdd, last, one, "");
    ahead->length = tl_llvm.BuildSelect(
        emitter->builder, is_less(emitter, length, tl_emit_integer(emitter, LEAST_LENGTH)), one,
        length, "");
}

void tl_ahead_clear(TlAhead *ahead) {
    g_free(ahead->is_foreseen);
}

/* How many passes ahead each lane of a vector is. Spare lanes repeat the last one that is wanted.
 */
static LLVMValueRef leads_of(const TlAhead *ahead, const TlEmitter *wide, size_t part) {
    LLVMValueRef last =
        tl_llvm.BuildBinOp(wide->builder, LLVMSub, ahead->length, tl_emit_integer(wide, 1), "");
    return smaller(wide, tl_emit_ramp(wide, part * wide->vector_size, 1),
                   tl_emit_narrow_splat(wide, last));
}

static LLVMValueRef foresee_input(const TlEmitter *wide, const TlEmittedRing *ring,
                                  const TlInstruction *instruction, const TlEmittedReach *reaches,
                                  LLVMValueRef leads) {
    LLVMBuilderRef builder = wide->builder;
    if (instruction->op == TL_OP_TIME)
        return tl_llvm.BuildBinOp(builder, LLVMFAdd, tl_emit_pass(wide, ring),
                                  tl_llvm.BuildCast(builder, LLVMSIToFP, leads, wide->vector, ""),
                                  "");
    LLVMValueRef reach = tl_emit_narrow_splat(wide, reaches[instruction->args[0]].common);
    return tl_emit_gather(wide, ring, tl_llvm.BuildBinOp(builder, LLVMSub, reach, leads, ""),
                          tl_emit_ramp(wide, instruction->index, 0));
}

static LLVMValueRef row_of(const TlAhead *ahead, const TlEmitter *emitter, size_t row) {
    return tl_emit_offset(emitter, ahead->buffer, tl_emit_integer(emitter, row * TL_MOST_LANES));
}

void tl_ahead_store(const TlAhead *ahead, const TlEmitter *emitter) {
    for (uint32_t i = 0, row = 0; i < emitter->program->register_count; i++)
        if (ahead->is_foreseen[i])
            tl_emit_store_row(emitter, i, row_of(ahead, emitter, row++), 0);
}

void tl_ahead_fill(const TlAhead *ahead, const TlEmitter *emitter, const TlEmittedRing *ring,
                   const TlEmittedReach *reaches) {
    const TlProgram *program = emitter->program;
    TlEmitter wide = *emitter;
    tl_emit_set_width(&wide, tl_interleaved_width());
    for (size_t i = 0; i < program->starts[TL_SECTION_SETUP + 1]; i++) {
        const uint32_t target = program->code[i].target;
        LLVMValueRef value = tl_emit_splat(&wide, tl_emit_register(emitter, target, 0)->number);
        for (size_t part = 0; part < wide.vector_count; part++)
            tl_emit_register(&wide, target, part)->number = value;
    }
    for (size_t i = program->starts[TL_SECTION_HEAD]; i < program->starts[TL_SECTION_HEAD + 1];
         i++) {
        const TlInstruction *instruction = &program->code[i];
        if (!ahead->is_foreseen[instruction->target])
            continue;
        if (tl_op_arity(instruction->op) > 0 && !tl_op_traits[instruction->op].reads)
            tl_emit_operation(&wide, instruction);
        else
            for (size_t part = 0; part < wide.vector_count; part++)
                tl_emit_register(&wide, instruction->target, part)->number =
                    foresee_input(&wide, ring, instruction, reaches, leads_of(ahead, &wide, part));
    }
    tl_ahead_store(ahead, &wide);
    g_free(wide.registers);
}

void tl_ahead_take(const TlAhead *ahead, const TlEmitter *emitter, LLVMValueRef position) {
    for (uint32_t i = 0, row = 0; i < emitter->program->register_count; i++)
        if (ahead->is_foreseen[i])
            tl_emit_load_row(emitter, i,
                             tl_emit_offset(emitter, row_of(ahead, emitter, row++), position), 0);
}
