#include "app/sidebar/math-label.h"

#include "app/common/widgets.h"
#include "app/sidebar/math-layout.h"

#include <math.h>

struct _TlMathLabel {
    GtkWidget parent_instance;
    char *line;
    PangoLayout *layout;
    guint font_serial;
};

G_DEFINE_FINAL_TYPE(TlMathLabel, tl_math_label, GTK_TYPE_WIDGET)

/* Returns the scale at which it fits the width, and its height at that scale. */
static double fit(TlMathLabel *self, int width, int *height) {
    PangoContext *context = gtk_widget_get_pango_context(GTK_WIDGET(self));
    if (!self->layout || self->font_serial != pango_context_get_serial(context)) {
        g_clear_object(&self->layout);
        self->layout = tl_math_layout_new(context, self->line);
        self->font_serial = pango_context_get_serial(context);
    }
    pango_layout_set_width(self->layout, width > 0 ? width * PANGO_SCALE : -1);
    PangoRectangle box;
    pango_layout_get_pixel_extents(self->layout, NULL, &box);
    const double scale = width > 0 ? fmin(1, (double)width / MAX(box.x + box.width, 1)) : 1;
    *height = (int)ceil(scale * box.height);
    return scale;
}

static void tl_math_label_measure(GtkWidget *widget, GtkOrientation orientation, int width,
                                  int *minimum, int *natural, int *minimum_baseline,
                                  int *natural_baseline) {
    *minimum = 0;
    if (orientation == GTK_ORIENTATION_VERTICAL)
        fit(TL_MATH_LABEL(widget), width, minimum);
    *natural = *minimum;
    *minimum_baseline = *natural_baseline = -1;
}

static GtkSizeRequestMode tl_math_label_get_request_mode(GtkWidget *widget G_GNUC_UNUSED) {
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void tl_math_label_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    TlMathLabel *self = TL_MATH_LABEL(widget);
    const int width = gtk_widget_get_width(widget);
    int height;
    const double scale = fit(self, width, &height);
    /* Italic letters reach beyond their boxes. */
    cairo_t *cr = gtk_snapshot_append_cairo(
        snapshot, &GRAPHENE_RECT_INIT(-4, -2, (float)width + 8, (float)height + 4));
    GdkRGBA colour;
    gtk_style_context_get_color(gtk_widget_get_style_context(widget), &colour);
    gdk_cairo_set_source_rgba(cr, &colour);
    cairo_scale(cr, scale, scale);
    pango_cairo_show_layout(cr, self->layout);
    cairo_destroy(cr);
}

static void tl_math_label_finalize(GObject *object) {
    TlMathLabel *self = TL_MATH_LABEL(object);
    g_free(self->line);
    g_clear_object(&self->layout);
    G_OBJECT_CLASS(tl_math_label_parent_class)->finalize(object);
}

static void tl_math_label_class_init(TlMathLabelClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = tl_math_label_finalize;
    widget_class->measure = tl_math_label_measure;
    widget_class->get_request_mode = tl_math_label_get_request_mode;
    widget_class->snapshot = tl_math_label_snapshot;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_MATH);
}

static void tl_math_label_init(TlMathLabel *self G_GNUC_UNUSED) {}

GtkWidget *tl_math_label_new(const char *display, const char *markup) {
    TlMathLabel *self = g_object_new(TL_TYPE_MATH_LABEL, NULL);
    self->line = g_strdup(display);
    g_autofree char *text = NULL;
    pango_parse_markup(markup, -1, 0, NULL, &text, NULL, NULL);
    tl_widget_set_label(self, text);
    return GTK_WIDGET(self);
}
