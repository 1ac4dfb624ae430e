#include "base/i18n.h"

#include "config.h"

#include <locale.h>

static const char *locale_folder(void) {
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    const gboolean uninstalled = program && g_str_has_prefix(program, TL_BUILD_ROOT "/");
    return uninstalled ? TL_BUILD_ROOT "/po" : TL_LOCALEDIR;
}

void tl_i18n_init(void) {
    setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, locale_folder());
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
