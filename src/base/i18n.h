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
