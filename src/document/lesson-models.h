#pragma once

#include "model/experiment.h"

/* The models that one lesson names, each read once. Private to src/document. */
typedef struct TlLessonModels TlLessonModels;

/* Files are found from `folder`, which must outlive this. With NULL there are only built-in ones.
 */
TlLessonModels *tl_lesson_models_new(const char *folder);
void tl_lesson_models_free(TlLessonModels *models);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLessonModels, tl_lesson_models_free)

/* `models` owns the result. */
const TlExperiment *tl_lesson_models_open(TlLessonModels *models, const char *name, GError **error);
