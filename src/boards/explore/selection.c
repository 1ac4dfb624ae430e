#include "boards/explore/selection.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "boards/explore/band.h"
#include "boards/explore/field.h"
#include "boards/explore/space-time.h"
#include "boards/explore/starts.h"
#include "boards/free.h"
#include "boards/list.h"
#include "model/data/data.h"
#include "solver/cost.h"

#include <string.h>

enum {
    MOST_DEFAULT_WAVES = 6,
    MOST_TICKED_QUANTITIES = 60,
    MOST_LISTED_STATES = 200,
};

/* No state can have this name. */
static const char all_states[] = "all-states";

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
    if (g_strcmp0(tl_view_get(experiment->view, "error"), all_states) == 0)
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

static char *embedding_name(const TlModel *model) {
    return double_lag(model->quantities[scalar_partner(model)].name, "(t-", "*");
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
        g_autofree char *name = embedding_name(model);
        if (differ_in_spelling_only(named, name)) {
            traced->embedded_delay = embedding_delay(model);
            depth = scalar_partner(model);
        }
    }
    traced->axis_count = depth == TL_NOT_FOUND ? 2 : 3;
    traced->axes[2] = depth == TL_NOT_FOUND ? 0 : depth;
}

char *tl_traced_axis_symbol(const TlTraced *traced, const TlModel *model, size_t axis) {
    const char *symbol = model->quantities[traced->axes[axis]].symbol;
    return axis == 2 && traced->embedded_delay != TL_NOT_FOUND ? double_lag(symbol, "(t − ", "")
                                                               : g_strdup(symbol);
}

/* The reference and the implicit method cost tens of runs, which only a large model lets one feel.
 */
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
        .spares_errors = has_costly_errors(experiment) &&
                         !tl_view_get_switch(experiment->view, "all-errors", false),
    };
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

static void add_wave_control(const TlExperiment *experiment, const TlTraced *traced,
                             GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const char *names[TL_MAX_WAVES + 1] = {0};
    for (size_t i = 0; i < traced->wave_count; i++)
        names[i] = model->quantities[traced->waves[i]].name;
    g_autofree char *value = tl_list_text(names);
    TlControl *control =
        tl_controls_add(controls, TL_CONTROL_QUANTITIES, "wave", _("Waveform"), value);
    for (size_t i = 0; model->quantity_count <= MOST_TICKED_QUANTITIES && i < model->quantity_count;
         i++)
        tl_control_add_choice(control, model->quantities[i].name, model->quantities[i].symbol);
    if (control->choice_values->len == 0)
        control->hint = g_strdup(_("quantities"));
    g_auto(GStrv) wanted = tl_list_items(tl_view_get(experiment->view, "wave"));
    if (g_strv_length(wanted) > TL_MAX_WAVES)
        control->fault =
            g_strdup_printf(_("The waveform shows at most %d quantities."), TL_MAX_WAVES);
}

static void add_depth_control(const TlExperiment *experiment, const TlTraced *traced,
                              GPtrArray *controls) {
    const TlModel *model = experiment->model;
    TlControl *control = tl_controls_add_quantity(controls, "depth", _("Depth"), model,
                                                  model->quantity_count, traced->axes[2]);
    control->hint = g_strdup(control->kind == TL_CONTROL_CHOICE
                                 ? _("A third axis, which turns when it is dragged")
                                 : _("none"));
    control->rescales = "phase";
    if (traced->axis_count < 3)
        g_clear_pointer(&control->value, g_free);
    if (control->kind != TL_CONTROL_CHOICE)
        return;
    /* Choosing the empty value takes the key away. */
    control->value = control->value ? control->value : g_strdup("");
    g_ptr_array_insert(control->choice_values, 0, g_strdup(""));
    g_ptr_array_insert(control->choice_labels, 0, g_strdup("–"));
    if (embedding_delay(model) != TL_NOT_FOUND) {
        const char *typed = tl_view_get(experiment->view, "depth");
        const bool is_chosen = traced->embedded_delay != TL_NOT_FOUND;
        char *name = is_chosen ? g_strdup(typed) : embedding_name(model);
        g_ptr_array_insert(control->choice_values, 1, name);
        g_ptr_array_insert(
            control->choice_labels, 1,
            double_lag(model->quantities[scalar_partner(model)].symbol, "(t − ", ""));
        if (is_chosen) {
            g_free(control->value);
            control->value = g_strdup(name);
        }
    } else if (model->quantity_count < 3) {
        control->place = TL_PLACE_NONE;
    }
}

static void add_error_control(const TlModel *model, TlMeasured measured, GPtrArray *controls) {
    const char *value = measured.count > 1 ? all_states : model->states[measured.first].name;
    const bool is_listed = model->state_count <= MOST_LISTED_STATES;
    TlControl *control = tl_controls_add(
        controls, is_listed ? TL_CONTROL_CHOICE : TL_CONTROL_QUANTITY, "error", _("Error"), value);
    control->place = TL_PLACE_MENU;
    for (size_t i = 0; is_listed && i < model->state_count; i++)
        tl_control_add_choice(control, model->quantities[i].name, model->quantities[i].symbol);
    if (model->state_count > 1)
        tl_control_add_choice(control, all_states, _("largest"));
}

static void add_switches(const TlExperiment *experiment, const TlSelection *selection,
                         GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const struct {
        const char *key, *label, *hint;
        bool is_on;
        TlControlPlace place;
    } switches[] = {
        {"all-errors", _("All errors"),
         _("Compute the reference and the other methods too, however long they take"),
         !selection->spares_errors, has_costly_errors(experiment) ? TL_PLACE_BAR : TL_PLACE_NONE},
        {"log", _("Logarithmic waveform"), NULL, selection->is_log, TL_PLACE_MENU},
        {"history", _("History"), _("Draw the history before the start"), selection->shows_history,
         model->delay_count > 0 ? TL_PLACE_MENU : TL_PLACE_NONE},
        {"equilibria", _("Equilibria"), _("Mark them in the portrait, filled when stable"),
         selection->shows_equilibria, TL_PLACE_MENU},
        {"field", _("Nullclines and directions"), NULL, selection->shows_field,
         tl_has_field(experiment, &selection->traced) ? TL_PLACE_MENU : TL_PLACE_NONE},
        {"peaks", _("Error envelope"),
         _("Draw the envelope of an error that oscillates too densely to be read"),
         selection->shows_envelope, TL_PLACE_MENU},
        {"signed", _("Signed error"), _("The computed minus the true solution, on a linear axis"),
         selection->is_signed, TL_PLACE_MENU},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
        TlControl *control = tl_controls_add(controls, TL_CONTROL_SWITCH, switches[i].key,
                                             switches[i].label, switches[i].is_on ? "yes" : "no");
        control->hint = g_strdup(switches[i].hint);
        control->place = switches[i].place;
        control->rescales = g_str_equal(control->key, "log")      ? "waveform"
                            : g_str_equal(control->key, "signed") ? "error"
                                                                  : NULL;
    }
}

static TlControl *add_key(GPtrArray *controls, TlControlKind kind, const char *key) {
    TlControl *control = tl_controls_add(controls, kind, key, key, NULL);
    control->place = TL_PLACE_NONE;
    return control;
}

void tl_selection_list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const TlSelection selection = tl_selection_of(experiment);
    const TlTraced *traced = &selection.traced;
    add_wave_control(experiment, traced, controls);
    tl_controls_add_quantity(controls, "across", _("Horizontal"), model, model->quantity_count,
                             traced->axes[0]);
    tl_controls_add_quantity(controls, "up", _("Vertical"), model, model->quantity_count,
                             traced->axes[1]);
    add_depth_control(experiment, traced, controls);
    tl_band_list_controls(experiment, controls);
    add_error_control(model, selection.measured, controls);
    add_switches(experiment, &selection, controls);
    tl_space_list_control(experiment, controls);
    add_key(controls, TL_CONTROL_NUMBER, "turn");
    add_key(controls, TL_CONTROL_NUMBER, "tilt");
    add_key(controls, TL_CONTROL_TEXT, "hide");
    add_key(controls, TL_CONTROL_TEXT, TL_FREE_KEY);
    add_key(controls, TL_CONTROL_TEXT, TL_ORBITS_KEY)->fault = tl_starts_fault(experiment);
}
