#include "model/xpp/scan.h"

#include <glib.h>

size_t tl_xpp_blank_length(const char *text) {
    return strspn(text, " ");
}

size_t tl_xpp_name_length(const char *text) {
    const char *end = text;
    while (*end == '_' || g_unichar_isalpha(g_utf8_get_char(end)) || g_ascii_isdigit(*end))
        end = g_utf8_next_char(end);
    const size_t length = (size_t)(end - text);
    return length > tl_xpp_number_length(text) ? length : 0;
}

static size_t digit_length(const char *text) {
    return strspn(text, "0123456789");
}

/* number = (digits ["." [digits]] | "." digits) ["e" ["+" | "-"] digits] */
size_t tl_xpp_number_length(const char *text) {
    size_t length = digit_length(text);
    if (text[length] == '.' && (length > 0 || g_ascii_isdigit(text[1])))
        length += 1 + digit_length(text + length + 1);
    if (length == 0 || g_ascii_tolower(text[length]) != 'e')
        return length;
    size_t exponent = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
    size_t digits = digit_length(text + exponent);
    return digits > 0 ? exponent + digits : length;
}

double tl_xpp_leading_number(const char *text, size_t *length) {
    size_t sign = *text == '+' || *text == '-';
    size_t digits = tl_xpp_number_length(text + sign);
    *length = digits > 0 ? sign + digits : 0;
    g_autofree char *number = g_strndup(text, *length);
    return g_ascii_strtod(number, NULL);
}

bool tl_xpp_is_word(const char *text, size_t length, const char *word) {
    return g_ascii_strncasecmp(text, word, length) == 0 && word[length] == '\0';
}

bool tl_xpp_starts_with(const char *text, const char *prefix) {
    return g_ascii_strncasecmp(text, prefix, strlen(prefix)) == 0;
}

size_t tl_xpp_keyword_length(const char *line) {
    size_t length = strcspn(line, " ='(/");
    if (line[length] != ' ' && line[length] != '\0')
        return 0;
    return line[length + tl_xpp_blank_length(line + length)] == '=' ? 0 : length;
}

/* Up to a separator outside brackets. */
static char *value_end(char *text) {
    for (int open = 0; *text && (open > 0 || !strchr(" ,;", *text)); text++)
        open += (*text == '(') - (*text == ')');
    return text;
}

bool tl_xpp_next_item(char **cursor, TlXppItem *item) {
    char *name = *cursor + strspn(*cursor, " ,;");
    if (!*name)
        return false;
    char *name_end = name + strcspn(name, " ,;=");
    char *sign = name_end + tl_xpp_blank_length(name_end);
    char *end = name_end;
    *item = (TlXppItem){.name = name};
    if (*sign == '=') {
        item->value = sign + 1 + tl_xpp_blank_length(sign + 1);
        item->is_spaced = item->value > name_end + 1;
        end = value_end(item->value);
    }
    *cursor = *end ? end + 1 : end;
    *name_end = '\0';
    *end = '\0';
    return true;
}
