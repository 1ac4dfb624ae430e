#include "model/method.h"

#include "base/i18n.h"

static const char *const kind_names[] = {
    [TL_METHOD_NIM] = "nim",
    [TL_METHOD_IMPLICIT] = "implicit",
    [TL_METHOD_REFERENCE] = "reference",
};

const char *tl_method_kind_name(TlMethodKind kind) {
    return kind_names[kind];
}

bool tl_method_kind_parse(const char *name, TlMethodKind *kind) {
    for (size_t i = 0; i < G_N_ELEMENTS(kind_names); i++) {
        if (g_ascii_strcasecmp(name, kind_names[i]) == 0) {
            *kind = (TlMethodKind)i;
            return true;
        }
    }
    return false;
}

char *tl_method_label(const TlMethod *method) {
    if (method->kind == TL_METHOD_NIM)
        return g_strdup_printf(_("%d-term NIM"), method->terms);
    return g_strdup(method->kind == TL_METHOD_IMPLICIT ? _("classical implicit") : _("reference"));
}

TlMethod tl_method_default(void) {
    return (TlMethod){
        .kind = TL_METHOD_NIM, .theta = 0.5, .terms = 3, .step = 0.01, .tolerance = 1e-10};
}
