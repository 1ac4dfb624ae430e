#pragma once

#include "model/experiment.h"

/* A guided sequence of experiments, read from a .lesson file. */

typedef struct {
    char *title, *text;
    char *model_name; /* without folder or extension */
    TlExperiment *experiment;
    TlExperiment *comparison; /* drawn as a pinned run; or NULL */
    GStrv sliders;            /* the settings that matter in a presentation; or NULL */
    char *enlarged;           /* the slot shown alone; or NULL */
} TlLessonStep;

typedef struct {
    char *title;
    GPtrArray *steps; /* of TlLessonStep; at least one */
} TlLesson;

/* Model files are found from `folder`. A NULL folder marks one of our own lessons, which uses only
 * built-in models and is translated. Returns NULL after adding an error to `diagnostics`. */
TlLesson *tl_lesson_parse(const char *text, const char *folder, GPtrArray *diagnostics);
void tl_lesson_free(TlLesson *lesson);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLesson, tl_lesson_free)

TlLesson *tl_lesson_open(const char *path, GError **error);

/* The built-in lessons, in the order of a course. Ends with NULL. */
const char *const *tl_lesson_names(void);
/* NULL for an unknown name. */
TlLesson *tl_lesson_open_built_in(const char *name);
