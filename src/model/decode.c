#include "model/decode.h"

#include "base/i18n.h"
#include "model/diagnostic.h"

#include <string.h>

static const char mark[] = "\ufeff";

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

/* iconv refuses the five bytes that the code page leaves out. Windows reads them as control
 * characters, and so a comment in yet another code page does no harm. */
static char *from_windows_1252(const char *data, size_t size, size_t *length) {
    enum {
        FIRST = 0x80,
        END = 0xa0
    }; /* of the bytes that differ from Latin-1 */
    gunichar differing[END - FIRST];
    for (gunichar byte = FIRST; byte < END; byte++) {
        g_autofree char *character =
            g_convert(&(char){(char)byte}, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
        differing[byte - FIRST] = character ? g_utf8_get_char(character) : byte;
    }
    size_t most_bytes = size;
    for (size_t i = 0; i < size; i++)
        most_bytes += (guchar)data[i] >= FIRST ? 2 : 0;
    char *text = g_malloc(most_bytes + 1), *end = text;
    for (size_t i = 0; i < size; i++) {
        const guchar byte = (guchar)data[i];
        end += g_unichar_to_utf8(byte >= FIRST && byte < END ? differing[byte - FIRST] : byte, end);
    }
    *end = '\0';
    *length = (size_t)(end - text);
    return text;
}

static bool starts_with_mark(const char *data, size_t size) {
    return size >= strlen(mark) && memcmp(data, mark, strlen(mark)) == 0;
}

/* UTF-8 that has its mark is left as it is even if damaged, not read as something else. */
static char *convert(const char *data, size_t size, size_t *length) {
    const char *utf16 = utf16_encoding((const guchar *)data, size);
    if (utf16)
        return g_convert(data, (gssize)size, "UTF-8", utf16, NULL, length, NULL);
    const char *end = NULL;
    if (!g_utf8_validate_len(data, size, &end) && *end != '\0' && !starts_with_mark(data, size))
        return from_windows_1252(data, size, length);
    *length = size;
    return g_string_free(g_string_new_len(data, (gssize)size), FALSE);
}

/* The first control code or broken character, else the end. */
static const char *find_damage(const char *text, size_t length) {
    const char *valid_end = NULL;
    g_utf8_validate_len(text, length, &valid_end);
    while (text < valid_end && (guchar)*text >= '\t')
        text++;
    return text;
}

static char *refuse(const char *text, const char *damage, GPtrArray *diagnostics) {
    int line, column;
    tl_text_locate(text, damage, &line, &column);
    tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, line, column, 0,
                       _("This is not a text file in UTF-8, UTF-16 or Windows-1252, or it is "
                         "damaged at this place."));
    return NULL;
}

char *tl_text_decode(GBytes *bytes, GPtrArray *diagnostics) {
    return tl_text_check_size(g_bytes_get_size(bytes), diagnostics)
               ? tl_text_convert(bytes, diagnostics)
               : NULL;
}

char *tl_text_convert(GBytes *bytes, GPtrArray *diagnostics) {
    size_t size = 0, length = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    if (size == 0)
        return g_strdup("");
    g_autofree char *converted = convert(data, size, &length);
    if (!converted)
        return refuse(data, data, diagnostics);
    const size_t skipped = starts_with_mark(converted, length) ? strlen(mark) : 0;
    const char *text = converted + skipped, *damage = find_damage(text, length - skipped);
    if (damage != converted + length)
        return refuse(text, damage, diagnostics);
    memmove(converted, text, length - skipped + 1);
    return g_steal_pointer(&converted);
}

void tl_text_locate(const char *text, const char *place, int *line, int *column) {
    const char *line_start = text;
    *line = 1;
    for (const char *c = text; c < place; c++) {
        if (*c == '\n' || (*c == '\r' && c[1] != '\n')) {
            ++*line;
            line_start = c + 1;
        }
    }
    *column = (int)g_utf8_pointer_to_offset(line_start, place) + 1;
}

const char *tl_text_line_end(const char *text) {
    const char *end = text + strcspn(text, "\r\n");
    return *end != '\r' ? "\n" : end[1] == '\n' ? "\r\n" : "\r";
}
