/* giflib compresses. The palette is made from the style's own colours and not from the pictures, so
 * that no colour flickers, and a pixel that stays as it was is left transparent. */
#include "plot/files/gif-file.h"

#include <gif_lib.h>
#include <math.h>

enum {
    PALETTE_SIZE = 256,
    UNCHANGED = PALETTE_SIZE - 1,
    GREYS = 28,
    TINTS = 11,
    CLASSES = 13,
    HEAT_SHADES = 41,
    SEQUENCE_SHADES = 48,
    CACHE_BITS = 16,
};

G_STATIC_ASSERT(GREYS + TINTS * TL_INK_ALERT + CLASSES + HEAT_SHADES + SEQUENCE_SHADES < UNCHANGED);

struct TlGif {
    GifFileType *encoder;
    GifColorType palette[PALETTE_SIZE];
    int colour_count;
    uint32_t cache[1 << CACHE_BITS]; /* a colour, and beneath it its entry + 1; by its hash */
    GifPixelType *shown;             /* the picture before, or NULL */
    double frame_rate;
    long frame_count;
};

static void add_colour(TlGif *gif, TlColour colour) {
    const uint32_t pixel = tl_colour_to_pixel(colour, 1);
    gif->palette[gif->colour_count++] =
        (GifColorType){(GifByteType)(pixel >> 16), (GifByteType)(pixel >> 8), (GifByteType)pixel};
}

static void fill_palette(TlGif *gif, const TlStyle *style) {
    const TlColour white = tl_style_background(style);
    for (int i = 0; i < GREYS; i++)
        add_colour(gif, tl_colour_mix(white, (TlColour){0}, pow(i / (GREYS - 1.0), 1.2)));
    for (TlInk ink = 0; ink <= TL_INK_ALERT; ink++)
        for (int i = 1; i <= TINTS && ink != TL_INK_TRUE_SOLUTION; i++)
            add_colour(gif, tl_colour_mix(white, tl_style_ink(style, ink), (double)i / TINTS));
    for (size_t i = 0; i < CLASSES; i++)
        add_colour(gif, tl_style_class(style, i));
    for (int i = 0; i < HEAT_SHADES; i++)
        add_colour(gif, tl_style_heat(style, 2.0 * i / (HEAT_SHADES - 1) - 1));
    for (int i = 0; i < SEQUENCE_SHADES; i++)
        add_colour(gif, tl_style_sequence(style, i / (SEQUENCE_SHADES - 1.0)));
    add_colour(gif, tl_style_blow_up(style));
}

static GifPixelType nearest_entry(TlGif *gif, uint32_t colour) {
    uint32_t *cached = &gif->cache[colour * 2654435761U >> (32 - CACHE_BITS)];
    if (*cached != 0 && *cached >> 8 == colour)
        return (GifPixelType)(*cached - 1);
    int nearest = 0, least = G_MAXINT;
    for (int i = 0; i < gif->colour_count; i++) {
        const int red = gif->palette[i].Red - (int)(colour >> 16);
        const int green = gif->palette[i].Green - (int)(colour >> 8 & 0xff);
        const int blue = gif->palette[i].Blue - (int)(colour & 0xff);
        const int distance = 3 * red * red + 4 * green * green + 2 * blue * blue;
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    *cached = colour << 8 | (uint32_t)(nearest + 1);
    return (GifPixelType)nearest;
}

static int write_bytes(GifFileType *encoder, const GifByteType *bytes, int length) {
    return (int)fwrite(bytes, 1, (size_t)length, encoder->UserData);
}

TlGif *tl_gif_new(FILE *file, const TlStyle *style, double frame_rate) {
    TlGif *gif = g_new0(TlGif, 1);
    gif->encoder = EGifOpen(file, write_bytes, NULL);
    gif->frame_rate = frame_rate;
    fill_palette(gif, style);
    return gif;
}

static bool write_header(TlGif *gif, int width, int height) {
    static const char looping[] = "NETSCAPE2.0";
    static const GifByteType for_ever[] = {1, 0, 0};
    const ColorMapObject map = {PALETTE_SIZE, 8, false, gif->palette};
    EGifSetGifVersion(gif->encoder, true);
    return EGifPutScreenDesc(gif->encoder, width, height, 8, 0, &map) &&
           EGifPutExtensionLeader(gif->encoder, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(gif->encoder, sizeof looping - 1, looping) &&
           EGifPutExtensionBlock(gif->encoder, sizeof for_ever, for_ever) &&
           EGifPutExtensionTrailer(gif->encoder);
}

/* Delays are whole hundredths of a second, so they take turns to keep the mean rate. */
static bool write_timing(TlGif *gif) {
    const long start = lround(100.0 * (double)gif->frame_count++ / gif->frame_rate);
    const long end = lround(100.0 * (double)gif->frame_count / gif->frame_rate);
    const GraphicsControlBlock control = {.DisposalMode = DISPOSE_DO_NOT,
                                          .DelayTime = (int)(end - start),
                                          .TransparentColor = UNCHANGED};
    GifByteType bytes[4];
    const int length = (int)EGifGCBToExtension(&control, bytes);
    return EGifPutExtension(gif->encoder, GRAPHICS_EXT_FUNC_CODE, length, bytes);
}

bool tl_gif_add(TlGif *gif, cairo_surface_t *picture) {
    const int width = cairo_image_surface_get_width(picture);
    const int height = cairo_image_surface_get_height(picture);
    const size_t columns = (size_t)width, rows = (size_t)height;
    if (!gif->shown) {
        gif->shown = memset(g_malloc(columns * rows), UNCHANGED, columns * rows);
        if (!gif->encoder || !write_header(gif, width, height))
            return false;
    }
    if (!write_timing(gif) || !EGifPutImageDesc(gif->encoder, 0, 0, width, height, false, NULL))
        return false;
    const size_t stride = (size_t)cairo_image_surface_get_stride(picture) / sizeof(uint32_t);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(picture);
    g_autofree GifPixelType *line = g_malloc(columns);
    for (size_t y = 0; y < rows; y++) {
        GifPixelType *shown = gif->shown + y * columns;
        for (size_t x = 0; x < columns; x++) {
            const GifPixelType entry = nearest_entry(gif, pixels[y * stride + x] & 0xffffff);
            line[x] = entry == shown[x] ? UNCHANGED : entry;
            shown[x] = entry;
        }
        if (!EGifPutLine(gif->encoder, line, width))
            return false;
    }
    return true;
}

bool tl_gif_finish(TlGif *gif) {
    return EGifCloseFile(g_steal_pointer(&gif->encoder), NULL);
}

void tl_gif_free(TlGif *gif) {
    if (gif->encoder)
        EGifCloseFile(gif->encoder, NULL);
    g_free(gif->shown);
    g_free(gif);
}
