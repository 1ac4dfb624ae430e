#pragma once

#include "model/xpp/file.h"

/* Fills the file's text and lines from valid UTF-8: joins continued lines, and sets comments and
 * everything after `done` apart. */
bool tl_xpp_read_lines(TlXppFile *file, const char *source);
