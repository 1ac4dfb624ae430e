#pragma once

#include <glib.h>
#include <stdbool.h>

/* What the program remembers between starts, in thetalag/settings.ini under the user's
 * configuration folder. Keys that this version does not know are kept. Main thread only. */

double tl_preference_number(const char *group, const char *key, double fallback);
void tl_preference_set_number(const char *group, const char *key, double value);

/* The position of the stored word among `words`, which ends with NULL; else `fallback`. */
unsigned tl_preference_choice(const char *group, const char *key, const char *const *words,
                              unsigned fallback);
void tl_preference_set_word(const char *group, const char *key, const char *word);

/* Paths, newest first. */
GStrv tl_recent_files(void);
void tl_recent_files_add(const char *path);
void tl_recent_files_remove(const char *path);
