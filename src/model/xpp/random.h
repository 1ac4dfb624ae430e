#pragma once

#include "model/xpp/file.h"

/* A number that looks random, uniform in (0, 1) or standard normal, as a function of a whole number
 * and of a stream. The translation's helper functions compute the same. */
double tl_xpp_random(double counter, size_t stream, bool is_normal);

/* Append the definitions of those helpers, and of a symbol that is noise. */
void tl_xpp_print_generator(GPtrArray *lines, const TlXppFile *file);
void tl_xpp_print_noise(GPtrArray *lines, const TlXppFile *file, const TlXppSymbol *noise);
