#pragma once

#include "engine/tape.h"

/* A tape together with the one evaluator that runs it. */
typedef struct {
    TlTape *tape;
    TlEvaluator *evaluator;
} TlFormulas;

static inline TlFormulas tl_formulas_of(const TlGraph *graph, const TlNodeId *results, size_t count,
                                        const double *parameters) {
    TlTape *tape = tl_tape_new(graph, results, count);
    return (TlFormulas){tape, tl_evaluator_new(tape, parameters)};
}

static inline void tl_formulas_clear(TlFormulas *formulas) {
    g_clear_pointer(&formulas->evaluator, tl_evaluator_free);
    g_clear_pointer(&formulas->tape, tl_tape_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlFormulas, tl_formulas_clear)
