#include "base/file.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct TlOutput {
    FILE *stream;
    char *shown_name;
    char *target;
    char *temporary; /* NULL when writing in place, and once it has replaced the target */
    int failure;     /* errno of the first write that failed */
};

static bool is_standard_stream(const char *path) {
    return !path || g_str_equal(path, "-");
}

bool tl_path_has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && g_ascii_strcasecmp(dot, extension) == 0;
}

GBytes *tl_file_read(const char *path, size_t limit, GError **error) {
    FILE *stream = is_standard_stream(path) ? stdin : fopen(path, "rbe");
    int failure = stream ? 0 : errno;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    while (!failure && bytes->len < limit && !feof(stream)) {
        guint8 block[1 << 14];
        const size_t count = fread(block, 1, MIN(sizeof block, limit - bytes->len), stream);
        failure = ferror(stream) ? errno : 0;
        g_byte_array_append(bytes, block, (guint)count);
    }
    if (stream && stream != stdin)
        fclose(stream);
    if (failure) {
        g_autofree char *name = is_standard_stream(path) ? g_strdup(_("standard input"))
                                                         : g_filename_display_name(path);
        g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("Could not read “%s”: %s"), name,
                    g_strerror(failure));
        return NULL;
    }
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
}

/* Unlike realpath, this also follows a link to a file that is yet to be made. */
static char *follow_links(const char *path) {
    char *place = g_strdup(path);
    for (char *link; (link = g_file_read_link(place, NULL)); g_free(link)) {
        g_autofree char *folder = g_path_get_dirname(place);
        g_free(place);
        place = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
    }
    return place;
}

/* Returns NULL with errno set. */
static FILE *open_beside_target(TlOutput *output, const char *path) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return NULL; /* a loop of links, for one */
    if (exists && !S_ISREG(old.st_mode))
        return fopen(path, "wbe");
    /* Renaming over a read-only file would succeed, against its owner's wish. */
    if (exists && access(path, W_OK) != 0)
        return NULL;

    output->target = follow_links(path);
    g_autofree char *folder = g_path_get_dirname(output->target);
    g_autofree char *temporary = g_build_filename(folder, ".thetalag-XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return NULL;
    output->temporary = g_steal_pointer(&temporary);
    if (exists)
        fchmod(descriptor, old.st_mode & 0777);
    return fdopen(descriptor, "wb");
}

static bool report_failure(const TlOutput *output, GError **error) {
    if (output->failure)
        g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("Could not write “%s”: %s"),
                    output->shown_name, g_strerror(output->failure));
    return !output->failure;
}

TlOutput *tl_output_open(const char *path, GError **error) {
    g_autoptr(TlOutput) output = g_new0(TlOutput, 1);
    const bool is_standard = is_standard_stream(path);
    output->shown_name =
        is_standard ? g_strdup(_("standard output")) : g_filename_display_name(path);
    output->stream = is_standard ? stdout : open_beside_target(output, path);
    output->failure = output->stream ? 0 : errno;
    return report_failure(output, error) ? g_steal_pointer(&output) : NULL;
}

static void note_failure(TlOutput *output, bool failed) {
    if (failed && !output->failure)
        output->failure = errno ? errno : EIO;
}

bool tl_output_write(TlOutput *output, const char *bytes, size_t length) {
    if (!output->failure && length > 0)
        note_failure(output, fwrite(bytes, 1, length, output->stream) != length);
    return !output->failure;
}

const char *tl_output_temporary_path(const TlOutput *output) {
    return output->temporary;
}

bool tl_output_finish(TlOutput *output, GError **error) {
    note_failure(output, fflush(output->stream) != 0);
    if (output->temporary && !output->failure)
        note_failure(output, fsync(fileno(output->stream)) != 0);
    if (output->temporary && !output->failure)
        note_failure(output, g_rename(output->temporary, output->target) != 0);
    if (!output->failure)
        g_clear_pointer(&output->temporary, g_free);
    return report_failure(output, error);
}

void tl_output_free(TlOutput *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        g_unlink(output->temporary);
    g_free(output->temporary);
    g_free(output->target);
    g_free(output->shown_name);
    g_free(output);
}

bool tl_file_write(const char *path, const char *bytes, size_t length, GError **error) {
    g_autoptr(TlOutput) output = tl_output_open(path, error);
    if (!output)
        return false;
    tl_output_write(output, bytes, length);
    return tl_output_finish(output, error);
}
