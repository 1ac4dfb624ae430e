#pragma once

#include "expr/graph.h"

/* Some expressions of a graph as a straight list of operations. It does not refer to the graph
 * afterwards and never changes, so threads share it. */
typedef struct TlTape TlTape;

TlTape *tl_tape_new(const TlGraph *graph, const TlNodeId *results, size_t result_count);
void tl_tape_free(TlTape *tape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTape, tl_tape_free)

/* Answers TL_OP_PAST. A reader with state embeds this struct as its first member. `node` is the id
 * that the past value has in the graph. It answers TL_OP_INTEGRAL too, whose index is `state`. */
typedef struct TlPastReader TlPastReader;
struct TlPastReader {
    double (*read)(TlPastReader *self, TlNodeId node, size_t state, double time);
};

/* One thread's registers for a tape, which must outlive it. What depends only on the parameters is
 * computed once, here. */
typedef struct TlEvaluator TlEvaluator;

TlEvaluator *tl_evaluator_new(const TlTape *tape, const double *parameters);
void tl_evaluator_free(TlEvaluator *evaluator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEvaluator, tl_evaluator_free)

/* `states` and `past` may be NULL when the tape uses none. Allocates nothing. */
void tl_evaluator_run(TlEvaluator *evaluator, double time, const double *states, TlPastReader *past,
                      double *results);

/* After a run: did a result depend on this past value, or did it stand only in branches of `if`
 * that were not taken? Slow; for deciding whether a read into the future matters. */
bool tl_evaluator_needed(const TlEvaluator *evaluator, TlNodeId past_value);

/* The value of one expression of t and the parameters, such as a constant delay. Slow. */
double tl_evaluate_once(const TlGraph *graph, TlNodeId node, double time, const double *parameters);
