#include "plot/drawing/mask.h"

#include <png.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    BLOCK = 4,   /* pixels computed together, in one vector */
    SHADES = 16, /* of an embedded image: four bits a pixel keep a file small */
};

TlMask tl_mask_new(const TlCanvas *canvas, TlBox box) {
    const TlPixels pixels = tl_canvas_pixels(canvas, box);
    /* A block may reach past the last pixel of a row. */
    const int stride = cairo_format_stride_for_width(CAIRO_FORMAT_A8, pixels.width) + BLOCK;
    return (TlMask){pixels, stride, g_malloc0_n((size_t)pixels.height, (size_t)stride), 0};
}

void tl_mask_clear(TlMask *mask) {
    g_clear_pointer(&mask->coverage, g_free);
}

/* A segment from the origin to (run, rise), and the pen that follows it. */
typedef struct {
    float run, rise;
    float inverse_square; /* of its length */
    float reach;          /* the distance at which coverage ends */
    float darkest;
    float full; /* the level of a pixel that is covered whole */
} Capsule;

typedef float Floats __attribute__((vector_size(BLOCK * sizeof(float))));

#ifdef __SSE2__
static inline Floats clamp_to(Floats values, float highest) {
    return _mm_min_ps(_mm_max_ps(values, _mm_setzero_ps()), _mm_set1_ps(highest));
}

static inline Floats roots_of(Floats values) {
    return _mm_sqrt_ps(values);
}

static inline void darken(uint8_t *coverage, Floats levels) {
    const __m128i words = _mm_cvttps_epi32(levels), halves = _mm_packs_epi32(words, words);
    _mm_storeu_si32(coverage,
                    _mm_max_epu8(_mm_packus_epi16(halves, halves), _mm_loadu_si32(coverage)));
}
#else
static inline Floats clamp_to(Floats values, float highest) {
    for (int i = 0; i < BLOCK; i++)
        values[i] = CLAMP(values[i], 0, highest);
    return values;
}

static inline Floats roots_of(Floats values) {
    for (int i = 0; i < BLOCK; i++)
        values[i] = sqrtf(values[i]);
    return values;
}

static inline void darken(uint8_t *coverage, Floats levels) {
    for (int i = 0; i < BLOCK; i++)
        coverage[i] = MAX(coverage[i], (uint8_t)levels[i]);
}
#endif

/* coverage = reach − distance to the segment, which is exact for a level or upright edge. */
static inline void cover_block(uint8_t *coverage, Capsule capsule, float left, float y) {
    const Floats x = left + (Floats){0, 1, 2, 3};
    const Floats along = clamp_to((x * capsule.run + y * capsule.rise) * capsule.inverse_square, 1);
    const Floats off_x = x - along * capsule.run, off_y = y - along * capsule.rise;
    const Floats cover = capsule.reach - roots_of(off_x * off_x + off_y * off_y);
    darken(coverage, clamp_to(cover, capsule.darkest) * capsule.full + 0.5F);
}

/* Both ends are measured from the centre of the first pixel. */
static void cover_segment(TlMask *mask, TlPoint from, TlPoint to, double width) {
    const double run = to.x - from.x, rise = to.y - from.y, square = run * run + rise * rise;
    const double reach = width / 2 + 0.5;
    const Capsule capsule = {
        (float)run,   (float)rise,          square > 1e-12 ? (float)(1 / square) : 0,
        (float)reach, (float)MIN(width, 1), (float)(255 * (1 - mask->pallor))};
    const double leftmost = MAX(MIN(from.x, to.x) - reach, -0.5);
    const double rightmost = MIN(MAX(from.x, to.x) + reach, mask->pixels.width - 1);
    const double top = MAX(MIN(from.y, to.y) - reach, -0.5);
    const double bottom = MIN(MAX(from.y, to.y) + reach, mask->pixels.height - 1);
    if (bottom < 0 || rightmost < 0)
        return;

    /* In each row, only the pixels within reach of the segment's whole line. */
    const bool is_level = fabs(rise) < 1e-3;
    const double slope = is_level ? 0 : run / rise;
    const double half_chord = is_level ? INFINITY : reach * sqrt(square) / fabs(rise);
    uint8_t *coverage = tl_mask_row(mask, (int)(top + 1));
    const int stride = mask->stride;
    for (int row = (int)(top + 1); row <= (int)bottom; row++, coverage += stride) {
        const double y = row - from.y, centre = from.x + y * slope;
        const int first = (int)(MAX(centre - half_chord, leftmost) + 1);
        const int last = (int)MIN(centre + half_chord, rightmost);
        for (int column = first; column <= last; column += BLOCK)
            cover_block(coverage + column, capsule, (float)(column - from.x), (float)y);
    }
}

void tl_mask_stroke(TlMask *mask, const TlPath *path, double line_width) {
    const double width = line_width * mask->pixels.scale;
    TlPoint from = {NAN, NAN};
    for (size_t i = 0; i < path->count; i++) {
        TlPoint to = tl_mask_to_pixel(mask, path->points[i]);
        to = (TlPoint){to.x - 0.5, to.y - 0.5};
        if (!isnan(to.x) && !isnan(from.x))
            cover_segment(mask, from, to, width);
        else if (!isnan(to.x) && (i + 1 == path->count || isnan(path->points[i + 1].x)))
            cover_segment(mask, to, to, width);
        from = to;
    }
}

static uint8_t to_byte(double share) {
    return (uint8_t)lround(255 * share);
}

/* Cairo's SVG embeds these bytes in place of its own encoding, which is several times as large. */
static void attach_png(cairo_surface_t *image, const TlPixels *pixels, const uint8_t *shades,
                       const uint8_t *palette) {
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)pixels->width,
                     .height = (png_uint_32)pixels->height,
                     .format = PNG_FORMAT_RGBA_COLORMAP,
                     .colormap_entries = SHADES};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    g_autofree uint8_t *bytes = g_malloc(size);
    if (!png_image_write_to_memory(&png, bytes, &size, 0, shades, 0, palette))
        return;
    uint8_t *kept = g_memdup2(bytes, size);
    if (cairo_surface_set_mime_data(image, CAIRO_MIME_TYPE_PNG, kept, size, g_free, kept))
        g_free(kept);
}

/* Programs differ in how they read a stencil in a vector file, so it gets a coloured image. */
static cairo_surface_t *colour_in(const TlMask *mask, TlColour colour, double opacity) {
    const size_t width = (size_t)mask->pixels.width, height = (size_t)mask->pixels.height;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)width, (int)height);
    if (cairo_surface_status(image))
        return image;
    uint8_t palette[SHADES][4];
    uint32_t words[SHADES];
    for (int shade = 0; shade < SHADES; shade++) {
        const double alpha = opacity * shade / (SHADES - 1);
        const double channels[] = {colour.red, colour.green, colour.blue, alpha};
        for (int i = 0; i < 4; i++)
            palette[shade][i] = to_byte(channels[i]);
        words[shade] = tl_colour_to_pixel(colour, alpha);
    }
    g_autofree uint8_t *shades = g_malloc_n(height, width);
    uint32_t *target = (uint32_t *)cairo_image_surface_get_data(image);
    for (size_t row = 0; row < height; row++) {
        const uint8_t *coverage = tl_mask_row(mask, (int)row);
        for (size_t column = 0, i = row * width; column < width; column++, i++) {
            shades[i] = (uint8_t)((coverage[column] * (SHADES - 1) + 127) / 255);
            target[i] = words[shades[i]];
        }
    }
    cairo_surface_mark_dirty(image);
    attach_png(image, &mask->pixels, shades, palette[0]);
    return image;
}

void tl_mask_paint(const TlMask *mask, const TlCanvas *canvas, TlColour colour, double opacity) {
    cairo_surface_t *image =
        canvas->is_image ? cairo_image_surface_create_for_data(mask->coverage, CAIRO_FORMAT_A8,
                                                               mask->pixels.width,
                                                               mask->pixels.height, mask->stride)
                         : colour_in(mask, colour, opacity);
    tl_canvas_set_colour(canvas, colour, opacity);
    tl_canvas_paint(canvas, &mask->pixels, image);
    cairo_surface_destroy(image);
}
