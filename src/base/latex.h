#pragma once

#include "base/table.h"

/* Tables in ASCII that pdflatex compiles without any package, whatever their text. */

char *tl_table_to_latex(const TlTable *table, int digits);
/* The same for strings, row after row. The rules are counted from 1, with 0 for none. */
char *tl_cells_to_latex(const GPtrArray *cells, size_t column_count, size_t rule_below_row,
                        size_t rule_after_column);
