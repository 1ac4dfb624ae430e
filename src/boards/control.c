#include "boards/control.h"

#include "boards/list.h"

enum {
    MOST_LISTED_QUANTITIES = 200,
};

static void free_control(gpointer data) {
    TlControl *control = data;
    g_free(control->key);
    g_free(control->label);
    g_free(control->value);
    g_free(control->hint);
    g_free(control->fault);
    g_ptr_array_unref(control->choice_values);
    g_ptr_array_unref(control->choice_labels);
    g_free(control);
}

GPtrArray *tl_controls_new(void) {
    return g_ptr_array_new_with_free_func(free_control);
}

TlControl *tl_controls_add(GPtrArray *controls, TlControlKind kind, const char *key,
                           const char *label, const char *value) {
    TlControl *control = g_new(TlControl, 1);
    *control = (TlControl){
        .kind = kind,
        .key = g_strdup(key),
        .label = g_strdup(label),
        .value = g_strdup(value),
        .choice_values = g_ptr_array_new_with_free_func(g_free),
        .choice_labels = g_ptr_array_new_with_free_func(g_free),
    };
    g_ptr_array_add(controls, control);
    return control;
}

void tl_control_add_choice(TlControl *control, const char *value, const char *label) {
    g_ptr_array_add(control->choice_values, g_strdup(value));
    g_ptr_array_add(control->choice_labels, g_strdup(label));
}

TlControl *tl_controls_add_quantity(GPtrArray *controls, const char *key, const char *label,
                                    const TlModel *model, size_t count, size_t chosen) {
    const bool is_listed = count <= MOST_LISTED_QUANTITIES;
    TlControl *control =
        tl_controls_add(controls, is_listed ? TL_CONTROL_CHOICE : TL_CONTROL_QUANTITY, key, label,
                        model->quantities[chosen].name);
    for (size_t i = 0; is_listed && i < count; i++)
        tl_control_add_choice(control, model->quantities[i].name, model->quantities[i].symbol);
    return control;
}

size_t tl_view_quantity(const TlExperiment *experiment, const char *key, size_t fallback) {
    g_auto(GStrv) names = tl_list_items(tl_view_get(experiment->view, key));
    const size_t found =
        names[0] ? tl_model_find_quantity(experiment->model, names[0]) : TL_NOT_FOUND;
    return found == TL_NOT_FOUND ? fallback : found;
}
