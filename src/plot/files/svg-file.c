#include "plot/files/svg-file.h"

#include <string.h>

#define ELEMENT "thetalag:experiment"

static gboolean renumber(const GMatchInfo *match, GString *result, gpointer data) {
    GPtrArray *seen = data;
    g_autofree char *prefix = g_match_info_fetch(match, 1);
    g_autofree char *number = g_match_info_fetch(match, 2);
    guint index = seen->len;
    if (!g_ptr_array_find_with_equal_func(seen, number, g_str_equal, &index))
        g_ptr_array_add(seen, g_steal_pointer(&number));
    g_string_append_printf(result, "%s%u", prefix, index);
    return FALSE;
}

/* Cairo names surfaces by a counter that runs through the life of the process. */
static void renumber_surfaces(GString *svg) {
    g_autoptr(GRegex) name =
        g_regex_new("((?:id=\"|#)(?:surface|image|source-))([0-9]+)", G_REGEX_RAW, 0, NULL);
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *renumbered =
        g_regex_replace_eval(name, svg->str, (gssize)svg->len, 0, 0, renumber, seen, NULL);
    if (renumbered)
        g_string_assign(svg, renumbered);
}

/* XML can hold neither control characters nor a carriage return as they are, so the text is
 * percent-encoded. That also leaves nothing for an editor of SVG to escape in its own way. */
void tl_svg_annotate(GString *svg, const char *experiment) {
    renumber_surfaces(svg);
    const char *root = strstr(svg->str, "<svg");
    const char *root_end = root ? strchr(root, '>') : NULL;
    if (!experiment || !root_end)
        return;
    g_autofree char *encoded = g_uri_escape_string(experiment, " \n=+*/^(),:;#[]", FALSE);
    g_autofree char *metadata =
        g_strconcat("\n<metadata><" ELEMENT " xmlns:thetalag=\"urn:thetalag:figure\">", encoded,
                    "</" ELEMENT "></metadata>", NULL);
    g_string_insert(svg, root_end + 1 - svg->str, metadata);
}

static const char *find(const char *from, const char *end, const char *text) {
    return memmem(from, (size_t)(end - from), text, strlen(text));
}

bool tl_svg_is_one(const char *bytes, size_t size) {
    if (size < 4)
        return false;
    const char *end = bytes + MIN(size, 4096);
    if (memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        bytes += 3;
    while (bytes < end && g_ascii_isspace(*bytes))
        bytes++;
    return bytes < end && *bytes == '<' && find(bytes, end, "<svg");
}

char *tl_svg_find_experiment(const char *bytes, size_t size, bool *is_damaged) {
    const char *end = bytes + size;
    const char *tag = find(bytes, end, "<" ELEMENT);
    if (!tag) {
        *is_damaged = false;
        return NULL;
    }
    const char *tag_end = find(tag, end, ">");
    const char *closing = tag_end ? find(tag_end, end, "</" ELEMENT) : NULL;
    char *text = NULL;
    if (closing && !memchr(tag_end, '\0', (size_t)(closing - tag_end)))
        text = g_uri_unescape_segment(tag_end + 1, closing, NULL);
    *is_damaged = !text;
    return text;
}
