#include "imported.h"

#include "model/xpp/import.h"
#include "solver/solver.h"

TlImported *tl_imported_new(const char *ode) {
    TlImported *imported = g_new(TlImported, 1);
    imported->warnings = tl_diagnostics_new();
    imported->text = tl_xpp_import(ode, "Sample", NULL, imported->warnings);
    if (!imported->text)
        ck_abort_msg("%s",
                     tl_diagnostic_format(tl_diagnostics_first_error(imported->warnings), "ode"));
    imported->experiment = tl_test_experiment(imported->text);
    return imported;
}

void tl_imported_free(TlImported *imported) {
    g_free(imported->text);
    g_ptr_array_unref(imported->warnings);
    tl_experiment_free(imported->experiment);
    g_free(imported);
}

double tl_imported_value(const TlImported *imported, const char *name, double time) {
    size_t quantity = tl_model_find_quantity(imported->experiment->model, name);
    ck_assert_msg(quantity != TL_NOT_FOUND, "no %s in\n%s", name, imported->text);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(imported->experiment, 1e-11, TL_KEEP_NEEDED);
    double value = NAN;
    double *column = &value;
    tl_solver_select(reference, &quantity, 1);
    ck_assert_uint_eq(tl_solver_sample(reference, &time, 1, &column, NULL), 1);
    return value;
}

void tl_imported_assert_lines(const TlImported *imported, const char *lines) {
    g_autofree char *whole = g_strconcat("\n", lines, "\n", NULL);
    ck_assert_msg(strstr(imported->text, whole), "no lines\n%s\nin\n%s", lines, imported->text);
}
