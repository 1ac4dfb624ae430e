#pragma once

#include "model/xpp/file.h"

/* XPPAUT's `global` statements. */

/* Cuts up what follows the keyword. NULL after an error. */
TlXppEvent *tl_xpp_read_event(TlXppFile *file, const char *keyword, char *rest);

/* Marks what the event assigns to. This comes before any formula is parsed. */
bool tl_xpp_find_targets(TlXppFile *file, TlXppEvent *event);
bool tl_xpp_parse_event(TlXppFile *file, TlXppEvent *event);
/* Decides when it fires, once the start is known. */
void tl_xpp_review_event(TlXppFile *file, TlXppEvent *event);

/* Appends it as one or two lines, or as none if it never fires. */
void tl_xpp_print_event(GPtrArray *lines, const TlXppFile *file, const TlXppEvent *event);
