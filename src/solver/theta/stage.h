#pragma once

#include "solver/theta/scheme.h"

/* Rewrites a model's expressions for one moment of a step, in the graph of a loop. This is where a
 * delayed value is defined. */

/* Where a state-dependent delay vanishes, the method's own error can make it slightly negative. So
 * much of a step ahead therefore counts as the present. */
#define TL_FUTURE_LEEWAY 0.9

typedef struct {
    const TlScheme *scheme;
    TlKernel kernel;
    TlGraph *graph;
    size_t model_size;  /* of the model's graph */
    TlNodeId *fixed;    /* for each node of the model's that uses only parameters, its copy */
    TlNodeId *scratch;  /* as long */
    GArray **histories; /* for each state, the nodes of its history that use t; found when needed */
    size_t checked_size; /* of the graph when the memory was last asked for */
    bool is_too_large;
} TlGraphBuilder;

void tl_builder_init(TlGraphBuilder *builder, const TlScheme *scheme, TlKernel kernel);
void tl_builder_clear(TlGraphBuilder *builder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlGraphBuilder, tl_builder_clear)

/* Whether the graph, if it grew to `factor` times its size, would be too large to run. Once it is,
 * stages are left unfinished. */
bool tl_builder_too_large(TlGraphBuilder *builder, size_t factor);

bool tl_builder_is_late(const TlGraphBuilder *builder);
TlNodeId tl_builder_parameter(const TlGraphBuilder *builder, TlRunParameter parameter);
/* Of the step being taken. */
TlNodeId tl_builder_step_length(const TlGraphBuilder *builder);
/* A constant delay in steps of h: a whole number if it is one but for rounding. */
TlNodeId tl_builder_lag(const TlGraphBuilder *builder, const TlDelay *delay);

typedef enum {
    TL_MOMENT_BEGIN,   /* node n */
    TL_MOMENT_END,     /* node n + 1, as the step that ends there sees it */
    TL_MOMENT_ARRIVAL, /* node n + 1, as the next step will see it */
} TlMoment;

TlNodeId tl_builder_time(const TlGraphBuilder *builder, TlMoment moment);

/* One node for each of the model's, TL_NO_NODE for all but the fixed ones. Free with g_free. */
TlNodeId *tl_stage_new_map(const TlGraphBuilder *builder);

/* Fills in what `roots` need of `map`, with `states` as the present values, and returns the
 * status. Entries that are there already are taken as they are. */
TlNodeId tl_stage_evaluate(TlGraphBuilder *builder, TlMoment moment, const TlNodeId *states,
                           const TlNodeId *roots, size_t root_count, TlNodeId *map);

/* The graver of two statuses. */
TlNodeId tl_status_join(TlGraph *graph, TlNodeId a, TlNodeId b);
