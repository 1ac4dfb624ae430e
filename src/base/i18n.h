#pragma once

#include <glib/gi18n.h>

/* Takes the user's locale and finds the translations, installed or in the build folder. */
void tl_i18n_init(void);
