#pragma once

#include "model/xpp/file.h"

/* Parses every formula of the file. */
bool tl_xpp_parse_all(TlXppFile *file);

/* Evaluates the whole model once, at the file's start time, to find where it leans on XPPAUT's
 * ways: zero divisors, start values from a formula, and derived parameters that read the state. */
bool tl_xpp_review_start(TlXppFile *file);
