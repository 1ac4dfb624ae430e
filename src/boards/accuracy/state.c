#include "boards/accuracy/state.h"

#include "base/i18n.h"

size_t tl_view_state(const TlExperiment *experiment) {
    const size_t quantity = tl_view_quantity(experiment, "wave", 0);
    return quantity < experiment->model->state_count ? quantity : 0;
}

void tl_list_state_control(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    if (model->state_count > 1)
        tl_controls_add_quantity(controls, "wave", _("State"), model, model->state_count,
                                 tl_view_state(experiment));
}
