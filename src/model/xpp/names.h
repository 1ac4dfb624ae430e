#pragma once

#include "model/xpp/file.h"

/* Gives every symbol, argument and helper function its name in the .dde text: the file's own
 * spelling where that is possible, else a new one and a warning. */
void tl_xpp_choose_names(TlXppFile *file);
