#include "document/lesson-models.h"

#include "base/error.h"
#include "base/i18n.h"
#include "document/open.h"
#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/gallery.h"

#include <string.h>

struct TlLessonModels {
    const char *folder;
    GHashTable *experiments; /* by built-in name or absolute path */
    size_t text_bytes, operation_count;
};

TlLessonModels *tl_lesson_models_new(const char *folder) {
    TlLessonModels *models = g_new(TlLessonModels, 1);
    *models = (TlLessonModels){
        .folder = folder,
        .experiments = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                             (GDestroyNotify)tl_experiment_free),
    };
    return models;
}

void tl_lesson_models_free(TlLessonModels *models) {
    g_hash_table_unref(models->experiments);
    g_free(models);
}

static TlExperiment *open_built_in(const char *text) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    return tl_experiment_new(model);
}

/* A lesson holds all its models at once, so together they have the limits of one. */
static TlExperiment *open_file(TlLessonModels *models, const char *path, GError **error) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) experiment = tl_open_experiment(path, diagnostics, error);
    if (!experiment)
        return NULL;
    g_autofree char *text = tl_experiment_to_text(experiment);
    models->text_bytes += strlen(text);
    models->operation_count += tl_graph_size(experiment->model->graph);
    if (models->text_bytes <= TL_MAX_TEXT_BYTES && models->operation_count <= TL_MAX_OPERATIONS)
        return g_steal_pointer(&experiment);
    g_set_error_literal(error, TL_ERROR, TL_ERROR_MODEL,
                        _("Together, the models of this lesson pass the limit of 1 MiB of text or "
                          "a million operations."));
    return NULL;
}

const TlExperiment *tl_lesson_models_open(TlLessonModels *models, const char *name,
                                          GError **error) {
    g_autofree char *built_in = tl_gallery_text(name);
    g_autofree char *key = built_in || !models->folder
                               ? g_strdup(name)
                               : g_canonicalize_filename(name, models->folder);
    TlExperiment *experiment = g_hash_table_lookup(models->experiments, key);
    if (experiment)
        return experiment;
    if (built_in)
        experiment = open_built_in(built_in);
    else if (models->folder && g_file_test(key, G_FILE_TEST_IS_REGULAR))
        experiment = open_file(models, key, error);
    else
        g_set_error(error, TL_ERROR, TL_ERROR_MODEL,
                    _("“%s” is neither a built-in model nor a file beside the lesson."), name);
    if (experiment)
        g_hash_table_insert(models->experiments, g_steal_pointer(&key), experiment);
    return experiment;
}
