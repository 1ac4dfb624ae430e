#include "plot/files/png-file.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

/* After the signature, a PNG is a row of chunks: length (4), type (4), data, checksum (4). */
static const char SIGNATURE[] = "\x89PNG\r\n\x1a\n";
static const char KEYWORD[] = "Thetalag experiment";

enum {
    SIGNATURE_SIZE = sizeof SIGNATURE - 1,
    CHUNK_OVERHEAD = 12,
    HEADER_END = SIGNATURE_SIZE + CHUNK_OVERHEAD + 13,
    LONGEST_INFLATED = 66 << 20,
    BEST_DEFLATE_RATIO = 1032,
};

static void append_word(GString *bytes, uint32_t word) {
    word = GUINT32_TO_BE(word);
    g_string_append_len(bytes, (const char *)&word, sizeof word);
}

static uint32_t read_word(const char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return GUINT32_FROM_BE(word);
}

static uint32_t checksum(const char *bytes, size_t size) {
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, size);
}

/* `body` is the type and the data. */
static void insert_chunk(GString *png, const GString *body) {
    g_autoptr(GString) chunk = g_string_new(NULL);
    append_word(chunk, (uint32_t)body->len - 4);
    g_string_append_len(chunk, body->str, (gssize)body->len);
    append_word(chunk, checksum(body->str, body->len));
    g_string_insert_len(png, HEADER_END, chunk->str, (gssize)chunk->len);
}

void tl_png_annotate(GString *png, double dpi, const char *experiment) {
    if (experiment) {
        /* Not compressed, and with neither a language nor a translated keyword. */
        g_autoptr(GString) text = g_string_new("iTXt");
        g_string_append_len(text, KEYWORD, sizeof KEYWORD);
        g_string_append_len(text, "\0\0\0\0", 4);
        insert_chunk(png, g_string_append(text, experiment));
    }
    g_autoptr(GString) resolution = g_string_new("pHYs");
    const uint32_t per_metre = (uint32_t)lround(dpi / 0.0254);
    append_word(resolution, per_metre);
    append_word(resolution, per_metre);
    insert_chunk(png, g_string_append_c(resolution, 1));
}

bool tl_png_is_one(const char *bytes, size_t size) {
    return size >= SIGNATURE_SIZE && memcmp(bytes, SIGNATURE, SIGNATURE_SIZE) == 0;
}

static char *copy_text(const char *text, size_t size) {
    return memchr(text, '\0', size) ? NULL : g_strndup(text, size);
}

/* Programs that make PNGs smaller compress their text too. */
static char *inflate_text(const char *bytes, size_t size) {
    uLongf length = MIN(LONGEST_INFLATED, (size + 1) * BEST_DEFLATE_RATIO);
    g_autofree char *text = g_malloc(length);
    return uncompress((Bytef *)text, &length, (const Bytef *)bytes, size) == Z_OK
               ? copy_text(text, length)
               : NULL;
}

/* After the keyword: is compressed (1), method (1), language, NUL, translated keyword, NUL, text.
 */
static char *read_text(const char *at, const char *end) {
    if (end - at < 2)
        return NULL;
    const bool is_compressed = at[0] != 0;
    at += 2;
    for (int field = 0; field < 2; field++) {
        at = memchr(at, '\0', (size_t)(end - at));
        if (!at)
            return NULL;
        at++;
    }
    return (is_compressed ? inflate_text : copy_text)(at, (size_t)(end - at));
}

char *tl_png_find_experiment(const char *bytes, size_t size, bool *is_damaged) {
    for (size_t at = SIGNATURE_SIZE; size - at >= CHUNK_OVERHEAD;) {
        const size_t length = read_word(bytes + at);
        const char *type = bytes + at + 4, *data = type + 4;
        if (length > size - at - CHUNK_OVERHEAD)
            break;
        if (memcmp(type, "IEND", 4) == 0) {
            *is_damaged = false;
            return NULL;
        }
        if (memcmp(type, "iTXt", 4) == 0 && length >= sizeof KEYWORD &&
            memcmp(data, KEYWORD, sizeof KEYWORD) == 0) {
            const bool is_intact = checksum(type, length + 4) == read_word(data + length);
            char *text = is_intact ? read_text(data + sizeof KEYWORD, data + length) : NULL;
            *is_damaged = !text;
            return text;
        }
        at += length + CHUNK_OVERHEAD;
    }
    *is_damaged = true;
    return NULL;
}
