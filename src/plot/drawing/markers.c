#include "plot/drawing/markers.h"

#include "plot/drawing/mask.h"

enum {
    MOST_EXACT = 300,       /* markers that an image gets from Cairo; more are stamped */
    POINTS_PER_MARKER = 14, /* what one weighs in a vector file */
    ONE_SPECK = 64,         /* the density of a pixel that one speck covers */
    LEAST_FULL = ONE_SPECK * 3 / 4,
    MOST_FULL = 120 * ONE_SPECK,
};

TlMarker tl_marker_of_layer(const TlLayer *layer) {
    return layer->kind == TL_LAYER_POINTS && layer->marker == TL_MARKER_NONE ? TL_MARKER_DOT
                                                                             : layer->marker;
}

static double radius_of(const TlPen *pen) {
    return 2.1 * pen->width;
}

/* From its centre to its farthest ink. */
static double reach_of(const TlPen *pen) {
    return 1.5 * radius_of(pen);
}

/* The shapes are sized to look equally heavy. */
static void trace_marker(cairo_t *cr, const TlPen *pen, TlMarker marker, TlPoint centre) {
    const double radius = radius_of(pen), x = centre.x, y = centre.y;
    cairo_new_path(cr);
    switch (marker) {
    case TL_MARKER_SQUARE:
        cairo_rectangle(cr, x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
        break;
    case TL_MARKER_TRIANGLE:
        cairo_move_to(cr, x, y - 1.35 * radius);
        cairo_line_to(cr, x + 1.2 * radius, y + 0.75 * radius);
        cairo_line_to(cr, x - 1.2 * radius, y + 0.75 * radius);
        cairo_close_path(cr);
        break;
    case TL_MARKER_CROSS:
        for (int sign = -1; sign <= 1; sign += 2) {
            cairo_move_to(cr, x - radius, y - sign * radius);
            cairo_line_to(cr, x + radius, y + sign * radius);
        }
        break;
    default:
        cairo_arc(cr, x, y,
                  radius * (marker == TL_MARKER_SPECK  ? 0.6
                            : marker == TL_MARKER_RING ? 1.15
                                                       : 1),
                  0, 2 * G_PI);
    }
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
}

/* Of its strokes; 0 for a marker that is filled. */
static double stroke_width(const TlPen *pen, TlMarker marker) {
    return marker == TL_MARKER_RING || marker == TL_MARKER_CROSS ? 0.9 * pen->width : 0;
}

static void ink_marker(cairo_t *cr, const TlPen *pen, TlMarker marker, TlPoint centre) {
    trace_marker(cr, pen, marker, centre);
    if (stroke_width(pen, marker) > 0) {
        cairo_set_line_width(cr, stroke_width(pen, marker));
        cairo_stroke(cr);
    } else {
        cairo_fill(cr);
    }
}

void tl_marker_draw(const TlCanvas *canvas, const TlPen *pen, TlMarker marker, TlPoint centre) {
    if (pen->has_halo) {
        tl_canvas_set_colour(canvas, tl_style_background(&canvas->style), pen->opacity);
        trace_marker(canvas->cr, pen, marker, centre);
        cairo_set_line_width(canvas->cr,
                             stroke_width(pen, marker) + 1.6 * canvas->style.line_width);
        cairo_stroke(canvas->cr);
    }
    tl_canvas_set_colour(canvas, pen->colour, pen->opacity);
    ink_marker(canvas->cr, pen, marker, centre);
}

/* The centres in the box, without those that fall on the same pixel as an earlier one. */
static TlPath distinct_centres(const TlCanvas *canvas, const TlSeries *series, TlBox box) {
    g_auto(TlMask) taken = tl_mask_new(canvas, tl_box_grow(box, 2 / canvas->pixel_scale));
    TlPath centres = {0};
    for (size_t i = 0; i < series->count; i++) {
        const TlPoint centre = tl_series_position(series, i);
        if (!tl_box_contains(box, centre))
            continue;
        const TlPoint pixel = tl_mask_to_pixel(&taken, centre);
        uint8_t *is_taken = tl_mask_row(&taken, (int)pixel.y) + (int)pixel.x;
        if (!*is_taken)
            tl_path_add(&centres, centre);
        *is_taken = true;
    }
    return centres;
}

static void stamp_markers(TlMask *mask, const TlPen *pen, TlMarker marker, const TlPath *centres) {
    const double scale = mask->pixels.scale;
    const int half = (int)ceil(reach_of(pen) * scale), side = 2 * half + 1;
    cairo_surface_t *stamp = cairo_image_surface_create(CAIRO_FORMAT_A8, side, side);
    cairo_t *cr = cairo_create(stamp);
    cairo_translate(cr, side / 2.0, side / 2.0);
    cairo_scale(cr, scale, scale);
    ink_marker(cr, pen, marker, (TlPoint){0, 0});
    cairo_destroy(cr);
    cairo_surface_flush(stamp);
    const uint8_t *ink = cairo_image_surface_get_data(stamp);
    const ptrdiff_t stride = cairo_image_surface_get_stride(stamp);

    for (size_t i = 0; ink && i < centres->count; i++) {
        const TlPoint pixel = tl_mask_to_pixel(mask, centres->points[i]);
        const int left = (int)floor(pixel.x) - half, top = (int)floor(pixel.y) - half;
        const int right = MIN(left + side, mask->pixels.width);
        for (int row = MAX(top, 0); row < MIN(top + side, mask->pixels.height); row++) {
            uint8_t *coverage = tl_mask_row(mask, row);
            const uint8_t *from = ink + (row - top) * stride;
            for (int column = MAX(left, 0); column < right; column++)
                coverage[column] = MAX(coverage[column], from[column - left]);
        }
    }
    cairo_surface_destroy(stamp);
}

/* Adds a square with the given corner and side, in pixels, by the area it covers of each. */
static void add_speck(uint16_t *densities, const TlPixels *pixels, TlPoint corner, double side) {
    const double right = MIN(corner.x + side, pixels->width),
                 bottom = MIN(corner.y + side, pixels->height);
    for (int row = (int)MAX(corner.y, 0); row < bottom; row++) {
        const double weight = ONE_SPECK * (MIN(row + 1, bottom) - MAX(row, corner.y));
        uint16_t *line = densities + (ptrdiff_t)row * pixels->width;
        for (int column = (int)MAX(corner.x, 0); column < right; column++) {
            const double share = MIN(column + 1, right) - MAX(column, corner.x);
            const int sum = line[column] + (int)(weight * share + 0.5);
            line[column] = (uint16_t)MIN(sum, UINT16_MAX);
        }
    }
}

static size_t quantile(const size_t *histogram, size_t total, size_t percent) {
    size_t density = 0;
    for (size_t seen = 0; 100 * seen < percent * total;)
        seen += histogram[++density];
    return density;
}

/* The density that gets full ink. Periodic branches pile all their specks on a few pixels, and must
 * not set it so high that the chaotic bands fade. */
static size_t full_density(const uint16_t *densities, size_t count) {
    g_autofree size_t *histogram = g_new0(size_t, UINT16_MAX + 1);
    size_t inked = 0;
    for (size_t i = 0; i < count; i++) {
        if (densities[i] > 0) {
            histogram[densities[i]]++;
            inked++;
        }
    }
    const size_t high = quantile(histogram, inked, 90), usual = quantile(histogram, inked, 45);
    return CLAMP(MIN(high, 4 * usual), LEAST_FULL, MOST_FULL);
}

/* Ink grows with the density, which shows the folds inside a chaotic band. A lone speck still
 * shows. */
static void shade_specks(TlMask *mask, const TlPen *pen, const TlSeries *series, TlBox box) {
    const TlPixels *pixels = &mask->pixels;
    const size_t width = (size_t)pixels->width, count = width * (size_t)pixels->height;
    const double side = fmax(1, 0.65 * pen->width * pixels->scale);
    g_autofree uint16_t *densities = g_new0(uint16_t, count);
    for (size_t i = 0; i < series->count; i++) {
        const TlPoint centre = tl_series_position(series, i),
                      pixel = tl_mask_to_pixel(mask, centre);
        if (tl_box_contains(box, centre))
            add_speck(densities, pixels, (TlPoint){pixel.x - side / 2, pixel.y - side / 2}, side);
    }

    const size_t full = full_density(densities, count);
    g_autofree uint8_t *shades = g_malloc(full + 1);
    for (size_t density = 0; density <= full; density++) {
        const double lone = 0.3 * fmin(1, (double)density / ONE_SPECK);
        shades[density] = (uint8_t)(255 * fmax(lone, pow((double)density / (double)full, 0.7)));
    }
    for (int row = 0; row < pixels->height; row++) {
        uint8_t *coverage = tl_mask_row(mask, row);
        const uint16_t *line = densities + (size_t)row * width;
        for (size_t column = 0; column < width; column++)
            coverage[column] = shades[MIN(line[column], full)];
    }
}

void tl_markers_draw(TlCanvas *canvas, const TlPen *pen, TlMarker marker, const TlSeries *series,
                     TlBox box) {
    const TlBox reach = tl_box_grow(box, reach_of(pen));
    g_auto(TlPath) centres = {0};
    if (marker != TL_MARKER_SPECK) {
        centres = distinct_centres(canvas, series, reach);
        if (canvas->is_image ? centres.count <= MOST_EXACT
                             : tl_canvas_takes_vectors(canvas, POINTS_PER_MARKER * centres.count)) {
            for (size_t i = 0; i < centres.count; i++)
                tl_marker_draw(canvas, pen, marker, centres.points[i]);
            return;
        }
    }
    g_auto(TlMask) mask = tl_mask_new(canvas, box);
    if (marker == TL_MARKER_SPECK)
        shade_specks(&mask, pen, series, reach);
    else
        stamp_markers(&mask, pen, marker, &centres);
    tl_mask_paint(&mask, canvas, pen->colour, pen->opacity);
}
