#include "model/gallery.h"

#include "base/i18n.h"
#include "model-resources.h"

#include <pthread.h>

static const struct {
    const char *name;
    TlGalleryGroup group;
} models[] = {
    {"rossler", TL_GALLERY_PAPER},
    {"logistic", TL_GALLERY_PAPER},
    {"forced-decay", TL_GALLERY_PAPER},
    {"mackey-glass", TL_GALLERY_BIOLOGY},
    {"hutchinson", TL_GALLERY_POPULATIONS},
    {"ikeda", TL_GALLERY_PHYSICS},
    {"blowflies", TL_GALLERY_POPULATIONS},
    {"epidemic", TL_GALLERY_POPULATIONS},
    {"delayed-oscillator", TL_GALLERY_ENGINEERING},
    {"pantograph", TL_GALLERY_MATHEMATICS},
    {"state-dependent", TL_GALLERY_MATHEMATICS},
    {"el-nino", TL_GALLERY_PHYSICS},
    {"two-neurons", TL_GALLERY_BIOLOGY},
    {"gene-clock", TL_GALLERY_BIOLOGY},
    {"shower", TL_GALLERY_ENGINEERING},
    {"doses", TL_GALLERY_BIOLOGY},
    {"food-limited", TL_GALLERY_POPULATIONS},
    {"spread-delay", TL_GALLERY_POPULATIONS},
    {"noisy-cycles", TL_GALLERY_POPULATIONS},
    {"balancing-stick", TL_GALLERY_ENGINEERING},
    {"chatter", TL_GALLERY_ENGINEERING},
    {"ring-of-cars", TL_GALLERY_ENGINEERING},
    {"kuramoto", TL_GALLERY_PHYSICS},
    {"hutchinson-diffusion", TL_GALLERY_POPULATIONS},
    {"lorenz", TL_GALLERY_PHYSICS},
    {"van-der-pol", TL_GALLERY_ENGINEERING},
};

static const char *names[G_N_ELEMENTS(models) + 1];

/* Naming the resource here is also what makes the linker keep it. */
static char *read_model(const char *name) {
    g_autofree char *path = g_strdup_printf("/org/thetalag/Thetalag/models/%s.dde", name);
    g_autoptr(GBytes) bytes =
        g_resource_lookup_data(tl_models_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    return g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

static void list_names(void) {
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        names[i] = models[i].name;
}

const char *const *tl_gallery_names(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, list_names);
    return names;
}

TlGalleryGroup tl_gallery_group(size_t position) {
    return models[position].group;
}

const char *tl_gallery_group_title(TlGalleryGroup group) {
    static const char *const titles[] = {
        [TL_GALLERY_PAPER] = N_("From the Paper"),
        [TL_GALLERY_POPULATIONS] = N_("Ecology and Epidemics"),
        [TL_GALLERY_BIOLOGY] = N_("Physiology and Neuroscience"),
        [TL_GALLERY_PHYSICS] = N_("Physics and Climate"),
        [TL_GALLERY_ENGINEERING] = N_("Engineering and Control"),
        [TL_GALLERY_MATHEMATICS] = N_("Mathematics"),
    };
    return _(titles[group]);
}

char *tl_gallery_text(const char *name) {
    return g_strv_contains(tl_gallery_names(), name) ? read_model(name) : NULL;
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
