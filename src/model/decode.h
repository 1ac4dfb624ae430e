#pragma once

#include <glib.h>
#include <stdbool.h>

/* How large a model may be: as text, blocks of data aside, and once its functions and indices are
 * written out. */
enum {
    TL_MAX_TEXT_BYTES = 1 << 20,
    TL_MAX_STATES = 50000,
    TL_MAX_PARAMETERS = 250000,
    TL_MAX_ENTRIES = 200000,
    TL_MAX_ELEMENTS = 500000,
    TL_MAX_OPERATIONS = 2000000,
};

/* A file's bytes as UTF-8 without a byte-order mark, from UTF-8, UTF-16 or Windows-1252. Line ends
 * stay as they are. Returns NULL after adding an error to `diagnostics`. */
char *tl_text_convert(GBytes *bytes, GPtrArray *diagnostics);
/* The same within the limit on a text. */
char *tl_text_decode(GBytes *bytes, GPtrArray *diagnostics);

/* Whether `length` bytes are within the limit on a text; if not, adds an error. */
bool tl_text_check_size(size_t length, GPtrArray *diagnostics);

/* The kind that the text uses first; LF if it has none. */
const char *tl_text_line_end(const char *text);

/* Lines and columns count from 1, in characters. */
void tl_text_locate(const char *text, const char *place, int *line, int *column);
