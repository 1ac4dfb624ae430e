#include "fuzz.h"

#include "model/decode.h"
#include "model/diagnostic.h"

#include <math.h>

enum {
    MOST_NODES = 2000,
};

bool tl_fuzz_is_small(const TlModel *model) {
    return tl_graph_size(model->graph) + model->quantity_count <= MOST_NODES;
}

TlExperiment *tl_fuzz_experiment(const uint8_t *data, size_t size, double most_steps) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    g_autoptr(TlConstModel) model = text ? tl_model_parse(text, diagnostics) : NULL;
    if (!model || !tl_fuzz_is_small(model))
        return NULL;
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    experiment->end = fmin(model->end, model->start + most_steps * model->method.step);
    return tl_experiment_check(experiment, NULL) ? g_steal_pointer(&experiment) : NULL;
}

static bool count_down(TlMonitor *self, double fraction_done) {
    g_assert_true(fraction_done >= 0 && fraction_done <= 1);
    return ((TlFuzzMonitor *)self)->reports_left-- > 0;
}

TlFuzzMonitor tl_fuzz_monitor(int reports) {
    return (TlFuzzMonitor){{count_down}, reports};
}

void tl_fuzz_check_message(const char *message) {
    g_assert_true(message && message[0] && g_utf8_validate(message, -1, NULL));
}
