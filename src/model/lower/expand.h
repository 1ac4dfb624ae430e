#pragma once

/* Turns formulas into nodes of a graph, expanding names and functions. Private to src/model. */

#include "model/syntax/source.h"

typedef struct TlExpander TlExpander;

TlExpander *tl_expander_new(TlSource *source, TlGraph *graph);
void tl_expander_free(TlExpander *expander);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlExpander, tl_expander_free)

/* One of a clause's formulas. TL_NO_NODE if it, or one that it needs, has an error. */
TlNodeId tl_expand(TlExpander *expander, uint32_t clause, uint32_t position);

/* A subscript or a bound: one of the source's formulas, in the scope of a clause. False after an
 * error. */
bool tl_expand_index(TlExpander *expander, uint32_t clause, uint32_t formula, int32_t *value);

/* As tl_expand, but noise is an error. */
TlNodeId tl_expand_without_noise(TlExpander *expander, uint32_t clause, uint32_t position);
/* Where that formula stands in the text. */
TlSpan tl_formula_span(const TlSource *source, uint32_t clause, uint32_t position);

/* Those that the formulas so far have held, without their reads. Free with g_free. */
TlIntegral *tl_expander_copy_integrals(const TlExpander *expander, size_t *count);

/* Finds the errors in definitions and functions that nothing has needed. */
void tl_expand_unused(TlExpander *expander);

/* Whether any formula so far has led to this clause. */
bool tl_expander_has_needed(const TlExpander *expander, uint32_t clause);

/* The term that first wrote a past value without the arguments of a function, or TL_NONE. */
uint32_t tl_expander_origin(const TlExpander *expander, TlNodeId past);
