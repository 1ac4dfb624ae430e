#include "app/bars/wrap-layout.h"

#include <stdbool.h>

enum {
    ROW_GAP = 4,
};

typedef struct {
    int widest, row_height;
} Extremes;

static Extremes measure_children(GtkWidget *widget) {
    Extremes extremes = {0};
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child)) {
        GtkRequisition size;
        gtk_widget_get_preferred_size(child, NULL, &size);
        extremes =
            (Extremes){MAX(extremes.widest, size.width), MAX(extremes.row_height, size.height)};
    }
    return extremes;
}

/* Returns where the last row ends. */
static GtkRequisition flow(GtkWidget *widget, int width, int top, bool allocates) {
    const int row_height = measure_children(widget).row_height;
    GtkAllocation place = {.y = top, .height = row_height};
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child)) {
        gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &place.width, NULL, NULL);
        if (place.x > 0 && place.width > width - place.x) {
            place.x = 0;
            place.y += row_height + ROW_GAP;
        }
        if (allocates)
            gtk_widget_size_allocate(child, &place, -1);
        place.x += place.width;
    }
    return (GtkRequisition){place.x, place.y + row_height};
}

static GtkSizeRequestMode request_mode(GtkWidget *widget G_GNUC_UNUSED) {
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
    if (orientation == GTK_ORIENTATION_HORIZONTAL) {
        *minimum = measure_children(widget).widest;
        *natural = flow(widget, G_MAXINT, 0, false).width;
    } else {
        *minimum = *natural = flow(widget, for_size < 0 ? G_MAXINT : for_size, 0, false).height;
    }
    *minimum_baseline = *natural_baseline = -1;
}

static void allocate(GtkWidget *widget, int width, int height, int baseline G_GNUC_UNUSED) {
    flow(widget, width, (height - flow(widget, width, 0, false).height) / 2, true);
}

GtkLayoutManager *tl_wrap_layout_new(void) {
    return gtk_custom_layout_new(request_mode, measure, allocate);
}
