#include "plot/data/plot.h"

#include "base/latex.h"
#include "base/number.h"
#include "base/reference-count.h"

#include <string.h>

static GArray *share(GArray *array) {
    return array ? g_array_ref(array) : NULL;
}

static void release_points(TlLayer *layer) {
    g_clear_pointer(&layer->x, g_array_unref);
    g_clear_pointer(&layer->y, g_array_unref);
    g_clear_pointer(&layer->instants, g_array_unref);
}

static void free_layer(gpointer data) {
    TlLayer *layer = data;
    g_free(layer->label);
    g_free((char *)layer->key);
    g_clear_pointer(&layer->z, g_array_unref);
    release_points(layer);
    g_clear_pointer(&layer->grid, g_array_unref);
    g_strfreev(layer->classes);
    g_free(layer);
}

TlPlot *tl_plot_new(const char *title) {
    TlPlot *plot = g_atomic_rc_box_new0(TlPlot);
    plot->title = g_strdup(title);
    plot->layers = g_ptr_array_new_with_free_func(free_layer);
    return plot;
}

TlPlot *tl_plot_of_reason(const char *title, const char *reason) {
    TlPlot *plot = tl_plot_new(title);
    plot->message = g_strdup(reason);
    plot->description = g_strdup(reason);
    return plot;
}

TlPlot *tl_plot_ref(TlPlot *plot) {
    return g_atomic_rc_box_acquire(plot);
}

static void clear_axis(TlAxis *axis) {
    g_free(axis->label);
    g_free(axis->setting);
}

static void clear_plot(gpointer data) {
    TlPlot *plot = data;
    tl_reference_count_synchronise(plot);
    g_free(plot->title);
    g_free(plot->subtitle);
    g_free(plot->description);
    g_free(plot->message);
    clear_axis(&plot->x);
    clear_axis(&plot->y);
    clear_axis(&plot->z);
    g_free(plot->start_x);
    g_free(plot->start_y);
    g_clear_pointer(&plot->spatial, tl_plot_unref);
    g_ptr_array_unref(plot->layers);
    g_clear_pointer(&plot->sheet.cells, g_ptr_array_unref);
    g_clear_pointer(&plot->table, tl_table_unref);
}

void tl_plot_unref(TlPlot *plot) {
    tl_reference_count_synchronise(plot);
    g_atomic_rc_box_release_full(plot, clear_plot);
}

bool tl_plot_has_axes(const TlPlot *plot) {
    return !plot->message && plot->sheet.column_count == 0;
}

bool tl_plot_is_sweep(const TlPlot *plot) {
    return plot->refines_on_zoom && plot->x.setting && !g_str_has_prefix(plot->x.setting, "view.");
}

TlLayer *tl_plot_add(TlPlot *plot, TlLayerKind kind, TlInk ink, const char *label) {
    TlLayer *layer = g_new(TlLayer, 1);
    *layer = (TlLayer){.kind = kind, .ink = ink, .label = g_strdup(label), .weight = 1};
    g_ptr_array_add(plot->layers, layer);
    return layer;
}

void tl_layer_set_points(TlLayer *layer, GArray *x, GArray *y, GArray *instants) {
    TlLayer previous = *layer;
    layer->x = share(x);
    layer->y = share(y);
    layer->instants = share(instants);
    layer->first = 0;
    layer->count = MIN(x->len, y->len);
    release_points(&previous);
}

void tl_layer_add_point(TlLayer *layer, double x, double y) {
    if (!layer->x) {
        layer->x = g_array_new(FALSE, FALSE, sizeof(double));
        layer->y = g_array_new(FALSE, FALSE, sizeof(double));
    }
    g_array_append_val(layer->x, x);
    g_array_append_val(layer->y, y);
    layer->count++;
}

const double *tl_layer_values(const TlLayer *layer, const GArray *array) {
    return array && layer->count > 0 ? &g_array_index(array, double, layer->first) : NULL;
}

TlLayer *tl_plot_add_copy(TlPlot *plot, const TlLayer *layer, const char *label) {
    TlLayer *copy = g_memdup2(layer, sizeof *layer);
    copy->label = g_strdup(label);
    copy->key = g_strdup(layer->key);
    copy->z = share(layer->z);
    copy->x = share(layer->x);
    copy->y = share(layer->y);
    copy->instants = share(layer->instants);
    copy->grid = share(layer->grid);
    copy->classes = g_strdupv(layer->classes);
    g_ptr_array_add(plot->layers, copy);
    return copy;
}

static TlAxis copy_axis(const TlAxis *axis) {
    TlAxis copy = *axis;
    copy.label = g_strdup(axis->label);
    copy.setting = g_strdup(axis->setting);
    return copy;
}

TlPlot *tl_plot_copy(const TlPlot *plot, bool has_layers) {
    TlPlot *copy = g_atomic_rc_box_new(TlPlot);
    *copy = *plot;
    char **const texts[] = {&copy->title,   &copy->subtitle, &copy->description,
                            &copy->message, &copy->start_x,  &copy->start_y};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = g_strdup(*texts[i]);
    copy->x = copy_axis(&plot->x);
    copy->y = copy_axis(&plot->y);
    copy->z = copy_axis(&plot->z);
    copy->sheet.cells = plot->sheet.cells ? g_ptr_array_ref(plot->sheet.cells) : NULL;
    copy->table = plot->table ? tl_table_ref(plot->table) : NULL;
    copy->spatial = plot->spatial ? tl_plot_ref(plot->spatial) : NULL;
    copy->layers = g_ptr_array_new_with_free_func(free_layer);
    for (guint i = 0; has_layers && i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        tl_plot_add_copy(copy, layer, layer->label);
    }
    return copy;
}

static bool show_the_same(const TlAxis *one, const TlAxis *other) {
    return one->is_log == other->is_log && g_strcmp0(one->label, other->label) == 0;
}

bool tl_layer_is_map(const TlLayer *layer) {
    return layer->kind == TL_LAYER_CLASSES || layer->kind == TL_LAYER_HEAT;
}

void tl_layer_hide(TlLayer *layer) {
    layer->is_hidden = true;
    layer->count = 0;
}

/* The subject of `plot` with the same key, if there is one. */
static const TlLayer *counterpart(const TlPlot *plot, const TlLayer *layer) {
    for (guint i = 0; layer->key && i < plot->layers->len; i++) {
        const TlLayer *own = plot->layers->pdata[i];
        if (own->is_subject && g_strcmp0(own->key, layer->key) == 0)
            return own;
    }
    return NULL;
}

static void add_pinned(TlPlot *copy, const TlPlot *plot, const TlPinnedPlot *pinned,
                       size_t position) {
    if (!show_the_same(&plot->x, &pinned->plot->x) || !show_the_same(&plot->z, &pinned->plot->z))
        return;
    for (guint i = 0; i < pinned->plot->layers->len; i++) {
        const TlLayer *layer = pinned->plot->layers->pdata[i], *own = counterpart(plot, layer);
        if (!layer->is_subject || tl_layer_is_map(layer) ||
            (own ? own->is_hidden && !own->stands_for_run
                 : !show_the_same(&plot->y, &pinned->plot->y)))
            continue;
        TlLayer *added = tl_plot_add_copy(copy, layer, pinned->label);
        g_free((char *)added->key);
        added->key = g_strdup_printf("pinned-%c", (char)('a' + position));
        added->ink = pinned->ink;
        added->is_subject = added->stands_for_run = false;
        added->is_pinned = true;
    }
}

TlPlot *tl_plot_with_pinned(TlPlot *plot, const char *label, const TlPinnedPlot *pinned,
                            size_t pinned_count) {
    if (!tl_plot_has_axes(plot))
        return tl_plot_ref(plot);
    TlPlot *copy = tl_plot_copy(plot, false);
    for (size_t i = 0; i < pinned_count; i++)
        add_pinned(copy, plot, &pinned[i], i);
    const bool is_renamed = label && copy->layers->len > 0;
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        tl_plot_add_copy(copy, layer, is_renamed && layer->stands_for_run ? label : layer->label);
    }
    return copy;
}

static void append_sheet(GString *csv, const TlSheet *sheet) {
    for (guint i = 0; i < sheet->cells->len; i++) {
        const char *cell = sheet->cells->pdata[i] ? sheet->cells->pdata[i] : "";
        double value;
        if (!strchr(cell, ',') && tl_number_parse_typed(cell, &value))
            g_string_append(csv, tl_number_exact(value).text);
        else
            tl_csv_append_text(csv, cell);
        g_string_append_c(csv, (i + 1) % sheet->column_count == 0 ? '\n' : ',');
    }
}

static void append_points(GString *csv, const TlLayer *layer, const char *series) {
    const double *x = tl_layer_values(layer, layer->x), *y = tl_layer_values(layer, layer->y);
    const double *z = tl_layer_values(layer, layer->z);
    for (size_t i = 0; i < layer->count; i++) {
        tl_csv_append_text(csv, series);
        g_string_append_c(csv, ',');
        tl_csv_append_row(csv, (double[]){x[i], y[i], z ? z[i] : 0}, z ? 3 : 2);
    }
}

static char *table_to_csv(const TlPlot *plot) {
    GString *csv = g_string_new(NULL);
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (!layer->series || layer->count == 0)
            continue;
        if (csv->len == 0)
            tl_csv_append_header(g_string_append_c(csv, '\n'),
                                 (const char *[]){"series", "x", "y", NULL});
        append_points(csv, layer, layer->series);
    }
    g_autofree char *table = tl_table_to_csv(plot->table);
    return g_string_free(g_string_prepend(csv, table), FALSE);
}

char *tl_plot_to_csv(const TlPlot *plot) {
    if (plot->spatial)
        plot = plot->spatial;
    if (plot->table)
        return table_to_csv(plot);
    GString *csv = g_string_new(NULL);
    if (plot->sheet.column_count > 0) {
        append_sheet(csv, &plot->sheet);
        return g_string_free(csv, FALSE);
    }
    tl_csv_append_header(csv,
                         (const char *[]){"series", "x", "y", plot->z.label ? "z" : NULL, NULL});
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        const char *series = layer->label ? layer->label : plot->y.label;
        append_points(csv, layer, series ? series : "");
    }
    return g_string_free(csv, FALSE);
}

char *tl_plot_to_latex(const TlPlot *plot) {
    const int digits = 7;
    const TlSheet *sheet = &plot->sheet;
    return sheet->is_whole ? tl_cells_to_latex(sheet->cells, sheet->column_count,
                                               sheet->rule_below_row, sheet->rule_after_column)
                           : tl_table_to_latex(plot->table, digits);
}
