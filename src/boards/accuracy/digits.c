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
