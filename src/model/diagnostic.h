#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    TL_SEVERITY_WARNING,
    TL_SEVERITY_ERROR,
} TlSeverity;

/* A change of the text that answers a diagnostic. */
typedef struct {
    char *text;
    uint32_t start, end; /* the bytes that it replaces, unless it adds a line at the end */
    bool adds_line;
    bool is_safe; /* so likely that it may be applied along with others */
} TlFix;

/* Something to say about a place in a text. Lines and columns count from 1, in characters. */
typedef struct {
    TlSeverity severity;
    int line, column;
    int length; /* characters to underline; 0 points between two */
    char *message;
    TlFix fixes[2];
    size_t fix_count;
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
