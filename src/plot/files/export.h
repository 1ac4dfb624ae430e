#pragma once

#include "plot/layout/figure.h"

typedef enum {
    TL_FORMAT_PNG,
    TL_FORMAT_SVG,
    TL_FORMAT_PDF,
    TL_FORMAT_GIF, /* from here on, movies */
    TL_FORMAT_MP4,
    TL_FORMAT_WEBM,
} TlFormat;

static inline bool tl_format_is_movie(TlFormat format) {
    return format >= TL_FORMAT_GIF;
}

/* By TlFormat, without their dots; ends with NULL. */
extern const char *const tl_format_extensions[];
bool tl_format_of_path(const char *path, TlFormat *format);

/* The sheet that a figure is printed on. */
typedef struct {
    double width, height; /* in points, 72 to the inch */
    double dpi;           /* of a PNG; from 300 up, also of what is too dense for vectors */
    double font_size;     /* in points; 0 chooses one that suits the size */
    double line_width;    /* of curves, in points; 0 chooses one that suits the font */
    bool is_transparent;  /* else white */
    bool is_translated;   /* else its words are English, and so the same in every locale */
    bool is_monochrome, hides_grid;
    bool has_svg_text; /* an SVG has text elements in place of outlines */
} TlPaper;

/* TL_ERROR_OPTION for a sheet too small, or with too many pixels. */
bool tl_paper_check(const TlPaper *paper, TlFormat format, GError **error);

TlStyle tl_paper_style(const TlPaper *paper);

/* Draws the sheet in points, just as the files have it: for a preview. */
void tl_figure_print(const TlFigure *figure, const TlPaper *paper, cairo_t *cr);

/* Where that puts the frames of the panels. */
void tl_figure_measure_paper(const TlFigure *figure, const TlPaper *paper,
                             TlBox frames[TL_MAX_PANELS]);

/* The pixels of a PNG of it. The caller destroys the surface, which may be in an error state. */
cairo_surface_t *tl_figure_rasterise(const TlFigure *figure, const TlPaper *paper);
bool tl_drawing_check(cairo_status_t status, GError **error);

/* The bytes of the file, which is no movie. A PNG or SVG carries the text `experiment` inside it.
 */
GBytes *tl_figure_export(const TlFigure *figure, const TlPaper *paper, TlFormat format,
                         const char *experiment, GError **error);

/* Whether the bytes begin as a PNG or an SVG does. */
bool tl_bytes_are_figure(GBytes *bytes);
/* The text that a PNG or SVG carries; TL_ERROR_MODEL if it has none. */
char *tl_figure_read_experiment(GBytes *bytes, GError **error);
