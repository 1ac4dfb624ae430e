#include "engine/native-tape.h"

#include "engine/backend.h"
#include "engine/interpreter.h"
#include "engine/native/native.h"

struct TlNativeOnlyTape {
    TlProgram *program;
    const TlNative *native;
    double registers[];
};

/* Takes over the reference. */
static TlNativeOnlyTape *tape_of(TlProgram *program, const double *parameters) {
    TlNativeOnlyTape *tape = g_malloc0(sizeof *tape + program->register_count * sizeof(double));
    tape->program = program;
    const TlLoopFrame frame = {.parameters = parameters};
    tl_interpret(program, TL_SECTION_SETUP, TL_SECTION_SETUP, &(TlInputs){.frame = &frame}, 1,
                 tape->registers);
    return tape;
}

TlNativeOnlyTape *tl_native_tape_find(const TlProgramKey *key, const double *parameters) {
    TlProgram *program = tl_cache_find(key);
    return program ? tape_of(program, parameters) : NULL;
}

TlNativeOnlyTape *tl_native_tape_new(const TlProgramKey *key, const TlGraph *graph,
                                     const GArray *results, const double *parameters) {
    g_auto(TlLoop) loop;
    tl_loop_init(&loop);
    g_array_append_vals(loop.results, results->data, results->len);
    return tape_of(tl_cache_share(key, tl_program_new(graph, &loop, true)), parameters);
}

void tl_native_tape_free(TlNativeOnlyTape *tape) {
    tl_program_unref(tape->program);
    g_free(tape);
}

bool tl_native_tape_is_ready(TlNativeOnlyTape *tape, size_t forgone) {
    tape->native = tl_backend_native(tape->program, 1, forgone);
    return tape->native;
}

void tl_native_tape_run(TlNativeOnlyTape *tape, const double *states, double *results) {
    tape->native->tape(tape->registers, 0, states, NULL, results);
}
