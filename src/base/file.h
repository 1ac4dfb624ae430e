#pragma once

#include <gio/gio.h>
#include <stdbool.h>
#include <stdio.h>

/* Whether this program runs from elsewhere than its build folder. */
bool tl_is_installed(void);

/* Whatever its case. `extension` starts with its dot. */
bool tl_path_has_extension(const char *path, const char *extension);

/* Failures are TL_ERROR_FILE, and name the file and the cause. */

/* Reads at most `limit` bytes, so ask for one more than you accept. "-" is standard input. */
GBytes *tl_file_read(const char *path, size_t limit, GError **error);

/* A file being written. The old file stays whole until tl_output_finish succeeds: freeing an
 * unfinished output, or being killed, leaves it as it was. It keeps its owner, group,
 * permissions, hard links and extended attributes. */
typedef struct TlOutput TlOutput;

/* NULL or "-" is standard output. Links are followed; devices, pipes and open descriptors
 * such as /dev/stdout are written in place. */
TlOutput *tl_output_open(const char *path, GError **error);

/* False once a write has failed; tl_output_finish then says why. */
bool tl_output_write(TlOutput *output, const char *bytes, size_t length);

/* The file that holds the bytes until then, for a signal handler to remove; or NULL. */
const char *tl_output_temporary_path(const TlOutput *output);

bool tl_output_finish(TlOutput *output, GError **error);
void tl_output_free(TlOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlOutput, tl_output_free)

/* Open, write and finish in one. */
bool tl_file_write(const char *path, const char *bytes, size_t length, GError **error);

/* TMPDIR, which tmpfile does not heed. */
const char *tl_temporary_folder(void);
/* A file without a name in that folder; NULL with errno set. */
FILE *tl_file_scratch(void);
