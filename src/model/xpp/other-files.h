#pragma once

#include "model/xpp/file.h"

/* The files that an .ode file names. They must lie in or below its folder. */

/* The text that `#include name` stands for, which the file keeps. NULL after an error at `at`. */
const char *tl_xpp_read_include(TlXppFile *file, const char *name, const char *at);

/* Fills in the table from a file of numbers: how many, the two ends, and then the values. */
bool tl_xpp_read_table_file(TlXppFile *file, TlXppTable *table);
