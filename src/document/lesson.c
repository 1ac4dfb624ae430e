/* Finding lessons: in files, and built in. */
#include "document/lesson.h"

#include "base/file.h"
#include "document/open.h"
#include "lesson-resources.h"
#include "model/decode.h"
#include "model/diagnostic.h"

const char *const *tl_lesson_names(void) {
    static const char *const names[] = {"theta", "order",    "large-step", "oscillation",
                                        "chaos", "dynamics", "doubling",   "doses",
                                        "paper", NULL};
    return names;
}

TlLesson *tl_lesson_open_built_in(const char *name) {
    g_autofree char *path = g_strdup_printf("/org/thetalag/Thetalag/lessons/%s.lesson", name);
    g_autoptr(GBytes) text = g_resource_lookup_data(tl_lessons_get_resource(), path, 0, NULL);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    return text ? tl_lesson_parse(g_bytes_get_data(text, NULL), NULL, diagnostics) : NULL;
}

TlLesson *tl_lesson_open(const char *path, GError **error) {
    /* UTF-16 takes twice the room; the decoder has the last word on the size. */
    g_autoptr(GBytes) bytes = tl_file_read(path, (size_t)4 * TL_MAX_TEXT_BYTES, error);
    if (!bytes)
        return NULL;
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    TlLesson *lesson = text ? tl_lesson_parse(text, folder, diagnostics) : NULL;
    if (!lesson)
        tl_open_report_errors(diagnostics, path, error);
    return lesson;
}
