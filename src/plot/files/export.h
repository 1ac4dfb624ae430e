#pragma once

#include "plot/layout/figure.h"

typedef enum {
    TL_FORMAT_PNG,
    TL_FORMAT_SVG,
    TL_FORMAT_PDF,
} TlFormat;

/* "png", "svg", "pdf". */
const char *tl_format_extension(TlFormat format);
bool tl_format_of_path(const char *path, TlFormat *format);

/* The sheet that a figure is printed on. */
typedef struct {
    double width, height; /* in points, 72 to the inch */
    double dpi;           /* of a PNG; from 300 up, also of what is too dense for vectors */
    double font_size;     /* in points; 0 chooses one that suits the size */
    bool is_transparent;  /* else white */
} TlPaper;

/* TL_ERROR_OPTION for a sheet too small, or with too many pixels. */
bool tl_paper_check(const TlPaper *paper, TlFormat format, GError **error);

/* Draws the sheet in points, just as the files have it: for a preview. */
void tl_figure_print(const TlFigure *figure, const TlPaper *paper, cairo_t *cr);

/* The bytes of the file. A PNG or SVG carries the text `experiment` inside it. */
GBytes *tl_figure_export(const TlFigure *figure, const TlPaper *paper, TlFormat format,
                         const char *experiment, GError **error);

/* Whether the bytes begin as a PNG or an SVG does. */
bool tl_bytes_are_figure(GBytes *bytes);
/* The text that a PNG or SVG carries; TL_ERROR_MODEL if it has none. */
char *tl_figure_read_experiment(GBytes *bytes, GError **error);
