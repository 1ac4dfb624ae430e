/* A file is written under a temporary name and renamed over its target, which is atomic. Where that
 * would lose the target's owner, group, other names or attributes, or the folder forbids it, the
 * finished bytes are copied into the target instead, with a backup to restore after a failure. */
#include "base/file.h"

#include "base/error.h"
#include "base/i18n.h"
#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/xattr.h>
#include <unistd.h>

struct TlOutput {
    FILE *stream;
    char *shown_name;
    char *target;
    char *temporary; /* NULL for a stream, and once it has replaced the target */
    bool must_copy;  /* renaming the temporary file would lose something of the target's */
    char *backup;    /* of the target while it is overwritten, and after a failure to restore it */
    int failure;     /* errno of the first write that failed */
};

static bool is_standard_stream(const char *path) {
    return !path || g_str_equal(path, "-");
}

bool tl_is_installed(void) {
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    return !program || !g_str_has_prefix(program, TL_BUILD_ROOT "/");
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

/* The descriptor of ours that a path such as /dev/fd/1 names, or −1. */
static int descriptor_named(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    g_autofree char *real = realpath(folder, NULL), *own = realpath("/proc/self/fd", NULL);
    guint64 number = 0;
    return own && g_strcmp0(real, own) == 0 &&
                   g_ascii_string_to_unsigned(name, 10, 0, G_MAXINT, &number, NULL)
               ? (int)number
               : -1;
}

/* Unlike realpath, this also follows a link to a file that is yet to be made. */
static char *follow_links(const char *path) {
    char *place = g_strdup(path);
    for (char *link; descriptor_named(place) < 0 && (link = g_file_read_link(place, NULL));
         g_free(link)) {
        g_autofree char *folder = g_path_get_dirname(place);
        g_free(place);
        place = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
    }
    return place;
}

/* Not g_get_tmp_dir, whose cache is behind a lock that ThreadSanitizer cannot see. */
const char *tl_temporary_folder(void) {
    const char *folder = g_getenv("TMPDIR");
    return folder && folder[0] ? folder : P_tmpdir;
}

/* Returns its descriptor, or −1 with errno set. */
static int make_temporary(const char *folder, int mode, char **path) {
    g_autofree char *name = g_build_filename(folder, ".thetalag-XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(name, O_RDWR | O_CLOEXEC, mode);
    if (descriptor >= 0)
        *path = g_steal_pointer(&name);
    return descriptor;
}

/* Access lists are among them. */
static bool copy_attributes(const char *path, int descriptor) {
    fremovexattr(descriptor, "system.posix_acl_access"); /* inherited from the folder */
    g_autofree char *names = g_malloc(XATTR_LIST_MAX), *value = g_malloc(XATTR_SIZE_MAX);
    const ssize_t length = listxattr(path, names, XATTR_LIST_MAX);
    for (const char *name = names; name < names + MAX(length, 0); name += strlen(name) + 1) {
        const ssize_t size = getxattr(path, name, value, XATTR_SIZE_MAX);
        if (size < 0 || fsetxattr(descriptor, name, value, (size_t)size, 0) != 0)
            return false;
    }
    return length >= 0 || errno == ENOTSUP;
}

static bool take_identity(int descriptor, const char *path, const struct stat *old) {
    return old->st_nlink == 1 && fchown(descriptor, old->st_uid, old->st_gid) == 0 &&
           copy_attributes(path, descriptor) && fchmod(descriptor, old->st_mode & 0777) == 0;
}

/* Returns a descriptor, or −1 with errno set. */
static int open_for(TlOutput *output, const char *path) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return -1; /* a loop of links, for one */
    output->target = follow_links(path);
    /* Opened afresh, it would not append where the shell was told to. */
    if (descriptor_named(output->target) >= 0)
        return fcntl(descriptor_named(output->target), F_DUPFD_CLOEXEC, 0);
    if (exists && !S_ISREG(old.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    /* Renaming over a read-only file would succeed, against its owner's wish. */
    if (exists && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0)
        return -1;

    g_autofree char *folder = g_path_get_dirname(output->target);
    const int descriptor = make_temporary(folder, exists ? 0600 : 0666, &output->temporary);
    output->must_copy = exists && (descriptor < 0 || !take_identity(descriptor, path, &old));
    return exists && descriptor < 0
               ? make_temporary(tl_temporary_folder(), 0600, &output->temporary)
               : descriptor;
}

/* These return 0, or the errno of the failure. */
static int copy_contents(int from, int to) {
    off_t done = 0;
    ssize_t count = lseek(to, 0, SEEK_SET) == 0 ? 1 : -1;
    while (count > 0)
        count = sendfile(to, from, &done, 1 << 30);
    return count == 0 && ftruncate(to, done) == 0 && fsync(to) == 0 ? 0 : errno;
}

static int overwrite(TlOutput *output, int target) {
    g_autofree char *folder = g_path_get_dirname(output->temporary);
    const int backup = make_temporary(folder, 0600, &output->backup);
    if (backup < 0)
        return errno;
    int failure = copy_contents(target, backup);
    const bool is_damaged = !failure && (failure = copy_contents(fileno(output->stream), target)) &&
                            copy_contents(backup, target);
    close(backup);
    if (!is_damaged) {
        g_unlink(output->backup);
        g_clear_pointer(&output->backup, g_free);
    }
    return failure;
}

static int replace_target(TlOutput *output) {
    if (fsync(fileno(output->stream)) != 0)
        return errno;
    if (!output->must_copy && g_rename(output->temporary, output->target) == 0) {
        g_clear_pointer(&output->temporary, g_free);
        return 0;
    }
    /* A file that is mounted in place, as in a container, cannot be renamed over either. */
    if (!output->must_copy && errno != EBUSY)
        return errno;
    const int target = open(output->target, O_RDWR | O_CLOEXEC);
    if (target < 0)
        return errno;
    const int failure = overwrite(output, target);
    close(target);
    return failure;
}

static bool report_failure(const TlOutput *output, GError **error) {
    if (output->backup) {
        g_autofree char *backup = g_filename_display_name(output->backup);
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("Could not write “%s”: %s. Its old contents are in “%s”."),
                    output->shown_name, g_strerror(output->failure), backup);
    } else if (output->failure) {
        g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("Could not write “%s”: %s"),
                    output->shown_name, g_strerror(output->failure));
    }
    return !output->failure;
}

TlOutput *tl_output_open(const char *path, GError **error) {
    g_autoptr(TlOutput) output = g_new0(TlOutput, 1);
    const bool is_standard = is_standard_stream(path);
    output->shown_name =
        is_standard ? g_strdup(_("standard output")) : g_filename_display_name(path);
    const int descriptor = is_standard ? -1 : open_for(output, path);
    output->stream = is_standard ? stdout : descriptor < 0 ? NULL : fdopen(descriptor, "wb");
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
        output->failure = replace_target(output);
    return report_failure(output, error);
}

void tl_output_free(TlOutput *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        g_unlink(output->temporary);
    g_free(output->temporary);
    g_free(output->backup);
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

FILE *tl_file_scratch(void) {
    g_autofree char *path = NULL;
    const int descriptor = make_temporary(tl_temporary_folder(), 0600, &path);
    if (descriptor < 0)
        return NULL;
    g_unlink(path);
    return fdopen(descriptor, "w+b");
}
