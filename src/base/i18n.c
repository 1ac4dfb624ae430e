#include "base/i18n.h"

#include "base/file.h"
#include "config.h"

#include <locale.h>
#include <pthread.h>
#include <string.h>

/* A deferred message is OPEN, the quark of its catalogue entry, the English text with each argument
 * between OPEN and CLOSE, and CLOSE. All marks are Unicode's tag characters, which no font draws:
 * TAG and one more byte, the quark having one of them for each hexadecimal digit. */
#define TAG "\xf3\xa0\x80"
#define OPEN TAG "\xa8"
#define CLOSE TAG "\xa9"

enum {
    MARK_BYTES = 4,
    DIGIT_ZERO = 0xb0,
    DEEPEST_NESTING = 32,
};

_Thread_local bool tl_i18n_defers;

void tl_i18n_init(void) {
    setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, tl_is_installed() ? TL_LOCALEDIR : TL_BUILD_ROOT "/po");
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

/* Of the printf conversion that the text starts with; 0 if it starts with none. */
static size_t conversion_length(const char *text) {
    const size_t last = text[0] == '%' ? 1 + strspn(text + 1, "0123456789$.+-lz") : 0;
    return last > 0 && text[last] && strchr("cdfgsux%", text[last]) ? last + 1 : 0;
}

static const char *defer(const char *english, const char *entry) {
    if (!tl_i18n_defers || entry == english)
        return entry;
    g_autoptr(GString) marked = g_string_new(OPEN);
    for (GQuark quark = g_quark_from_static_string(entry); quark > 0; quark /= 16)
        g_string_append_printf(marked, TAG "%c", DIGIT_ZERO + quark % 16);
    for (const char *at = english; *at;) {
        const size_t length = MAX(conversion_length(at), 1);
        const bool is_argument = length > 1 && at[1] != '%';
        g_string_append_printf(marked, is_argument ? OPEN "%.*s" CLOSE : "%.*s", (int)length, at);
        at += length;
    }
    /* ThreadSanitizer cannot see GLib's own lock. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const char *kept = g_intern_string(g_string_append(marked, CLOSE)->str);
    pthread_mutex_unlock(&lock);
    return kept;
}

const char *tl_gettext(const char *message) {
    return defer(message, gettext(message));
}

const char *tl_ngettext(const char *one, const char *many, unsigned long count) {
    return defer(count == 1 ? one : many, dngettext(NULL, one, many, count));
}

static void append_formatted(GString *text, const char *format, const GPtrArray *arguments) {
    for (guint next = 0; *format;) {
        const size_t length = MAX(conversion_length(format), 1);
        if (length == 1 || format[1] == '%') {
            g_string_append_c(text, *format);
        } else {
            const guint64 index =
                memchr(format, '$', length) ? g_ascii_strtoull(format + 1, NULL, 10) - 1 : next++;
            g_string_append(text, index < arguments->len ? arguments->pdata[index] : "");
        }
        format += length;
    }
}

/* Reads a message, or an argument, from after its OPEN to after its CLOSE. */
static char *read_part(const char **at, int depth) {
    GQuark quark = 0;
    for (GQuark unit = 1; g_str_has_prefix(*at, TAG) && (guchar)(*at)[3] >= DIGIT_ZERO;
         unit *= 16) {
        quark += unit * ((guchar)(*at)[3] - DIGIT_ZERO);
        *at += MARK_BYTES;
    }
    GString *text = g_string_new(NULL);
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    while (**at && !(depth > 0 && g_str_has_prefix(*at, CLOSE))) {
        if (depth < DEEPEST_NESTING && g_str_has_prefix(*at, OPEN)) {
            *at += MARK_BYTES;
            g_ptr_array_add(parts, read_part(at, depth + 1));
            g_string_append(text, parts->pdata[parts->len - 1]);
        } else {
            g_string_append_c(text, *(*at)++);
        }
    }
    *at += **at ? MARK_BYTES : 0;
    const char *entry = g_quark_to_string(quark);
    if (entry && tl_i18n_is_translating())
        append_formatted(g_string_truncate(text, 0), entry, parts);
    return g_string_free(text, FALSE);
}

char *tl_translate(const char *text) {
    return text && strstr(text, OPEN) ? read_part(&text, 0) : g_strdup(text);
}
