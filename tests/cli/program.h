#pragma once

#include "support/support.h"

#include <cairo.h>

/* Runs the built thetalag-cli as a user would. Each test has an empty folder of its own as its
 * working folder, removed when the test ends. */

typedef struct {
    int status; /* the exit status */
    char *out, *err;
} TlResult;

void tl_result_clear(TlResult *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlResult, tl_result_clear)

/* A line for sh, with thetalag-cli on the PATH: "thetalag-cli solve rossler --to 1". */
TlResult tl_test_shell(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Fails the test unless the line ends with status 0 and says nothing on standard error. */
void tl_test_expect_success(const char *line);

/* Fails the test unless the line ends with this status and its standard error holds `words`. */
void tl_test_expect_failure(const char *line, int status, const char *words);

/* Files in the test's folder. */
void tl_test_write(const char *name, const char *text);
char *tl_test_read(const char *name);
cairo_surface_t *tl_test_picture(const char *name); /* a PNG */

/* The rows of CSV text whose first line must be `header`, each a GArray of double (NaN for an empty
 * cell). */
GPtrArray *tl_test_rows(const char *csv, const char *header);
double tl_test_cell(const GPtrArray *rows, size_t row, size_t column);
