#include "boards/explore/selection.h"

#include "base/number.h"
#include "boards/board.h"
#include "boards/explore/space-time.h"
#include "boards/list.h"
#include "model/data/data.h"
#include "solver/cost.h"

#include <string.h>

enum {
    MOST_DEFAULT_WAVES = 6,
};

/* The first past value that the equation of a scalar model reads, else its rate. */
static size_t scalar_partner(const TlModel *model) {
    for (size_t i = 0; i < model->quantity_count; i++) {
        const TlQuantity *quantity = &model->quantities[i];
        for (size_t j = 0; quantity->kind == TL_QUANTITY_DELAYED && j < model->delay_count; j++)
            if (model->delays[j].in_equations && model->delays[j].value == quantity->value)
                return i;
        if (quantity->kind == TL_QUANTITY_RATE)
            return i;
    }
    return 0;
}

static TlMeasured choose_measured(const TlExperiment *experiment, size_t wave) {
    const size_t state_count = experiment->model->state_count;
    const TlMeasured all = {0, state_count};
    if (g_strcmp0(tl_view_get(experiment->view, "error"), TL_ALL_STATES) == 0)
        return all;
    size_t state = tl_view_quantity(experiment, "error", wave);
    if (state >= state_count)
        state = wave;
    return state < state_count ? (TlMeasured){state, 1} : all;
}

static void add_wave(TlTraced *traced, size_t quantity) {
    bool is_new = quantity != TL_NOT_FOUND && traced->wave_count < TL_MAX_WAVES;
    for (size_t i = 0; i < traced->wave_count; i++)
        is_new &= traced->waves[i] != quantity;
    if (is_new)
        traced->waves[traced->wave_count++] = quantity;
}

/* False if the view names none and nothing is measured, so that the default applies. */
static bool choose_waves(const TlExperiment *experiment, TlTraced *traced) {
    const TlModel *model = experiment->model;
    g_auto(GStrv) names = tl_list_items(tl_view_get(experiment->view, "wave"));
    for (size_t i = 0; names[i] && traced->wave_count < TL_MAX_WAVES; i++)
        add_wave(traced, tl_model_find_quantity(model, names[i]));
    for (size_t i = 0; !names[0] && i < tl_model_observation_count(model); i++)
        add_wave(traced, tl_model_observation(model, i)->quantity);
    if (traced->wave_count > 0)
        return true;
    traced->wave_count = model->state_count <= MOST_DEFAULT_WAVES ? model->state_count : 1;
    for (size_t i = 0; i < traced->wave_count; i++)
        traced->waves[i] = i;
    return false;
}

/* The constant delay with which a scalar model embeds, or TL_NOT_FOUND. */
static size_t embedding_delay(const TlModel *model) {
    for (size_t i = 0; model->state_count == 1 && i < model->delay_count; i++)
        if (model->delays[i].value == model->quantities[scalar_partner(model)].value &&
            model->delays[i].kind == TL_DELAY_CONSTANT &&
            tl_graph_node(model->graph, model->delays[i].value).order == 0)
            return i;
    return TL_NOT_FOUND;
}

/* From y(t-tau) to y(t-2*tau), and from y(t − 1) to y(t − 2). */
static char *double_lag(const char *past, const char *minus, const char *times) {
    const char *found = strstr(past, minus);
    if (!found)
        return g_strdup_printf("%s%s2", past, times[0] ? times : "·");
    const int head = (int)((size_t)(found - past) + strlen(minus));
    g_autofree char *lag = g_strndup(past + head, strlen(past + head) - 1);
    double number = 0;
    if (tl_number_parse(lag, &number))
        return g_strdup_printf("%.*s%s)", head, past, tl_number_exact(2 * number).text);
    if (g_regex_match_simple("^[\\pL_][\\w\\pN]*$", lag, 0, 0))
        return g_strdup_printf("%.*s2%s%s)", head, past, times, lag);
    /* In t − a − b, the sum that follows t is doubled. */
    const int time = (int)(found - past) + 2;
    return g_strdup_printf("%.*s+2%s(%s)", time, past, times, past + time + (past[time] == ' '));
}

char *tl_embedding_name(const TlModel *model) {
    return embedding_delay(model) == TL_NOT_FOUND
               ? NULL
               : double_lag(model->quantities[scalar_partner(model)].name, "(t-", "*");
}

char *tl_embedding_symbol(const TlModel *model) {
    return double_lag(model->quantities[scalar_partner(model)].symbol, "(t − ", "");
}

static bool differ_in_spelling_only(const char *one, const char *other) {
    for (;; one++, other++) {
        one += strspn(one, " *");
        other += strspn(other, " *");
        if (*one != *other || !*one)
            return *one == *other;
    }
}

static void choose_axes(const TlExperiment *experiment, TlTraced *traced) {
    const TlModel *model = experiment->model;
    size_t horizontal = 0, vertical = 1;
    if (model->state_count == 1) {
        const size_t partner = scalar_partner(model);
        const bool is_delayed = model->quantities[partner].kind == TL_QUANTITY_DELAYED;
        horizontal = is_delayed ? partner : 0;
        vertical = is_delayed ? 0 : partner;
    }
    traced->axes[0] = tl_view_quantity(experiment, "across", horizontal);
    traced->axes[1] = tl_view_quantity(experiment, "up", vertical);
    traced->embedded_delay = TL_NOT_FOUND;
    size_t depth = tl_view_quantity(experiment, "depth", TL_NOT_FOUND);
    const char *named = tl_view_get(experiment->view, "depth");
    if (named && depth == TL_NOT_FOUND && embedding_delay(model) != TL_NOT_FOUND) {
        g_autofree char *name = tl_embedding_name(model);
        if (differ_in_spelling_only(named, name)) {
            traced->embedded_delay = embedding_delay(model);
            depth = scalar_partner(model);
        }
    }
    traced->axis_count = depth == TL_NOT_FOUND ? 2 : 3;
    traced->axes[2] = depth == TL_NOT_FOUND ? 0 : depth;
}

char *tl_traced_axis_symbol(const TlTraced *traced, const TlModel *model, size_t axis) {
    return axis == 2 && traced->embedded_delay != TL_NOT_FOUND
               ? tl_embedding_symbol(model)
               : g_strdup(model->quantities[traced->axes[axis]].symbol);
}

/* The reference and the implicit method cost tens of runs, which matters only in a large model. */
static bool has_costly_errors(const TlExperiment *experiment) {
    const double quick_run = 3e5;
    const double steps = (experiment->end - experiment->start) / experiment->method.step;
    const double evaluation = tl_evaluation_work(experiment->model);
    return evaluation > TL_LARGE_EVALUATION && steps * evaluation > quick_run;
}

TlSelection tl_selection_of(const TlExperiment *experiment) {
    TlSelection selection = {
        .transient = tl_view_transient(experiment),
        .is_log = tl_view_get_switch(experiment->view, "log", false),
        .shows_history = tl_view_get_switch(experiment->view, "history", true),
        .shows_equilibria = tl_view_get_switch(experiment->view, "equilibria", true),
        .shows_field = tl_view_get_switch(experiment->view, "field", true),
        .shows_envelope = tl_view_get_switch(experiment->view, "peaks", true),
        .is_signed = tl_view_get_switch(experiment->view, "signed", false),
        .has_costly_errors = has_costly_errors(experiment),
    };
    selection.spares_errors =
        selection.has_costly_errors && !tl_view_get_switch(experiment->view, "all-errors", false);
    selection.hides_unlike_waves =
        !choose_waves(experiment, &selection.traced) && !tl_view_get(experiment->view, "hide");
    choose_axes(experiment, &selection.traced);
    selection.traced.space = tl_space_of(experiment);
    selection.measured = choose_measured(experiment, selection.traced.waves[0]);
    return selection;
}

bool tl_traced_same_waves(const TlTraced *a, const TlTraced *b) {
    return a->wave_count == b->wave_count && memcmp(a->waves, b->waves, sizeof a->waves) == 0;
}

bool tl_traced_equal(const TlTraced *a, const TlTraced *b) {
    return tl_traced_same_waves(a, b) && a->axis_count == b->axis_count &&
           memcmp(a->axes, b->axes, sizeof a->axes) == 0 &&
           a->embedded_delay == b->embedded_delay && a->space.row_count == b->space.row_count &&
           memcmp(a->space.rows, b->space.rows, sizeof a->space.rows) == 0;
}
