#pragma once

#include "base/file.h"
#include "plot/files/export.h"

/* Figures that follow each other: as one GIF or video, or in another format as numbered files.
 * They gather in a temporary file, so an unfinished movie leaves nothing behind. */
typedef struct TlMovie TlMovie;

/* TL_ERROR_OPTION for a sheet, a frame rate or a format that cannot be had. */
bool tl_movie_check(const TlPaper *paper, TlFormat format, double frame_rate, GError **error);

TlMovie *tl_movie_new(const TlPaper *paper, TlFormat format, double frame_rate, GError **error);
void tl_movie_free(TlMovie *movie);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMovie, tl_movie_free)

/* A numbered PNG or SVG carries the text `experiment`. */
bool tl_movie_add(TlMovie *movie, const TlFigure *figure, const char *experiment, GError **error);

/* Numbered files for c.png are c-0.png, c-1.png and so on, as Beamer's packages expect. */
bool tl_movie_save(TlMovie *movie, const char *path, GError **error);
/* Free with g_free. */
char *tl_movie_frame_path(const char *path, size_t number);
