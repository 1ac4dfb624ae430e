#pragma once

#include "app/plots/plot-view.h"

typedef enum {
    TL_DRAG_NONE,
    TL_DRAG_UNDECIDED, /* still a click, unless the pointer moves */
    TL_DRAG_PAN,
    TL_DRAG_BOX,
    TL_DRAG_TURN,
} TlDrag;

struct _TlPlotView {
    GtkWidget parent_instance;
    GtkWidget *buttons, *reset_button, *enlarge_button;
    GtkPopover *menu;

    TlSession *session;
    const TlSlot *slot;
    TlPicture picture;
    bool has_steady_bounds;
    TlBounds steady_bounds;
    unsigned fit_epoch;
    int painted_width, painted_height;

    bool has_cursor;
    double cursor_x, cursor_y;
    double marked_instant;
    TlPlayhead playhead;

    TlDrag drag;
    TlFrame gesture_frame; /* as it was when the drag or pinch began */
    TlCamera gesture_camera;
    graphene_rect_t box;
    int presses;            /* in quick succession, counting this one */
    bool has_started_orbit; /* by the click before */
};

void tl_plot_view_add_controllers(TlPlotView *self);
void tl_plot_view_move_cursor(TlPlotView *self, bool has_cursor, double x, double y);
void tl_plot_view_reset_zoom(TlPlotView *self);
