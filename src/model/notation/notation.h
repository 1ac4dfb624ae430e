#pragma once

#include "model/syntax/source.h"

/* Rewrites the source's tokens from the notations of LaTeX, PDFs, Mathematica and MATLAB into the
 * plain ones that the readers know. Each token keeps its place in the user's text. Only what
 * would be an error as it stands is rewritten, so no plain text changes its meaning. */
void tl_rewrite_notation(TlSource *source);
