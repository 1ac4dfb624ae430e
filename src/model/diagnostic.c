#include "model/diagnostic.h"

#include "base/i18n.h"

static void free_diagnostic(gpointer data) {
    TlDiagnostic *diagnostic = data;
    g_free(diagnostic->message);
    for (size_t i = 0; i < diagnostic->fix_count; i++)
        g_free(diagnostic->fixes[i].text);
    g_free(diagnostic);
}

GPtrArray *tl_diagnostics_new(void) {
    return g_ptr_array_new_with_free_func(free_diagnostic);
}

void tl_diagnostics_add(GPtrArray *diagnostics, TlSeverity severity, int line, int column,
                        int length, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    TlDiagnostic *diagnostic = g_new(TlDiagnostic, 1);
    *diagnostic = (TlDiagnostic){severity, line, column, length,
                                 .message = g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    g_ptr_array_add(diagnostics, diagnostic);
}

static int compare_places(gconstpointer a, gconstpointer b) {
    const TlDiagnostic *first = *(TlDiagnostic *const *)a, *second = *(TlDiagnostic *const *)b;
    return first->line != second->line ? first->line - second->line
                                       : first->column - second->column;
}

void tl_diagnostics_sort(GPtrArray *diagnostics) {
    g_ptr_array_sort(diagnostics, compare_places);
}

const TlDiagnostic *tl_diagnostics_first_error(const GPtrArray *diagnostics) {
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        if (diagnostic->severity == TL_SEVERITY_ERROR)
            return diagnostic;
    }
    return NULL;
}

char *tl_diagnostic_format(const TlDiagnostic *diagnostic, const char *file_name) {
    return g_strdup_printf(diagnostic->severity == TL_SEVERITY_WARNING ? _("%s:%d:%d: warning: %s")
                                                                       : "%s:%d:%d: %s",
                           file_name, diagnostic->line, diagnostic->column, diagnostic->message);
}
