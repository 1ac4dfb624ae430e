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

bool tl_i18n_is_translating(void) {
    /* The empty message stands for the catalogue's header. */
    static const char no_words[] = "";
    return dgettext(GETTEXT_PACKAGE, no_words)[0] != '\0';
}

void tl_i18n_use_english(bool is_english) {
    const locale_t next = is_english ? newlocale(LC_MESSAGES_MASK, "C", duplocale(LC_GLOBAL_LOCALE))
                                     : LC_GLOBAL_LOCALE;
    const locale_t previous = uselocale(next);
    if (next && previous != LC_GLOBAL_LOCALE)
        freelocale(previous);
}
