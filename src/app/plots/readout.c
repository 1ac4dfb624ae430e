#include "app/plots/readout.h"

#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

static int digits_within(double value, TlRange range, bool is_log) {
    const double resolution =
        is_log ? fabs(value) * fmin(1, log(range.high / range.low)) : range.high - range.low;
    const double digits = floor(log10(fabs(value))) - floor(log10(resolution)) + 3;
    return isfinite(digits) ? (int)CLAMP(digits, 1, 17) : 1;
}

double tl_round_within(double value, TlRange range, bool is_log) {
    return tl_number_round(value, digits_within(value, range, is_log));
}

static void add_line(GString *text, const char *name, double value, int digits) {
    g_string_append_printf(text, "%s%s = %s", text->len ? "\n" : "", name,
                           tl_number_shown(value, digits).text);
}

static void add_cell(GString *text, const TlLayer *layer, double x, double y) {
    const TlBounds *area = &layer->area;
    const double horizontal = (x - area->x.low) / (area->x.high - area->x.low);
    const double vertical = (y - area->y.low) / (area->y.high - area->y.low);
    if (!(horizontal >= 0 && horizontal < 1 && vertical >= 0 && vertical < 1))
        return;
    const size_t column = (size_t)(horizontal * (double)layer->grid_width);
    const size_t row = (size_t)(vertical * (double)layer->grid_height);
    const double value = g_array_index(layer->grid, double, row * layer->grid_width + column);
    if (isinf(value))
        g_string_append_printf(text, "\n%s", _("blows up"));
    else if (layer->kind == TL_LAYER_HEAT && !isnan(value))
        add_line(text, layer->label ? layer->label : _("value"), value, 3);
    else if (layer->kind == TL_LAYER_CLASSES && value >= 0 && value < g_strv_length(layer->classes))
        g_string_append_printf(text, "\n%s", layer->classes[(size_t)value]);
}

/* Every named curve at the reading's instant. Returns whether there was any. */
static bool add_curves(GString *text, const TlPlot *plot, double instant, int digits) {
    const size_t length = text->len;
    const char *previous = NULL;
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = g_ptr_array_index(plot->layers, i);
        TlReading reading;
        if (!layer->label || layer->is_backdrop || g_strcmp0(layer->label, previous) == 0 ||
            !tl_layer_at_instant(layer, instant, &reading))
            continue;
        previous = layer->label;
        g_string_append_printf(text, "\n%s: %s", layer->label,
                               tl_number_shown(reading.y, digits).text);
    }
    return text->len > length;
}

/* A pixel of a projection is no one point in space, so only the curve's are read. */
static char *read_in_space(const TlPlot *plot, const TlReading *reading) {
    guint position = 0;
    if (!reading || !g_ptr_array_find(plot->layers, reading->layer, &position))
        return NULL;
    const TlLayer *layer = plot->spatial->layers->pdata[position];
    const char *const names[] = {plot->x.label, plot->y.label, plot->z.label};
    const GArray *const arrays[] = {layer->x, layer->y, layer->z};
    GString *text = g_string_new(NULL);
    add_line(text, "t", reading->instant, 6);
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++) {
        const double value = g_array_index(arrays[i], double, reading->index);
        add_line(text, names[i], value, MIN(digits_within(value, plot->cube[i], false) + 2, 17));
    }
    return g_string_free(text, FALSE);
}

char *tl_readout(const TlPlot *plot, const TlFrame *frame, const TlReading *reading, double pixel_x,
                 double pixel_y) {
    if (plot->spatial)
        return read_in_space(plot, reading);
    double x, y;
    tl_frame_to_data(frame, pixel_x, pixel_y, &x, &y);
    if (reading) {
        x = reading->x;
        y = reading->y;
    }
    const int x_digits = digits_within(x, frame->bounds.x, frame->x_is_log) + (reading ? 2 : 0);
    const int y_digits = digits_within(y, frame->bounds.y, frame->y_is_log) + (reading ? 2 : 0);
    const bool against_time = reading && tl_layer_is_against_time(reading->layer);

    g_autoptr(GString) text = g_string_new(NULL);
    if (reading && !against_time && !isnan(reading->instant))
        add_line(text, "t", reading->instant, 6);
    add_line(text, plot->x.label ? plot->x.label : "x", x, MIN(x_digits, 17));
    if (!against_time || !add_curves(text, plot, reading->instant, MIN(y_digits, 17)))
        add_line(text, plot->y.label ? plot->y.label : "y", y, MIN(y_digits, 17));
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = g_ptr_array_index(plot->layers, i);
        if (layer->kind == TL_LAYER_CLASSES || layer->kind == TL_LAYER_HEAT)
            add_cell(text, layer, x, y);
    }
    return tl_translate(text->str);
}
