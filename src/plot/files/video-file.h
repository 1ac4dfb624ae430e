#pragma once

#include "plot/files/export.h"

#include <stdio.h>

/* An MP4 or WebM that ffmpeg encodes from pictures of one size. */
typedef struct TlVideo TlVideo;

/* TL_ERROR_OPTION if ffmpeg is not installed. */
bool tl_video_check_encoder(GError **error);

/* `file` is seekable. Freeing an unfinished video stops ffmpeg. */
TlVideo *tl_video_new(FILE *file, TlFormat format, double frame_rate);
void tl_video_free(TlVideo *video);

bool tl_video_add(TlVideo *video, cairo_surface_t *picture, GError **error);
bool tl_video_finish(TlVideo *video, GError **error);
