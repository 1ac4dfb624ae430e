#include "boards/explore/starts.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/list.h"

/* The state that a quantity is the present or a past value of; else TL_NOT_FOUND. */
static size_t state_behind(const TlModel *model, size_t quantity) {
    if (quantity < model->state_count || quantity == TL_NOT_FOUND)
        return quantity;
    const TlNode node = tl_graph_node(model->graph, model->quantities[quantity].value);
    const bool is_past = model->quantities[quantity].kind == TL_QUANTITY_DELAYED && node.order == 0;
    return is_past ? node.index : TL_NOT_FOUND;
}

/* The quantity that an assignment sets, or TL_NOT_FOUND if it is faulty. */
static size_t read_assignment(const TlModel *model, const char *assignment, double *value) {
    g_autofree char *name = g_strdup(assignment);
    const char *number = tl_split_assignment(name);
    const size_t quantity = tl_model_find_quantity(model, name);
    const bool is_good =
        number && tl_number_parse(number, value) && state_behind(model, quantity) != TL_NOT_FOUND;
    return is_good ? quantity : TL_NOT_FOUND;
}

char *tl_starts_fault(const TlExperiment *experiment) {
    g_auto(GStrv) starts = tl_list_split(tl_view_get(experiment->view, TL_ORBITS_KEY), ';');
    if (g_strv_length(starts) > TL_MAX_ORBITS)
        return g_strdup_printf(_("The portrait shows at most %d further orbits."), TL_MAX_ORBITS);
    for (size_t i = 0; starts[i]; i++) {
        g_auto(GStrv) assignments = tl_list_split(starts[i], ',');
        double value = 0;
        for (size_t j = 0; assignments[j]; j++)
            if (read_assignment(experiment->model, assignments[j], &value) == TL_NOT_FOUND)
                return g_strdup_printf(
                    _("“%s” is not a starting point. Write a state and a number, as in %s=1."),
                    assignments[j], experiment->model->states[0].name);
    }
    return NULL;
}

static bool apply_start(const TlModel *model, const char *start, TlGraph *graph, TlState *states) {
    g_auto(GStrv) assignments = tl_list_split(start, ',');
    for (size_t i = 0; assignments[i]; i++) {
        double value = 0;
        const size_t quantity = read_assignment(model, assignments[i], &value);
        if (quantity == TL_NOT_FOUND)
            return false;
        const size_t index = state_behind(model, quantity);
        const TlState *given = &model->states[index];
        const TlNodeId constant = tl_graph_constant(graph, value);
        if (quantity == index)
            states[index].initial = constant;
        if (quantity != index ||
            (given->initial == given->history && states[index].history == given->history))
            states[index].history = constant;
        states[index].exact = TL_NO_NODE;
    }
    return true;
}

/* Nodes keep their ids in a variant, though quantities do not keep their places. */
static size_t find_by_node(const TlModel *variant, TlNodeId node) {
    for (size_t i = 0; i < variant->quantity_count; i++)
        if (variant->quantities[i].value == node)
            return i;
    return TL_NOT_FOUND;
}

TlExperiment *tl_experiment_from_start(const TlExperiment *experiment, const char *start,
                                       TlTraced *axes) {
    const TlModel *model = experiment->model;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlState *states = g_memdup2(model->states, model->state_count * sizeof *states);
    if (!apply_start(model, start, graph, states))
        return NULL;
    g_autoptr(TlConstModel) variant =
        tl_model_new_variant(model, g_steal_pointer(&graph), states, model->state_count);
    for (size_t i = 0; i < axes->axis_count; i++) {
        axes->axes[i] = find_by_node(variant, model->quantities[axes->axes[i]].value);
        if (axes->axes[i] == TL_NOT_FOUND)
            return NULL;
    }
    for (size_t i = 0; axes->embedded_delay != TL_NOT_FOUND && i < variant->delay_count; i++)
        if (variant->delays[i].value == variant->quantities[axes->axes[2]].value)
            axes->embedded_delay = i;
    return tl_experiment_copy_for(experiment, variant);
}

void tl_plot_offer_starts(TlPlot *plot, const TlModel *model, const TlTraced *traced) {
    char **const names[] = {&plot->start_x, &plot->start_y};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (traced->axis_count > 2 || model->quantities[traced->axes[i]].kind == TL_QUANTITY_OUTPUT)
            return;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (state_behind(model, traced->axes[i]) != TL_NOT_FOUND)
            *names[i] = g_strdup(model->quantities[traced->axes[i]].name);
}

char *tl_starts_with(const TlView *view, const TlPlot *plot, double x, double y) {
    g_auto(GStrv) starts = tl_list_split(tl_view_get(view, TL_ORBITS_KEY), ';');
    const size_t count = g_strv_length(starts);
    GString *text = g_string_new(NULL);
    for (size_t i = count - MIN(count, TL_MAX_ORBITS - 1); i < count; i++)
        g_string_append_printf(text, "%s; ", starts[i]);
    if (plot->start_x)
        g_string_append_printf(text, "%s = %s%s", plot->start_x, tl_number_exact(x).text,
                               plot->start_y ? ", " : "");
    if (plot->start_y)
        g_string_append_printf(text, "%s = %s", plot->start_y, tl_number_exact(y).text);
    return g_string_free(text, FALSE);
}
