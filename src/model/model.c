#include "model/model.h"

#include "base/reference-count.h"
#include "model/lower/build.h"

#include <string.h>

TlModel *tl_model_new_empty(TlGraph *graph) {
    TlModel *model = g_atomic_rc_box_new0(TlModel);
    model->graph = graph;
    model->end = 10;
    model->seed = 1;
    model->method = tl_method_default();
    model->view = tl_view_new();
    return model;
}

static void copy_kinds(TlModel *model, const TlModel *base) {
    model->integral_count = base->integral_count;
    model->integrals = g_memdup2(base->integrals, base->integral_count * sizeof(TlIntegral));
    for (size_t i = 0; i < model->integral_count; i++) {
        TlIntegral *integral = &model->integrals[i];
        integral->reads = g_memdup2(integral->reads, integral->read_count * sizeof(TlIntegralRead));
    }
    model->event_count = base->event_count;
    model->events = g_memdup2(base->events, base->event_count * sizeof(TlModelEvent));
    for (size_t i = 0; i < model->event_count; i++) {
        TlModelEvent *event = &model->events[i];
        event->label = g_strdup(event->label);
        event->assignments =
            g_memdup2(event->assignments, event->assignment_count * sizeof(TlAssignment));
    }
    model->noise_count = base->noise_count;
    model->noise_term_count = base->noise_term_count;
    model->noise_terms = g_memdup2(base->noise_terms, base->noise_term_count * sizeof(TlNoiseTerm));
}

const TlModel *tl_model_new_variant(const TlModel *base, TlGraph *graph, const TlState *states,
                                    size_t state_count) {
    TlModel *model = tl_model_new_empty(graph);
    model->title = g_strdup(base->title);
    model->about = g_strdup(base->about);
    model->start = base->start;
    model->end = base->end;
    model->seed = base->seed;
    model->method = base->method;
    tl_view_free(model->view);
    model->view = tl_view_copy(base->view);

    model->state_count = state_count;
    model->states = g_memdup2(states, state_count * sizeof(TlState));
    for (size_t i = 0; i < state_count; i++)
        model->states[i].name = g_strdup(states[i].name);
    model->parameter_count = base->parameter_count;
    model->declared_parameter_count = base->declared_parameter_count;
    model->parameters = g_memdup2(base->parameters, base->parameter_count * sizeof(TlParameter));
    for (size_t i = 0; i < model->parameter_count; i++) {
        TlParameter *parameter = &model->parameters[i];
        parameter->name = g_strdup(parameter->name);
        parameter->symbol = g_strdup(parameter->symbol);
        parameter->marks = g_memdup2(parameter->marks, parameter->mark_count * sizeof(double));
    }
    copy_kinds(model, base);
    tl_build_delays(model, NULL, 0);
    tl_build_quantities(model, NULL);
    return model;
}

const TlModel *tl_model_ref(const TlModel *model) {
    return g_atomic_rc_box_acquire((TlModel *)model);
}

static void clear_model(gpointer data) {
    TlModel *model = data;
    tl_reference_count_synchronise(model);
    for (size_t i = 0; i < model->state_count; i++)
        g_free(model->states[i].name);
    for (size_t i = 0; i < model->parameter_count; i++) {
        g_free(model->parameters[i].name);
        g_free(model->parameters[i].symbol);
        g_free(model->parameters[i].marks);
    }
    for (size_t i = 0; i < model->quantity_count; i++) {
        g_free(model->quantities[i].name);
        g_free(model->quantities[i].symbol);
    }
    for (size_t i = 0; i < model->integral_count; i++)
        g_free(model->integrals[i].reads);
    for (size_t i = 0; i < model->event_count; i++) {
        g_free(model->events[i].label);
        g_free(model->events[i].assignments);
    }
    g_free(model->integrals);
    g_free(model->events);
    g_free(model->noise_terms);
    g_free(model->title);
    g_free(model->about);
    g_free(model->states);
    g_free(model->parameters);
    g_free(model->delays);
    g_free(model->quantities);
    tl_graph_free(model->graph);
    tl_view_free(model->view);
    if (model->source)
        tl_source_free(model->source);
}

void tl_model_unref(const TlModel *model) {
    tl_reference_count_synchronise(model);
    g_atomic_rc_box_release_full((TlModel *)model, clear_model);
}

size_t tl_model_find_parameter(const TlModel *model, const char *name) {
    for (size_t i = 0; i < model->parameter_count; i++)
        if (strcmp(model->parameters[i].name, name) == 0)
            return i;
    return TL_NOT_FOUND;
}

/* So that y(t − tau) finds y(t-tau), and x′ finds x'. */
static char *compact(const char *name) {
    GString *plain = g_string_new(name);
    g_string_replace(plain, " ", "", 0);
    g_string_replace(plain, "−", "-", 0);
    g_string_replace(plain, "′", "'", 0);
    g_string_replace(plain, "″", "''", 0);
    return g_string_free(plain, FALSE);
}

size_t tl_model_find_quantity(const TlModel *model, const char *name) {
    g_autofree char *wanted = compact(name);
    for (size_t i = 0; i < model->quantity_count; i++)
        if (strcmp(model->quantities[i].name, name) == 0 ||
            strcmp(model->quantities[i].name, wanted) == 0)
            return i;
    return TL_NOT_FOUND;
}

bool tl_model_has_exact(const TlModel *model) {
    for (size_t i = 0; i < model->state_count; i++)
        if (model->states[i].exact == TL_NO_NODE)
            return false;
    return true;
}

GArray *tl_model_dynamics(const TlModel *model) {
    GArray *roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < model->state_count; i++)
        g_array_append_val(roots, model->states[i].rate);
    for (size_t i = 0; i < model->noise_term_count; i++)
        g_array_append_val(roots, model->noise_terms[i].factor);
    for (size_t i = 0; i < model->event_count; i++) {
        const TlModelEvent *event = &model->events[i];
        if (event->trigger != TL_TRIGGER_TIME) {
            g_array_append_val(roots, event->condition);
            g_array_append_val(roots, event->guard);
        }
        for (size_t j = 0; j < event->assignment_count; j++)
            g_array_append_val(roots, event->assignments[j].value);
    }
    return roots;
}

bool *tl_model_reachable(const TlModel *model, const TlNodeId *roots, size_t root_count) {
    bool *reached = g_new0(bool, tl_graph_size(model->graph) + 1);
    for (size_t i = 0; i < root_count; i++)
        reached[roots[i]] = true;
    /* An integrand may come after its integral, but holds no other: two sweeps find all. */
    for (int sweep = 0; sweep <= (model->integral_count > 0); sweep++) {
        for (TlNodeId id = (TlNodeId)tl_graph_size(model->graph); id-- > 0;) {
            if (!reached[id])
                continue;
            const TlNode node = tl_graph_node(model->graph, id);
            for (size_t i = 0; i < tl_op_arity(node.op); i++)
                reached[node.args[i]] = true;
            if (node.op == TL_OP_INTEGRAL) {
                const TlIntegral *integral = &model->integrals[node.index];
                reached[integral->integrand] = true;
                reached[integral->lower] = reached[integral->upper] = true;
            }
        }
    }
    return reached;
}
