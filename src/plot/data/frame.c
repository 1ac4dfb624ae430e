#include "plot/data/frame.h"

#include "plot/data/scale.h"

void tl_frame_to_pixel(const TlFrame *frame, double x, double y, double *pixel_x, double *pixel_y) {
    const TlScale horizontal = tl_scale_of_x(frame), vertical = tl_scale_of_y(frame);
    *pixel_x = tl_scale_position(&horizontal, x);
    *pixel_y = tl_scale_position(&vertical, y);
}

void tl_frame_to_data(const TlFrame *frame, double pixel_x, double pixel_y, double *x, double *y) {
    const TlScale horizontal = tl_scale_of_x(frame), vertical = tl_scale_of_y(frame);
    *x = tl_scale_value(&horizontal, pixel_x);
    *y = tl_scale_value(&vertical, pixel_y);
}

TlBounds tl_frame_bounds_under(const TlFrame *frame, double left, double top, double right,
                               double bottom) {
    TlBounds under;
    tl_frame_to_data(frame, left, bottom, &under.x.low, &under.y.low);
    tl_frame_to_data(frame, right, top, &under.x.high, &under.y.high);
    return (TlBounds){tl_range_drawable(under.x, frame->x_is_log),
                      tl_range_drawable(under.y, frame->y_is_log)};
}

bool tl_frame_contains(const TlFrame *frame, double x, double y) {
    return frame->width > 0 && x >= frame->left && x <= frame->left + frame->width &&
           y >= frame->top && y <= frame->top + frame->height;
}
