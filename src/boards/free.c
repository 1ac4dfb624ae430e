#include "boards/free.h"

#include "boards/list.h"

GArray *tl_view_free_parameters(const TlExperiment *experiment) {
    GArray *parameters = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_auto(GStrv) names = tl_list_items(tl_view_get(experiment->view, TL_FREE_KEY));
    for (size_t i = 0; *names && i < experiment->model->parameter_count; i++)
        if (g_strv_contains((const char *const *)names, experiment->model->parameters[i].name))
            g_array_append_val(parameters, i);
    return parameters;
}

bool tl_view_is_free(const TlView *view, const char *name) {
    g_auto(GStrv) names = tl_list_items(tl_view_get(view, TL_FREE_KEY));
    return g_strv_contains((const char *const *)names, name);
}

char *tl_view_free_with(const TlView *view, const char *name, bool is_free) {
    g_auto(GStrv) names = tl_list_items(tl_view_get(view, TL_FREE_KEY));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (char **other = names; *other; other++)
        if (!g_str_equal(*other, name))
            g_strv_builder_add(builder, *other);
    if (is_free)
        g_strv_builder_add(builder, name);
    g_auto(GStrv) changed = g_strv_builder_end(builder);
    return *changed ? tl_list_text((const char *const *)changed) : NULL;
}
