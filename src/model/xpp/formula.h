#pragma once

#include "model/xpp/file.h"

/* Parses the symbol's definition, and before it those that it uses, unless that is done. */
bool tl_xpp_define(TlXppFile *file, TlXppSymbol *symbol);

/* A formula that defines no name and is computed once. NULL after an error. */
TlXppExpr *tl_xpp_parse_formula(TlXppFile *file, const char *text);

/* The value of the text after a "[". `j` is NULL outside an array. */
bool tl_xpp_parse_index(TlXppFile *file, const char *text, const double *j, double *value);
