/* A stack machine over the postfix terms. Its calls are frames in an array, so a chain of
 * definitions may be as long as the text allows. */

#include "model/lower/expand.h"

#include "base/i18n.h"
#include "model/decode.h"
#include "model/lower/build.h"
#include "model/syntax/ambiguity.h"

/* How an expression is written, which the graph forgets. */
typedef enum {
    WRITTEN_WITH_TIME = 1 << 0,      /* t, if only as in x(t) */
    WRITTEN_WITH_BARE_TIME = 1 << 1, /* t outside the brackets of a state */
    WRITTEN_WITH_ARGUMENT = 1 << 2,
} Written;

typedef struct {
    TlNodeId node;
    unsigned written;
} Value;

typedef enum {
    UNVISITED,
    ACTIVE,
    DONE,
    FAILED,
} Progress;

typedef struct {
    Progress progress;
    bool has_value;
    Value value; /* of a definition or an output that is done */
    /* Its latest value at another time than t, inside a function of t. */
    bool has_shifted;
    TlNodeId shifted_time;
    Value shifted;
} Expansion;

typedef struct {
    uint32_t clause;
    uint32_t next, root; /* terms */
    uint32_t base;       /* where its arguments start among the values */
    Value now;           /* the t of the innermost function of t, else the time itself */
    uint32_t timed_call; /* the term that called that function, or TL_NONE */
} Frame;

struct TlExpander {
    TlSource *source;
    TlGraph *graph;
    Expansion *expansions; /* by clause */
    GArray *frames, *values, *integrals;
    GHashTable *origins; /* past node -> term + 1 */
    size_t operation_count;
};

TlExpander *tl_expander_new(TlSource *source, TlGraph *graph) {
    TlExpander *expander = g_new(TlExpander, 1);
    *expander = (TlExpander){
        .source = source,
        .graph = graph,
        .expansions = g_new0(Expansion, source->clauses->len),
        .frames = g_array_new(FALSE, FALSE, sizeof(Frame)),
        .values = g_array_new(FALSE, FALSE, sizeof(Value)),
        .integrals = g_array_new(FALSE, FALSE, sizeof(TlIntegral)),
        .origins = g_hash_table_new(NULL, NULL),
    };
    return expander;
}

void tl_expander_free(TlExpander *expander) {
    g_free(expander->expansions);
    g_array_unref(expander->frames);
    g_array_unref(expander->values);
    g_array_unref(expander->integrals);
    g_hash_table_unref(expander->origins);
    g_free(expander);
}

static Frame *frame_at(const TlExpander *expander, uint32_t index) {
    return &g_array_index(expander->frames, Frame, index);
}

static Value value_at(const TlExpander *expander, uint32_t index) {
    return g_array_index(expander->values, Value, index);
}

static bool push(TlExpander *expander, TlNodeId node, unsigned written) {
    const Value value = {node, written};
    g_array_append_val(expander->values, value);
    return true;
}

static Value pop(TlExpander *expander) {
    const Value value = value_at(expander, expander->values->len - 1);
    g_array_set_size(expander->values, expander->values->len - 1);
    return value;
}

static Frame *top_frame(const TlExpander *expander) {
    return frame_at(expander, expander->frames->len - 1);
}

static Value now(const TlExpander *expander) {
    return expander->frames->len > 0 ? top_frame(expander)->now
                                     : (Value){tl_graph_time(expander->graph),
                                               WRITTEN_WITH_TIME | WRITTEN_WITH_BARE_TIME};
}

static bool is_shifted(const TlExpander *expander, Value time) {
    return tl_graph_node(expander->graph, time.node).op != TL_OP_TIME;
}

static bool push_time(TlExpander *expander) {
    const Value time = now(expander);
    return push(expander, time.node, time.written);
}

/* A bare state is that state at the t of the function that it stands in. */
static bool push_state(TlExpander *expander, const TlClause *state) {
    const Frame *frame = top_frame(expander);
    TlSource *source = expander->source;
    if (!(frame->now.written & WRITTEN_WITH_TIME))
        tl_source_warning(source, tl_source_term(source, frame->timed_call)->span,
                          _("This reads “%s” at the time given as the function's t. If that "
                            "argument is no time, give it another name."),
                          tl_source_excerpt(source, state->name).text);
    return push(expander, tl_graph_past(expander->graph, state->state, frame->now.node),
                frame->now.written & WRITTEN_WITH_ARGUMENT);
}

static bool refuse_cycle(TlExpander *expander, uint32_t clause, TlSpan place) {
    enum {
        MAX_SHOWN = 6
    };
    TlSource *source = expander->source;
    uint32_t first = expander->frames->len - 1;
    while (frame_at(expander, first)->clause != clause)
        first--;
    g_autoptr(GString) path = g_string_new(NULL);
    for (uint32_t i = first; i < expander->frames->len && i <= first + MAX_SHOWN; i++) {
        const TlSpan name = tl_source_clause(source, frame_at(expander, i)->clause)->name;
        g_string_append_printf(path, "%s → ",
                               i < first + MAX_SHOWN ? tl_source_excerpt(source, name).text : "…");
    }
    const TlExcerpt name = tl_source_excerpt(source, tl_source_clause(source, clause)->name);
    return tl_source_error(source, place, _("“%s” is defined by itself, in the cycle %s%s."),
                           name.text, path->str, name.text);
}

static bool enter(TlExpander *expander, uint32_t index, uint32_t position,
                  uint32_t argument_count) {
    const TlClause *clause = tl_source_clause(expander->source, index);
    if (position >= clause->formula_count)
        return false;
    const uint32_t root = tl_source_formula(expander->source, clause, position)->root;
    if (root == TL_NONE || expander->expansions[index].progress == FAILED)
        return false;
    const bool is_called = expander->frames->len > 0;
    Frame frame = {index,         tl_source_term(expander->source, root)->first,
                   root,          expander->values->len - argument_count,
                   now(expander), is_called ? top_frame(expander)->timed_call : TL_NONE};
    for (uint32_t i = 0; i < argument_count && is_called; i++) {
        const TlSpan name = tl_source_token(expander->source, clause->arguments.first + 2 * i).span;
        if (!tl_source_is(expander->source, name, "t"))
            continue;
        frame.now = value_at(expander, frame.base + i);
        frame.now.written |= is_shifted(expander, frame.now) ? WRITTEN_WITH_ARGUMENT : 0;
        frame.timed_call = top_frame(expander)->next - 1;
    }
    g_array_append_val(expander->frames, frame);
    expander->expansions[index].progress = ACTIVE;
    return true;
}

static void leave(TlExpander *expander) {
    const Frame frame = *frame_at(expander, expander->frames->len - 1);
    g_array_set_size(expander->frames, expander->frames->len - 1);
    Value result = pop(expander);
    result.written &= ~(unsigned)WRITTEN_WITH_ARGUMENT;
    while (expander->values->len > frame.base)
        result.written |= pop(expander).written & WRITTEN_WITH_ARGUMENT;
    result.written |= now(expander).written & WRITTEN_WITH_ARGUMENT;
    Expansion *expansion = &expander->expansions[frame.clause];
    if (is_shifted(expander, frame.now)) {
        expansion->has_shifted = true;
        expansion->shifted_time = frame.now.node;
        expansion->shifted = result;
    } else {
        expansion->has_value = true;
        expansion->value = result;
    }
    expansion->progress = DONE;
    push(expander, result.node, result.written);
}

static bool refuse_noise(TlSource *source, TlSpan place) {
    return tl_source_error(source, place,
                           _("An equation must be linear in its noise, like x' = -x + sigma*x*w. "
                             "A function of white noise is undefined."));
}

static bool push_past(TlExpander *expander, uint32_t index) {
    TlSource *source = expander->source;
    const TlTerm *term = tl_source_term(source, index);
    const TlClause *state = tl_source_clause(source, term->index);
    const Value time = pop(expander);
    if (!(time.written & WRITTEN_WITH_BARE_TIME) &&
        !tl_check_timeless_past(source, index, time.written & WRITTEN_WITH_TIME))
        return false;
    if (term->order > 0 && !is_shifted(expander, time))
        return tl_refuse_present_rate(source, term->span, state->name);
    if (tl_graph_node(expander->graph, time.node).uses & TL_USES_NOISE)
        return refuse_noise(source, term->span);
    const TlNodeId past =
        tl_graph_past_derivative(expander->graph, state->state, term->order, time.node);
    if (!(time.written & WRITTEN_WITH_ARGUMENT) && tl_expander_origin(expander, past) == TL_NONE)
        g_hash_table_insert(expander->origins, GUINT_TO_POINTER(past), GUINT_TO_POINTER(index + 1));
    return push(expander, past, time.written & ~(unsigned)WRITTEN_WITH_BARE_TIME);
}

static bool push_integral(TlExpander *expander, const TlTerm *term) {
    TlGraph *graph = expander->graph;
    const Value upper = pop(expander), lower = pop(expander), integrand = pop(expander);
    TlIntegral integral = {.integrand = integrand.node, .lower = lower.node, .upper = upper.node};
    if (!tl_add_integral(expander->source, graph, term->span, expander->integrals, &integral))
        return false;
    return push(expander, integral.value,
                (upper.written | lower.written | integrand.written) & WRITTEN_WITH_ARGUMENT);
}

static bool push_named(TlExpander *expander, uint32_t index) {
    const TlTerm *term = tl_source_term(expander->source, index);
    const TlClause *clause = tl_source_clause(expander->source, term->index);
    const Expansion *expansion = &expander->expansions[term->index];
    if (clause->state != TL_NONE)
        return term->kind == TL_TERM_CALL ? push_past(expander, index)
                                          : push_state(expander, clause);
    if (clause->kind == TL_CLAUSE_PARAMETER || clause->is_adjustable)
        return push(expander, tl_graph_parameter(expander->graph, clause->index), 0);
    if (clause->kind == TL_CLAUSE_NOISE)
        return push(
            expander,
            tl_graph_add(expander->graph, (TlNode){.op = TL_OP_NOISE, .index = clause->index}), 0);
    if (expansion->progress == ACTIVE)
        return refuse_cycle(expander, term->index, term->span);
    if (clause->kind != TL_CLAUSE_FUNCTION) {
        const Value time = now(expander);
        if (expansion->has_value && !is_shifted(expander, time))
            return push(expander, expansion->value.node, expansion->value.written);
        if (expansion->has_shifted && expansion->shifted_time == time.node)
            return push(expander, expansion->shifted.node, expansion->shifted.written);
    }
    return enter(expander, term->index, 0, term->operand_count);
}

static bool check_product(TlExpander *expander, uint32_t product) {
    const TlTerm *name = tl_product_looks_like_call(expander->source, product);
    if (!name)
        return true;
    const Expansion *expansion = &expander->expansions[name->index];
    const Value value = expansion->has_value ? expansion->value : expansion->shifted;
    const unsigned uses =
        expansion->progress == DONE ? tl_graph_node(expander->graph, value.node).uses : 0;
    return tl_check_product_like_call(expander->source, product, name,
                                      uses & ~(unsigned)TL_USES_PARAMETER);
}

static bool push_operation(TlExpander *expander, uint32_t index) {
    const TlTerm *term = tl_source_term(expander->source, index);
    Value operands[3] = {0};
    TlNode node = {.op = term->op};
    unsigned written = 0;
    for (uint32_t i = term->operand_count; i-- > 0;) {
        operands[i] = pop(expander);
        node.args[term->is_swapped ? 1 - i : i] = operands[i].node;
        written |= operands[i].written;
    }
    if (term->is_juxtaposed && (operands[1].written & WRITTEN_WITH_BARE_TIME) &&
        !check_product(expander, index))
        return false;
    if (!tl_is_linear_in_noise(expander->graph, &node))
        return refuse_noise(expander->source, term->span);
    /* e^x is exp(x), which is quicker and more accurate than the power of a rounded e. */
    if (term->op == TL_OP_POWER) {
        const TlNode base = tl_graph_node(expander->graph, node.args[0]);
        if (base.op == TL_OP_CONSTANT && base.value == G_E)
            node = (TlNode){.op = TL_OP_EXP, .args = {node.args[1]}};
    }
    return push(expander, tl_graph_add(expander->graph, node), written);
}

static bool count_operations(TlExpander *expander, const TlTerm *term) {
    if (term->operand_count > 0)
        expander->operation_count += MAX(term->operand_count - 1, 1);
    if (expander->operation_count <= TL_MAX_OPERATIONS)
        return true;
    const TlSpan place = tl_source_term(expander->source, frame_at(expander, 0)->next - 1)->span;
    return tl_source_error(expander->source, place,
                           _("With its functions expanded, the model has more than the limit of a "
                             "million operations."));
}

static bool step(TlExpander *expander) {
    Frame *frame = frame_at(expander, expander->frames->len - 1);
    if (frame->next > frame->root) {
        leave(expander);
        return true;
    }
    const uint32_t index = frame->next++;
    const TlTerm *term = tl_source_term(expander->source, index);
    if (!count_operations(expander, term))
        return false;
    switch (term->kind) {
    case TL_TERM_NUMBER:
    case TL_TERM_CONSTANT:
        return push(expander, tl_graph_constant(expander->graph, term->value), 0);
    case TL_TERM_TIME:
        return push_time(expander);
    case TL_TERM_ARGUMENT: {
        const uint32_t first = tl_source_clause(expander->source, frame->clause)->arguments.first;
        const Value argument = value_at(expander, frame->base + (term->index - first) / 2);
        return push(expander, argument.node, argument.written | WRITTEN_WITH_ARGUMENT);
    }
    case TL_TERM_VARIABLE:
        return push(expander, tl_integration_variable(expander->source, expander->graph),
                    WRITTEN_WITH_TIME | WRITTEN_WITH_BARE_TIME | WRITTEN_WITH_ARGUMENT);
    case TL_TERM_INTEGRAL:
        return push_integral(expander, term);
    case TL_TERM_OPERATION:
        return push_operation(expander, index);
    default:
        return push_named(expander, index);
    }
}

TlNodeId tl_expand(TlExpander *expander, uint32_t clause, uint32_t position) {
    const TlClause *declared = tl_source_clause(expander->source, clause);
    if (declared->kind == TL_CLAUSE_OUTPUT && expander->expansions[clause].has_value)
        return expander->expansions[clause].value.node;
    if (expander->operation_count > TL_MAX_OPERATIONS ||
        tl_source_has_too_many_errors(expander->source))
        return TL_NO_NODE;

    /* A function that nobody calls is tried on t, which suits any argument. */
    for (uint32_t i = declared->arguments.first; i < declared->arguments.end; i += 2)
        push_time(expander);
    bool is_sound = enter(expander, clause, position, expander->values->len);
    while (is_sound && expander->frames->len > 0)
        is_sound = step(expander);
    const TlNodeId node = is_sound ? pop(expander).node : TL_NO_NODE;
    for (uint32_t i = 0; i < expander->frames->len; i++)
        expander->expansions[frame_at(expander, i)->clause].progress = FAILED;
    g_array_set_size(expander->frames, 0);
    g_array_set_size(expander->values, 0);
    return node;
}

TlNodeId tl_expand_without_noise(TlExpander *expander, uint32_t clause, uint32_t position) {
    TlSource *source = expander->source;
    const TlNodeId id = tl_expand(expander, clause, position);
    if (id == TL_NO_NODE || !(tl_graph_node(expander->graph, id).uses & TL_USES_NOISE))
        return id;
    const TlFormula *formula =
        tl_source_formula(source, tl_source_clause(source, clause), position);
    tl_source_error(source, tl_source_span(source, formula->tokens),
                    _("Noise can stand only in the equation of a state."));
    return TL_NO_NODE;
}

TlIntegral *tl_expander_copy_integrals(const TlExpander *expander, size_t *count) {
    *count = expander->integrals->len;
    return g_memdup2(expander->integrals->data, *count * sizeof(TlIntegral));
}

void tl_expand_unused(TlExpander *expander) {
    /* Those that nothing names go first, so that a chain is expanded once and not once a link. */
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < expander->source->clauses->len; i++) {
            const TlClause *clause = tl_source_clause(expander->source, i);
            if ((clause->kind == TL_CLAUSE_DEFINITION || clause->kind == TL_CLAUSE_FUNCTION) &&
                expander->expansions[i].progress == UNVISITED && (pass == 1 || !clause->is_used))
                tl_expand(expander, i, 0);
        }
    }
}

bool tl_expander_has_needed(const TlExpander *expander, uint32_t clause) {
    return expander->expansions[clause].progress != UNVISITED;
}

uint32_t tl_expander_origin(const TlExpander *expander, TlNodeId past) {
    return GPOINTER_TO_UINT(g_hash_table_lookup(expander->origins, GUINT_TO_POINTER(past))) - 1;
}
