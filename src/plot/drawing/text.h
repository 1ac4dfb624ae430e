#pragma once

#include "plot/drawing/canvas.h"

#include <pango/pango.h>

/* Of a line of text, in font sizes. It is fixed, so that a glyph from another font moves nothing.
 */
#define TL_LINE_HEIGHT 1.3

typedef struct {
    double size; /* times the style's font size */
    bool is_bold, is_centred;
    double max_width; /* 0 for any; what does not fit in `max_lines` ends in an ellipsis */
    int max_lines;    /* 0 means 1 */
} TlTextStyle;

/* Text that is set and measured. It belongs to the thread's cache until tl_text_trim_cache. */
typedef struct {
    PangoLayout *layout; /* NULL for no text, which has no size */
    double width, height, font_size;
    bool is_centred, is_cut;
} TlText;

TlText tl_text_plain(const TlCanvas *canvas, const char *text, TlTextStyle type);
/* Markup that does not parse is shown as it stands. */
TlText tl_text_markup(const TlCanvas *canvas, const char *markup, TlTextStyle type);
/* Lone letters are in italics; words such as "Re" and "sin" stay upright. */
TlText tl_text_symbol(const TlCanvas *canvas, const char *text, TlTextStyle type);

/* `corner` is the top left of the text. */
void tl_text_draw(const TlCanvas *canvas, const TlText *text, TlPoint corner, TlColour colour);
/* Reading upwards; `corner` is the bottom left of the turned text. */
void tl_text_draw_upwards(const TlCanvas *canvas, const TlText *text, TlPoint corner,
                          TlColour colour);

/* Call between drawings, to keep the cache bounded. */
void tl_text_trim_cache(void);
