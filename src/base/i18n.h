#pragma once

#include <glib/gi18n.h>
#include <stdbool.h>

/* Takes the user's locale and finds the translations, installed or in the build folder. */
void tl_i18n_init(void);

/* Whether this thread's words are in another language than English. */
bool tl_i18n_is_translating(void);

/* Makes this thread's words English, or the user's again. Files are written in English unless the
 * user asks otherwise, so that they are the same in every locale. */
void tl_i18n_use_english(bool is_english);

/* A plot is computed once and drawn in any language. So while a thread defers translation, _() and
 * ngettext() give English, with invisible marks around the message and around its arguments. Such
 * text can be formatted, joined and nested like any other; tl_translate finishes it. */
extern _Thread_local bool tl_i18n_defers;

const char *tl_gettext(const char *message) G_GNUC_FORMAT(1);
const char *tl_ngettext(const char *one, const char *many, unsigned long count) G_GNUC_FORMAT(1)
    G_GNUC_FORMAT(2);
#undef _
#undef ngettext
#define _(message) tl_gettext(message) // NOLINT(bugprone-reserved-identifier)
#define ngettext(one, many, count) tl_ngettext(one, many, count)

/* The text with its deferred messages in this thread's language; NULL for NULL. Free with g_free.
 */
char *tl_translate(const char *text);
