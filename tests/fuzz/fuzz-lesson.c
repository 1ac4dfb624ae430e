#include "fuzz.h"

#include "document/lesson.h"
#include "model/decode.h"
#include "model/diagnostic.h"

/* The window opens a step by its text, so that text must be a model, and must run. */
static void open_step(const TlExperiment *experiment) {
    g_autofree char *text = tl_experiment_to_text(experiment);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    g_assert_nonnull(model);
    tl_fuzz_run(model);
}

/* With no folder, a lesson reads no files. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    g_autoptr(TlLesson) lesson = text ? tl_lesson_parse(text, NULL, diagnostics) : NULL;
    g_assert_true(!lesson == (tl_diagnostics_first_error(diagnostics) != NULL));
    for (guint i = 0; lesson && i < lesson->steps->len; i++)
        open_step(((const TlLessonStep *)lesson->steps->pdata[i])->experiment);
    return 0;
}
