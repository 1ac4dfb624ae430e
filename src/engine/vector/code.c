/* Writes a packed program as vector instructions. */
#include "engine/vector/code.h"

#include "base/memory.h"
#include "engine/vector/allocator.h"
#include "expr/elementary.h"

enum {
    /* An operand in pieces at least so long on average is copied piece by piece, not gathered. */
    LEAST_PIECE = 24,
    BYTES_TO_WRITE_A_VALUE = 64,
};

/* Rough nanoseconds, on which only the choice among the backends rests. */
static const double DISPATCH = 6, VECTOR_OPERATION = 0.1, VECTOR_CALL = 1.5, GATHERED = 0.5;
static const double INTERPRETED = 2.5, COMPILED = 0.45, SCALAR_CALL = 8;

typedef struct {
    TlAllocator allocator;
    const TlPacking *packing;
    TlVectorCode *vector;
    size_t routine;
    bool follows_its_operand; /* the pack is the only user of the one before it */
    double time;              /* the estimate */
} CodeWriter;

static void emit(CodeWriter *writer, TlVectorInstruction instruction) {
    const bool gathers =
        instruction.kind == TL_VECTOR_GATHER || instruction.kind == TL_VECTOR_RING_GATHER;
    writer->time += DISPATCH + instruction.count * (tl_is_elementary(instruction.op) ? VECTOR_CALL
                                                    : gathers                        ? GATHERED
                                                              : VECTOR_OPERATION);
    g_array_append_val(writer->vector->code, instruction);
}

static void go_on_to(CodeWriter *writer, size_t routine) {
    while (writer->routine < routine)
        writer->vector->starts[++writer->routine] = writer->vector->code->len;
}

static uint32_t add_indices(const CodeWriter *writer, const uint32_t *indices, uint32_t count) {
    g_array_append_vals(writer->vector->indices, indices, count);
    return writer->vector->indices->len - count;
}

/* How many of the offsets, from the first on, rise by `step`. */
static uint32_t run_length(const uint32_t *offsets, uint32_t count, uint32_t step) {
    uint32_t length = 1;
    while (length < count && offsets[length] == offsets[0] + step * length)
        length++;
    return length;
}

static uint32_t piece_length(const uint32_t *offsets, uint32_t count) {
    return run_length(offsets, count, count == 1 || offsets[1] != offsets[0]);
}

/* `move` has its source, target and count. */
static void emit_move(CodeWriter *writer, TlVectorInstruction move, const uint32_t *offsets) {
    const uint32_t count = move.count;
    uint32_t pieces = 0;
    for (uint32_t k = 0; k < count; k += piece_length(offsets + k, count - k))
        pieces++;
    if (pieces > 1 && pieces * LEAST_PIECE > count) {
        move.kind = TL_VECTOR_GATHER;
        move.a = add_indices(writer, offsets, count);
        emit(writer, move);
        return;
    }
    for (uint32_t k = 0; k < count; k += move.count, move.to += move.count) {
        move.count = piece_length(offsets + k, count - k);
        move.a = offsets[k];
        move.kind = offsets[k + move.count - 1] == move.a ? TL_VECTOR_FILL : TL_VECTOR_COPY;
        emit(writer, move);
    }
}

/* The row that holds argument `i` of the members. Sets `*is_borrowed` if it had to be made. */
static uint32_t operand_row(CodeWriter *writer, const uint32_t *members, uint32_t count, size_t i,
                            bool *is_borrowed) {
    uint32_t operands[TL_LONGEST_PACK] = {0};
    for (size_t lane = 0; lane < count; lane++)
        operands[lane] = writer->packing->args[members[lane]][i];
    if (operands[0] < writer->packing->first_value)
        return tl_allocator_import_row(&writer->allocator, operands, count);
    for (size_t lane = 0; lane < count; lane++)
        operands[lane] = writer->allocator.places[operands[lane]];
    if (run_length(operands, count, 1) == count)
        return operands[0];
    const uint32_t row = tl_allocator_borrow_row(&writer->allocator);
    *is_borrowed = true;
    emit_move(writer, (TlVectorInstruction){.count = count, .to = row}, operands);
    return row;
}

static void write_scalars(CodeWriter *writer, const uint32_t *members, uint32_t count) {
    TlVectorCode *vector = writer->vector;
    GArray *code = vector->code;
    if (code->len == vector->starts[writer->routine] ||
        g_array_index(code, TlVectorInstruction, code->len - 1).kind != TL_VECTOR_SCALARS)
        emit(writer, (TlVectorInstruction){.kind = TL_VECTOR_SCALARS, .a = vector->scalars->len});
    g_array_index(code, TlVectorInstruction, code->len - 1).count += count;
    for (size_t lane = 0; lane < count; lane++) {
        TlInstruction scalar = writer->packing->program->code[members[lane]];
        scalar.target = writer->allocator.places[members[lane]];
        for (size_t i = 0; i < tl_op_arity(scalar.op); i++)
            scalar.args[i] =
                tl_allocator_place(&writer->allocator, writer->packing->args[members[lane]][i]);
        writer->time += INTERPRETED + (tl_is_elementary(scalar.op) ? SCALAR_CALL : 0);
        g_array_append_val(vector->scalars, scalar);
    }
}

/* Takes `outer` into the instruction before it, if that computes a row for `outer` alone. */
static bool pair_up(const CodeWriter *writer, TlVectorInstruction outer) {
    GArray *code = writer->vector->code;
    if (code->len == writer->vector->starts[writer->routine] || !writer->follows_its_operand)
        return false;
    TlVectorInstruction *inner = &g_array_index(code, TlVectorInstruction, code->len - 1);
    const bool is_swapped = outer.b == inner->to;
    if (inner->kind != TL_VECTOR_APPLY || !tl_op_can_pair(inner->op, outer.op) ||
        inner->count != outer.count || is_swapped == (outer.a == inner->to))
        return false;
    inner->kind = TL_VECTOR_PAIR;
    inner->pair = (TlOpPair){inner->op, outer.op, is_swapped};
    inner->c = is_swapped ? outer.a : outer.b;
    inner->to = outer.to;
    return true;
}

static void write_vector(CodeWriter *writer, const uint32_t *members, uint32_t count) {
    const TlPacking *packing = writer->packing;
    const TlOp op = packing->program->code[members[0]].op;
    TlVectorInstruction made = {.count = count, .to = writer->allocator.places[members[0]]};
    uint32_t indices[TL_LONGEST_PACK];
    bool has_one_first_argument = true;
    for (size_t lane = 0; lane < count; lane++) {
        indices[lane] = packing->program->code[members[lane]].index;
        has_one_first_argument &= packing->args[members[lane]][0] == packing->args[members[0]][0];
    }
    if (op == TL_OP_STATE || (op == TL_OP_PAST && has_one_first_argument)) {
        made.source = op == TL_OP_STATE ? TL_FROM_VARIABLES : TL_FROM_RING;
        if (op == TL_OP_PAST)
            made.b = tl_allocator_place(&writer->allocator, packing->args[members[0]][0]);
        emit_move(writer, made, indices);
        return;
    }
    uint32_t rows[3] = {0};
    bool is_borrowed[3] = {false};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        rows[i] =
            i < tl_op_arity(op) ? operand_row(writer, members, count, i, &is_borrowed[i]) : rows[0];
    made.kind = op == TL_OP_PAST ? TL_VECTOR_RING_GATHER : TL_VECTOR_APPLY;
    made.op = op;
    made.a = op == TL_OP_PAST ? add_indices(writer, indices, count) : rows[0];
    made.b = rows[1];
    made.c = rows[2];
    if (!pair_up(writer, made))
        emit(writer, made);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        if (is_borrowed[i])
            tl_allocator_return_row(&writer->allocator, rows[i]);
}

static void write_packs(CodeWriter *writer) {
    const TlPacking *packing = writer->packing;
    for (uint32_t index = 0; index < packing->packs->len; index++) {
        const TlPack pack = g_array_index(packing->packs, TlPack, index);
        const uint32_t *members = packing->members + pack.first;
        if (members[0] >= packing->first_variable)
            continue;
        const TlOp op = packing->program->code[members[0]].op;
        const bool has_loop = !tl_op_traits[op].reads || op == TL_OP_STATE ||
                              (op == TL_OP_PAST && !packing->program->is_tape);
        go_on_to(writer, tl_packing_section(packing, members[0]));
        writer->follows_its_operand = index > 0 && writer->allocator.last_use[index - 1] == index;
        tl_allocator_open_pack(&writer->allocator, index);
        (has_loop && pack.count >= TL_SHORTEST_VECTOR ? write_vector
                                                      : write_scalars)(writer, members, pack.count);
        tl_allocator_close_pack(&writer->allocator, index);
    }
}

static uint32_t place_of_register(CodeWriter *writer, uint32_t register_) {
    return writer->vector->places[register_] =
               tl_allocator_place(&writer->allocator, writer->packing->value_of[register_]);
}

/* from[k] goes to place `first` + k, unless it is TL_NO_NODE. */
static void write_moves(CodeWriter *writer, uint32_t first, const uint32_t *from, size_t count) {
    for (uint32_t k = 0; k < count;) {
        uint32_t length = 0;
        while (k + length < count && length < TL_LONGEST_PACK && from[k + length] != TL_NO_NODE)
            length++;
        if (length > 0)
            emit_move(writer, (TlVectorInstruction){.count = length, .to = first + k}, from + k);
        k += MAX(length, 1);
    }
}

static void write_updates(CodeWriter *writer, TlRoutine routine, const GArray *updates) {
    go_on_to(writer, routine);
    uint32_t first = UINT32_MAX, last = 0;
    for (size_t i = 0; i < updates->len; i++) {
        const uint32_t place = place_of_register(writer, tl_update_at(updates, i).variable);
        first = MIN(first, place);
        last = MAX(last, place);
    }
    if (first > last)
        return;
    g_autofree uint32_t *from = g_new(uint32_t, last - first + 1);
    memset(from, 0xff, (last - first + 1) * sizeof *from);
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate update = tl_update_at(updates, i);
        from[writer->vector->places[update.variable] - first] =
            routine == TL_ROUTINE_BEGIN_CARRIED
                ? tl_allocator_place(&writer->allocator, writer->packing->at_entry[i])
                : place_of_register(writer, routine == TL_ROUTINE_BEGIN_ITERATES ? update.first
                                                                                 : update.next);
    }
    write_moves(writer, first, from, last - first + 1);
}

static void write_list(CodeWriter *writer, TlRoutine routine, const GArray *registers) {
    go_on_to(writer, routine);
    g_autofree uint32_t *from = g_new(uint32_t, registers->len);
    for (size_t i = 0; i < registers->len; i++)
        from[i] = place_of_register(writer, tl_id_at(registers, i));
    write_moves(writer, 0, from, registers->len);
}

static void write_routines(CodeWriter *writer) {
    const TlProgram *program = writer->packing->program;
    const TlLoop *loop = &program->loop;
    write_packs(writer);
    write_updates(writer, TL_ROUTINE_BEGIN_CARRIED, loop->carried);
    write_updates(writer, TL_ROUTINE_UPDATE_CARRIED, loop->carried);
    write_updates(writer, TL_ROUTINE_BEGIN_ITERATES, loop->iterates);
    write_updates(writer, TL_ROUTINE_UPDATE_ITERATES, loop->iterates);
    write_list(writer, TL_ROUTINE_WRITE_KEPT, loop->kept);
    write_list(writer, TL_ROUTINE_WRITE_STATES, loop->states);
    write_list(writer, TL_ROUTINE_WRITE_RESULTS, loop->results);
    go_on_to(writer, TL_ROUTINE_END);
    if (loop->again != TL_NO_NODE)
        place_of_register(writer, loop->again);
    if (loop->alarm != TL_NO_NODE)
        place_of_register(writer, loop->alarm);
    for (size_t i = 0; i < program->starts[TL_SECTION_END]; i++) {
        const TlInstruction *instruction = &program->code[i];
        if (instruction->op == TL_OP_SELECT && program->is_tape)
            place_of_register(writer, instruction->args[0]);
        if (instruction->op == TL_OP_PARAMETER)
            writer->vector->parameter_count =
                MAX(writer->vector->parameter_count, (size_t)instruction->index + 1);
    }
}

static double scalar_time(const TlProgram *program, double for_an_operation) {
    double time = 0;
    for (size_t i = program->starts[TL_SECTION_SETUP + 1]; i < program->starts[TL_SECTION_END]; i++)
        time += for_an_operation + (tl_is_elementary(program->code[i].op) ? SCALAR_CALL : 0);
    return time;
}

TlVectorCode *tl_vector_code_new(const TlProgram *program) {
    if (!tl_memory_has_room(program->starts[TL_SECTION_END] * BYTES_TO_WRITE_A_VALUE))
        return NULL;
    TlVectorCode *vector = g_new(TlVectorCode, 1);
    *vector = (TlVectorCode){
        .code = g_array_new(FALSE, FALSE, sizeof(TlVectorInstruction)),
        .scalars = g_array_new(FALSE, FALSE, sizeof(TlInstruction)),
        .indices = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
        .imports = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
        .places = g_new0(uint32_t, program->register_count),
    };
    g_auto(TlPacking) packing;
    tl_packing_init(&packing, program);
    CodeWriter writer = {.packing = &packing, .vector = vector};
    tl_allocator_init(&writer.allocator, &packing, vector);
    write_routines(&writer);
    tl_allocator_clear(&writer.allocator);
    vector->beats_compiler = writer.time < scalar_time(program, COMPILED);
    if (writer.time > 0.9 * scalar_time(program, INTERPRETED))
        g_clear_pointer(&vector, tl_vector_code_free);
    return vector;
}

void tl_vector_code_free(TlVectorCode *vector) {
    g_array_unref(vector->code);
    g_array_unref(vector->scalars);
    g_array_unref(vector->indices);
    g_array_unref(vector->imports);
    g_free(vector->places);
    g_free(vector);
}
