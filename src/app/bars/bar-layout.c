#include "app/bars/bar-layout.h"

#include <stdbool.h>

enum {
    BOARDS,
    CONTROLS,
    END,
    PART_COUNT,
    ROW_GAP = 4,
};

typedef struct {
    GtkWidget *widget;
    GtkRequisition least, natural;
} BarPart;

static void measure_parts(GtkWidget *bar, BarPart parts[PART_COUNT]) {
    GtkWidget *child = gtk_widget_get_first_child(bar);
    for (size_t i = 0; i < PART_COUNT; i++, child = gtk_widget_get_next_sibling(child)) {
        parts[i].widget = child;
        gtk_widget_get_preferred_size(child, &parts[i].least, &parts[i].natural);
    }
}

/* Returns the height that the bar takes in that width. */
static int arrange(GtkWidget *bar, int width, bool allocates) {
    BarPart parts[PART_COUNT];
    measure_parts(bar, parts);
    const int left = parts[BOARDS].natural.width, right = parts[END].natural.width;
    const bool is_beneath = left > 0 && parts[CONTROLS].natural.width > width - left - right;
    /* The three share one height, as GTK orders the Tab key by their middles. */
    int row = 0;
    for (size_t i = 0; i < PART_COUNT; i++)
        row = MAX(row, parts[i].natural.height);
    GtkAllocation controls = is_beneath ? (GtkAllocation){0, row + ROW_GAP, width, 0}
                                        : (GtkAllocation){left, 0, width - left - right, 0};
    gtk_widget_measure(parts[CONTROLS].widget, GTK_ORIENTATION_VERTICAL, controls.width, NULL,
                       &controls.height, NULL, NULL);
    controls.height = MAX(controls.height, row);
    const GtkAllocation places[PART_COUNT] = {
        {0, 0, left, row}, controls, {width - right, 0, right, row}};
    for (size_t i = 0; allocates && i < PART_COUNT; i++)
        if (gtk_widget_should_layout(parts[i].widget))
            gtk_widget_size_allocate(parts[i].widget, &places[i], -1);
    return controls.y + controls.height;
}

static GtkSizeRequestMode request_mode(GtkWidget *bar G_GNUC_UNUSED) {
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *bar, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
    if (orientation == GTK_ORIENTATION_HORIZONTAL) {
        BarPart parts[PART_COUNT];
        measure_parts(bar, parts);
        const int left = parts[BOARDS].natural.width, right = parts[END].natural.width;
        *minimum = MAX(left, parts[CONTROLS].least.width) + right;
        *natural = left + parts[CONTROLS].natural.width + right;
    } else {
        *minimum = *natural = arrange(bar, for_size < 0 ? G_MAXINT : for_size, false);
    }
    *minimum_baseline = *natural_baseline = -1;
}

static void allocate(GtkWidget *bar, int width, int height G_GNUC_UNUSED,
                     int baseline G_GNUC_UNUSED) {
    arrange(bar, width, true);
}

GtkLayoutManager *tl_bar_layout_new(void) {
    return gtk_custom_layout_new(request_mode, measure, allocate);
}
