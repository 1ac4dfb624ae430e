#include "engine/tape.h"

#include "engine/backend.h"
#include "engine/cache.h"
#include "engine/native/native.h"
#include "engine/registers.h"

enum {
    RUNS_BETWEEN_LOOKS = 512,   /* for native code */
    LOOKS_FOR_VECTOR_CODE = 16, /* in a row, which is enough to have it made */
    SMALL_SHARE = 64,           /* a tape with less than one in so many of its graph's nodes */
};

struct TlTape {
    TlProgram *program;
};

struct TlEvaluator {
    TlRegisters registers;
    const TlNative *native;
    size_t interpreted; /* runs so far */
    double values[];
};

/* A large model has a small tape for each history or event. Were each to go through the whole
 * graph, the time would grow with its square. */
static TlProgram *program_of(const TlGraph *graph, const TlNodeId *results, size_t result_count) {
    g_auto(TlLoop) loop;
    tl_loop_init(&loop);
    g_array_append_vals(loop.results, results, (guint)result_count);
    g_autoptr(GArray) origins = NULL;
    g_autoptr(TlGraph) part = tl_graph_extract(graph, (TlNodeId *)loop.results->data, result_count,
                                               tl_graph_size(graph) / SMALL_SHARE, &origins);
    TlProgram *program = tl_program_new(part ? part : graph, &loop, true);
    for (size_t i = 0; part && i < program->starts[TL_SECTION_END]; i++)
        if (program->code[i].op == TL_OP_PAST)
            program->code[i].value = tl_id_at(origins, (TlNodeId)program->code[i].value);
    return program;
}

TlTape *tl_tape_new(const TlGraph *graph, const TlNodeId *results, size_t result_count) {
    TlProgram *program = program_of(graph, results, result_count);
    TlTape *tape = g_new(TlTape, 1);
    tape->program = program;
    /* Constants have nothing to compile, and would only crowd the cache. */
    if (program->starts[TL_SECTION_END] == program->starts[TL_SECTION_SETUP + 1])
        return tape;
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    tl_checksum_add(checksum, program->starts, sizeof program->starts);
    tl_checksum_add(checksum, program->code,
                    program->starts[TL_SECTION_END] * sizeof(TlInstruction));
    tl_checksum_add(checksum, program->loop.results->data, result_count * sizeof(TlNodeId));
    const TlProgramKey key = tl_program_key(checksum);
    tape->program = tl_cache_share(&key, program);
    return tape;
}

void tl_tape_free(TlTape *tape) {
    tl_program_unref(tape->program);
    g_free(tape);
}

static TlEvaluator *evaluator_of(TlProgram *program, const double *parameters) {
    TlEvaluator *evaluator =
        g_malloc0(sizeof *evaluator + program->register_count * sizeof(double));
    evaluator->registers =
        (TlRegisters){.program = program, .width = 1, .values = evaluator->values};
    const TlLoopFrame frame = {.parameters = parameters};
    tl_interpret(program, TL_SECTION_SETUP, TL_SECTION_SETUP, &(TlInputs){.frame = &frame}, 1,
                 evaluator->values);
    return evaluator;
}

static void look_for_native(TlEvaluator *evaluator, size_t interpreted) {
    evaluator->native = tl_backend_native(evaluator->registers.program, 1, interpreted);
    if (evaluator->native)
        evaluator->registers.vector = NULL;
}

TlEvaluator *tl_evaluator_new(const TlTape *tape, const double *parameters) {
    TlEvaluator *evaluator = evaluator_of(tape->program, parameters);
    tl_registers_vectorise(&evaluator->registers, 0);
    look_for_native(evaluator, 0);
    return evaluator;
}

void tl_evaluator_free(TlEvaluator *evaluator) {
    free(evaluator->registers.memory);
    g_free(evaluator);
}

void tl_evaluator_run(TlEvaluator *evaluator, double time, const double *states, TlPastReader *past,
                      double *results) {
    if (!evaluator->native && ++evaluator->interpreted % RUNS_BETWEEN_LOOKS == 0)
        look_for_native(evaluator, RUNS_BETWEEN_LOOKS);
    if (evaluator->native) {
        evaluator->native->tape(evaluator->values, time, states, past, results);
        return;
    }
    TlRegisters *registers = &evaluator->registers;
    if (evaluator->interpreted % RUNS_BETWEEN_LOOKS < LOOKS_FOR_VECTOR_CODE)
        tl_registers_vectorise(registers, 1);
    const TlInputs inputs = {.time = time, .variables = states, .past = past};
    tl_registers_run(registers, TL_SECTION_VARIABLES, TL_SECTION_HEAD, &inputs);
    const GArray *wanted = registers->program->loop.results;
    if (registers->vector)
        tl_vector_run(registers->vector, TL_ROUTINE_WRITE_RESULTS, &inputs, registers->memory,
                      results);
    else
        for (size_t i = 0; i < wanted->len; i++)
            results[i] = registers->values[tl_id_at(wanted, i)];
}

bool tl_evaluator_needed(const TlEvaluator *evaluator, TlNodeId past_value) {
    const TlProgram *program = evaluator->registers.program;
    g_autofree bool *needed = g_new0(bool, program->register_count);
    for (size_t i = 0; i < program->loop.results->len; i++)
        needed[tl_id_at(program->loop.results, i)] = true;
    for (size_t i = program->starts[TL_SECTION_END]; i-- > 0;) {
        const TlInstruction *instruction = &program->code[i];
        if (!needed[instruction->target])
            continue;
        if (instruction->op == TL_OP_PAST && instruction->value == past_value)
            return true;
        const size_t untaken =
            *tl_registers_at(&evaluator->registers, instruction->args[0]) != 0 ? 2 : 1;
        for (size_t arg = 0; arg < tl_op_arity(instruction->op); arg++)
            needed[instruction->args[arg]] |= instruction->op != TL_OP_SELECT || arg != untaken;
    }
    return false;
}

double tl_evaluate_once(const TlGraph *graph, TlNodeId node, double time,
                        const double *parameters) {
    g_autoptr(TlProgram) program = program_of(graph, &node, 1);
    g_autoptr(TlEvaluator) evaluator = evaluator_of(program, parameters);
    double value = 0;
    tl_evaluator_run(evaluator, time, NULL, NULL, &value);
    return value;
}
