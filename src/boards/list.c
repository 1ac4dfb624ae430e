#include "boards/list.h"

#include <string.h>

GStrv tl_list_split_first(const char *text, char separator, size_t most) {
    g_autoptr(GStrvBuilder) parts = g_strv_builder_new();
    while (text && *text && most > 0) {
        const char *end = text;
        for (int depth = 0; *end && (depth > 0 || *end != separator); end++)
            depth += (*end == '(' || *end == '[') - (*end == ')' || *end == ']');
        g_autofree char *part = g_strstrip(g_strndup(text, (size_t)(end - text)));
        if (*part)
            g_strv_builder_add(parts, part);
        most -= *part != '\0';
        text = *end ? end + 1 : end;
    }
    return g_strv_builder_end(parts);
}

GStrv tl_list_split(const char *text, char separator) {
    return tl_list_split_first(text, separator, G_MAXSIZE);
}

GStrv tl_list_items(const char *value) {
    if (!value || value[0] != '[' || !g_str_has_suffix(value, "]"))
        return tl_list_split(value, ',');
    g_autofree char *inside = g_strndup(value + 1, strlen(value) - 2);
    return tl_list_split(inside, ',');
}

char *tl_list_text(const char *const *items) {
    if (items[0] && !items[1])
        return g_strdup(items[0]);
    g_autofree char *inside = g_strjoinv(", ", (char **)items);
    return g_strconcat("[", inside, "]", NULL);
}

const char *tl_split_assignment(char *assignment) {
    char *sign = strrchr(assignment, '=');
    if (!sign)
        return NULL;
    *sign = '\0';
    g_strstrip(assignment);
    return g_strstrip(sign + 1);
}
