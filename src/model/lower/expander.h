#pragma once

/* The stack machine that the files expand*.c share. */

#include "model/lower/expand.h"

/* How an expression is written, which the graph forgets. */
typedef enum {
    TL_WRITTEN_WITH_TIME = 1 << 0,      /* t, if only as in x(t) */
    TL_WRITTEN_WITH_BARE_TIME = 1 << 1, /* t outside the brackets of a state */
    TL_WRITTEN_WITH_ARGUMENT = 1 << 2,  /* or an index: the text alone does not say what it is */
    TL_WRITTEN_LAST_VARIES = 1 << 3,    /* it ends with a name whose value changes in time */
    TL_WRITTEN_AS_RATE = 1 << 4,        /* it is what an equation was solved for */
} TlWritten;

/* node + coefficient·(the highest derivative of the equation being solved) */
typedef struct {
    TlNodeId node;
    unsigned written;
    bool has_derivative;
    TlNodeId coefficient;
} TlExpanded;

typedef enum {
    TL_EXPANSION_UNVISITED,
    TL_EXPANSION_ACTIVE,
    TL_EXPANSION_DONE,
    TL_EXPANSION_FAILED,
} TlExpansionStatus;

typedef struct {
    TlExpansionStatus status;
    bool has_value, has_shifted;
    TlExpanded value;   /* of an equation, a definition or an output */
    TlExpanded shifted; /* its latest value at another time than t, inside a function of t */
    TlNodeId shifted_time;
} TlExpansion;

typedef struct {
    uint32_t clause;
    uint32_t next, root; /* terms */
    uint32_t base;       /* where its arguments start among the operands */
    TlExpanded now;      /* the t of the innermost function of t, else the time itself */
    uint32_t timed_call; /* the term that called that function, or TL_NONE */
    uint32_t equation;   /* the innermost one being solved, or TL_NONE */
    unsigned subscripts; /* how those of its caller are written */
} TlCallFrame;

/* A sum that is being added up. */
typedef struct {
    uint32_t range; /* its term */
    int32_t index, last;
    TlExpanded total;
} TlRunningSum;

struct TlExpander {
    TlSource *source;
    TlGraph *graph;
    TlExpansion *expansions; /* by clause */
    GArray *frames, *operands, *sums, *integrals;
    GHashTable *origins;     /* past node -> term + 1 */
    GHashTable *closed_sums; /* the term of a range -> TlExpanded */
    size_t operation_count;
};

static inline TlCallFrame *tl_expander_frame(const TlExpander *expander) {
    return &g_array_index(expander->frames, TlCallFrame, expander->frames->len - 1);
}

/* 0 is the top of the stack. */
static inline TlExpanded tl_expander_peek(const TlExpander *expander, uint32_t depth) {
    return g_array_index(expander->operands, TlExpanded, expander->operands->len - 1 - depth);
}

static inline TlExpanded tl_expander_pop(TlExpander *expander) {
    const TlExpanded operand = tl_expander_peek(expander, 0);
    expander->operands->len--;
    return operand;
}

/* Returns true, as does all that follows unless it has reported an error. */
static inline bool tl_expander_push(TlExpander *expander, TlExpanded operand) {
    g_array_append_val(expander->operands, operand);
    return true;
}

static inline bool tl_expander_push_node(TlExpander *expander, TlNodeId node, unsigned written) {
    return tl_expander_push(expander, (TlExpanded){.node = node, .written = written});
}

static inline bool tl_expander_is_shifted(const TlExpander *expander, TlExpanded time) {
    return tl_graph_node(expander->graph, time.node).op != TL_OP_TIME;
}

/* Starts on one of the source's formulas. `frame` needs no terms yet. */
bool tl_expander_enter(TlExpander *expander, TlCallFrame frame, uint32_t formula);
/* Counts towards the limit. */
bool tl_expander_count(TlExpander *expander, double operations);

/* Each takes the operands of a term from the stack, and leaves its value or a new frame. */
bool tl_expand_name(TlExpander *expander, uint32_t term);
bool tl_expand_operation(TlExpander *expander, uint32_t term);
bool tl_expand_equation(TlExpander *expander);
bool tl_expand_derivative(TlExpander *expander, uint32_t term);
bool tl_expand_range(TlExpander *expander, uint32_t term);
bool tl_expand_sum(TlExpander *expander, uint32_t term);

/* Leaves what the name `term` stands for, once that is known. */
bool tl_expander_push_named(TlExpander *expander, uint32_t term, TlExpanded value);
/* The value of an index. */
bool tl_expander_whole_number(TlExpander *expander, TlExpanded operand, TlSpan place,
                              int32_t *value);
bool tl_refuse_noise(TlSource *source, TlSpan place);
bool tl_refuse_nonlinear(const TlExpander *expander, TlSpan place);
