#include "boards/accuracy/digits.h"

#include <glib.h>
#include <math.h>
#include <string.h>

TlNumberText tl_number_padded(double value, int digits) {
    TlNumberText number = tl_number_shown(value, digits);
    if (value == 0 || !isfinite(value))
        return number;
    g_autoptr(GString) text = g_string_new(number.text);
    size_t end = strcspn(text->str, "e");
    for (size_t i = strcspn(text->str, "123456789"); i < end; i++)
        digits -= text->str[i] != '.';
    if (digits > 0 && !strchr(text->str, '.'))
        g_string_insert_c(text, (gssize)end++, '.');
    for (; digits > 0; digits--)
        g_string_insert_c(text, (gssize)end, '0');
    g_strlcpy(number.text, text->str, sizeof number.text);
    return number;
}

TlNumberText tl_number_with_exponent(double value, int digits) {
    if (!isnormal(value))
        return tl_number_shown(value, digits);
    const double rounded = tl_number_round(value, digits);
    const double exponent = floor(log10(fabs(rounded)) + 1e-12);
    TlNumberText number = tl_number_padded(rounded / pow(10, exponent), digits);
    g_strlcat(number.text, "e", sizeof number.text);
    g_strlcat(number.text, tl_number_shown(exponent, 3).text, sizeof number.text);
    return number;
}
