#pragma once

#include <glib.h>

typedef enum {
    TL_SEVERITY_WARNING,
    TL_SEVERITY_ERROR,
} TlSeverity;

/* Something to say about a place in a text. Lines and columns count from 1, in characters. */
typedef struct {
    TlSeverity severity;
    int line, column;
    int length; /* characters to underline; 0 points between two */
    char *message;
} TlDiagnostic;

/* An array that owns its TlDiagnostic pointers. */
GPtrArray *tl_diagnostics_new(void);
void tl_diagnostics_add(GPtrArray *diagnostics, TlSeverity severity, int line, int column,
                        int length, const char *format, ...) G_GNUC_PRINTF(6, 7);
/* By their places in the text. */
void tl_diagnostics_sort(GPtrArray *diagnostics);
const TlDiagnostic *tl_diagnostics_first_error(const GPtrArray *diagnostics);

/* "FILE:LINE:COLUMN: cause", with "warning: " before a warning's cause. Free with g_free. */
char *tl_diagnostic_format(const TlDiagnostic *diagnostic, const char *file_name);
