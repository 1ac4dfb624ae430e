#pragma once

#include "document/motion.h"
#include "document/publish.h"
#include "plot/files/movie.h"

typedef struct {
    /* Its experiment, board and view are animated. Unless it is complete, it is computed. */
    TlScene *scene;
    unsigned slots;
    TlMotion motion;
    TlPaper paper;
    TlFormat format;
    bool has_caption;
} TlAnimation;

/* Writes a movie, or numbered files. With TL_ERROR_STOPPED they are written, but some runs ended
 * early. `*warning` gets the first that a frame had, to g_free. */
bool tl_animation_write(const TlAnimation *animation, const char *path, TlMonitor *monitor,
                        char **warning, GError **error);
