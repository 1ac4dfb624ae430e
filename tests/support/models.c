#include "support/support.h"

#include "model/diagnostic.h"
#include "model/gallery.h"

TlExperiment *tl_test_experiment(const char *text) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    if (!model)
        ck_abort_msg("%s", tl_diagnostic_format(tl_diagnostics_first_error(diagnostics), "model"));
    return tl_experiment_new(model);
}

TlExperiment *tl_test_builtin(const char *name) {
    g_autofree char *text = tl_gallery_text(name);
    ck_assert_msg(text != NULL, "no built-in model is named %s", name);
    return tl_test_experiment(text);
}

void tl_test_set(TlExperiment *experiment, const char *setting, double value) {
    TlSetting found;
    ck_assert_msg(tl_setting_find(experiment->model, setting, &found, NULL), "no %s", setting);
    tl_setting_set(experiment, found, value);
}
