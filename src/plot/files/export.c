#include "plot/files/export.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "plot/drawing/svg-text.h"
#include "plot/files/png-file.h"
#include "plot/files/svg-file.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <string.h>

enum {
    SHORTEST_SIDE = 36,   /* points */
    LONGEST_SIDE = 14400, /* points: the largest page of a PDF */
    LEAST_DPI = 10,
    MOST_DPI = 9600,
    LEAST_EMBEDDED_DPI = 300, /* below which an image looks soft beside vectors */
    LONGEST_ROW = 32767,      /* pixels: Cairo's limit */
    MOST_PIXELS = 200000000,
    LARGEST_FONT = 500, /* points */
};

const char *const tl_format_extensions[] = {"png", "svg", "pdf", "gif", "mp4", "webm", NULL};

bool tl_format_of_path(const char *path, TlFormat *format) {
    const char *dot = strrchr(path, '.');
    for (TlFormat candidate = TL_FORMAT_PNG; dot && candidate <= TL_FORMAT_WEBM; candidate++) {
        if (g_ascii_strcasecmp(dot + 1, tl_format_extensions[candidate]) == 0) {
            *format = candidate;
            return true;
        }
    }
    return false;
}

static double to_pixels(const TlPaper *paper, double points) {
    return round(points * paper->dpi / 72);
}

static TlNumberText to_millimetres(double points) {
    return tl_number_shown(points * 25.4 / 72, 4);
}

static bool check_pixels(const TlPaper *paper, GError **error) {
    const double width = to_pixels(paper, paper->width), height = to_pixels(paper, paper->height);
    if (width > LONGEST_ROW || height > LONGEST_ROW)
        return TL_REFUSE(
            error,
            _("A side of an image can have at most %s pixels, and this one would have %s. "
              "Choose a smaller size or resolution."),
            tl_number_count(LONGEST_ROW).text,
            tl_number_count((uint64_t)fmin(fmax(width, height), 1e18)).text);
    if (width * height > MOST_PIXELS)
        return TL_REFUSE(
            error,
            _("An image can have at most 200 million pixels, and this one would have %s × %s. "
              "Choose a smaller size or resolution."),
            tl_number_count((uint64_t)width).text, tl_number_count((uint64_t)height).text);
    return true;
}

bool tl_paper_check(const TlPaper *paper, TlFormat format, GError **error) {
    if (!(paper->dpi >= LEAST_DPI && paper->dpi <= MOST_DPI))
        return TL_REFUSE(error, _("The resolution must be between %d and %d dpi."), LEAST_DPI,
                         MOST_DPI);
    if (!(paper->font_size == 0 || (paper->font_size >= 1 && paper->font_size <= LARGEST_FONT)))
        return TL_REFUSE(error, _("The font size must be between 1 and %d points."), LARGEST_FONT);
    if (!(paper->width >= SHORTEST_SIDE && paper->height >= SHORTEST_SIDE))
        return TL_REFUSE(error,
                         _("The figure is too small: each side must be at least %s mm, which is %s "
                           "pixels at this resolution."),
                         to_millimetres(SHORTEST_SIDE).text,
                         tl_number_count((uint64_t)ceil(SHORTEST_SIDE * paper->dpi / 72)).text);
    if (paper->is_transparent && tl_format_is_movie(format))
        return TL_REFUSE(error, _("A GIF or a video cannot be transparent. Numbered frames can."));
    if (format == TL_FORMAT_PNG || tl_format_is_movie(format))
        return check_pixels(paper, error);
    if (paper->width > LONGEST_SIDE || paper->height > LONGEST_SIDE)
        return TL_REFUSE(error, _("The figure is too large: a side can be at most %s mm."),
                         to_millimetres(LONGEST_SIDE).text);
    return true;
}

TlStyle tl_paper_style(const TlPaper *paper) {
    /* 8 points in a journal's column, and about 16 on a slide. */
    const double suitable = fmax(8, round(sqrt(paper->width * paper->height) / 22) / 2);
    const double font_size = paper->font_size > 0 ? paper->font_size : suitable;
    return (TlStyle){.is_transparent = paper->is_transparent,
                     .is_printed = true,
                     .is_monochrome = paper->is_monochrome,
                     .hides_grid = paper->hides_grid,
                     .font_size = font_size,
                     .line_width = paper->line_width > 0 ? paper->line_width : font_size / 10};
}

void tl_figure_print(const TlFigure *figure, const TlPaper *paper, cairo_t *cr) {
    const TlStyle style = tl_paper_style(paper);
    tl_i18n_use_english(!paper->is_translated);
    tl_figure_draw(figure, &style, cr, paper->width, paper->height);
    tl_i18n_use_english(false);
}

void tl_figure_measure_paper(const TlFigure *figure, const TlPaper *paper,
                             TlBox frames[TL_MAX_PANELS]) {
    const TlStyle style = tl_paper_style(paper);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, paper->dpi / 72, paper->dpi / 72);
    tl_i18n_use_english(!paper->is_translated);
    tl_figure_measure(figure, &style, cr, paper->width, paper->height, frames);
    tl_i18n_use_english(false);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

cairo_surface_t *tl_figure_rasterise(const TlFigure *figure, const TlPaper *paper) {
    cairo_surface_t *surface = cairo_image_surface_create(
        paper->is_transparent ? CAIRO_FORMAT_ARGB32 : CAIRO_FORMAT_RGB24,
        (int)to_pixels(paper, paper->width), (int)to_pixels(paper, paper->height));
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, paper->dpi / 72, paper->dpi / 72);
    tl_figure_print(figure, paper, cr);
    if (cairo_status(cr) != CAIRO_STATUS_SUCCESS) {
        cairo_surface_destroy(surface);
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, -1, -1);
    }
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    return surface;
}

bool tl_drawing_check(cairo_status_t status, GError **error) {
    if (status)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("The figure could not be drawn (%s). Try a smaller size or resolution."),
                    cairo_status_to_string(status));
    return !status;
}

static cairo_status_t collect(void *closure, const unsigned char *bytes, unsigned int length) {
    g_string_append_len(closure, (const char *)bytes, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t render_pixels(const TlFigure *figure, const TlPaper *paper, GString *file) {
    cairo_surface_t *surface = tl_figure_rasterise(figure, paper);
    const cairo_status_t status = cairo_surface_write_to_png_stream(surface, collect, file);
    cairo_surface_destroy(surface);
    return status;
}

static cairo_surface_t *create_vector_surface(const TlPaper *paper, TlFormat format,
                                              GString *file) {
    cairo_surface_t *surface;
    if (format == TL_FORMAT_SVG) {
        surface = cairo_svg_surface_create_for_stream(collect, file, paper->width, paper->height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
    } else {
        surface = cairo_pdf_surface_create_for_stream(collect, file, paper->width, paper->height);
        cairo_pdf_surface_restrict_to_version(surface, CAIRO_PDF_VERSION_1_5); /* pdfTeX's own */
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Thetalag");
        /* No date, so that the same figure is the same file. */
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    }
    const double embedded_dpi = fmax(paper->dpi, LEAST_EMBEDDED_DPI);
    cairo_surface_set_fallback_resolution(surface, embedded_dpi, embedded_dpi);
    return surface;
}

static cairo_status_t render_vectors(const TlFigure *figure, const TlPaper *paper, TlFormat format,
                                     GString *file) {
    cairo_surface_t *surface = create_vector_surface(paper, format, file);
    cairo_t *cr = cairo_create(surface);
    g_autoptr(GString) words = g_string_new(NULL);
    if (format == TL_FORMAT_SVG && paper->has_svg_text)
        tl_svg_text_collect(cr, words);
    tl_figure_print(figure, paper, cr);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    cairo_surface_finish(surface);
    if (!status)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (!status && words->len > 0)
        g_string_insert(file, g_strrstr(file->str, "</svg>") - file->str, words->str);
    return status;
}

GBytes *tl_figure_export(const TlFigure *figure, const TlPaper *paper, TlFormat format,
                         const char *experiment, GError **error) {
    if (!tl_paper_check(paper, format, error))
        return NULL;
    g_autoptr(GString) file = g_string_new(NULL);
    const cairo_status_t status = format == TL_FORMAT_PNG
                                      ? render_pixels(figure, paper, file)
                                      : render_vectors(figure, paper, format, file);
    if (!tl_drawing_check(status, error))
        return NULL;
    if (format == TL_FORMAT_PNG)
        tl_png_annotate(file, paper->dpi, experiment);
    else if (format == TL_FORMAT_SVG)
        tl_svg_annotate(file, experiment);
    return g_string_free_to_bytes(g_steal_pointer(&file));
}

bool tl_bytes_are_figure(GBytes *bytes) {
    size_t size;
    const char *data = g_bytes_get_data(bytes, &size);
    return tl_png_is_one(data, size) || tl_svg_is_one(data, size);
}

char *tl_figure_read_experiment(GBytes *bytes, GError **error) {
    size_t size;
    const char *data = g_bytes_get_data(bytes, &size);
    bool is_damaged = false;
    char *text = tl_png_is_one(data, size)   ? tl_png_find_experiment(data, size, &is_damaged)
                 : tl_svg_is_one(data, size) ? tl_svg_find_experiment(data, size, &is_damaged)
                                             : NULL;
    if (!text)
        g_set_error_literal(
            error, TL_ERROR, TL_ERROR_MODEL,
            is_damaged
                ? _("This picture is damaged or cut short, so no experiment can be read from it.")
                : _("This picture carries no experiment. Only a PNG or SVG exported by Thetalag "
                    "does, and other programs may remove it when they save."));
    return text;
}
