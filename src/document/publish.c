#include "document/publish.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/figure-keys.h"
#include "model/data/data.h"
#include "model/diagnostic.h"
#include "model/syntax/typeset.h"
#include "plot/data/frame.h"

#include <string.h>

enum {
    MAX_TITLE_CHARACTERS = 120,
    MAX_EQUATIONS = 8,
    MAX_EQUATION_BYTES = 2000, /* of markup, in all */
    MAX_PARAMETERS = 16,
    MAX_NAME_CHARACTERS = 24,
    SETTING_DIGITS = 10,
};

static void append_text(GString *markup, const char *text, glong max_characters) {
    const bool is_cut = g_utf8_strlen(text, -1) > max_characters;
    const gssize length = is_cut ? g_utf8_offset_to_pointer(text, max_characters) - text : -1;
    g_autofree char *escaped = g_markup_escape_text(text, length);
    g_string_append_printf(markup, "%s%s", escaped, is_cut ? "…" : "");
}

/* Lines break between equations and between settings, and inside one only if they must. */
static void append_equations(GString *markup, const TlModel *model) {
    g_auto(GStrv) equations = tl_model_typeset(model);
    const guint count = g_strv_length(equations);
    guint shown = 0;
    for (size_t bytes = 0; shown < MIN(count, MAX_EQUATIONS); shown++) {
        bytes += strlen(equations[shown]);
        if (bytes > MAX_EQUATION_BYTES)
            break;
        g_string_append_printf(markup, "%s%s", shown > 0 ? ",\u2003" : "", equations[shown]);
    }
    if (shown == count)
        return;
    g_string_append(markup, shown > 0 ? "\u2003" : "");
    g_string_append_printf(
        markup, ngettext("(%u equation not shown)", "(%u equations not shown)", count - shown),
        count - shown);
}

static void append_setting(GString *markup, const char *symbol, double value) {
    g_string_append(markup, "<i>");
    append_text(markup, symbol, MAX_NAME_CHARACTERS);
    g_string_append_printf(markup, "</i>\u00a0=\u00a0%s",
                           tl_number_shown(value, SETTING_DIGITS).text);
}

/* A start value is named only once it has been moved. */
static void append_parameters(GString *markup, const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    size_t count = 0;
    for (size_t i = 0; i < model->parameter_count; i++) {
        const TlParameter *parameter = &model->parameters[i];
        const double value = experiment->parameters[i];
        if ((parameter->kind == TL_PARAMETER_START && value == parameter->value) ||
            ++count > MAX_PARAMETERS)
            continue;
        g_string_append(markup, count > 1 ? ", " : "");
        append_setting(markup, parameter->symbol, value);
    }
    g_string_append(markup, count > MAX_PARAMETERS ? ", …" : "");
    g_string_append(markup, count > 0 ? ";\u2003" : "");
}

static void append_method(GString *markup, const TlMethod *method) {
    if (!tl_method_has_step(method)) {
        g_string_append_printf(markup, _("reference solver, tolerance %s"),
                               tl_number_shown(method->tolerance, SETTING_DIGITS).text);
        return;
    }
    g_autofree char *label = tl_method_label(method);
    append_text(markup, label, MAX_TITLE_CHARACTERS);
    g_string_append(markup, ", ");
    append_setting(markup, "θ", method->theta);
    g_string_append(markup, ", ");
    append_setting(markup, "h", method->step);
}

static char *make_caption(const TlExperiment *experiment) {
    GString *markup = g_string_new(NULL);
    if (experiment->model->title) {
        g_string_append(markup, "<b>");
        append_text(markup, experiment->model->title, MAX_TITLE_CHARACTERS);
        g_string_append(markup, "</b>\n");
    }
    append_equations(markup, experiment->model);
    g_string_append_c(markup, '\n');
    append_parameters(markup, experiment);
    append_method(markup, &experiment->method);
    if (experiment->model->noise_term_count > 0)
        g_string_append_printf(markup, _(", seed %s"), tl_number_exact(experiment->seed).text);
    return g_string_free(markup, FALSE);
}

void tl_publish_figure(const TlScene *scene, unsigned slots, bool has_caption, const TlPaper *paper,
                       TlFigure *figure) {
    tl_styled_figure(scene, slots, paper, figure);
    tl_i18n_defers = true;
    figure->caption = has_caption ? make_caption(scene->experiment) : NULL;
    tl_i18n_defers = false;
}

static bool has_other_range(const TlAxis *axis, const TlModel *model, const TlModel *reread) {
    const TlModel *const models[] = {model, reread};
    TlRange ranges[2];
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        TlSetting setting;
        if (!axis->setting || !tl_setting_find(models[i], axis->setting, &setting, NULL))
            return false;
        tl_setting_range(models[i], setting, &ranges[i].low, &ranges[i].high);
    }
    return ranges[0].low != ranges[1].low || ranges[0].high != ranges[1].high;
}

/* A sweep covers its slider's range, which without "in [a, b]" hangs on the value in the text.
 * Where the figure's text would so give another range, a zoom keeps the one that is shown. */
static void keep_swept_ranges(const TlScene *scene, unsigned slots, TlExperiment *experiment) {
    for (size_t slot = 0; slot < scene->board->slot_count; slot++) {
        const TlPlot *plot = slots >> slot & 1 ? scene->plots[slot] : NULL;
        const char *name = scene->board->slots[slot].name;
        TlBounds zoom;
        if (!plot || !tl_plot_is_sweep(plot))
            continue;
        if (tl_view_get_zoom(experiment->view, name, &zoom))
            return;
        g_autofree char *text = tl_experiment_to_portable_text(experiment);
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlConstModel) reread = tl_model_parse(text, diagnostics);
        zoom = tl_plot_fit(plot);
        if (reread && (has_other_range(&plot->x, experiment->model, reread) ||
                       has_other_range(&plot->y, experiment->model, reread)))
            tl_view_set_zoom(experiment->view, name, &zoom);
        return; /* the others follow it */
    }
}

char *tl_published_text(const TlScene *scene, unsigned slots, const TlPaper *paper) {
    const TlBoard *board = scene->board;
    g_autoptr(TlExperiment) experiment = tl_experiment_copy(scene->experiment);
    if (tl_board_of(experiment) != board)
        tl_view_set(experiment->view, "board", board->name);
    tl_figure_set_slots(experiment, board, slots);
    tl_figure_set_size(experiment->view, paper);
    keep_swept_ranges(scene, slots, experiment);
    return tl_experiment_to_portable_text(experiment);
}

const TlBoard *tl_published_board(const TlExperiment *experiment, unsigned *slots) {
    const TlBoard *board = tl_board_of(experiment);
    *slots = tl_figure_slots(experiment, board);
    return board;
}

GBytes *tl_publish_file(const TlScene *scene, unsigned slots, bool has_caption,
                        const TlPaper *paper, TlFormat format, GError **error) {
    g_auto(TlFigure) figure = {0};
    tl_publish_figure(scene, slots, has_caption, paper, &figure);
    g_autofree char *text = tl_published_text(scene, slots, paper);
    const TlPaper styled = tl_styled_paper(scene->experiment->view, *paper);
    return tl_figure_export(&figure, &styled, format, text, error);
}

/* Several plots give a table each, under its title and set off by an empty line. */
static void write_plots(const TlScene *scene, unsigned slots, TlOutput *output) {
    g_auto(TlFigure) figure = {0};
    tl_scene_to_figure(scene, slots, &figure);
    g_autoptr(GString) csv = g_string_new(NULL);
    tl_i18n_use_english(true);
    for (size_t i = 0; i < figure.panel_count; i++) {
        const TlPlot *plot = figure.panels[i].plot;
        if (figure.panel_count > 1) {
            g_string_append(csv, i > 0 ? "\n" : "");
            tl_csv_append_text(csv, plot->title ? plot->title : "");
            g_string_append_c(csv, '\n');
        }
        g_autofree char *table = tl_plot_to_csv(plot);
        g_string_append(csv, table);
    }
    tl_i18n_use_english(false);
    tl_output_write(output, csv->str, csv->len);
}

bool tl_publish_data(const TlScene *scene, unsigned slots, const char *path, TlMonitor *monitor,
                     GError **error) {
    g_autoptr(TlOutput) output = tl_output_open(path, error);
    if (!output)
        return false;
    if (!scene->board->write_data)
        write_plots(scene, slots, output);
    else if (!scene->board->write_data(scene->experiment, output, monitor, error))
        return false;
    return tl_output_finish(output, error);
}
