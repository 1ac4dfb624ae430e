#pragma once

#include "model/xpp/file.h"

/* What XPPAUT divides by in place of zero. */
#define TL_XPP_ZERO_DIVISOR 2.23e-15

/* The value of a formula at the start of the run, as XPPAUT computes it. Marks each divisor that it
 * finds to be zero. On an error the file has failed, and the value means nothing. */
double tl_xpp_start_value(TlXppFile *file, TlXppExpr *expr);
double tl_xpp_symbol_value(TlXppFile *file, TlXppSymbol *symbol);
/* Visits a table's points for the sake of their divisors. */
void tl_xpp_visit_table(TlXppFile *file, const TlXppSymbol *symbol);

/* These fail unless the formula is constant and finite. */
bool tl_xpp_constant_value(TlXppFile *file, TlXppExpr *expr, double *value);
bool tl_xpp_read_constant(TlXppFile *file, const char *text, double *value);

/* Cuts a value down to what XPPAUT reads of it, with a warning, and returns that text. */
const char *tl_xpp_cut_value(TlXppFile *file, char *text);
/* Warns if XPPAUT reads less than the whole of a value, and cuts off a unit as in 5mV. */
void tl_xpp_review_value(TlXppFile *file, char *text);
