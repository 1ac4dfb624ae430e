#pragma once

#include "solver/theta/scheme.h"

/* Rewrites a model's expressions for one moment of a step, in the graph of a loop. This is where a
 * delayed value is defined. */

typedef struct {
    const TlScheme *scheme;
    TlPart part;
    TlGraph *graph;
    size_t model_size;  /* of the model's graph */
    TlNodeId *fixed;    /* for each node of the model's that uses only parameters, its copy */
    TlNodeId *scratch;  /* as long */
    GArray **histories; /* for each state, the nodes of its history that use t; found when needed */
} TlDraft;

void tl_draft_init(TlDraft *draft, const TlScheme *scheme, TlPart part);
void tl_draft_clear(TlDraft *draft);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlDraft, tl_draft_clear)

/* Whether the graph, if it grew to `factor` times its size, would be too large to run. Once it is,
 * stages are left unfinished. */
bool tl_draft_too_large(const TlDraft *draft, size_t factor);

bool tl_draft_is_late(const TlDraft *draft);
TlNodeId tl_draft_knob(const TlDraft *draft, TlKnob knob);
/* Of the step being taken. */
TlNodeId tl_draft_step_length(const TlDraft *draft);
/* A constant delay in steps of h: a whole number if it is one but for rounding. */
TlNodeId tl_draft_lag(const TlDraft *draft, const TlDelay *delay);

typedef enum {
    TL_MOMENT_BEGIN,   /* node n */
    TL_MOMENT_END,     /* node n + 1, as the step that ends there sees it */
    TL_MOMENT_ARRIVAL, /* node n + 1, as the next step will see it */
} TlMoment;

TlNodeId tl_draft_time(const TlDraft *draft, TlMoment moment);

/* One node for each of the model's, TL_NO_NODE for all but the fixed ones. Free with g_free. */
TlNodeId *tl_stage_new_map(const TlDraft *draft);

/* Fills in what `roots` need of `map`, with `states` as the present values, and returns the
 * concern. Entries that are there already are taken as they are. */
TlNodeId tl_stage_evaluate(TlDraft *draft, TlMoment moment, const TlNodeId *states,
                           const TlNodeId *roots, size_t root_count, TlNodeId *map);

/* The graver of two concerns. */
TlNodeId tl_concern_join(TlGraph *graph, TlNodeId a, TlNodeId b);
