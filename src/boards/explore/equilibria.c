#include "boards/explore/equilibria.h"

#include "base/i18n.h"
#include "boards/explore/curve.h"
#include "engine/formulas.h"

TlEquilibriumMarks *tl_equilibrium_marks_new(const TlExperiment *experiment, TlMonitor *monitor) {
    TlEquilibriumMarks *marks = g_new0(TlEquilibriumMarks, 1);
    marks->experiment = tl_experiment_copy(experiment);
    marks->states = tl_classify_equilibria(experiment, marks->verdicts, monitor);
    if (!marks->states && !tl_monitor_continue(monitor, 1))
        g_clear_pointer(&marks, tl_equilibrium_marks_free);
    return marks;
}

void tl_equilibrium_marks_free(TlEquilibriumMarks *marks) {
    tl_experiment_free(marks->experiment);
    g_clear_pointer(&marks->states, tl_table_unref);
    g_free(marks);
}

/* At rest the past is the present, and its rates are 0. */
typedef struct {
    TlPastReader reader;
    const TlGraph *graph;
    const double *states;
} Rest;

static double read_at_rest(TlPastReader *self, TlNodeId node, size_t state,
                           double time G_GNUC_UNUSED) {
    const Rest *rest = (const Rest *)self;
    return tl_graph_node(rest->graph, node).order == 0 ? rest->states[state] : 0;
}

static TlLayer *add_layer(TlPlot *plot, TlStability verdict, bool has_depth) {
    const bool is_stable = verdict == TL_STABILITY_STABLE,
               is_unstable = verdict == TL_STABILITY_UNSTABLE;
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_TRUE_SOLUTION,
                                 is_stable     ? _("stable equilibrium")
                                 : is_unstable ? _("unstable equilibrium")
                                               : _("undecided equilibrium"));
    layer->key = g_strdup(is_stable     ? "stable-equilibria"
                          : is_unstable ? "unstable-equilibria"
                                        : "undecided-equilibria");
    layer->marker = is_stable ? TL_MARKER_DOT : is_unstable ? TL_MARKER_RING : TL_MARKER_CROSS;
    layer->weight = is_stable ? 1.6 : 1.2;
    layer->is_backdrop = true;
    layer->z = has_depth ? tl_doubles_new(1) : NULL;
    return layer;
}

void tl_plot_add_equilibria(TlPlot *plot, const TlEquilibriumMarks *marks, const TlTraced *traced) {
    const TlModel *model = marks->experiment->model;
    TlNodeId nodes[3] = {0};
    for (size_t i = 0; i < traced->axis_count; i++) {
        nodes[i] = model->quantities[traced->axes[i]].value;
        /* An output such as sin(t) does not rest with the states. */
        const unsigned uses = tl_graph_node(model->graph, nodes[i]).uses;
        if (model->quantities[traced->axes[i]].kind == TL_QUANTITY_OUTPUT && (uses & TL_USES_TIME))
            return;
    }
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, traced->axis_count, marks->experiment->parameters);
    for (size_t row = 0; marks->states && row < marks->states->row_count; row++) {
        Rest rest = {{read_at_rest}, model->graph, tl_table_row(marks->states, row)};
        double point[3] = {0};
        tl_evaluator_run(formulas.evaluator, marks->experiment->start, rest.states, &rest.reader,
                         point);
        TlLayer *layer = add_layer(plot, marks->verdicts[row], traced->axis_count == 3);
        tl_layer_add_point(layer, point[0], point[1]);
        if (layer->z)
            g_array_append_val(layer->z, point[2]);
    }
}
