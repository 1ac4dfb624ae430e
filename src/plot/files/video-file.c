#include "plot/files/video-file.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <errno.h>
#include <gio/gio.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    FILE_DESCRIPTOR = 3, /* in ffmpeg */
    COMPLAINT_BYTES = 400,
};

struct TlVideo {
    FILE *file;
    TlFormat format;
    double frame_rate;
    GSubprocess *ffmpeg; /* from the first picture on */
    int input;           /* a socket, since writing to the pipe of a failed ffmpeg would kill us */
    int complaints;      /* its standard error */
};

bool tl_video_check_encoder(GError **error) {
    g_autofree char *program = g_find_program_in_path("ffmpeg");
    if (!program)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("MP4 and WebM need the program ffmpeg, which is not installed. A GIF "
                              "or numbered frames do not."));
    return program != NULL;
}

TlVideo *tl_video_new(FILE *file, TlFormat format, double frame_rate) {
    TlVideo *video = g_new(TlVideo, 1);
    *video = (TlVideo){file, format, frame_rate, .input = -1,
                       .complaints = memfd_create("ffmpeg", MFD_CLOEXEC)};
    return video;
}

static bool fail(const char *cause, GError **error) {
    g_autofree char *valid = g_utf8_make_valid(cause, -1);
    g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("ffmpeg could not write the video: %s"),
                g_strstrip(valid));
    return false;
}

/* Players expect YUV 4:2:0, which needs even sides. */
static GStrv list_arguments(const TlVideo *video, int width, int height) {
    g_autofree char *line = g_strdup_printf(
        "ffmpeg -loglevel error -f rawvideo -pixel_format %s -video_size %dx%d -framerate %s -i - "
        "-vf pad=%d:%d:color=white,scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 "
        "-color_primaries bt709 -color_trc bt709 %s -y /dev/fd/%d",
        G_BYTE_ORDER == G_LITTLE_ENDIAN ? "bgr0" : "0rgb", width, height,
        tl_number_exact(video->frame_rate).text, width + width % 2, height + height % 2,
        video->format == TL_FORMAT_MP4 ? "-crf 18 -movflags +faststart -f mp4"
                                       : "-crf 26 -b:v 0 -cpu-used 4 -f webm",
        FILE_DESCRIPTOR);
    return g_strsplit(line, " ", 0);
}

/* Or it would go on encoding after an interrupt. */
static void end_with_parent(gpointer data G_GNUC_UNUSED) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static bool start(TlVideo *video, int width, int height, GError **error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(g_strerror(errno), error);
    video->input = ends[0];
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
    g_subprocess_launcher_set_child_setup(launcher, end_with_parent, NULL, NULL);
    g_subprocess_launcher_take_stdin_fd(launcher, ends[1]);
    g_subprocess_launcher_take_stderr_fd(launcher, dup(video->complaints));
    g_subprocess_launcher_take_fd(launcher, dup(fileno(video->file)), FILE_DESCRIPTOR);
    g_auto(GStrv) arguments = list_arguments(video, width, height);
    g_autoptr(GError) failure = NULL;
    video->ffmpeg =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)arguments, &failure);
    return video->ffmpeg || fail(failure->message, error);
}

bool tl_video_finish(TlVideo *video, GError **error) {
    shutdown(video->input, SHUT_WR);
    g_autoptr(GError) failure = NULL;
    if (g_subprocess_wait_check(video->ffmpeg, NULL, &failure))
        return true;
    char complaint[COMPLAINT_BYTES + 1] = "";
    return fail(pread(video->complaints, complaint, COMPLAINT_BYTES, 0) > 0 ? complaint
                                                                            : failure->message,
                error);
}

bool tl_video_add(TlVideo *video, cairo_surface_t *picture, GError **error) {
    const int height = cairo_image_surface_get_height(picture);
    if (!video->ffmpeg && !start(video, cairo_image_surface_get_width(picture), height, error))
        return false;
    const unsigned char *bytes = cairo_image_surface_get_data(picture);
    const size_t size = (size_t)cairo_image_surface_get_stride(picture) * (size_t)height;
    for (size_t sent = 0; sent < size;) {
        const ssize_t count = send(video->input, bytes + sent, size - sent, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return tl_video_finish(video, error) && fail(g_strerror(EPIPE), error);
        sent += (size_t)MAX(count, 0);
    }
    return true;
}

void tl_video_free(TlVideo *video) {
    if (video->ffmpeg) {
        g_subprocess_force_exit(video->ffmpeg);
        g_subprocess_wait(video->ffmpeg, NULL, NULL);
        g_object_unref(video->ffmpeg);
    }
    if (video->input >= 0)
        close(video->input);
    close(video->complaints);
    g_free(video);
}
