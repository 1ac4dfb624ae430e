#include "plot/layout/cube.h"

#include "plot/data/projection.h"
#include "plot/drawing/stroke.h"
#include "plot/drawing/text.h"
#include "plot/layout/ticks.h"

/* In font sizes. */
#define SIDE_MARGIN 3.6
#define BOTTOM_MARGIN 1.9
#define TICK_SIZE 0.8
#define TICK_LENGTH 0.28
#define TICK_SPACING 2.6

typedef struct {
    const TlCanvas *canvas;
    const TlPlot *plot;
    const TlFrame *frame;
    TlProjection projection;
    double far[3]; /* the side, −1 or 1, of the wall across each axis that lies behind the data */
    TlTicks ticks[3];
    GArray *taken; /* of TlBox: the labels so far */
} Cube;

TlFrame tl_cube_frame(const TlCanvas *canvas, TlBounds bounds, TlBox room) {
    const double em = canvas->style.font_size, most_stretch = 1.3;
    const double aspect = tl_range_half_span(bounds.x, false) / tl_range_half_span(bounds.y, false);
    const double widest = fmax(tl_box_width(room) - 2 * SIDE_MARGIN * em, 2);
    const double tallest = fmax(tl_box_height(room) - BOTTOM_MARGIN * em, 2);
    const double width = fmax(fmin(widest, most_stretch * aspect * tallest), 2);
    const double height = fmax(fmin(tallest, most_stretch * widest / aspect), 2);
    const TlPoint corner = tl_canvas_snap(
        canvas, (TlPoint){(room.left + room.right - width) / 2, room.top + (tallest - height) / 2});
    return (TlFrame){
        .left = corner.x, .top = corner.y, .width = width, .height = height, .bounds = bounds};
}

/* The point with the coordinate `along` on `axis`, and `next` and `last` on the two that follow. */
static TlPoint place(const Cube *cube, size_t axis, double along, double next, double last) {
    double point[3];
    point[axis] = along;
    point[(axis + 1) % 3] = next;
    point[(axis + 2) % 3] = last;
    TlPoint pixel;
    tl_frame_to_pixel(cube->frame, tl_projection_row(&cube->projection, 0, point),
                      tl_projection_row(&cube->projection, 1, point), &pixel.x, &pixel.y);
    return pixel;
}

static void draw_line(const Cube *cube, TlPoint from, TlPoint to, double strength) {
    const TlPen pen = {.colour = tl_style_grey(&cube->canvas->style, strength),
                       .opacity = 1,
                       .width = tl_canvas_hairline(cube->canvas)};
    g_auto(TlPath) line = tl_path_clip(
        &(TlPath){.points = (TlPoint[]){from, to}, .count = 2},
        tl_box_grow(tl_box_of_frame(cube->frame), TICK_LENGTH * cube->canvas->style.font_size));
    if (line.count >= 2)
        tl_stroke_line(cube->canvas, &pen, line.points[0], line.points[1]);
}

static double tick_coordinate(const Cube *cube, size_t axis, size_t tick) {
    return tl_cube_coordinate(cube->plot->cube[axis], cube->ticks[axis].ticks[tick].value);
}

/* A line at one coordinate of an axis, across the two walls that the axis runs along. */
static void draw_contour(const Cube *cube, size_t axis, double along, double strength) {
    const double next = cube->far[(axis + 1) % 3], last = cube->far[(axis + 2) % 3];
    const TlPoint corner = place(cube, axis, along, next, last);
    draw_line(cube, corner, place(cube, axis, along, -next, last), strength);
    draw_line(cube, corner, place(cube, axis, along, next, -last), strength);
}

/* Sets a text beyond a point, in the unit direction `outwards`, unless it would touch another.
 * Returns how far it reaches. */
static double draw_label(const Cube *cube, const TlText *text, TlPoint at, TlPoint outwards,
                         TlColour colour) {
    const double half = (fabs(outwards.x) * text->width + fabs(outwards.y) * text->height) / 2;
    const TlPoint corner = {at.x + half * outwards.x - text->width / 2,
                            at.y + half * outwards.y - text->height / 2};
    const TlBox box = {corner.x, corner.y + 0.15 * text->height, corner.x + text->width,
                       corner.y + 0.85 * text->height};
    for (guint i = 0; i < cube->taken->len; i++)
        if (tl_box_overlaps(tl_box_grow(box, 0.1 * text->height),
                            g_array_index(cube->taken, TlBox, i)))
            return 2 * half;
    g_array_append_val(cube->taken, box);
    tl_text_draw(cube->canvas, text, corner, colour);
    return 2 * half;
}

static TlPoint move(TlPoint point, TlPoint direction, double distance) {
    return (TlPoint){point.x + distance * direction.x, point.y + distance * direction.y};
}

static bool is_in_sight(const Cube *cube, TlPoint point) {
    return tl_box_contains(tl_box_grow(tl_box_of_frame(cube->frame), 1), point);
}

/* Of the axis's two edges on the outline, the lower one is labelled; of the vertical, the left. */
static void draw_axis(const Cube *cube, size_t axis) {
    const TlCanvas *canvas = cube->canvas;
    const double em = canvas->style.font_size;
    double next = -cube->far[(axis + 1) % 3], last = cube->far[(axis + 2) % 3];
    const TlPoint one = place(cube, axis, 0, next, last),
                  other = place(cube, axis, 0, -next, -last);
    if (axis == 1 || fabs(other.y - one.y) < 1e-6 ? other.x < one.x : other.y > one.y) {
        next = -next;
        last = -last;
    }
    const TlPoint from = place(cube, axis, -1, next, last), to = place(cube, axis, 1, next, last);
    const TlPoint middle = place(cube, axis, 0, next, last), centre = place(cube, axis, 0, 0, 0);
    const double length = hypot(to.x - from.x, to.y - from.y);
    if (length < 1.5 * em)
        return;
    TlPoint outwards = {(to.y - from.y) / length, (from.x - to.x) / length};
    if (outwards.x * (middle.x - centre.x) + outwards.y * (middle.y - centre.y) < 0)
        outwards = (TlPoint){-outwards.x, -outwards.y};

    draw_line(cube, from, to, 0.45);
    const TlTicks *ticks = &cube->ticks[axis];
    double reach = 0;
    for (size_t i = 0; i < ticks->count; i++) {
        const TlPoint at = place(cube, axis, tick_coordinate(cube, axis, i), next, last);
        if (!is_in_sight(cube, at))
            continue;
        draw_line(cube, at, move(at, outwards, TICK_LENGTH * em), 0.45);
        const TlText text =
            tl_text_markup(canvas, ticks->ticks[i].label, (TlTextStyle){.size = TICK_SIZE});
        reach = fmax(reach, draw_label(cube, &text, move(at, outwards, 1.3 * TICK_LENGTH * em),
                                       outwards, tl_style_numbers(&canvas->style)));
    }
    if (!is_in_sight(cube, middle))
        return;
    const TlAxis *named = (const TlAxis *[]){&cube->plot->x, &cube->plot->y, &cube->plot->z}[axis];
    const TlColour ink = tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION);
    const TlText label = (named->is_symbol ? tl_text_symbol : tl_text_plain)(
        canvas, named->label, (TlTextStyle){.size = 1.05, .max_width = fmax(length, 6 * em)});
    const TlText note = tl_text_markup(canvas, ticks->note, (TlTextStyle){.size = TICK_SIZE});
    const TlPoint beyond = move(middle, outwards, reach + 2 * TICK_LENGTH * em);
    TlPoint corner;
    if (axis == 1 && label.width + note.width > 1.2 * em) {
        corner = (TlPoint){beyond.x - label.height, beyond.y + (label.width + note.width) / 2};
        tl_text_draw_upwards(canvas, &label, corner, ink);
        tl_text_draw_upwards(
            canvas, &note, (TlPoint){corner.x + 0.25 * em, corner.y - label.width - 0.3 * em}, ink);
        return;
    }
    const double width = label.width + note.width;
    corner = move(beyond, outwards,
                  (fabs(outwards.x) * width + fabs(outwards.y) * 0.7 * label.height) / 2);
    corner = (TlPoint){corner.x - width / 2, corner.y - label.height / 2};
    /* A long label slides along the foot of the plot rather than leave it. */
    const TlBox frame = tl_box_of_frame(cube->frame);
    corner.x =
        fmax(fmin(corner.x, frame.right + SIDE_MARGIN * em - width), frame.left - SIDE_MARGIN * em);
    corner.y = fmin(corner.y, frame.bottom + BOTTOM_MARGIN * em - 0.85 * label.height);
    tl_text_draw(canvas, &label, corner, ink);
    tl_text_draw(canvas, &note, (TlPoint){corner.x + label.width + 0.3 * em, corner.y + 0.25 * em},
                 ink);
}

void tl_cube_draw(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame) {
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(TlBox));
    Cube cube = {.canvas = canvas,
                 .plot = plot,
                 .frame = frame,
                 .projection = tl_projection_of(plot),
                 .taken = taken};
    /* The same at every turn, or the grid would jump under the pointer. */
    const double room =
        0.55 * fmin(frame->width, frame->height) / (TICK_SPACING * canvas->style.font_size);
    for (size_t axis = 0; axis < 3; axis++) {
        cube.far[axis] = cube.projection.rows[2][axis] >= 0 ? -1 : 1;
        cube.ticks[axis] = tl_ticks_choose(plot->cube[axis], false, (size_t)fmin(room, 7) + 1);
    }
    for (size_t axis = 0; axis < 3 && !canvas->style.hides_grid; axis++)
        for (size_t i = 0; i < cube.ticks[axis].count; i++)
            draw_contour(&cube, axis, tick_coordinate(&cube, axis, i), 0.085);
    for (size_t axis = 0; axis < 3; axis++) {
        draw_contour(&cube, axis, -1, 0.22);
        draw_contour(&cube, axis, 1, 0.22);
    }
    for (size_t axis = 0; axis < 3; axis++)
        draw_axis(&cube, axis);
}
