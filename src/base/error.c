#include "base/error.h"

#include "base/i18n.h"

GQuark tl_error_quark(void) {
    return g_quark_from_static_string("thetalag-error");
}

bool tl_set_cancelled(GError **error) {
    g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The work was stopped."));
    return false;
}
