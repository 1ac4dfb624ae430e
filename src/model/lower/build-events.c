/* Events: their triggers, and what they assign. */

#include "base/i18n.h"
#include "model/lower/build.h"

#include <math.h>

void tl_find_assigned_parameters(TlSource *source) {
    source->equation_count = source->state_count;
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        const uint32_t declared =
            clause->kind == TL_CLAUSE_ASSIGNMENT ? tl_source_find_target(source, clause) : TL_NONE;
        TlClause *target = declared == TL_NONE ? NULL : tl_source_clause(source, declared);
        if (target && (target->kind == TL_CLAUSE_PARAMETER || target->is_adjustable) &&
            target->state == TL_NONE)
            target->state = source->state_count++;
    }
}

TlNodeId tl_before_events(TlModel *model, TlNodeId root) {
    TlGraph *graph = model->graph;
    g_autoptr(GArray) nodes = tl_nodes_using(graph, root, TL_USES_STATE);
    g_autofree TlNodeId *images = g_new(TlNodeId, nodes->len > 0 ? root + 1 : 0);
    TlNodeId image = root;
    for (guint i = 0; i < nodes->len; i++) {
        const TlNodeId id = g_array_index(nodes, TlNodeId, i);
        TlNode node = tl_graph_node(graph, id);
        for (size_t j = 0; j < tl_op_arity(node.op); j++)
            if (tl_graph_node(graph, node.args[j]).uses & TL_USES_STATE)
                node.args[j] = images[node.args[j]];
        const bool is_parameter =
            node.op == TL_OP_STATE && node.index >= model->source->equation_count;
        image = images[id] =
            is_parameter ? model->states[node.index].initial : tl_graph_add(graph, node);
    }
    return image;
}

/* a < b gives b − a; `and` the lesser guard, `or` the greater, and `not` the negative. Nesting
 * through definitions has no bound, so this is a loop. TL_NO_NODE if it is no such condition. */
static TlNodeId guard_of(TlGraph *graph, TlNodeId condition) {
    g_autoptr(GHashTable) guards = g_hash_table_new(NULL, NULL); /* node -> guard + 1 */
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_array_append_val(pending, condition);
    TlNodeId guard = TL_NO_NODE;
    while (pending->len > 0) {
        const guint top = pending->len - 1;
        const TlNodeId id = g_array_index(pending, TlNodeId, top);
        TlNode node = tl_graph_node(graph, id);
        if (node.op == TL_OP_LESS || node.op == TL_OP_LESS_EQUAL) {
            node = (TlNode){.op = TL_OP_SUBTRACT, .args = {node.args[1], node.args[0]}};
        } else if (node.op == TL_OP_AND || node.op == TL_OP_OR || node.op == TL_OP_NOT) {
            for (size_t i = 0; i < tl_op_arity(node.op); i++) {
                const TlNodeId operand = node.args[i];
                node.args[i] =
                    GPOINTER_TO_UINT(g_hash_table_lookup(guards, GUINT_TO_POINTER(operand))) - 1;
                if (node.args[i] == TL_NO_NODE)
                    g_array_append_val(pending, operand);
            }
            if (pending->len > top + 1)
                continue;
            node.op = node.op == TL_OP_AND  ? TL_OP_MIN
                      : node.op == TL_OP_OR ? TL_OP_MAX
                                            : TL_OP_NEGATE;
        } else if (id != condition && (node.op == TL_OP_EQUAL || node.op == TL_OP_NOT_EQUAL ||
                                       node.op == TL_OP_CONSTANT)) {
            /* As in `x > 1 and mode == 0`. It has no edge to approach, and so masks the other. */
            node =
                (TlNode){.op = TL_OP_SELECT,
                         .args = {id, tl_graph_constant(graph, 1), tl_graph_constant(graph, -1)}};
        } else {
            return TL_NO_NODE;
        }
        guard = tl_graph_add(graph, node);
        g_hash_table_insert(guards, GUINT_TO_POINTER(id), GUINT_TO_POINTER(guard + 1));
        g_array_set_size(pending, top);
    }
    return guard;
}

static void build_condition(TlModel *model, TlExpander *expander, uint32_t clause,
                            TlModelEvent *event) {
    event->condition = tl_expand_without_noise(expander, clause, 0);
    if (event->condition == TL_NO_NODE)
        return;
    const TlNode test = tl_graph_node(model->graph, event->condition);
    event->trigger = test.op == TL_OP_EQUAL ? TL_TRIGGER_CROSSING : TL_TRIGGER_RISING;
    event->guard = test.op == TL_OP_EQUAL
                       ? tl_graph_binary(model->graph, TL_OP_SUBTRACT, test.args[0], test.args[1])
                       : guard_of(model->graph, event->condition);
    const TlSpan place = tl_formula_span(model->source, clause, 0);
    if (test.uses <= TL_USES_PARAMETER)
        tl_source_error(model->source, place,
                        _("This never changes during a run, so the event would never fire. Compare "
                          "a state or t."));
    else if (event->guard == TL_NO_NODE)
        tl_source_error(model->source, place,
                        _("“when” needs a comparison with <, >, <=, >= or ==, such as x < 0. Join "
                          "several with “and” or “or”."));
}

static TlNodeId build_time(TlModel *model, TlExpander *expander, uint32_t clause,
                           uint32_t position) {
    TlSource *source = model->source;
    const TlNodeId id = tl_expand(expander, clause, position);
    if (id == TL_NO_NODE)
        return id;
    const TlNode node = tl_graph_node(model->graph, id);
    const TlSpan place = tl_formula_span(source, clause, position);
    if (node.uses > TL_USES_PARAMETER)
        tl_source_error(source, place,
                        _("A set time may use only parameters that no event changes. For a time "
                          "that moves, write “when t > …”."));
    else if (node.op == TL_OP_CONSTANT && !isfinite(node.value))
        tl_source_error(source, place, _("This is not a finite number."));
    else if (node.op == TL_OP_CONSTANT && node.value <= 0 &&
             tl_source_clause(source, clause)->kind == TL_CLAUSE_EVERY)
        tl_source_error(source, place, _("The time between events must be greater than 0."));
    return id;
}

static void build_assignment(TlModel *model, TlExpander *expander, uint32_t index,
                             GArray *assignments) {
    TlSource *source = model->source;
    const TlClause *clause = tl_source_clause(source, index);
    const TlSpan name = clause->name;
    const uint32_t declared = tl_source_find_target(source, clause);
    const TlClause *target = declared == TL_NONE ? NULL : tl_source_clause(source, declared);
    g_autofree char *shown = tl_clause_name(source, clause, clause->order);
    if (!target || target->state == TL_NONE || clause->order >= MAX(target->order, 1)) {
        tl_source_error(
            source, name,
            clause->order > 0
                ? _("An event cannot set %1$s, since the equation itself gives it.")
                : _("An event can change only a state or a parameter, and “%1$s” is neither. "
                    "Declare it as “param %1$s = 0”."),
            shown);
        return;
    }
    const uint32_t state = target->state + clause->order;
    for (guint i = 0; i < assignments->len; i++)
        if (g_array_index(assignments, TlAssignment, i).state == state) {
            tl_source_error(source, name, _("This event sets “%s” twice. Keep one of the two."),
                            shown);
            return;
        }
    const TlAssignment assignment = {state, tl_expand_without_noise(expander, index, 0)};
    g_array_append_val(assignments, assignment);
}

/* The clauses from `first` on that belong to its trigger. `at` gives an event for each time. */
static void build_statement(TlModel *model, TlExpander *expander, uint32_t first, GArray *events) {
    TlSource *source = model->source;
    const TlClause *head = tl_source_clause(source, first);
    TlModelEvent event = {.trigger = TL_TRIGGER_TIME};
    event.condition = event.guard = event.first = event.period = event.last = TL_NO_NODE;
    if (head->kind == TL_CLAUSE_WHEN)
        build_condition(model, expander, first, &event);
    else if (head->kind == TL_CLAUSE_EVERY)
        event.period = build_time(model, expander, first, 0);

    g_autoptr(GArray) assignments = g_array_new(FALSE, FALSE, sizeof(TlAssignment));
    for (uint32_t i = first + 1; i < source->clauses->len; i++) {
        const TlClauseKind kind = tl_source_clause(source, i)->kind;
        if (kind == TL_CLAUSE_FROM)
            event.first = build_time(model, expander, i, 0);
        else if (kind == TL_CLAUSE_TO)
            event.last = build_time(model, expander, i, 0);
        else if (kind == TL_CLAUSE_ASSIGNMENT)
            build_assignment(model, expander, i, assignments);
        else if (kind == TL_CLAUSE_STOP)
            event.stops = true;
        else
            break;
    }
    event.assignment_count = assignments->len;
    for (uint32_t i = 0; i < head->formula_count; i++) {
        if (head->kind == TL_CLAUSE_AT)
            event.first = build_time(model, expander, first, i);
        event.label = g_strdup(tl_source_excerpt(source, head->name).text);
        event.assignments = g_memdup2(assignments->data, assignments->len * sizeof(TlAssignment));
        g_array_append_val(events, event);
    }
}

void tl_build_events(TlModel *model, TlExpander *expander) {
    TlSource *source = model->source;
    GArray *events = g_array_new(FALSE, FALSE, sizeof(TlModelEvent));
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind >= TL_CLAUSE_WHEN && clause->kind <= TL_CLAUSE_EVERY) {
            build_statement(model, expander, i, events);
        } else if (clause->kind != TL_CLAUSE_EQUATION && clause->state != TL_NONE) {
            const TlNodeId start = tl_graph_parameter(model->graph, clause->index);
            model->states[clause->state] = (TlState){.name = tl_clause_name(source, clause, 0),
                                                     .rate = tl_graph_constant(model->graph, 0),
                                                     .history = start,
                                                     .initial = start,
                                                     .exact = TL_NO_NODE};
        }
    }
    model->event_count = events->len;
    model->events = (TlModelEvent *)g_array_free(events, FALSE);
}
