/* What machine.c does with the interpreter, as one native function. */
#include "engine/native/emit-ahead.h"

#include "expr/elementary.h"

G_STATIC_ASSERT(sizeof(double *) == sizeof(double) && sizeof(size_t) == sizeof(double));

typedef struct {
    const TlEmitter *emitter;
    const TlProgram *program;
    LLVMValueRef frame, variables;
    TlEmittedRing ring;
    TlAhead ahead;
    bool *is_fixed;          /* for each register: the setup section writes it */
    TlEmittedReach *reaches; /* for each such register that a past value reads by */
    /* Of TlUpdate: the frame's variables that stay in registers from pass to pass. The others are
     * read from the frame each time. */
    GArray *states;
} LoopWriter;

static LLVMValueRef field(const LoopWriter *writer, LLVMTypeRef type, size_t byte_offset) {
    return tl_emit_load(writer->emitter, type, writer->frame, byte_offset / sizeof(double));
}

static LLVMValueRef add(const LoopWriter *writer, LLVMValueRef a, LLVMValueRef b) {
    return tl_llvm.BuildBinOp(writer->emitter->builder, LLVMAdd, a, b, "");
}

static void write_time(const LoopWriter *writer, uint32_t target) {
    const TlEmitter *emitter = writer->emitter;
    LLVMValueRef time = tl_emit_pass(emitter, &writer->ring);
    for (size_t part = 0; part < emitter->vector_count; part++)
        *tl_emit_register(emitter, target, part) = (TlEmitted){.number = time};
}

static void write_past_value(const LoopWriter *writer, const TlInstruction *instruction) {
    const uint32_t back = instruction->args[0];
    const TlEmittedReach reach = writer->is_fixed[back]
                                     ? writer->reaches[back]
                                     : tl_emit_reach(writer->emitter, instruction);
    tl_emit_ring_read(writer->emitter, &writer->ring, instruction, &reach);
}

static void write_instruction(const LoopWriter *writer, const TlInstruction *instruction) {
    const TlEmitter *emitter = writer->emitter;
    if (instruction->op == TL_OP_PARAMETER)
        tl_emit_load_row(emitter, instruction->target,
                         field(writer, emitter->address, offsetof(TlLoopFrame, parameters)),
                         instruction->index);
    else if (instruction->op == TL_OP_STATE)
        tl_emit_load_row(emitter, instruction->target, writer->variables, instruction->index);
    else if (instruction->op == TL_OP_TIME)
        write_time(writer, instruction->target);
    else if (instruction->op == TL_OP_PAST)
        write_past_value(writer, instruction);
    else
        tl_emit_operation(emitter, instruction);
}

/* A read at a fixed distance has a branch, so it goes first, while there are few registers to keep
 * across it. */
static bool goes_first(const LoopWriter *writer, size_t i) {
    const TlInstruction *instruction = &writer->program->code[i];
    return instruction->op == TL_OP_PAST && writer->is_fixed[instruction->args[0]];
}

/* Instructions i and i + 1 together, if they read the two nodes around a constant delay. */
static bool write_neighbours(const LoopWriter *writer, size_t i) {
    const TlInstruction *pair = &writer->program->code[i];
    if (writer->emitter->width == 1 || !goes_first(writer, i) || !goes_first(writer, i + 1) ||
        pair[0].index != pair[1].index)
        return false;
    for (size_t first = 0; first < 2; first++) {
        const TlInstruction *newer = &pair[first], *older = &pair[1 - first];
        const TlInstruction *back = writer->emitter->definitions[older->args[0]];
        if (back->op == TL_OP_ADD &&
            (back->args[0] == newer->args[0] || back->args[1] == newer->args[0])) {
            tl_emit_ring_read_pair(writer->emitter, &writer->ring, newer, older, writer->reaches);
            return true;
        }
    }
    return false;
}

static bool needs_all_vectors(const TlInstruction *instruction) {
    return instruction->op == TL_OP_PAST || tl_is_elementary(instruction->op);
}

/* One vector after another, which needs a quarter of the registers. The processor overlaps them. */
static void write_by_vector(const LoopWriter *writer, size_t first, size_t end) {
    TlEmitter one = *writer->emitter;
    LoopWriter narrow = *writer;
    narrow.emitter = &one;
    for (one.vector_count = 1; one.first_vector < writer->emitter->vector_count; one.first_vector++)
        for (size_t i = first; i < end; i++)
            if (!goes_first(writer, i))
                write_instruction(&narrow, &writer->program->code[i]);
}

static void write_section(const LoopWriter *writer, TlSection section) {
    const TlInstruction *code = writer->program->code;
    const size_t end = writer->program->starts[section + 1];
    size_t unwritten = writer->program->starts[section];
    for (size_t i = unwritten; i < end; i++) {
        if (section == TL_SECTION_HEAD && i + 1 < end && write_neighbours(writer, i))
            i++;
        else if (goes_first(writer, i))
            write_instruction(writer, &code[i]);
    }
    for (size_t i = unwritten; i < end; i++) {
        if (needs_all_vectors(&code[i]) && !goes_first(writer, i)) {
            write_by_vector(writer, unwritten, i);
            write_instruction(writer, &code[i]);
            unwritten = i + 1;
        }
    }
    write_by_vector(writer, unwritten, end);
}

static void write_part_of_head(const LoopWriter *writer, bool is_foreseen) {
    const TlProgram *program = writer->program;
    for (size_t i = program->starts[TL_SECTION_HEAD]; i < program->starts[TL_SECTION_HEAD + 1]; i++)
        if (writer->ahead.is_foreseen[program->code[i].target] == is_foreseen)
            write_instruction(writer, &program->code[i]);
}

/* `position` is the pass's place in the buffer of what is computed ahead. Returns the next pass's.
 */
static LLVMValueRef write_head(const LoopWriter *writer, LLVMValueRef position) {
    const TlEmitter *emitter = writer->emitter;
    const TlAhead *ahead = &writer->ahead;
    if (ahead->count == 0) {
        write_section(writer, TL_SECTION_HEAD);
        return position;
    }
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef zero = tl_emit_integer(emitter, 0), one = tl_emit_integer(emitter, 1);
    LLVMBasicBlockRef empty = tl_emit_block(emitter), singly = tl_emit_block(emitter);
    LLVMBasicBlockRef together = tl_emit_block(emitter), filled = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(builder, tl_llvm.BuildICmp(builder, LLVMIntEQ, position, zero, ""), empty,
                        filled);
    tl_llvm.PositionBuilderAtEnd(builder, empty);
    tl_llvm.BuildCondBr(builder, tl_llvm.BuildICmp(builder, LLVMIntEQ, ahead->length, one, ""),
                        singly, together);

    tl_llvm.PositionBuilderAtEnd(builder, singly);
    write_part_of_head(writer, true);
    tl_ahead_store(ahead, emitter);
    tl_llvm.BuildBr(builder, filled);

    tl_llvm.PositionBuilderAtEnd(builder, together);
    tl_ahead_fill(ahead, emitter, &writer->ring, writer->reaches);
    tl_llvm.BuildBr(builder, filled);

    tl_llvm.PositionBuilderAtEnd(builder, filled);
    tl_ahead_take(ahead, emitter, position);
    write_part_of_head(writer, false);
    LLVMValueRef next = add(writer, position, one);
    return tl_llvm.BuildSelect(
        builder, tl_llvm.BuildICmp(builder, LLVMIntEQ, next, ahead->length, ""), zero, next, "");
}

/* Many states on many lanes would not fit in the registers. */
static bool keeps_states(const LoopWriter *writer) {
    return writer->emitter->width == 1 ||
           writer->program->loop.states->len <= writer->emitter->vector_size / 2;
}

static void write_entry(const LoopWriter *writer) {
    const TlProgram *program = writer->program;
    write_section(writer, TL_SECTION_SETUP);
    for (size_t i = 0; i < program->starts[TL_SECTION_END]; i++) {
        const TlInstruction *instruction = &program->code[i];
        const uint32_t target = instruction->target, back = instruction->args[0];
        writer->is_fixed[target] = i < program->starts[TL_SECTION_SETUP + 1];
        if (instruction->op == TL_OP_PAST && writer->is_fixed[back] &&
            !writer->reaches[back].common)
            writer->reaches[back] = tl_emit_reach(writer->emitter, instruction);
        if (keeps_states(writer) && instruction->op == TL_OP_STATE &&
            instruction->index < program->loop.states->len) {
            const TlUpdate update = {target, target,
                                     tl_id_at(program->loop.states, instruction->index)};
            g_array_append_val(writer->states, update);
        }
    }
    write_section(writer, TL_SECTION_VARIABLES);
    write_section(writer, TL_SECTION_ENTRY);
}

/* Goes on in a new block that can be jumped back to, and returns the block that it came from. */
static LLVMBasicBlockRef open_cycle(const TlEmitter *emitter, LLVMBasicBlockRef top) {
    LLVMBasicBlockRef before = tl_llvm.GetInsertBlock(emitter->builder);
    tl_llvm.BuildBr(emitter->builder, top);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, top);
    return before;
}

static LLVMValueRef open_value(const TlEmitter *emitter, LLVMValueRef first,
                               LLVMBasicBlockRef before) {
    LLVMValueRef phi = tl_llvm.BuildPhi(emitter->builder, tl_llvm.TypeOf(first), "");
    tl_llvm.AddIncoming(phi, &first, &before, 1);
    return phi;
}

static void close_value(const TlEmitter *emitter, LLVMValueRef phi, LLVMValueRef next) {
    LLVMBasicBlockRef here = tl_llvm.GetInsertBlock(emitter->builder);
    tl_llvm.AddIncoming(phi, &next, &here, 1);
}

static void open_variables(const TlEmitter *emitter, const GArray *updates,
                           LLVMBasicBlockRef before) {
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate update = tl_update_at(updates, i);
        for (size_t part = 0; part < emitter->vector_count; part++) {
            LLVMValueRef first = tl_emit_register(emitter, update.first, part)->number;
            *tl_emit_register(emitter, update.variable, part) =
                (TlEmitted){.number = open_value(emitter, first, before)};
        }
    }
}

static void close_variables(const TlEmitter *emitter, const GArray *updates) {
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate update = tl_update_at(updates, i);
        for (size_t part = 0; part < emitter->vector_count; part++)
            close_value(emitter, tl_emit_register(emitter, update.variable, part)->number,
                        tl_emit_register(emitter, update.next, part)->number);
    }
}

/* Returns the number of iterations. */
static LLVMValueRef write_iteration(const LoopWriter *writer, LLVMValueRef limit) {
    const TlEmitter *emitter = writer->emitter;
    const TlLoop *loop = &writer->program->loop;
    LLVMBasicBlockRef top = tl_emit_block(emitter);
    LLVMBasicBlockRef before = open_cycle(emitter, top);
    LLVMValueRef done = open_value(emitter, tl_emit_integer(emitter, 0), before);
    open_variables(emitter, loop->iterates, before);
    write_section(writer, TL_SECTION_BODY);

    LLVMValueRef count = add(writer, done, tl_emit_integer(emitter, 1));
    LLVMValueRef again = tl_llvm.BuildICmp(emitter->builder, LLVMIntULT, count, limit, "");
    if (loop->again != TL_NO_NODE)
        again = tl_llvm.BuildBinOp(emitter->builder, LLVMAnd, again,
                                   tl_emit_any(emitter, loop->again), "");
    close_value(emitter, done, count);
    close_variables(emitter, loop->iterates);
    LLVMBasicBlockRef after = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(emitter->builder, again, top, after);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, after);
    return count;
}

static void write_commit(const LoopWriter *writer, LLVMValueRef row, LLVMValueRef iterations) {
    const TlEmitter *emitter = writer->emitter;
    const TlLoop *loop = &writer->program->loop;
    LLVMValueRef outputs = field(writer, emitter->address, offsetof(TlLoopFrame, outputs));
    for (size_t i = 0; i < loop->output_count; i++) {
        const size_t place = i * sizeof(TlLoopOutput) / sizeof(double);
        LLVMValueRef values = tl_emit_load(emitter, emitter->address, outputs, place);
        LLVMValueRef stride = tl_emit_load(emitter, emitter->int64, outputs,
                                           place + offsetof(TlLoopOutput, stride) / sizeof(double));
        LLVMValueRef offset = tl_llvm.BuildBinOp(emitter->builder, LLVMMul, row, stride, "");
        tl_emit_store_row(emitter, tl_id_at(loop->results, i),
                          tl_emit_offset(emitter, values, offset), 0);
    }
    LLVMValueRef ring_row = tl_emit_ring_row(
        emitter, &writer->ring, add(writer, writer->ring.pass, tl_emit_integer(emitter, 1)));
    for (size_t slot = 0; slot < loop->kept->len; slot++)
        tl_emit_store_row(emitter, tl_id_at(loop->kept, slot), ring_row, slot);
    for (size_t i = 0; i < loop->states->len; i++)
        tl_emit_store_row(emitter, tl_id_at(loop->states, i), writer->variables, i);
    LLVMValueRef total = field(writer, emitter->int64, offsetof(TlLoopFrame, iterations));
    tl_emit_store(emitter, add(writer, total, iterations), writer->frame,
                  offsetof(TlLoopFrame, iterations) / sizeof(double));
}

/* Returns `count` from the function if `test` holds; else goes on in `otherwise`. */
static void return_if(const TlEmitter *emitter, LLVMValueRef test, LLVMValueRef count,
                      LLVMBasicBlockRef otherwise) {
    LLVMBasicBlockRef leaving = tl_emit_block(emitter);
    tl_llvm.BuildCondBr(emitter->builder, test, leaving, otherwise);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, leaving);
    tl_llvm.BuildRet(emitter->builder, count);
    tl_llvm.PositionBuilderAtEnd(emitter->builder, otherwise);
}

static void write_passes(LoopWriter *writer, LLVMValueRef passes) {
    const TlEmitter *emitter = writer->emitter;
    const TlLoop *loop = &writer->program->loop;
    LLVMValueRef limit = field(writer, emitter->int64, offsetof(TlLoopFrame, iteration_limit));
    LLVMBasicBlockRef top = tl_emit_block(emitter);
    LLVMBasicBlockRef before = open_cycle(emitter, top);
    LLVMValueRef row = open_value(emitter, tl_emit_integer(emitter, 0), before);
    LLVMValueRef position = open_value(emitter, tl_emit_integer(emitter, 0), before);
    /* The carried ones first, since one may begin as a variable of the frame. */
    open_variables(emitter, loop->carried, before);
    open_variables(emitter, writer->states, before);
    if (!keeps_states(writer))
        write_section(writer, TL_SECTION_VARIABLES);
    writer->ring.pass = add(writer, writer->ring.pass, row);
    writer->ring.row = row;

    LLVMValueRef next_position = write_head(writer, position);
    LLVMValueRef iterations = write_iteration(writer, limit);
    write_section(writer, TL_SECTION_TAIL);
    if (loop->alarm != TL_NO_NODE)
        return_if(emitter, tl_emit_any(emitter, loop->alarm), row, tl_emit_block(emitter));
    write_commit(writer, row, iterations);

    LLVMValueRef count = add(writer, row, tl_emit_integer(emitter, 1));
    close_value(emitter, row, count);
    close_value(emitter, position, next_position);
    close_variables(emitter, loop->carried);
    close_variables(emitter, writer->states);
    return_if(emitter, tl_llvm.BuildICmp(emitter->builder, LLVMIntUGE, count, passes, ""), count,
              top);
}

void tl_emit_loop(TlEmitter *emitter) {
    LLVMTypeRef types[] = {emitter->address, emitter->int64};
    tl_emit_open(emitter, emitter->int64, types, G_N_ELEMENTS(types));
    const size_t register_count = emitter->program->register_count;
    g_autofree bool *is_fixed = g_new0(bool, register_count);
    g_autofree TlEmittedReach *reaches = g_new0(TlEmittedReach, register_count);
    g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(TlUpdate));
    LoopWriter writer = {
        .emitter = emitter,
        .program = emitter->program,
        .frame = tl_llvm.GetParam(emitter->function, 0),
        .is_fixed = is_fixed,
        .reaches = reaches,
        .states = states,
    };
    writer.variables = field(&writer, emitter->address, offsetof(TlLoopFrame, variables));
    writer.ring = (TlEmittedRing){
        .values = field(&writer, emitter->address, offsetof(TlLoopFrame, ring)),
        .mask = field(&writer, emitter->int64, offsetof(TlLoopFrame, ring_mask)),
        .row_size =
            tl_llvm.BuildBinOp(emitter->builder, LLVMMul,
                               field(&writer, emitter->int64, offsetof(TlLoopFrame, slot_count)),
                               tl_emit_integer(emitter, emitter->width), ""),
        .pass = field(&writer, emitter->int64, offsetof(TlLoopFrame, pass)),
    };
    write_entry(&writer);
    tl_emit_use_fused_sums(emitter);
    tl_ahead_init(&writer.ahead, emitter, reaches);
    write_passes(&writer, tl_llvm.GetParam(emitter->function, 1));
    tl_ahead_clear(&writer.ahead);
}
