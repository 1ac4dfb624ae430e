#pragma once

#include "model/diagnostic.h"

/* `text` must be the one that the fix was offered for. Free with g_free. */
char *tl_fix_apply(const TlFix *fix, const char *text);

/* The text with every safe fix applied, until none is left: a bare equation gets its parameters,
 * its signs of multiplication, a start from which it moves, and a span of time. */
char *tl_fix_all(const char *original, const char *folder);

/* The first of its fixes that is safe, or NULL. */
const TlFix *tl_diagnostic_safe_fix(const TlDiagnostic *diagnostic);
