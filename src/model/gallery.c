#include "model/gallery.h"

#include "model-resources.h"

static const char *const names[] = {
    "rossler",         "logistic",    "forced-decay", "mackey-glass",       "hutchinson",
    "ikeda",           "blowflies",   "epidemic",     "delayed-oscillator", "pantograph",
    "state-dependent", "el-nino",     "two-neurons",  "gene-clock",         "shower",
    "lorenz",          "van-der-pol", NULL,
};

/* Naming the resource here is also what makes the linker keep it. */
static char *read_model(const char *name) {
    g_autofree char *path = g_strdup_printf("/org/thetalag/Thetalag/models/%s.dde", name);
    g_autoptr(GBytes) bytes =
        g_resource_lookup_data(tl_models_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    return g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

const char *const *tl_gallery_names(void) {
    return names;
}

char *tl_gallery_text(const char *name) {
    return g_strv_contains(names, name) ? read_model(name) : NULL;
}

const char *tl_gallery_translate(const char *words) {
    return g_dpgettext2(GETTEXT_PACKAGE, "built-in model", words);
}

char *tl_gallery_template(void) {
    static const char *const openings[] = {"title ", "# "};
    g_autofree char *english = read_model("template");
    g_auto(GStrv) lines = g_strsplit(english, "\n", 0);
    for (char **line = lines; *line; line++) {
        for (size_t i = 0; i < G_N_ELEMENTS(openings); i++) {
            if (!g_str_has_prefix(*line, openings[i]))
                continue;
            g_autofree char *old = *line;
            *line = g_strconcat(openings[i], tl_gallery_translate(old + strlen(openings[i])), NULL);
        }
    }
    return g_strjoinv("\n", lines);
}
