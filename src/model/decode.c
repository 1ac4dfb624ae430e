#include "model/decode.h"

#include "base/i18n.h"
#include "model/diagnostic.h"

#include <string.h>

bool tl_text_check_size(size_t length, GPtrArray *diagnostics) {
    if (length > TL_MAX_TEXT_BYTES)
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0,
                           _("The text is longer than the limit of 1 MiB."));
    return length <= TL_MAX_TEXT_BYTES;
}

/* Without a mark, UTF-16 shows in the zero halves of its Latin letters. NULL if it is not UTF-16.
 */
static const char *utf16_encoding(const guchar *bytes, size_t length) {
    if (length >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe)
        return "UTF-16LE";
    if (length >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff)
        return "UTF-16BE";
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (MAX(zeros[0], zeros[1]) <= length / 4)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool has_control_codes(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        if ((guchar)text[i] < '\t')
            return true;
    return false;
}

char *tl_text_decode(GBytes *bytes, GPtrArray *diagnostics) {
    size_t length = 0;
    const char *data = g_bytes_get_data(bytes, &length);
    if (length == 0)
        return g_strdup("");
    if (!tl_text_check_size(length, diagnostics))
        return NULL;

    const char *encoding = utf16_encoding((const guchar *)data, length);
    if (!encoding)
        encoding = g_utf8_validate_len(data, length, NULL) ? "UTF-8" : "WINDOWS-1252";
    static const char mark[] = "\ufeff";
    if (g_str_equal(encoding, "WINDOWS-1252") && length >= strlen(mark) &&
        memcmp(data, mark, strlen(mark)) == 0)
        encoding = "UTF-8"; /* damaged UTF-8, which must not be read as something else */

    g_autofree char *text = g_convert(data, (gssize)length, "UTF-8", encoding, NULL, &length, NULL);
    if (!text || has_control_codes(text, length)) {
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0,
                           _("This is not a text file in UTF-8, UTF-16 or Windows-1252."));
        return NULL;
    }
    return g_strdup(g_str_has_prefix(text, mark) ? text + strlen(mark) : text);
}
