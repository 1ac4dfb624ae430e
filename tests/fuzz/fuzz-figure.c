#include "fuzz.h"

#include "plot/files/export.h"
#include "plot/files/png-file.h"
#include "plot/files/svg-file.h"

#include <zlib.h>

static const char PNG_START[] = "\x89PNG\r\n\x1a\n"
                                "\0\0\0\rIHDR\0\0\0\1\0\0\0\1\10\0\0\0\0\x3a\x7e\x9b\x55";

/* Either a text or an error. */
static char *read_experiment(const void *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(GError) error = NULL;
    char *text = tl_figure_read_experiment(bytes, &error);
    g_assert_true(!text != !error);
    g_assert_true(!text || tl_bytes_are_figure(bytes));
    return text;
}

/* A fuzzer cannot guess checksums, so the input also becomes the body of a sound chunk. */
static void read_as_chunk(const uint8_t *data, size_t size) {
    static const char head[] = "iTXtThetalag experiment";
    g_autoptr(GString) png = g_string_new_len(PNG_START, sizeof PNG_START - 1);
    const uint32_t length = GUINT32_TO_BE(sizeof head - 4 + size);
    g_string_append_len(png, (const char *)&length, sizeof length);
    const size_t body = png->len;
    g_string_append_len(png, head, sizeof head);
    g_string_append_len(png, (const char *)data, (gssize)size);
    const uint32_t sum = GUINT32_TO_BE(crc32_z(0, (const Bytef *)png->str + body, png->len - body));
    g_string_append_len(png, (const char *)&sum, sizeof sum);
    g_free(read_experiment(png->str, png->len));
}

static void check_round_trips(const char *text) {
    g_autoptr(GString) png = g_string_new_len(PNG_START, sizeof PNG_START - 1);
    tl_png_annotate(png, 300, text);
    g_autofree char *from_png = read_experiment(png->str, png->len);
    g_assert_cmpstr(from_png, ==, text);

    g_autoptr(GString) svg = g_string_new("<svg></svg>");
    tl_svg_annotate(svg, text);
    g_autofree char *from_svg = read_experiment(svg->str, svg->len);
    g_assert_cmpstr(from_svg, ==, text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_free(read_experiment(data, size));
    read_as_chunk(data, size);
    g_autofree char *text = g_strndup((const char *)data, size);
    check_round_trips(text);
    return 0;
}
