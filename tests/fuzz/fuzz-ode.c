#include "fuzz.h"

#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/xpp/import.h"

static void check_places(const GPtrArray *diagnostics, const char *ode) {
    int lines = 1;
    for (const char *at = ode; *at; at++)
        lines += *at == '\n' || *at == '\r';
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        g_assert_true(g_utf8_validate(diagnostic->message, -1, NULL));
        g_assert_true(diagnostic->line >= 1 && diagnostic->line <= lines);
        g_assert_true(diagnostic->column >= 1);
    }
}

/* XPPAUT's examples, where they are installed, are good further seeds. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *ode = tl_text_decode(bytes, diagnostics);
    if (!ode)
        return 0;
    g_autofree char *dde = tl_xpp_import(ode, "Fuzz", NULL, diagnostics);
    g_assert_true(!dde != !tl_diagnostics_first_error(diagnostics));
    check_places(diagnostics, ode);
    if (dde) {
        g_autoptr(TlConstModel) model = tl_model_parse(dde, diagnostics);
        g_assert_nonnull(model);
        g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
        experiment->method.kind = TL_METHOD_NIM;
        g_assert_true(tl_experiment_check(experiment, NULL));
        tl_fuzz_run(model);
    }
    return 0;
}
