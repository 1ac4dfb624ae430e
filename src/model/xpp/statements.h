#pragma once

#include "model/xpp/file.h"

/* Fills the file's symbols, entries and options from its lines, and refuses the statements that
 * have no translation. Formulas stay text. */
bool tl_xpp_read_statements(TlXppFile *file);
