#include "model/xpp/import.h"

#include "base/i18n.h"
#include "model/experiment.h"
#include "model/xpp/arrays.h"
#include "model/xpp/lines.h"
#include "model/xpp/names.h"
#include "model/xpp/start.h"
#include "model/xpp/statements.h"
#include "model/xpp/write.h"

/* The language has limits and rules of its own. What breaks one is placed in the .ode text. */
static bool check_translation(TlXppFile *file, const char *text, const GPtrArray *origins) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    if (model && tl_model_check_steps(model, diagnostics))
        return true;
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    int line = CLAMP(error->line, 1, (int)origins->len);
    return tl_xpp_fail(file, g_ptr_array_index(origins, line - 1),
                       _("The translation of this line is not a valid model: %s"), error->message);
}

static char *translate(TlXppFile *file, const char *source, const char *title) {
    TlXppSettings settings;
    if (!tl_xpp_read_lines(file, source) || !tl_xpp_expand_arrays(file) ||
        !tl_xpp_read_statements(file) || !tl_xpp_parse_all(file) ||
        !tl_xpp_choose_settings(file, &settings) || !tl_xpp_review_start(file))
        return NULL;
    tl_xpp_choose_names(file);
    tl_diagnostics_sort(file->diagnostics);
    g_autoptr(GPtrArray) origins = g_ptr_array_new();
    g_autofree char *text = tl_xpp_write(file, &settings, title, origins);
    return text && check_translation(file, text, origins) ? g_steal_pointer(&text) : NULL;
}

static char *import(const char *text, const char *title, const char *folder,
                    GPtrArray *diagnostics) {
    g_autoptr(TlXppFile) file = tl_xpp_file_new(folder);
    g_autofree char *source = g_utf8_make_valid(text, -1);
    char *translation = translate(file, source, title);
    /* White noise must be a linear term of an equation, and the language is the judge of that. */
    if (!translation && file->first_noise) {
        tl_xpp_file_free(file);
        file = tl_xpp_file_new(folder);
        file->holds_noise = true;
        translation = translate(file, source, title);
    }
    tl_diagnostics_sort(file->diagnostics);
    for (guint i = 0; i < file->diagnostics->len; i++) {
        const TlDiagnostic *found = g_ptr_array_index(file->diagnostics, i);
        /* A warning tells what the translation does, so without one it would only mislead. */
        if (translation || found->severity == TL_SEVERITY_ERROR)
            tl_diagnostics_add(diagnostics, found->severity, found->line, found->column,
                               found->length, "%s", found->message);
    }
    return translation;
}

char *tl_xpp_import(const char *text, const char *title, const char *folder,
                    GPtrArray *diagnostics) {
    g_autofree char *translation = import(text, title, folder, diagnostics);
    if (!translation || !tl_i18n_is_translating())
        return g_steal_pointer(&translation);
    /* The diagnostics are for the user, but the notes in the text go into files. */
    g_autoptr(GPtrArray) repeated = tl_diagnostics_new();
    tl_i18n_use_english(true);
    char *english = import(text, title, folder, repeated);
    tl_i18n_use_english(false);
    return english ? english : g_steal_pointer(&translation);
}
