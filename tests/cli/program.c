#include "cli/program.h"

#include "base/number.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

static char *folder;

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int kind G_GNUC_UNUSED, struct FTW *place G_GNUC_UNUSED) {
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    g_free(folder);
}

static const char *test_folder(void) {
    if (!folder) {
        folder = g_dir_make_tmp("thetalag-test-XXXXXX", NULL);
        ck_assert_ptr_nonnull(folder);
        atexit(remove_folder);
    }
    return folder;
}

/* The tests are built in tests/, and the program in src/cli/. */
static GStrv environment_with_program(void) {
    g_autofree char *test = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *tests = g_path_get_dirname(test);
    g_autofree char *path = g_strconcat(tests, "/../src/cli:", g_getenv("PATH"), NULL);
    return g_environ_setenv(g_get_environ(), "PATH", path, TRUE);
}

void tl_result_clear(TlResult *result) {
    g_clear_pointer(&result->out, g_free);
    g_clear_pointer(&result->err, g_free);
}

TlResult tl_test_shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_auto(GStrv) environment = environment_with_program();
    char *words[] = {"/bin/sh", "-c", line, NULL};
    TlResult result = {0};
    int status = 0;
    ck_assert(g_spawn_sync(test_folder(), words, environment, G_SPAWN_DEFAULT, NULL, NULL,
                           &result.out, &result.err, &status, NULL));
    ck_assert_msg(WIFEXITED(status), "%s was killed", line);
    result.status = WEXITSTATUS(status);
    return result;
}

void tl_test_expect_success(const char *line) {
    g_auto(TlResult) result = tl_test_shell("%s", line);
    ck_assert_msg(result.status == 0 && result.err[0] == '\0', "%s: %d, %.300s%.300s", line,
                  result.status, result.out, result.err);
}

void tl_test_expect_failure(const char *line, int status, const char *words) {
    g_auto(TlResult) result = tl_test_shell("%s", line);
    ck_assert_msg(result.status == status && strstr(result.err, words),
                  "%s: expected status %d and “%s”, got %d and: %.500s", line, status, words,
                  result.status, result.err);
}

void tl_test_write(const char *name, const char *text) {
    g_autofree char *path = g_build_filename(test_folder(), name, NULL);
    ck_assert(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0666, NULL));
}

char *tl_test_read(const char *name) {
    g_autofree char *path = g_build_filename(test_folder(), name, NULL);
    char *text = NULL;
    ck_assert_msg(g_file_get_contents(path, &text, NULL, NULL), "cannot read %s", name);
    return text;
}

static GArray *parse_row(const char *line) {
    g_auto(GStrv) cells = g_strsplit(line, ",", 0);
    GArray *row = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; cells[i]; i++) {
        double value = NAN;
        if (cells[i][0] != '\0' && !tl_number_parse(cells[i], &value))
            ck_abort_msg("“%s” is not a number", cells[i]);
        g_array_append_val(row, value);
    }
    return row;
}

GPtrArray *tl_test_rows(const char *csv, const char *header) {
    ck_assert_msg(g_str_has_suffix(csv, "\n"), "the table does not end with a whole line");
    g_auto(GStrv) lines = g_strsplit(csv, "\n", 0);
    ck_assert_str_eq(lines[0], header);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (size_t i = 1; lines[i + 1]; i++)
        g_ptr_array_add(rows, parse_row(lines[i]));
    return rows;
}

double tl_test_cell(const GPtrArray *rows, size_t row, size_t column) {
    const GArray *cells = row < rows->len ? rows->pdata[row] : NULL;
    if (cells && column < cells->len)
        return g_array_index(cells, double, column);
    ck_abort_msg("the table has no column %zu in row %zu", column, row);
    return NAN;
}

cairo_surface_t *tl_test_picture(const char *name) {
    g_autofree char *path = g_build_filename(test_folder(), name, NULL);
    cairo_surface_t *picture = cairo_image_surface_create_from_png(path);
    ck_assert_msg(cairo_surface_status(picture) == CAIRO_STATUS_SUCCESS, "cannot read %s", name);
    return picture;
}
