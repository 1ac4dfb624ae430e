/* A lesson is lines of KEYWORD TEXT; docs/lessons.md has the keywords. */
#include "document/lesson.h"

#include "base/error.h"
#include "base/i18n.h"
#include "boards/board.h"
#include "boards/compare.h"
#include "boards/list.h"
#include "document/lesson-models.h"
#include "document/open.h"
#include "model/diagnostic.h"

#include <string.h>

enum {
    LESSON_FORMAT = 1,
    MAX_STEPS = 200,
    MAX_LINES = 5000,
};

typedef struct {
    TlLesson *lesson;
    const char *folder;
    TlLessonModels *models;
    const TlExperiment *model;
    char *model_name;

    /* The step being read. */
    TlLessonStep *step;
    int step_line;
    char *comparison;
    int comparison_line;

    int line; /* where an error is reported */
} LessonReader;

static void free_step(gpointer data) {
    TlLessonStep *step = data;
    g_free(step->title);
    g_free(step->text);
    g_free(step->model_name);
    g_clear_pointer(&step->experiment, tl_experiment_free);
    g_clear_pointer(&step->comparison, tl_experiment_free);
    g_strfreev(step->sliders);
    g_free(step->enlarged);
    g_free(step);
}

void tl_lesson_free(TlLesson *lesson) {
    g_ptr_array_unref(lesson->steps);
    g_free(lesson->title);
    g_free(lesson);
}

static const char *translated(const LessonReader *reader, const char *text) {
    return reader->folder ? text : _(text);
}

/* A step's settings start from its model's own, once it is clear which model that is. */
static TlExperiment *step_experiment(const LessonReader *reader, GError **error) {
    TlLessonStep *step = reader->step;
    if (!step->experiment && !reader->model) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("This step has no model. Add a line such as “model rossler”."));
    } else if (!step->experiment) {
        step->experiment = tl_experiment_copy(reader->model);
        step->model_name = g_strdup(reader->model_name);
    }
    return step->experiment;
}

static bool check_enlarged(const TlLessonStep *step, GError **error) {
    const TlBoard *board = tl_board_of(step->experiment);
    for (size_t i = 0; i < board->slot_count; i++)
        if (g_strcmp0(board->slots[i].name, step->enlarged) == 0)
            return true;
    return !step->enlarged || TL_REFUSE(error, _("The board “%s” has no plot named “%s”."),
                                        board->name, step->enlarged);
}

static bool finish_step(LessonReader *reader, GError **error) {
    TlLessonStep *step = reader->step;
    if (!step)
        return true;
    const int line = reader->line;
    reader->line = reader->step_line;
    if (!step_experiment(reader, error) || !tl_experiment_check(step->experiment, error) ||
        !check_enlarged(step, error))
        return false;
    g_autofree char *complaint = tl_view_warning(step->experiment);
    if (complaint)
        return TL_REFUSE(error, "%s", complaint);

    g_autofree char *comparison = g_steal_pointer(&reader->comparison);
    if (comparison) {
        reader->line = reader->comparison_line;
        step->comparison = tl_experiment_copy(step->experiment);
        if (!tl_apply_settings(step->comparison, comparison, error) ||
            !tl_experiment_check(step->comparison, error))
            return false;
    }
    reader->line = line;
    return true;
}

static bool read_format(LessonReader *reader G_GNUC_UNUSED, const char *text, GError **error) {
    return g_ascii_string_to_unsigned(text, 10, 1, LESSON_FORMAT, NULL, NULL) ||
           TL_REFUSE(
               error,
               _("This lesson has format %s, but this version of Thetalag reads only format %d."),
               text, LESSON_FORMAT);
}

static bool read_title(LessonReader *reader, const char *text, GError **error) {
    if (reader->lesson->title)
        return TL_REFUSE(error, _("A lesson has only one “lesson” line."));
    reader->lesson->title = g_strdup(translated(reader, text));
    return true;
}

static bool read_step(LessonReader *reader, const char *text, GError **error) {
    if (!finish_step(reader, error))
        return false;
    if (reader->lesson->steps->len == MAX_STEPS)
        return TL_REFUSE(error, _("A lesson may have at most %d steps."), MAX_STEPS);
    reader->step = g_new(TlLessonStep, 1);
    *reader->step =
        (TlLessonStep){.title = g_strdup(translated(reader, text)), .text = g_strdup("")};
    reader->step_line = reader->line;
    g_ptr_array_add(reader->lesson->steps, reader->step);
    return true;
}

static bool read_model(LessonReader *reader, const char *name, GError **error) {
    if (reader->step && reader->step->experiment)
        return TL_REFUSE(error, _("Put the “model” line before the step’s settings."));
    reader->model = tl_lesson_models_open(reader->models, name, error);
    g_free(reader->model_name);
    reader->model_name = tl_open_bare_name(name);
    return reader->model != NULL;
}

static bool read_set(LessonReader *reader, const char *text, GError **error) {
    return step_experiment(reader, error) &&
           tl_apply_settings(reader->step->experiment, text, error);
}

static bool read_view(LessonReader *reader, const char *text, GError **error) {
    const char *sign = strchr(text, '=');
    if (!step_experiment(reader, error))
        return false;
    if (!sign)
        return TL_REFUSE(
            error, _("“%s” should have the form NAME = VALUE, with a decimal point in numbers."),
            text);
    g_autofree char *key = g_strstrip(g_strndup(text, (size_t)(sign - text)));
    const char *value = sign + 1 + strspn(sign + 1, " \t");
    if (!tl_view_is_key(key))
        return TL_REFUSE(error, _("“%s” is not a key of the view."), key);
    tl_view_set(reader->step->experiment->view, key, value);
    return true;
}

static bool read_compare(LessonReader *reader, const char *text, GError **error) {
    if (reader->comparison)
        return TL_REFUSE(error, _("A step has only one “compare” line."));
    reader->comparison = g_strdup(text);
    reader->comparison_line = reader->line;
    return true;
}

static bool read_sliders(LessonReader *reader, const char *text, GError **error) {
    if (!step_experiment(reader, error))
        return false;
    TlLessonStep *step = reader->step;
    g_strfreev(step->sliders);
    step->sliders = tl_list_split(text, ',');
    TlSetting setting;
    for (size_t i = 0; step->sliders[i]; i++)
        if (!tl_setting_find(step->experiment->model, step->sliders[i], &setting, error))
            return false;
    return true;
}

static bool read_enlarge(LessonReader *reader, const char *text, GError **error G_GNUC_UNUSED) {
    g_free(reader->step->enlarged);
    reader->step->enlarged = g_strdup(text);
    return true;
}

static bool read_say(LessonReader *reader, const char *text, GError **error G_GNUC_UNUSED) {
    g_autofree char *before = reader->step->text;
    reader->step->text = g_strconcat(before, before[0] ? " " : "", translated(reader, text), NULL);
    return true;
}

static const struct {
    const char *keyword;
    bool (*read)(LessonReader *reader, const char *text, GError **error);
    bool needs_step;
} statements[] = {
    {"format", read_format, false},  {"lesson", read_title, false},
    {"step", read_step, false},      {"model", read_model, false},
    {"set", read_set, true},         {"view", read_view, true},
    {"compare", read_compare, true}, {"sliders", read_sliders, true},
    {"enlarge", read_enlarge, true}, {"say", read_say, true},
};

static bool read_line(LessonReader *reader, char *line, GError **error) {
    g_strstrip(line);
    if (line[0] == '\0' || line[0] == '#')
        return true;
    char *text = line + strcspn(line, " \t");
    if (*text)
        *text++ = '\0';
    for (size_t i = 0; i < G_N_ELEMENTS(statements); i++) {
        if (g_ascii_strcasecmp(line, statements[i].keyword) != 0)
            continue;
        if (g_strchug(text)[0] == '\0')
            return TL_REFUSE(error, _("Something must follow “%s”."), line);
        if (statements[i].needs_step && !reader->step)
            return TL_REFUSE(
                error,
                _("“%s” belongs to a step. Begin one with a line such as “step First look”."),
                line);
        return statements[i].read(reader, text, error);
    }
    return TL_REFUSE(error,
                     _("A line of a lesson begins with lesson, step, model, set, view, compare, "
                       "sliders, enlarge or say, not with “%s”."),
                     line);
}

static bool read_lines(LessonReader *reader, const char *text, GError **error) {
    for (const char *line = text; *line;) {
        const size_t length = strcspn(line, "\r\n");
        g_autofree char *copy = g_strndup(line, length);
        if (++reader->line > MAX_LINES)
            return TL_REFUSE(error, _("A lesson may have at most %d lines."), MAX_LINES);
        if (!read_line(reader, copy, error))
            return false;
        line += length;
        line += *line == '\r';
        line += *line == '\n';
    }
    if (!finish_step(reader, error))
        return false;
    reader->line = 1;
    return (reader->lesson->title && reader->step) ||
           TL_REFUSE(error,
                     _("A lesson needs a line “lesson TITLE” and at least one line “step TITLE”."));
}

TlLesson *tl_lesson_parse(const char *text, const char *folder, GPtrArray *diagnostics) {
    g_autoptr(TlLesson) lesson = g_new0(TlLesson, 1);
    lesson->steps = g_ptr_array_new_with_free_func(free_step);
    g_autoptr(TlLessonModels) models = tl_lesson_models_new(folder);
    LessonReader reader = {.lesson = lesson, .folder = folder, .models = models};
    g_autoptr(GError) error = NULL;
    const bool is_good = read_lines(&reader, text, &error);
    g_free(reader.model_name);
    g_free(reader.comparison);
    if (!is_good)
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, reader.line, 1, 0, "%s", error->message);
    return is_good ? g_steal_pointer(&lesson) : NULL;
}
