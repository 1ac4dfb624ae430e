#include "boards/explore/selection.h"

#include "base/i18n.h"
#include "boards/board.h"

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

TlSelection tl_selection_of(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    size_t horizontal = 0, vertical = 1;
    if (model->state_count == 1) {
        const size_t partner = scalar_partner(model);
        const bool is_delayed = model->quantities[partner].kind == TL_QUANTITY_DELAYED;
        horizontal = is_delayed ? partner : 0;
        vertical = is_delayed ? 0 : partner;
    }
    const size_t wave = tl_view_quantity(experiment, "wave", 0);
    return (TlSelection){
        .wave = wave,
        .horizontal = tl_view_quantity(experiment, "across", horizontal),
        .vertical = tl_view_quantity(experiment, "up", vertical),
        .measured = choose_measured(experiment, wave),
        .transient = tl_view_transient(experiment),
        .joins_peaks = g_strcmp0(tl_view_get(experiment->view, "peaks"), "no") != 0,
    };
}

void tl_selection_list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const TlSelection selection = tl_selection_of(experiment);
    const size_t count = model->quantity_count;
    tl_controls_add_quantity(controls, "wave", _("Waveform"), model, count, selection.wave);
    tl_controls_add_quantity(controls, "across", _("Horizontal"), model, count,
                             selection.horizontal);
    tl_controls_add_quantity(controls, "up", _("Vertical"), model, count, selection.vertical);

    const char *measured =
        selection.measured.count > 1 ? all_states : model->states[selection.measured.first].name;
    TlControl *error = tl_controls_add(controls, TL_CONTROL_CHOICE, "error", _("Error"), measured);
    for (size_t i = 0; i < model->state_count; i++)
        tl_control_add_choice(error, model->quantities[i].name, model->quantities[i].symbol);
    if (model->state_count > 1)
        tl_control_add_choice(error, all_states, _("largest"));

    TlControl *peaks = tl_controls_add(controls, TL_CONTROL_SWITCH, "peaks", _("Peaks"),
                                       selection.joins_peaks ? "yes" : "no");
    peaks->hint = g_strdup(_("Join the peaks of an error that oscillates too densely to be read"));
}
