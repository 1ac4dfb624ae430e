#include "app/sidebar/math-layout.h"

#include "app/common/widgets.h"
#include "model/syntax/typeset.h"

#include <math.h>
#include <string.h>

enum {
    MAX_PARTS = 3,
};

static const char placeholder[] = "\ufffc";

/* Lengths are in pixels, from the left end of the baseline and with y downward. */
typedef struct {
    PangoLayout *layout;
    double width, ascent, descent; /* of its ink */
    double x, y, scale;
} Part;

typedef struct {
    char kind; /* a TlMathMark, or the bracket */
    Part parts[MAX_PARTS];
    size_t part_count;
    double width, ascent, descent, em;
} MathShape;

typedef struct {
    PangoContext *context;
    const char *at;
    double em;
} Setter;

/* In ems: the height of a minus sign, on which fractions and brackets are centred. */
static const double axis = 0.26;

static void clear_shape(gpointer data) {
    MathShape *shape = data;
    for (size_t i = 0; i < shape->part_count; i++)
        g_object_unref(shape->parts[i].layout);
}

static void release_shape(gpointer shape) {
    g_rc_box_release_full(shape, clear_shape);
}

static gpointer acquire_shape(gconstpointer shape) {
    return g_rc_box_acquire((gpointer)shape);
}

static double rule_width(const MathShape *shape) {
    return fmax(1, shape->em / 18);
}

static void draw_bracket(cairo_t *cr, const MathShape *shape) {
    const double top = -shape->ascent + 1, bottom = shape->descent - 1, bend = (bottom - top) / 4;
    if (shape->kind == '|') {
        cairo_rectangle(cr, shape->width / 2, top, rule_width(shape), bottom - top);
        return;
    }
    if (shape->kind == ')') {
        cairo_translate(cr, shape->width, 0);
        cairo_scale(cr, -1, 1);
    }
    const double tip = 0.85 * shape->width, belly = -0.05 * shape->width;
    const double inner = belly + 1.6 * rule_width(shape);
    cairo_move_to(cr, tip, top);
    cairo_curve_to(cr, belly, top + bend, belly, bottom - bend, tip, bottom);
    cairo_rel_line_to(cr, 0.5, -0.3);
    cairo_curve_to(cr, inner, bottom - bend, inner, top + bend, tip + 0.5, top + 0.3);
}

static void draw_marks(cairo_t *cr, const MathShape *shape) {
    const double em = shape->em, rule = rule_width(shape);
    switch (shape->kind) {
    case TL_MATH_FRACTION:
        cairo_rectangle(cr, 0.1 * em, round(-axis * em - rule / 2), shape->width - 0.2 * em, rule);
        break;
    case TL_MATH_ROOT: {
        const double top = round(-shape->ascent + rule) + rule / 2;
        cairo_move_to(cr, 0.05 * em, shape->descent - 0.45 * em);
        cairo_rel_line_to(cr, 0.13 * em, -0.08 * em);
        cairo_line_to(cr, 0.36 * em, shape->descent - 1);
        cairo_line_to(cr, 0.62 * em, top);
        cairo_line_to(cr, shape->width, top);
        cairo_set_line_width(cr, rule);
        cairo_stroke(cr);
        break;
    }
    case TL_MATH_DOT:
    case TL_MATH_DOTS:
        for (int i = 0, count = 1 + (shape->kind == TL_MATH_DOTS); i < count; i++) {
            cairo_new_sub_path(cr);
            cairo_arc(cr, shape->width / 2 + (0.08 + 0.22 * (i - (count - 1) / 2.0)) * em,
                      -shape->ascent + 0.07 * em, 0.06 * em, 0, 2 * G_PI);
        }
        break;
    case TL_MATH_OPERATOR:
        break;
    default:
        draw_bracket(cr, shape);
    }
    cairo_fill(cr);
}

static void draw_shape(cairo_t *cr, PangoAttrShape *attribute, gboolean is_path G_GNUC_UNUSED,
                       gpointer data G_GNUC_UNUSED) {
    const MathShape *shape = attribute->data;
    double x, y;
    cairo_get_current_point(cr, &x, &y);
    cairo_new_path(cr);
    cairo_translate(cr, x, round(y));
    for (size_t i = 0; i < shape->part_count; i++) {
        const Part *part = &shape->parts[i];
        cairo_save(cr);
        cairo_translate(cr, part->x, round(part->y));
        cairo_scale(cr, part->scale, part->scale);
        cairo_move_to(cr, 0, -pango_units_to_double(pango_layout_get_baseline(part->layout)));
        pango_cairo_show_layout(cr, part->layout);
        cairo_restore(cr);
    }
    cairo_new_path(cr);
    draw_marks(cr, shape);
}

static PangoLayout *set_row(Setter *setter);

static Part set_part(Setter *setter, double scale) {
    PangoLayout *layout = set_row(setter);
    PangoRectangle ink, logical;
    pango_layout_line_get_extents(pango_layout_get_line_readonly(layout, 0), &ink, &logical);
    return (Part){.layout = layout,
                  .width = scale * pango_units_to_double(logical.width),
                  .ascent = scale * pango_units_to_double(PANGO_ASCENT(ink)),
                  .descent = scale * pango_units_to_double(PANGO_DESCENT(ink)),
                  .scale = scale};
}

/* Centres the parts on each other, and gives the shape their joint size. */
static void stack(MathShape *shape, double margin) {
    for (size_t i = 0; i < shape->part_count; i++)
        shape->width = fmax(shape->width, shape->parts[i].width + 2 * margin);
    for (size_t i = 0; i < shape->part_count; i++) {
        Part *part = &shape->parts[i];
        part->x = (shape->width - part->width) / 2;
        shape->ascent = fmax(shape->ascent, part->ascent - part->y + 0.1 * shape->em);
        shape->descent = fmax(shape->descent, part->descent + part->y + 0.1 * shape->em);
    }
}

static void arrange(MathShape *shape) {
    const double em = shape->em;
    Part *parts = shape->parts;
    if (shape->kind == TL_MATH_FRACTION) {
        parts[0].y = -(axis + 0.16) * em - fmax(parts[0].descent, 0.2 * em);
        parts[1].y = (0.18 - axis) * em + fmax(parts[1].ascent, 0.68 * em);
        stack(shape, 0.2 * em);
    } else if (shape->kind == TL_MATH_OPERATOR) {
        parts[0].y = (parts[0].ascent - parts[0].descent) / 2 - axis * em;
        parts[1].y = parts[0].y + parts[0].descent + 0.12 * em + parts[1].ascent;
        parts[2].y = parts[0].y - parts[0].ascent - 0.16 * em - parts[2].descent;
        stack(shape, 0.1 * em);
    } else if (shape->kind == TL_MATH_ROOT) {
        parts[0].x = 0.66 * em;
        shape->width = parts[0].x + parts[0].width + 0.1 * em;
        shape->ascent = fmax(parts[0].ascent, 0.65 * em) + 0.25 * em;
        shape->descent = fmax(parts[0].descent, 0.2 * em);
    } else {
        stack(shape, 0);
        shape->ascent += 0.14 * em;
    }
}

static MathShape *add_shape(const Setter *setter, GString *markup, GPtrArray *shapes, char kind) {
    MathShape *shape = g_rc_box_new0(MathShape);
    shape->kind = kind;
    shape->em = setter->em;
    g_ptr_array_add(shapes, shape);
    g_string_append(markup, placeholder);
    return shape;
}

static void append_row(Setter *setter, GString *markup, GPtrArray *shapes);

/* What is between the brackets stays in the row, where a line may break. */
static void append_fence(Setter *setter, GString *markup, GPtrArray *shapes) {
    const char opening = *setter->at++;
    const guint first = shapes->len;
    MathShape *left = add_shape(setter, markup, shapes, opening);
    g_string_append(markup, "\u2060");
    append_row(setter, markup, shapes);
    g_string_append(markup, "\u2060");
    setter->at++;
    for (guint i = first + 1; i < shapes->len; i++) {
        const MathShape *inner = shapes->pdata[i];
        left->ascent = fmax(left->ascent, inner->ascent + 1);
        left->descent = fmax(left->descent, inner->descent + 1);
    }
    left->width = 0.45 * setter->em;
    MathShape *right = add_shape(setter, markup, shapes, '|');
    *right = *left;
    right->kind = opening == '(' ? ')' : '|';
}

/* Up to the mark that ends the part. */
static void append_row(Setter *setter, GString *markup, GPtrArray *shapes) {
    while (*setter->at && *setter->at != TL_MATH_NEXT && *setter->at != TL_MATH_END) {
        const char mark = *setter->at++;
        if ((guchar)mark >= ' ') {
            g_string_append_c(markup, mark);
        } else if (mark == TL_MATH_FENCE) {
            append_fence(setter, markup, shapes);
        } else {
            MathShape *shape = add_shape(setter, markup, shapes, mark);
            do {
                const double scale = mark != TL_MATH_OPERATOR ? 1 : shape->part_count ? 0.68 : 1.4;
                shape->parts[shape->part_count++] = set_part(setter, scale);
            } while (*setter->at++ == TL_MATH_NEXT);
            arrange(shape);
        }
    }
}

static PangoLayout *set_row(Setter *setter) {
    g_autoptr(GString) markup = g_string_new(NULL);
    g_autoptr(GPtrArray) shapes = g_ptr_array_new_with_free_func(release_shape);
    append_row(setter, markup, shapes);
    PangoLayout *layout = pango_layout_new(setter->context);
    pango_layout_set_markup(layout, markup->str, -1);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_copy(pango_layout_get_attributes(layout));
    const char *text = pango_layout_get_text(layout), *place = text;
    for (guint i = 0; i < shapes->len; i++) {
        const MathShape *shape = shapes->pdata[i];
        const PangoRectangle box = {
            0, -pango_units_from_double(ceil(shape->ascent)), pango_units_from_double(shape->width),
            pango_units_from_double(ceil(shape->ascent) + ceil(shape->descent))};
        PangoAttribute *attribute = pango_attr_shape_new_with_data(&box, &box, acquire_shape(shape),
                                                                   acquire_shape, release_shape);
        place = strstr(place, placeholder) + strlen(placeholder);
        attribute->end_index = (guint)(place - text);
        attribute->start_index = attribute->end_index - (guint)strlen(placeholder);
        pango_attr_list_insert(attributes, attribute);
    }
    pango_layout_set_attributes(layout, attributes);
    return layout;
}

PangoLayout *tl_math_layout_new(PangoContext *context, const char *line) {
    const double em = tl_font_pixels(context);
    pango_cairo_context_set_shape_renderer(context, draw_shape, NULL, NULL);
    Setter setter = {context, line, em};
    PangoLayout *layout = set_row(&setter);
    pango_layout_set_indent(layout, -pango_units_from_double(1.5 * em));
    return layout;
}
