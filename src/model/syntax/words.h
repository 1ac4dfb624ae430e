#pragma once

#include <glib.h>

/* The names, keywords and functions that start with the word before byte `place` of a text, which
 * need not be a valid model. `typed` is set to that word's length in characters. */
GStrv tl_complete_word(const char *text, size_t place, int *typed);
