/* Points of the state space as people write and read them. */
#include "analysis/stability/equilibrium.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

enum {
    MOST_NAMED = 3,
};

double *tl_parse_start_point(const TlModel *model, const char *const *assignments, GError **error) {
    g_autofree double *point = g_new(double, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        point[i] = NAN;
    for (; *assignments; assignments++) {
        g_auto(GStrv) sides = g_strsplit(*assignments, "=", 2);
        double value = 0;
        if (g_strv_length(sides) != 2 || !tl_number_parse_typed(sides[1], &value)) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("“%s” is not a starting point. Write a state and a number, as in %s=1."),
                        *assignments, model->states[0].name);
            return NULL;
        }
        const size_t state = tl_model_find_quantity(model, g_strstrip(sides[0]));
        if (state >= model->state_count) {
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("The starting point names “%s”, which is not a state of this model."),
                        sides[0]);
            return NULL;
        }
        point[state] = value;
    }
    return g_steal_pointer(&point);
}

char *tl_equilibrium_describe(const TlModel *model, const double *equilibrium) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(model->state_count, MOST_NAMED); i++)
        g_string_append_printf(text, "%s%s = %s", i > 0 ? ", " : "", model->quantities[i].symbol,
                               tl_number_shown(equilibrium[i], 4).text);
    if (model->state_count > MOST_NAMED)
        g_string_append(text, ", …");
    return g_string_free(text, FALSE);
}
