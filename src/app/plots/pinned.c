#include "app/plots/pinned.h"

#include "base/i18n.h"
#include "base/number.h"

enum {
    MAX_NAMED_DIFFERENCES = 3,
};

static void add_difference(GPtrArray *parts, const TlExperiment *pinned, TlSetting setting,
                           double current) {
    const double value = tl_setting_get(pinned, setting);
    if (value != current && parts->len < MAX_NAMED_DIFFERENCES)
        g_ptr_array_add(parts, g_strdup_printf("%s = %s", tl_setting_symbol(pinned->model, setting),
                                               tl_number_shown(value, 6).text));
}

static char *pinned_run_label(const TlExperiment *pinned, const TlExperiment *current) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    if (!tl_method_same_formula(&pinned->method, &current->method))
        g_ptr_array_add(parts, tl_method_label(&pinned->method));
    add_difference(parts, pinned, (TlSetting){.kind = TL_SETTING_THETA}, current->method.theta);
    add_difference(parts, pinned, (TlSetting){.kind = TL_SETTING_STEP}, current->method.step);
    /* The text may have been edited since, so the parameters must agree in name too. */
    for (size_t i = 0; i < MIN(pinned->model->parameter_count, current->model->parameter_count);
         i++)
        if (g_str_equal(pinned->model->parameters[i].name, current->model->parameters[i].name))
            add_difference(parts, pinned, (TlSetting){TL_SETTING_PARAMETER, i},
                           current->parameters[i]);
    if (parts->len == 0)
        return g_strdup(_("pinned"));
    g_autofree char *differences = g_strjoinv(", ", (char **)parts->pdata);
    /* Translators: a legend entry; %s is settings such as "θ = 0.5, c = 2.3". */
    return g_strdup_printf(_("pinned: %s"), differences);
}

TlScene *tl_scene_compose(const TlScene *computed, const TlView *view, const TlScene *pinned) {
    const TlBoard *board = computed->board;
    TlScene *scene = tl_scene_new(board, computed->experiment);
    const bool has_pinned_runs = pinned && pinned->board == board;
    tl_i18n_defers = true;
    g_autofree char *label =
        has_pinned_runs ? pinned_run_label(pinned->experiment, computed->experiment) : NULL;
    tl_i18n_defers = false;
    for (size_t i = 0; i < board->slot_count; i++) {
        TlBounds zoom;
        const char *slot = board->slots[i].name;
        tl_view_set_zoom(scene->experiment->view, slot,
                         tl_view_get_zoom(view, slot, &zoom) ? &zoom : NULL);
        TlPlot *plot = computed->plots[i];
        if (plot)
            scene->plots[i] = has_pinned_runs && pinned->plots[i]
                                  ? tl_plot_with_pinned(plot, pinned->plots[i], label)
                                  : tl_plot_ref(plot);
    }
    scene->is_complete = computed->is_complete;
    if (computed->instants && computed->delayed_instants) {
        scene->instants = g_array_ref(computed->instants);
        scene->delayed_instants = g_array_ref(computed->delayed_instants);
    }
    return scene;
}
