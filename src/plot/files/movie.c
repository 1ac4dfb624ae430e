#include "plot/files/movie.h"

#include "base/error.h"
#include "base/i18n.h"
#include "plot/files/gif-file.h"
#include "plot/files/video-file.h"

#include <errno.h>

enum {
    FASTEST_GIF = 50, /* frames a second; browsers slow a faster one down to 10 */
    FASTEST_VIDEO = 120,
};

struct TlMovie {
    TlPaper paper;
    TlFormat format;
    FILE *file;
    TlGif *gif;
    TlVideo *video;
    GArray *sizes; /* of size_t: the bytes of each numbered file, one after the other in `file` */
};

bool tl_movie_check(const TlPaper *paper, TlFormat format, double frame_rate, GError **error) {
    const int fastest = format == TL_FORMAT_GIF ? FASTEST_GIF : FASTEST_VIDEO;
    if (!(frame_rate >= 0.1 && frame_rate <= fastest))
        return TL_REFUSE(error, _("The frame rate must be between 0.1 and %d frames a second."),
                         fastest);
    return tl_paper_check(paper, format, error) &&
           (format <= TL_FORMAT_GIF || tl_video_check_encoder(error));
}

static bool check_temporary(bool has_worked, GError **error) {
    if (!has_worked)
        g_set_error(
            error, TL_ERROR, TL_ERROR_FILE,
            _("The frames could not be kept in “%s”: %s. Set TMPDIR to a folder with room."),
            tl_temporary_folder(), g_strerror(errno));
    return has_worked;
}

TlMovie *tl_movie_new(const TlPaper *paper, TlFormat format, double frame_rate, GError **error) {
    if (!tl_movie_check(paper, format, frame_rate, error))
        return NULL;
    FILE *file = tl_file_scratch();
    if (!check_temporary(file, error))
        return NULL;
    TlMovie *movie = g_new(TlMovie, 1);
    *movie = (TlMovie){*paper, format, file, .sizes = g_array_new(FALSE, FALSE, sizeof(size_t))};
    const TlStyle style = tl_paper_style(paper);
    if (format == TL_FORMAT_GIF)
        movie->gif = tl_gif_new(file, &style, frame_rate);
    else if (tl_format_is_movie(format))
        movie->video = tl_video_new(file, format, frame_rate);
    return movie;
}

void tl_movie_free(TlMovie *movie) {
    g_clear_pointer(&movie->gif, tl_gif_free);
    g_clear_pointer(&movie->video, tl_video_free);
    fclose(movie->file);
    g_array_unref(movie->sizes);
    g_free(movie);
}

bool tl_movie_add(TlMovie *movie, const TlFigure *figure, const char *experiment, GError **error) {
    if (tl_format_is_movie(movie->format)) {
        cairo_surface_t *picture = tl_figure_rasterise(figure, &movie->paper);
        const bool is_added = tl_drawing_check(cairo_surface_status(picture), error) &&
                              (movie->gif ? check_temporary(tl_gif_add(movie->gif, picture), error)
                                          : tl_video_add(movie->video, picture, error));
        cairo_surface_destroy(picture);
        return is_added;
    }
    g_autoptr(GBytes) bytes =
        tl_figure_export(figure, &movie->paper, movie->format, experiment, error);
    if (!bytes)
        return false;
    const size_t size = g_bytes_get_size(bytes);
    g_array_append_val(movie->sizes, size);
    return check_temporary(fwrite(g_bytes_get_data(bytes, NULL), 1, size, movie->file) == size,
                           error);
}

char *tl_movie_frame_path(const char *path, size_t number) {
    const char *dot = strrchr(path, '.');
    return g_strdup_printf("%.*s-%zu%s", (int)(dot - path), path, number, dot);
}

bool tl_movie_save(TlMovie *movie, const char *path, GError **error) {
    if ((movie->video && !tl_video_finish(movie->video, error)) ||
        !check_temporary((!movie->gif || tl_gif_finish(movie->gif)) && fflush(movie->file) == 0 &&
                             !ferror(movie->file),
                         error))
        return false;
    g_autoptr(GMappedFile) mapped = g_mapped_file_new_from_fd(fileno(movie->file), FALSE, NULL);
    if (!check_temporary(mapped, error))
        return false;
    const char *bytes = g_mapped_file_get_contents(mapped);
    if (tl_format_is_movie(movie->format))
        return tl_file_write(path, bytes, g_mapped_file_get_length(mapped), error);
    for (guint i = 0; i < movie->sizes->len; i++) {
        const size_t size = g_array_index(movie->sizes, size_t, i);
        g_autofree char *numbered = tl_movie_frame_path(path, i);
        if (!tl_file_write(numbered, bytes, size, error))
            return false;
        bytes += size;
    }
    return true;
}
