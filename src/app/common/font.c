#include "app/common/font.h"

double tl_font_pixels(GtkWidget *widget) {
    PangoContext *context = gtk_widget_get_pango_context(widget);
    const PangoFontDescription *font = pango_context_get_font_description(context);
    const double size = pango_units_to_double(pango_font_description_get_size(font));
    return pango_font_description_get_size_is_absolute(font)
               ? size
               : size * pango_cairo_context_get_resolution(context) / 72;
}
