#include "fuzz.h"

#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/experiment.h"
#include "model/fix.h"
#include "model/syntax/typeset.h"

#include <pango/pango.h>

static void check_typesetting(const TlModel *model) {
    g_auto(GStrv) lines = tl_model_typeset(model);
    for (size_t i = 0; lines[i]; i++)
        g_assert_true(pango_parse_markup(lines[i], -1, 0, NULL, NULL, NULL, NULL));
    g_auto(GStrv) displays = tl_model_typeset_display(model);
    g_assert_cmpuint(g_strv_length(displays), ==, g_strv_length(lines));
    for (size_t i = 0; i < model->quantity_count; i++)
        g_assert_cmpuint(tl_model_find_quantity(model, model->quantities[i].name), ==, i);
}

/* Moves every slider to its far end, and drops, changes and adds keys of the view. */
static void disturb(TlExperiment *experiment, const char *text) {
    const TlModel *model = experiment->model;
    for (TlSettingKind kind = TL_SETTING_PARAMETER; kind <= TL_SETTING_END; kind++) {
        const size_t count = kind == TL_SETTING_PARAMETER ? model->parameter_count : 1;
        for (TlSetting setting = {kind, 0}; setting.parameter < count; setting.parameter++) {
            double low, high;
            tl_setting_range(model, setting, &low, &high);
            g_assert_cmpfloat(low, <=, tl_setting_get(experiment, setting));
            g_assert_cmpfloat(high, >=, tl_setting_get(experiment, setting));
            if (tl_setting_check(model, setting, high, NULL))
                tl_setting_set(experiment, setting, high);
        }
    }
    experiment->method.kind = (experiment->method.kind + 1) % (TL_METHOD_REFERENCE + 1);
    const guint choices = g_str_hash(text);
    for (size_t i = 0; i < tl_view_size(model->view); i++)
        if (choices >> (2 * i % 32) & 1)
            tl_view_set(experiment->view, tl_view_key(model->view, i),
                        choices >> (2 * i % 32) & 2 ? model->about : NULL);
    tl_view_set(experiment->view, "note", model->title);
}

static void check_saving(const TlModel *model, const char *text) {
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    g_autofree char *unchanged = tl_experiment_to_text(experiment);
    g_assert_cmpstr(unchanged, ==, text);

    disturb(experiment, text);
    g_autofree char *saved = tl_experiment_to_text(experiment);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) reopened = tl_model_parse(saved, diagnostics);
    if (!reopened)
        g_error("%s\n%s", tl_diagnostics_first_error(diagnostics)->message, saved);
    g_autoptr(TlExperiment) opened = tl_experiment_new(reopened);
    /* By name: a constant becomes a setting once `time` or `method` no longer uses it. */
    for (size_t i = 0; i < model->parameter_count; i++) {
        const size_t same = tl_model_find_parameter(reopened, model->parameters[i].name);
        g_assert_cmpuint(same, !=, TL_NOT_FOUND);
        g_assert_cmpfloat(opened->parameters[same], ==, experiment->parameters[i]);
    }
    TlExperiment expected = *experiment;
    expected.model = reopened;
    expected.parameters = opened->parameters;
    g_assert_true(tl_experiment_same_run(opened, &expected));
    g_assert_true(tl_view_equal(opened->view, expected.view));
}

/* The editor offers each fix by itself, and all the safe ones together. */
static void check_fixes(const char *text, const GPtrArray *diagnostics) {
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        for (size_t k = 0; k < diagnostic->fix_count; k++) {
            g_autofree char *fixed = tl_fix_apply(&diagnostic->fixes[k], text);
            g_assert_true(g_utf8_validate(fixed, -1, NULL));
            g_assert_cmpstr(fixed, !=, text);
        }
    }
    g_autofree char *fixed = tl_fix_all(text, NULL);
    g_assert_true(g_utf8_validate(fixed, -1, NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    g_autoptr(TlConstModel) model = text ? tl_model_parse(text, diagnostics) : NULL;
    g_assert_true((model == NULL) == (tl_diagnostics_first_error(diagnostics) != NULL));
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        tl_fuzz_check_message(diagnostic->message);
        g_assert_true(diagnostic->line >= 1 && diagnostic->column >= 1 && diagnostic->length >= 0);
    }
    if (text && diagnostics->len > 0)
        check_fixes(text, diagnostics);
    if (model && tl_fuzz_is_small(model)) {
        check_typesetting(model);
        check_saving(model, text);
        tl_fuzz_run(model);
    }
    return 0;
}
