#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The words of an .ode line. Its blanks have all been made spaces. */

size_t tl_xpp_blank_length(const char *text);

/* These give 0 when the text starts with something else. A name may start with a digit, as
 * long as it is no number. */
size_t tl_xpp_name_length(const char *text);
size_t tl_xpp_number_length(const char *text);

/* The number with a sign that the text starts with, or 0: all that XPPAUT reads of a value. */
double tl_xpp_leading_number(const char *text, size_t *length);

/* Whether the `length` bytes are `word` in any letter case. */
bool tl_xpp_is_word(const char *text, size_t length, const char *word);
bool tl_xpp_starts_with(const char *text, const char *prefix);

/* The length of a keyword line's first word, or 0 for a line that defines a name. */
size_t tl_xpp_keyword_length(const char *line);

/* One `name = value` of a list. */
typedef struct {
    char *name;
    char *value;    /* NULL after a bare name */
    bool is_spaced; /* there is a blank beside the = */
} TlXppItem;

/* Cuts the next item out of the text at `cursor`, in place. False at the end of the line. */
bool tl_xpp_next_item(char **cursor, TlXppItem *item);
