#pragma once

#include "model/xpp/file.h"

/* Replaces the file's text and lines by ones without square brackets: a line with [A..B], or the
 * lines between %[A..B] and %, once for each j. Other lines that start with % become comments. */
bool tl_xpp_expand_arrays(TlXppFile *file);
