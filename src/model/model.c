#include "model/model.h"

#include "model/lower/build.h"

#include <string.h>

TlModel *tl_model_new_empty(TlGraph *graph) {
    TlModel *model = g_atomic_rc_box_new0(TlModel);
    model->graph = graph;
    model->end = 10;
    model->method = tl_method_default();
    model->view = tl_view_new();
    return model;
}

const TlModel *tl_model_new_variant(const TlModel *base, TlGraph *graph, const TlState *states,
                                    size_t state_count) {
    TlModel *model = tl_model_new_empty(graph);
    model->title = g_strdup(base->title);
    model->about = g_strdup(base->about);
    model->start = base->start;
    model->end = base->end;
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
    tl_build_delays(model, NULL, 0);
    tl_build_quantities(model, NULL);
    return model;
}

const TlModel *tl_model_ref(const TlModel *model) {
    return g_atomic_rc_box_acquire((TlModel *)model);
}

static void clear_model(gpointer data) {
    TlModel *model = data;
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
