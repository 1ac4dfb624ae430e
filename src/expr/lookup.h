#pragma once

#include <stddef.h>

/* Arrays of numbers that expressions read. Operations take numbers only, so an expression names its
 * table by a handle. The table never changes, and any thread may read it while it is referenced. */
typedef struct TlLookupTable TlLookupTable;

/* Takes over `values`, of which there is at least one. NULL if too many tables exist at once. */
TlLookupTable *tl_lookup_table_new(double *values, size_t count);
TlLookupTable *tl_lookup_table_ref(TlLookupTable *table);
void tl_lookup_table_unref(TlLookupTable *table);
double tl_lookup_table_handle(const TlLookupTable *table);

/* TL_OP_LOOKUP: the entry ⌊position⌋, or NaN if there is none. */
double tl_table_lookup(double handle, double position);

/* TL_OP_LOCATE: where x lies among two or more rising entries, as a piecewise linear position. It
 * goes at most half an entry beyond either end. */
double tl_table_locate(double handle, double x);
