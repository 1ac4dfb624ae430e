#include "plot/drawing/svg-text.h"

#include "base/number.h"

#include <math.h>

static const cairo_user_data_key_t key;

void tl_svg_text_collect(cairo_t *cr, GString *elements) {
    cairo_set_user_data(cr, &key, elements, NULL);
}

static TlNumberText number(double value) {
    return tl_number_exact(round(value * 1000) / 1000 + 0.0);
}

/* Pango's generic families have other names in CSS. */
static char *describe_font(const PangoFontDescription *font) {
    g_autoptr(GString) family = g_string_new(pango_font_description_get_family(font));
    g_string_replace(family, ",Serif", ",serif", 0);
    g_string_replace(family, ",Sans", ",sans-serif", 0);
    return g_markup_printf_escaped(
        "font-family=\"%s\" font-size=\"%s\" font-style=\"%s\" font-weight=\"%s\"", family->str,
        number(pango_units_to_double(pango_font_description_get_size(font))).text,
        pango_font_description_get_style(font) == PANGO_STYLE_NORMAL ? "normal" : "italic",
        pango_font_description_get_weight(font) >= PANGO_WEIGHT_BOLD ? "bold" : "normal");
}

/* XML cannot hold control characters, nor U+FFFE and U+FFFF. */
static void append_text(GString *svg, const char *from, const char *to) {
    for (const char *at = from; at < to; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (letter == '&' || letter == '<' || letter == '>')
            g_string_append(svg, letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : "&gt;");
        else
            g_string_append_unichar(
                svg, g_unichar_iscntrl(letter) || (letter | 1) == 0xffff ? ' ' : letter);
    }
}

/* How far beneath the baseline a superscript or a subscript lies, in font sizes. */
static double drop_of(PangoAttrIterator *attributes) {
    const PangoAttrInt *shift =
        (PangoAttrInt *)pango_attr_iterator_get(attributes, PANGO_ATTR_BASELINE_SHIFT);
    if (!shift || shift->value == PANGO_BASELINE_SHIFT_NONE)
        return 0;
    return shift->value == PANGO_BASELINE_SHIFT_SUPERSCRIPT ? -0.36 : 0.16;
}

/* Where the line's ellipsis takes over from its text; else the end of that. */
static int shown_end(const PangoLayoutLine *line) {
    for (const GSList *run = line->runs; run; run = run->next) {
        const PangoItem *item = ((PangoLayoutRun *)run->data)->item;
        if (item->analysis.flags & PANGO_ANALYSIS_FLAG_IS_ELLIPSIS)
            return item->offset;
    }
    return line->start_index + line->length;
}

/* A <tspan> for each stretch that differs from the font of the whole. */
static void append_spans(GString *svg, const PangoLayoutLine *line, const char *whole) {
    const char *text = pango_layout_get_text(line->layout);
    const PangoFontDescription *base = pango_layout_get_font_description(line->layout);
    const double em = pango_units_to_double(pango_font_description_get_size(base));
    const int end = shown_end(line);
    g_autoptr(PangoAttrIterator) attributes =
        pango_attr_list_get_iterator(pango_layout_get_attributes(line->layout));
    double drop = 0;
    do {
        int from = 0, to = 0;
        pango_attr_iterator_range(attributes, &from, &to);
        from = MAX(from, line->start_index);
        to = MIN(to, end);
        if (from >= to)
            continue;
        g_autoptr(PangoFontDescription) font = pango_font_description_copy(base);
        pango_attr_iterator_get_font(attributes, font, NULL, NULL);
        g_autofree char *own = describe_font(font);
        const double step = drop_of(attributes) - drop;
        const bool differs = step != 0 || !g_str_equal(own, whole);
        if (differs)
            g_string_append_printf(svg, "<tspan %s dy=\"%s\">", own, number(step * em).text);
        append_text(svg, text + from, text + to);
        g_string_append(svg, differs ? "</tspan>" : "");
        drop = drop_of(attributes);
    } while (pango_attr_iterator_next(attributes));
    g_string_append(svg, end < line->start_index + line->length ? "…" : "");
}

bool tl_svg_text_take(cairo_t *cr, PangoLayoutLine *line) {
    GString *svg = cairo_get_user_data(cr, &key);
    if (!svg)
        return false;
    double x, y, red = 0, green = 0, blue = 0;
    cairo_matrix_t matrix;
    cairo_get_matrix(cr, &matrix);
    cairo_get_current_point(cr, &x, &y);
    cairo_user_to_device(cr, &x, &y);
    cairo_pattern_get_rgba(cairo_get_source(cr), &red, &green, &blue, NULL);
    cairo_new_path(cr);

    g_autofree char *font = describe_font(pango_layout_get_font_description(line->layout));
    g_string_append_printf(
        svg,
        "<text transform=\"matrix(%s %s %s %s %s %s)\" fill=\"#%02lx%02lx%02lx\" "
        "%s xml:space=\"preserve\">",
        number(matrix.xx).text, number(matrix.yx).text, number(matrix.xy).text,
        number(matrix.yy).text, number(x).text, number(y).text, lround(255 * red),
        lround(255 * green), lround(255 * blue), font);
    append_spans(svg, line, font);
    g_string_append(svg, "</text>\n");
    return true;
}
