#pragma once

#include "model/xpp/file.h"

/* Appends a formula as .dde text, with the brackets that it needs and no others. `owner` names the
 * arguments. Stops early once the text is longer than a model may be. */
void tl_xpp_print(GString *text, const TlXppFile *file, const TlXppSymbol *owner,
                  const TlXppExpr *expr);
