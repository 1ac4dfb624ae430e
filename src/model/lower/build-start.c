/* Histories, start values and exact solutions, and the parameters start.x. */

#include "base/i18n.h"
#include "base/number.h"
#include "expr/derivative.h"
#include "model/decode.h"
#include "model/lower/build.h"

#include <math.h>
#include <string.h>

enum {
    KIND_COUNT = TL_CLAUSE_EXACT - TL_CLAUSE_HISTORY + 1,
};

/* What is said of one element outweighs a `for`, and that outweighs what is said of them all. */
typedef enum {
    RANK_NONE,
    RANK_FAMILY,
    RANK_LOOP,
    RANK_OWN,
} ClauseRank;

typedef struct {
    ClauseRank rank;
    uint32_t clause;
} Giver;

typedef struct {
    uint32_t order; /* of the derivative that the state is */
    Giver givers[KIND_COUNT];
} Start;

typedef struct {
    TlModel *model;
    TlExpander *expander;
    Start *starts; /* by state */
} Builder;

static TlNodeId *slot_of(TlState *state, TlClauseKind kind) {
    return kind == TL_CLAUSE_HISTORY   ? &state->history
           : kind == TL_CLAUSE_INITIAL ? &state->initial
                                       : &state->exact;
}

/* The time in x(0) or in `for t <= 0`. */
static void check_start_time(const Builder *builder, uint32_t index, uint32_t position) {
    TlSource *source = builder->model->source;
    const TlClause *clause = tl_source_clause(source, index);
    const TlNodeId id = tl_expand(builder->expander, index, position);
    if (id == TL_NO_NODE)
        return;
    const TlNode time = tl_graph_node(builder->model->graph, id);
    if (time.op == TL_OP_CONSTANT && time.value == builder->model->start)
        return;
    const TlSpan place =
        tl_source_span(source, tl_source_formula(source, clause, position)->tokens);
    const TlNumberText start = tl_number_exact(builder->model->start);
    g_autofree char *name = tl_clause_name(source, clause, clause->order);
    if (clause->kind == TL_CLAUSE_INITIAL)
        tl_source_error(source, place,
                        _("The run starts at t = %s, not at this time. Write “initial %s = …” for "
                          "the start value."),
                        start.text, name);
    else
        tl_source_error(source, place,
                        _("A history ends and an equation begins at the start, t = %s. For a "
                          "formula in pieces, write if(t < …, a, b)."),
                        start.text);
}

static TlNodeId expand_known_value(const Builder *builder, uint32_t index) {
    TlModel *model = builder->model;
    TlSource *source = model->source;
    const TlSpan place = tl_source_span(source, tl_source_clause(source, index)->value);
    TlNodeId id = tl_expand_without_noise(builder->expander, index, 0);
    if (id == TL_NO_NODE)
        return tl_graph_constant(model->graph, 0); /* so that it is not reported as missing too */
    id = tl_before_events(model, id);
    const TlNode value = tl_graph_node(model->graph, id);
    if (value.uses & TL_USES_INTEGRAL)
        tl_source_error(source, place,
                        _("A history, start value or exact solution cannot hold an integral."));
    else if (value.uses & (TL_USES_STATE | TL_USES_PAST))
        tl_source_error(source, place,
                        _("A history, start value or exact solution may use t and parameters, but "
                          "no state."));
    else if (value.op == TL_OP_CONSTANT && !isfinite(value.value))
        tl_source_error(source, place, _("This is not a finite number."));
    return id;
}

static bool give(const Builder *builder, Giver giver, const TlClause *equation, TlNodeId value) {
    TlSource *source = builder->model->source;
    const TlClause *clause = tl_source_clause(source, giver.clause);
    if (clause->order >= equation->order) {
        g_autofree char *name = tl_clause_name(source, equation, clause->order);
        return tl_source_error(source, clause->name,
                               _("The equation itself gives %s, so it takes no start value."),
                               name);
    }
    const uint32_t state = equation->state + clause->order;
    Giver *earlier = &builder->starts[state].givers[clause->kind - TL_CLAUSE_HISTORY];
    if (earlier->rank == giver.rank)
        return tl_source_error(source, clause->name,
                               _("This is given twice for “%s”. Keep one of the two."),
                               builder->model->states[state].name);
    if (earlier->rank < giver.rank) {
        *earlier = giver;
        *slot_of(&builder->model->states[state], clause->kind) = value;
    }
    return true;
}

static void build_known_value(const Builder *builder, uint32_t index) {
    TlSource *source = builder->model->source;
    const TlClause *clause = tl_source_clause(source, index);
    const uint32_t declared = tl_source_find_target(source, clause);
    if (declared == TL_NONE || !tl_clause_is_state(tl_source_clause(source, declared))) {
        g_autofree char *name = tl_clause_name(source, clause, 0);
        tl_source_error(source, clause->name, _("“%s” is not a state: it has no equation %s' = …."),
                        name, name);
        return;
    }
    const TlClause *target = tl_source_clause(source, declared);
    const TlNodeId value = expand_known_value(builder, index);
    if (clause->formula_count == 2)
        check_start_time(builder, index, 1);
    if (target->kind == TL_CLAUSE_EQUATION) {
        give(builder, (Giver){clause->scope.loop_count > 0 ? RANK_LOOP : RANK_OWN, index}, target,
             value);
        return;
    }
    while (target->next_element != TL_NONE) {
        target = tl_source_clause(source, target->next_element);
        if (target->kind == TL_CLAUSE_EQUATION &&
            !give(builder, (Giver){RANK_FAMILY, index}, target, value))
            return;
    }
}

/* In MATLAB the right-hand side is usually a variable dxdt. */
static void report_no_equation(TlSource *source) {
    tl_source_error(source, (TlSpan){0, 0},
                    _("The model has no equation. Add one, such as x' = -x(t - 1)."));
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        g_autofree char *name = tl_source_copy(source, clause->name);
        const int length = (int)strlen(name) - 3;
        if (clause->kind != TL_CLAUSE_DEFINITION || length < 1 || name[0] != 'd' ||
            !g_str_has_suffix(name, "dt"))
            continue;
        g_autofree char *derivative = g_strdup_printf("d%.*s/dt", length, name + 1);
        tl_source_offer_edit(source, clause->name, derivative, true);
        return;
    }
}

static void check_complete(const TlModel *model) {
    TlSource *source = model->source;
    if (model->state_count == 0)
        report_no_equation(source);
    for (uint32_t i = 0, missing = 0, reported = TL_NONE; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind != TL_CLAUSE_EQUATION || clause->name.start == reported ||
            model->states[clause->state].history != TL_NO_NODE ||
            model->states[clause->state].initial != TL_NO_NODE)
            continue;
        reported = clause->name.start;
        tl_source_error(
            source, clause->name,
            _("“%1$s” has no start value. Add “history %1$s = 1” or “initial %1$s = 1”."),
            model->states[clause->state].name);
        /* With all parameters 1, equal states and the value 1 are too often an equilibrium. */
        g_autofree char *name = tl_source_copy(source, clause->name);
        g_autofree char *line = g_strdup_printf("history %s = 0.%u", name, 5 - missing++ % 5);
        tl_source_offer_line(source, line, true);
    }
}

/* A number that several states share is saved in a new line for the one whose slider has moved. */
static void add_start_parameter(const Builder *builder, size_t index) {
    TlModel *model = builder->model;
    const Giver *givers = builder->starts[index].givers;
    const bool is_history = givers[TL_CLAUSE_INITIAL - TL_CLAUSE_HISTORY].rank == RANK_NONE &&
                            givers[0].rank != RANK_NONE;
    const TlClauseKind kind = is_history ? TL_CLAUSE_HISTORY : TL_CLAUSE_INITIAL;
    const Giver giver = givers[kind - TL_CLAUSE_HISTORY];
    TlState *state = &model->states[index];
    const TlNode value = tl_graph_node(model->graph, state->initial);
    if (value.op != TL_OP_CONSTANT)
        return;
    state->initial = tl_add_start_parameter(
        model, giver.rank == RANK_OWN ? tl_source_clause(model->source, giver.clause) : NULL, kind,
        state->name, value.value);
    if (is_history)
        state->history = state->initial;
}

/* A start value that stands alone is the history too, and a constant one even if it names t. */
static void complete_histories(const Builder *builder) {
    TlModel *model = builder->model;
    TlGraph *graph = model->graph;
    g_autofree TlNodeId *roots = g_new(TlNodeId, model->state_count);
    size_t root_count = 0;
    for (size_t i = 0; i < model->state_count; i++)
        if (model->states[i].history == TL_NO_NODE && builder->starts[i].order == 0)
            roots[root_count++] = model->states[i].initial;
    const size_t size = tl_graph_size(graph);
    g_autofree bool *needed = tl_graph_reachable(graph, roots, root_count);
    g_autofree TlNodeId *at_start = g_new0(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++) {
        if (!needed[id])
            continue;
        TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = at_start[node.args[i]];
        at_start[id] = node.op == TL_OP_TIME ? tl_graph_constant(graph, model->start)
                                             : tl_graph_add(graph, node);
    }
    for (size_t i = 0; i < model->state_count; i++) {
        TlState *state = &model->states[i];
        if (state->history == TL_NO_NODE && builder->starts[i].order == 0)
            state->history = state->initial = at_start[state->initial];
    }
}

/* What is not given for x′ is the derivative of what x has. */
static void derive_missing(const Builder *builder, uint32_t order, TlClauseKind kind) {
    TlModel *model = builder->model;
    g_autofree TlNodeId *roots = g_new(TlNodeId, model->state_count);
    g_autofree size_t *states = g_new(size_t, model->state_count);
    size_t count = 0;
    for (size_t i = 1; i < model->state_count; i++) {
        roots[count] = *slot_of(&model->states[i - 1], kind);
        states[count] = i;
        count += builder->starts[i].order == order && roots[count] != TL_NO_NODE &&
                 *slot_of(&model->states[i], kind) == TL_NO_NODE;
    }
    if (count == 0)
        return;
    const TlSeed seed = {tl_graph_time(model->graph), tl_graph_constant(model->graph, 1)};
    g_autofree TlNodeId *derivatives = g_new(TlNodeId, count);
    tl_derive(model->graph, roots, count, &seed, 1, derivatives);
    for (size_t i = 0; i < count; i++)
        *slot_of(&model->states[states[i]], kind) = derivatives[i];
}

static void complete_order(const Builder *builder, uint32_t order) {
    TlModel *model = builder->model;
    if (order > 0) {
        derive_missing(builder, order, TL_CLAUSE_HISTORY);
        derive_missing(builder, order, TL_CLAUSE_EXACT);
    }
    for (size_t i = 0; i < model->source->equation_count; i++) {
        if (builder->starts[i].order != order)
            continue;
        if (model->states[i].initial == TL_NO_NODE)
            model->states[i].initial = model->states[i].history;
        add_start_parameter(builder, i);
    }
    if (order == 0)
        complete_histories(builder);
}

void tl_build_start(TlModel *model, TlExpander *expander) {
    TlSource *source = model->source;
    g_autofree Start *starts = g_new0(Start, model->state_count + 1);
    const Builder builder = {model, expander, starts};
    const TlClause *highest = NULL;
    for (uint32_t i = 0; i < source->clauses->len && !tl_source_has_too_many_errors(source); i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind >= TL_CLAUSE_HISTORY && clause->kind <= TL_CLAUSE_EXACT)
            build_known_value(&builder, i);
        else if (clause->kind == TL_CLAUSE_START_AGAIN)
            check_start_time(&builder, i, 0);
        if (clause->kind != TL_CLAUSE_EQUATION)
            continue;
        for (uint32_t order = 0; order < clause->order; order++)
            starts[clause->state + order].order = order;
        highest = highest && highest->order >= clause->order ? highest : clause;
    }
    if (!tl_source_has_too_many_errors(source))
        check_complete(model);
    /* Each derivative may be longer than the last by a factor. */
    const size_t most_nodes = MIN(10 * tl_graph_size(model->graph) + TL_MAX_OPERATIONS / 10,
                                  2 * (size_t)TL_MAX_OPERATIONS);
    for (uint32_t order = 0; highest && order < highest->order && source->error_count == 0;
         order++) {
        if (order > 0 && tl_graph_size(model->graph) > most_nodes)
            tl_source_error(source, highest->name,
                            _("The derivatives of the history are too long. Give them with "
                              "“history”."));
        else
            complete_order(&builder, order);
    }
}
