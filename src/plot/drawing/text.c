#include "plot/drawing/text.h"

#include "base/i18n.h"
#include "plot/drawing/svg-text.h"

#include <math.h>
#include <pango/pangocairo.h>
#include <string.h>

#define FAMILY "Cantarell,Sans"
#define SYMBOL_FAMILY "STIX Two Text,C059,Serif"
#define DIGITS "0123456789"
#define BASELINE 0.98 /* below the top of a line, in font sizes */

enum {
    MOST_CACHED = 1000,
    MOST_BYTES = 2000, /* of plain text; no plot has room for more */
};

/* Pango's objects must stay on one thread, so each has its own. */
typedef struct {
    PangoContext *contexts[2]; /* by whether they are hinted */
    GHashTable *texts;         /* of TlText, by type and markup */
} Cache;

static void free_text(gpointer data) {
    TlText *text = data;
    g_object_unref(text->layout);
    g_free(text);
}

static void free_cache(gpointer data) {
    Cache *cache = data;
    g_hash_table_unref(cache->texts);
    g_object_unref(cache->contexts[0]);
    g_object_unref(cache->contexts[1]);
    g_free(cache);
}

static PangoContext *new_context(bool is_hinted) {
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options,
                                      is_hinted ? CAIRO_HINT_STYLE_SLIGHT : CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options,
                                        is_hinted ? CAIRO_HINT_METRICS_ON : CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, is_hinted);
    /* The locale's language would choose other fonts, and so other bytes in a file. */
    pango_context_set_language(context, pango_language_from_string("en"));
    return context;
}

static Cache *thread_cache(void) {
    static GPrivate key = G_PRIVATE_INIT(free_cache);
    Cache *cache = g_private_get(&key);
    if (!cache) {
        cache = g_new(Cache, 1);
        *cache = (Cache){{new_context(false), new_context(true)},
                         g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_text)};
        g_private_set(&key, cache);
    }
    return cache;
}

void tl_text_trim_cache(void) {
    GHashTable *texts = thread_cache()->texts;
    if (g_hash_table_size(texts) > MOST_CACHED)
        g_hash_table_remove_all(texts);
}

/* Pango 1.50 cannot put an ellipsis into its own superscripts and subscripts. */
static char *spell_out_scripts(const char *markup) {
    GString *spelt = g_string_new(markup);
    g_string_replace(spelt, "<sup>", "<span size='72%' baseline_shift='superscript'>", 0);
    g_string_replace(spelt, "<sub>", "<span size='72%' baseline_shift='subscript'>", 0);
    g_string_replace(spelt, "</sup>", "</span>", 0);
    g_string_replace(spelt, "</sub>", "</span>", 0);
    return g_string_free(spelt, FALSE);
}

static void set_markup(PangoLayout *layout, const char *markup) {
    g_autoptr(PangoAttrList) attributes = NULL;
    g_autofree char *text = NULL;
    g_autofree char *spelt = spell_out_scripts(markup);
    if (!pango_parse_markup(spelt, -1, 0, &attributes, &text, NULL, NULL)) {
        attributes = pango_attr_list_new();
        text = g_utf8_make_valid(markup, -1);
    }
    /* Digits of equal width keep still as they change. The feature would narrow spaces too. */
    for (const char *at = text; *(at += strcspn(at, DIGITS));) {
        PangoAttribute *tabular = pango_attr_font_features_new("tnum");
        tabular->start_index = (guint)(at - text);
        at += strspn(at, DIGITS);
        tabular->end_index = (guint)(at - text);
        pango_attr_list_insert(attributes, tabular);
    }
    pango_layout_set_text(layout, text, -1);
    pango_layout_set_attributes(layout, attributes);
}

static TlText set_text(PangoContext *context, const char *markup, TlTextStyle type,
                       double font_size) {
    PangoLayout *layout = pango_layout_new(context);
    g_autoptr(PangoFontDescription) font = pango_font_description_new();
    pango_font_description_set_family_static(font, FAMILY);
    pango_font_description_set_absolute_size(font, font_size * PANGO_SCALE);
    pango_font_description_set_weight(font, type.is_bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    set_markup(layout, markup);
    const int max_lines = MAX(type.max_lines, 1);
    pango_layout_set_single_paragraph_mode(layout, max_lines == 1);
    if (type.max_width != 0) {
        pango_layout_set_width(layout, pango_units_from_double(fmax(type.max_width, 1)));
        pango_layout_set_height(layout, -max_lines);
        pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
        pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    }
    PangoRectangle extents;
    pango_layout_get_extents(layout, NULL, &extents);
    const int line_count = pango_layout_get_line_count(layout);
    return (TlText){
        .layout = layout,
        .width = pango_units_to_double(extents.width),
        .height = MIN(line_count, max_lines) * TL_LINE_HEIGHT * font_size,
        .font_size = font_size,
        .is_centred = type.is_centred,
        .is_cut = line_count > max_lines || pango_layout_is_ellipsized(layout),
    };
}

TlText tl_text_markup(const TlCanvas *canvas, const char *markup, TlTextStyle type) {
    if (!markup || markup[0] == '\0')
        return (TlText){0};
    const bool is_hinted = canvas->is_image && canvas->pixel_scale == 1;
    const double font_size = fmax(type.size * canvas->style.font_size, 0.5);
    Cache *cache = thread_cache();
    g_autofree char *key = g_strdup_printf("%d %d %d %d%d%d%s", pango_units_from_double(font_size),
                                           pango_units_from_double(type.max_width), type.max_lines,
                                           type.is_bold, type.is_centred, is_hinted, markup);
    TlText *text = g_hash_table_lookup(cache->texts, key);
    if (!text) {
        text = g_new(TlText, 1);
        *text = set_text(cache->contexts[is_hinted], markup, type, font_size);
        g_hash_table_insert(cache->texts, g_steal_pointer(&key), text);
    }
    /* Not even the ellipsis may fit. */
    return type.max_width != 0 && text->width > type.max_width + 1 ? (TlText){.is_cut = true}
                                                                   : *text;
}

static char *make_readable(const char *words) {
    g_autofree char *text = tl_translate(words ? words : "");
    return g_utf8_make_valid(text, (gssize)strnlen(text, MOST_BYTES));
}

TlText tl_text_plain(const TlCanvas *canvas, const char *text, TlTextStyle type) {
    g_autofree char *valid = make_readable(text);
    g_autofree char *markup = g_markup_escape_text(valid, -1);
    return tl_text_markup(canvas, markup, type);
}

static bool is_variable_letter(gunichar letter) {
    const GUnicodeType type = g_unichar_type(letter);
    return type == G_UNICODE_LOWERCASE_LETTER || type == G_UNICODE_UPPERCASE_LETTER;
}

static bool is_latin_letter(gunichar letter) {
    return is_variable_letter(letter) && g_unichar_get_script(letter) == G_UNICODE_SCRIPT_LATIN;
}

TlText tl_text_symbol(const TlCanvas *canvas, const char *text, TlTextStyle type) {
    g_autofree char *valid = make_readable(text);
    if (valid[0] == '\0')
        return (TlText){0};
    g_autoptr(GString) markup = g_string_new("<span face='" SYMBOL_FAMILY "'>");
    gunichar previous = 0;
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const char *next = g_utf8_next_char(at);
        const gunichar letter = g_utf8_get_char(at);
        const bool is_in_word = is_latin_letter(letter) && (is_latin_letter(previous) ||
                                                            is_latin_letter(g_utf8_get_char(next)));
        g_autofree char *escaped = g_markup_escape_text(at, next - at);
        g_string_append_printf(
            markup, is_variable_letter(letter) && !is_in_word ? "<i>%s</i>" : "%s", escaped);
        previous = letter;
    }
    return tl_text_markup(canvas, g_string_append(markup, "</span>")->str, type);
}

/* Cairo puts glyphs on whole pixels, which spoils their spacing where the metrics are not made for
 * it. A printed image therefore gets outlines, and a screen the quicker glyphs. */
static void show_line(const TlCanvas *canvas, PangoLayoutLine *line) {
    if (canvas->is_image && canvas->pixel_scale != round(canvas->pixel_scale)) {
        pango_cairo_layout_line_path(canvas->cr, line);
        cairo_fill(canvas->cr);
    } else {
        pango_cairo_show_layout_line(canvas->cr, line);
        cairo_new_path(canvas->cr);
    }
}

void tl_text_draw(const TlCanvas *canvas, const TlText *text, TlPoint corner, TlColour colour) {
    if (!text->layout)
        return;
    tl_canvas_set_colour(canvas, colour, 1);
    const double line_height = TL_LINE_HEIGHT * text->font_size;
    for (int i = 0; i < lround(text->height / line_height); i++) {
        PangoLayoutLine *line = pango_layout_get_line_readonly(text->layout, i);
        PangoRectangle extents;
        pango_layout_line_get_extents(line, NULL, &extents);
        const double slack = text->width - pango_units_to_double(extents.width);
        const TlPoint start = tl_canvas_snap(
            canvas, (TlPoint){corner.x + (text->is_centred ? slack / 2 : 0),
                              corner.y + i * line_height + BASELINE * text->font_size});
        cairo_move_to(canvas->cr, start.x, start.y);
        if (!tl_svg_text_take(canvas->cr, line))
            show_line(canvas, line);
    }
}

void tl_text_draw_upwards(const TlCanvas *canvas, const TlText *text, TlPoint corner,
                          TlColour colour) {
    corner = tl_canvas_snap(canvas, corner);
    TlCanvas turned = *canvas;
    turned.pixel_origin = (TlPoint){0, 0};
    cairo_save(canvas->cr);
    cairo_transform(canvas->cr, &(cairo_matrix_t){0, -1, 1, 0, corner.x, corner.y});
    tl_text_draw(&turned, text, (TlPoint){0, 0}, colour);
    cairo_restore(canvas->cr);
}
